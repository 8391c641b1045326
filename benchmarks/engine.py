"""Time solving and simulation against textbook implementations."""

import json
from statistics import mean, median
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.baselines import ortools_shortages, printed_p2
from benchmarks.released import TODAY, python, warm
from benchmarks.timing import HEADER, cold, row, seconds, timed, warmed_case
from reliefnet import Settings, solve
from reliefnet.analysis.budget.curves import POINTS
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.solve import base_budget
from reliefnet.simulation.flow import Supply
from reliefnet.study.instances import SQUARE_RADIUS_KM, case_instance, square_instance

P2 = [name for name, approach in APPROACHES.items() if approach.rule]
SIX = [*P2, "deterministic", "pooled"]


def rows():
    yield HEADER
    case = warmed_case()
    plans = [solve(case, Settings(theta=theta)) for theta in (1.0, 1.03, 1.04)]
    ours, theirs = zip(*map(_simulations, plans), strict=True)
    yield row("10,000 realizations", mean(ours), mean(theirs))

    shipped = [(case, Settings(approach=a, theta=t)) for a in P2 for t in (1.02, 1.04, 1.08)]
    yield row("Budget solve, shipped case", *_budget_solves(shipped))
    drawn = [(case_instance(i, 1), Settings(approach=P2[i % 4])) for i in range(20)]
    yield row("Budget solve, random 26 × 42", *_budget_solves(drawn))

    runs = [cold(solve, case, settings) for _, settings in shipped]
    ours = mean(run[0] for run in runs)
    yield row("One plan, shipped case", ours, mean(_plain_plan(run[1]) for run in runs))

    settings = Settings(radius_km=SQUARE_RADIUS_KM)
    runs = [cold(solve, square_instance(i, 1), settings) for i in range(5)]
    ours, theirs = mean(run[0] for run in runs), mean(_printed(run[1]) for run in runs)
    yield row("One plan, 80 × 120", ours, theirs)

    yield from _in_fresh_processes()


def _in_fresh_processes():
    warm(TODAY)
    runs = [timed(python, TODAY, "-m", "reliefnet", "plan")[0] for _ in range(5)]
    yield row("`reliefnet plan`, whole process", median(runs))
    for name, approaches in (
        ("rammasun", SIX),
        ("mozambique", SIX),
        ("mozambique", ["normal", "served"]),
        ("south-china", ["served"]),
    ):
        with TemporaryDirectory() as folder:
            asked = "curves", name, *approaches
            ours, again = (_wait(*asked, RELIEFNET_CACHE=folder) for _ in range(2))
        which = "six approaches" if approaches is SIX else " and ".join(approaches)
        assert ours["points"] == again["points"] == POINTS * len(approaches)
        more = f"first point {seconds(ours['first'])}; after a restart {seconds(again['all'])}"
        yield f"Budget curves, {name}, {which}", f"{seconds(ours['all'])}; {more}", ""


def _wait(*arguments, **variables):
    return json.loads(python(TODAY, "-m", "benchmarks.waits", *arguments, **variables))


def _simulations(plan, repeats=3):
    demand, stock, usable = plan.scenarios.demand, plan.stock, plan.usable
    ours = [timed(lambda: Supply(usable, stock).shortage(demand)) for _ in range(repeats)]
    theirs = [timed(ortools_shortages, stock, usable, demand) for _ in range(repeats)]
    assert np.allclose(ours[0][1], theirs[0][1], atol=0.05)
    return median(run[0] for run in ours), median(run[0] for run in theirs)


def _budget_solves(requests):
    """Mean seconds, ours and the baseline's. Both have the base budget; neither simulates."""
    ours, theirs = [], []
    for case, settings in requests:
        cold(base_budget, case, settings)
        took, plan = timed(solve, case, settings.replace(samples=1))
        ours.append(took)
        theirs.append(_printed(plan))
    return mean(ours), mean(theirs)


def _plain_plan(plan):
    """The seconds of the baselines for all that a plan takes: base budget, solve and simulation."""
    problem, rule = plan.problem, APPROACHES[plan.settings.approach].rule
    line = rule.base(problem.demand), rule.slope(problem.demand)
    base = timed(printed_p2, problem, *line, z=rule.base_z)[0]
    return base + _printed(plan) + _simulations(plan, repeats=1)[1]


def _printed(plan):
    """The seconds that P2 as printed takes at the plan's budget. It must never find a better z."""
    problem, rule = plan.problem, APPROACHES[plan.settings.approach].rule
    line = rule.base(problem.demand), rule.slope(problem.demand)
    took, z = timed(printed_p2, problem, *line, budget=plan.budget)
    assert z <= plan.z + 0.002, (z, plan.z, plan.settings)
    return took
