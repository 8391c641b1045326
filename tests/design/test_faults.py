"""Inputs that once gave a wrong or useless plan. Their optima come from an independent MILP."""

import json
import shlex
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from reliefnet import (
    ImpossibleError,
    InputError,
    Settings,
    evaluate,
    load_case,
    solve,
    stress,
)
from reliefnet.cache import memory
from reliefnet.cache.plans import plan_for
from reliefnet.cli.main import main
from reliefnet.design import review
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.design.search.base_budget import base_plan
from reliefnet.views.maps.scenes.plan import plan_scene
from reliefnet.views.tables.plan import plan_tables
from reliefnet.views.text.plan import search_sentence
from tests.makers import matrix_case, random_case

FAULTS = Path(__file__).parent / "faults"
POOLED = Settings(approach="pooled")


def run(capsys, command, name, *options):
    assert main([command, str(FAULTS / name), *options, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_money_that_cannot_buy_certainty_still_serves_people(rammasun):
    plan = solve(rammasun, POOLED.replace(cv=0, theta=0.99))
    assert plan.cost == pytest.approx(plan.budget)
    assert (plan.chance, plan.fill_rate) == (0, pytest.approx(0.99, abs=1e-3))


@pytest.mark.parametrize(
    ("name", "target", "cost"),
    [
        ("rare-501-one-site", 0.95, 100),
        ("rare-501-one-site", 0.97, 5100),
        ("rare-600-target", 0.9, 14.8),
        ("storm-501", 0.95, 294_063.45),
    ],
)
def test_large_tables_are_solved_and_both_modes_agree(name, target, cost):
    case = load_case(FAULTS / name)
    plan = solve(case, POOLED.replace(target=target))
    assert (plan.cost, plan.lower_bound, plan.proven) == (pytest.approx(cost), plan.cost, True)
    assert solve(case, POOLED.replace(budget=plan.cost)).chance >= target


@pytest.mark.parametrize("request_", [{"target": 0.95}, {"budget": 298_200}])
def test_a_hurried_plan_says_only_what_is_true(request_):
    plan = solve(
        load_case(FAULTS / "storm-500-time-limit"), POOLED.replace(time_limit=0.2, **request_)
    )
    said = " ".join(plan.known_warnings) + search_sentence(plan)
    assert (plan.status, plan.proven) == ("time_limit", False)
    assert "of the best" not in said and "would not raise" not in said
    assert plan.case.info.money(plan.cost * (1 - plan.gap)) in said
    if "target" in request_:
        assert plan.chance >= 0.95
        assert plan.cost * (1 - plan.gap) == pytest.approx(plan.lower_bound)
        assert 0 < plan.lower_bound <= 298_132


def test_a_target_of_p2_is_not_called_proven_and_finds_the_cheaper_sites():
    plan = solve(load_case(FAULTS / "p2-target-proven"), Settings(radius_km=400, target=0.95))
    assert plan.chance >= 0.95 and plan.cost <= 36_460
    assert not plan.proven and plan.gap == pytest.approx(1 - plan.lower_bound / plan.cost)


def test_a_safer_plan_for_less_is_named_and_is_real():
    case = load_case(FAULTS / "p2-more-money-less-chance")
    plan = solve(case, Settings(approach="chebyshev", radius_km=400, budget=42_656))
    (note,) = plan.review.notes
    offer = dict(note.values)
    assert plan.chance == pytest.approx(0.769, abs=1e-3) and "A safer plan exists" in str(note)
    cheaper = solve(case, plan.settings.replace(budget=np.ceil(offer["cost"])))
    assert cheaper.cost < plan.cost and cheaper.chance == pytest.approx(offer["chance"], abs=1e-3)
    assert cheaper.chance > 0.95


def test_a_skewed_target_is_not_overshot():
    plan = solve(
        load_case(FAULTS / "lognormal-target-overshoot"),
        POOLED.replace(shape="lognormal", target=0.5),
    )
    assert plan.chance >= 0.5 and plan.cost <= 9_859


@pytest.mark.parametrize("approach", ["pooled", "normal", "served"])
def test_an_area_that_needs_nothing_blocks_nothing(approach):
    plan = solve(
        load_case(FAULTS / "zero-demand-out-of-reach"), Settings(approach=approach, target=0.95)
    )
    assert getattr(plan, plan.measure) >= 0.95 and not plan.unreached


@pytest.mark.parametrize("approach", ["pooled", "chebyshev"])
def test_areas_out_of_reach_are_left_out_in_plain_sight(approach):
    case, settings = (
        load_case(FAULTS / "out-of-reach-plan-the-rest"),
        Settings(approach=approach, target=0.95),
    )
    with pytest.raises(ImpossibleError, match=r"Dune's nearest site.*--reachable-only"):
        solve(case, settings)
    plan = solve(case, settings.replace(reachable_only=True))
    assert plan.chance >= 0.95 and plan.to_dict()["out_of_reach"] == [
        {"name": "Dune", "demand": 30}
    ]
    assert plan.served_share == pytest.approx(2450 / 2480, abs=2e-3)
    assert "That leaves out Dune" in plan.summary() and "Dune" in plan.warnings[0]
    assert stress(plan).chance == plan.chance
    today = evaluate(case, plan.settings, dict(plan.facilities.to_numpy()))
    assert "That leaves out Dune" in today.summary()
    dune = plan_tables(plan)["areas"].set_index("name").loc["Dune"]
    assert (dune["demand"], dune["served_share"], dune["out_of_reach"]) == (30, 0, True)
    assert "Out of reach" in [key.text for key in plan_scene(plan).legend]


@pytest.mark.parametrize("source", [str(FAULTS / "default-plan-always-short"), "mozambique"])
def test_a_useless_default_plan_names_the_command_for_a_good_one(source, capsys):
    assert main(["plan", source, "--json"]) == 0
    out, err = capsys.readouterr()
    poor = json.loads(out)
    assert poor["approach"] == "normal" and poor["chance"] < 0.5
    assert main([*shlex.split(err.rpartition("run: reliefnet")[2]), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["served_share"] > poor["served_share"] + 0.1


def test_no_step_is_proposed_that_gains_nothing(capsys):
    result = run(capsys, "evaluate", "needless-moves")
    assert result["steps"] == []
    assert [site["stock"] for site in result["plan"]["facilities"]] == [1500, 1500]


def test_a_hurried_result_is_never_given_to_a_later_caller(rammasun):
    memory.clear_caches()
    problem, late = Problem.of(rammasun, Settings()), Deadline(60)
    hurried = base_plan(problem, None, late.share(0))
    assert late.cut_short
    assert base_plan(problem, None, Deadline(60)).cost == pytest.approx(295_816.86) != hurried.cost

    rushed = Settings(time_limit=1e-6, samples=10)
    assert plan_for(rammasun, rushed) is not plan_for(rammasun, rushed)
    token = memory.private.set({})
    assert plan_for(rammasun, rushed) is plan_for(rammasun, rushed)
    memory.private.reset(token)


def test_deterministic_reaches_a_low_target_below_mean_demand():
    case = matrix_case([[10]], {"demand": [100], "sd": [10]}, {"capacity": [95]})
    plan = solve(case, Settings(approach="deterministic", target=0.2))
    assert plan.chance >= 0.2 and plan.cost == pytest.approx(100 - 8.416, abs=0.4)


def test_stock_at_a_closed_site_counts_nowhere():
    case = matrix_case(
        [[10], [10]], {"demand": [100]}, {"status": ["open", "closed"], "fixed_cost": 7.0}
    )
    today = evaluate(case, stock={"S00": 50, "S01": 5000})
    assert (today.to_dict()["stock"], today.cost) == (50, 57)
    assert today.summary().startswith("With 50 packages")


def test_an_edit_in_place_is_not_ignored(tiny):
    before = plan_for(tiny, Settings())
    tiny.areas["demand"] *= 2
    fresh = solve(replace(tiny))
    assert solve(tiny).cost == plan_for(tiny, Settings()).cost == fresh.cost > 1.5 * before.cost


def test_too_many_areas_are_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(Problem, "of", lambda *_: pytest.fail("it started"))
    with pytest.raises(InputError, match="3,001 areas; the limit is 3,000"):
        solve(matrix_case(np.ones((1, 3001)), {"demand": 1.0}), POOLED)


def test_cross_validation_waits_until_it_is_asked_for(monkeypatch):
    calls, real = [], review.cross_validate
    monkeypatch.setattr(review, "cross_validate", lambda *given: calls.append(1) or real(*given))
    plan = solve(random_case(2, scenarios=8), Settings(approach="served", budget=700))
    assert plan.answer() and not calls
    assert plan.to_dict()["cross_validated_served_share"] > 0 and calls == [1]
    plan = solve(plan.case, plan.settings.replace(approach="pooled"))
    assert "cross-validated" not in str(plan.answer()) and calls == [1]
    assert "in unseen disasters" in plan.summary() and calls == [1, 1]


MARKET_SPLIT = """
import highspy, numpy as np
from reliefnet.design.models.interrupts import run
highs, rows = highspy.Highs(), np.random.default_rng(0).integers(0, 100, (7, 60))
highs.silent()
x = highs.addBinaries(60)
highs.addConstrs(rows @ x == rows.sum(axis=1) // 2)
print("solving", flush=True)
try:
    run(highs, True)
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_does_not_wait_for_highs():
    """A market split problem of this size would keep HiGHS busy for days."""
    script = (
        f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler){MARKET_SPLIT}"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            assert child.stdout.readline() == "solving\n"
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "stopped\n"
        finally:
            child.kill()
