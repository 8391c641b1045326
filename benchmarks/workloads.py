"""The work that the benchmarks time, without their baselines or a browser, for compare.py.

This script runs on the release's code too. It therefore imports only what both versions have, and
reaches internal modules through the `benchmarks` package of the version under test.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

from benchmarks import engine, pooled, scale, tables
from benchmarks.timing import cold, timed, warmed_case
from reliefnet import Settings, StormOptions, add_storms, evaluate, load_case, new_case, solve


def plans():
    case = warmed_case()
    shipped = [Settings(approach=a, theta=t) for a in engine.P2 for t in (1.02, 1.04, 1.08)]
    yield "One plan, shipped case", mean(cold(solve, case, each)[0] for each in shipped)
    drawn = [(engine.case_instance(i, 1), Settings(approach=engine.P2[i % 4])) for i in range(20)]
    yield "One plan, random 26 × 42", mean(cold(solve, *each)[0] for each in drawn)
    settings = Settings(radius_km=scale.SQUARE_RADIUS_KM)
    squares = [scale.square_instance(i, 1) for i in range(5)]
    yield "One plan, 80 × 120", mean(cold(solve, each, settings)[0] for each in squares)
    command = "-m", "reliefnet", "plan"
    yield "`reliefnet plan`, whole process", median(timed(_python, *command)[0] for _ in range(3))
    for approach in ("normal", "chebyshev"):
        yield f"One step of θ, {approach}", _wait("slider", approach)


def curves():
    for name, *approaches in (
        ("rammasun", *engine.SIX),
        ("mozambique", *engine.SIX),
        ("mozambique", "normal", "served"),
        ("south-china", "served"),
    ):
        with TemporaryDirectory() as folder:
            asked = "curves", name, *approaches
            new, again = (_wait(*asked, RELIEFNET_CACHE=folder) for _ in range(2))
        work = f"Budget curves, {name}, {len(approaches)} of them"
        yield work, new["all"]
        yield f"{work}: first point", new["first"]
        yield f"{work}: after a restart", again["all"]


def pooling():
    case, target = warmed_case(), Settings(approach="pooled", target=0.95)
    for name, changes in pooled.SHIPPED.items():
        yield f"Pooled, {name}", cold(solve, case, target.replace(**changes))[0]
    drawn, settings = [pooled.case_instance(i, 1) for i in range(10)], target.replace(cv=0.3)
    yield "Pooled, slowest of 10 random", max(cold(solve, each, settings)[0] for each in drawn)


def scenarios():
    tables._warm()
    for n in (1_000, 10_000):
        case = tables.storm_case(0, 26, 42, n)
        yield f"Served, 26 × 42 × {n:,}", cold(tables._plan, case, tables.SMALL)[0]
    for name, (target, _) in tables.POOLED.items():
        settings = Settings(approach="pooled", target=target)
        took, plan = cold(tables._plan, load_case(tables.FAULTS / name), settings)
        yield f"Pooled, `{name}`", took
        yield f"Pooled, `{name}`: cross-validation", timed(plan.summary)[0]


def items():
    folder = Path(os.environ.get("RELIEFNET_OUTSIDE", "")) / "madagascar"
    if folder.is_dir():
        warmed_case()
        evaluate(load_case("mozambique-items")).to_dict()
        took, case = timed(load_case, folder)
        yield "Reading Madagascar's six files", took
        yield "15 items, today and best placed", cold(lambda: evaluate(case).items)[0]
        yield "The same, and the 20 best moves", cold(lambda: evaluate(case).moves)[0]


def storms():
    from benchmarks import storms as own

    case = warmed_case()
    sphere = getattr(own, "sphere", None) or own.globe  # as the release calls it
    tracks = own._near(sphere.vectors(case.network.areas.lat, case.network.areas.lon))
    yield "2,000 tracks to a case", timed(add_storms, case, StormOptions(variants=0), tracks)[0]
    yield "45 years with 8 variants", timed(add_storms, case)[0]
    tables._warm()
    for country in own.COUNTRIES:
        took, starter = timed(new_case, country)
        yield f"{country}: case and plan", took + cold(tables._plan, starter, starter.settings())[0]


def saving():
    from benchmarks.saving import rows

    for work, measured, _ in list(rows())[1:]:
        yield work, float(measured.split()[0])


def large():
    warmed_case()
    for work, (sites, areas, changes) in scale.PLANS.items():
        settings = Settings(**{"radius_km": scale.SQUARE_RADIUS_KM, **changes})
        yield work, cold(solve, scale.square_instance(0, 1, sites, areas), settings)[0]


def large_scenarios():
    tables._warm()
    case = tables.storm_case(0, 100, 400, 5_000)
    yield "Served, 100 × 400 × 5,000", cold(tables._plan, case, tables.LARGE)[0]
    case = tables.storm_case(0, 26, 42, 3_000)
    settings = Settings(approach="pooled", target=0.9, reachable_only=True)
    yield "Pooled, 26 × 42 × 3,000, for 90%", cold(tables._plan, case, settings)[0]


def study():
    with TemporaryDirectory() as no_checkpoints:
        command = "-m", "reliefnet", "study", "budget", "--json"
        yield "Table 2", timed(_python, *command, XDG_CACHE_HOME=no_checkpoints)[0]


def _wait(*arguments, **variables):
    return json.loads(_python("-m", "benchmarks.waits", *arguments, **variables))


def _python(*arguments, **variables):
    return subprocess.check_output([sys.executable, *arguments], env=os.environ | variables)


_QUICK = plans, curves, pooling, scenarios, items, storms, saving
GROUPS = {group.__name__: group for group in (*_QUICK, large, large_scenarios, study)}

if __name__ == "__main__":
    print(json.dumps(dict(GROUPS[sys.argv[1]]())))
