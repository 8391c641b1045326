"""Edits in place count from the next call on, and reach no result or cache from before."""

from dataclasses import replace

import pandas as pd
import pytest

from reliefnet import Case, Settings, backtest, curve, evaluate, load_case, replay, solve
from reliefnet.project.project import Project, open_project, save_project

SERVED = Settings(approach="served", budget=150)
EDITS = {
    "areas": ("lat", 0.5),
    "facilities": ("unit_cost", 2),
    "distances": ("km", 3),
    "scenarios": ("demand", 10),
    "damage": ("lost", 0.5),
    "items": ("count", 2),
    "inventory": ("quantity", 0.5),
}


@pytest.fixture
def case():
    sites, areas, years = ["A", "B"], ["X", "Y"], ["2001", "2002", "2003", "2004"]
    need = [(y, a, 40.0 * n + 9 * m) for n, y in enumerate(years, 1) for m, a in enumerate(areas)]
    routes = [("A", "X", 10.0), ("A", "Y", 600.0), ("B", "X", 300.0), ("B", "Y", 20.0)]
    return Case(
        pd.DataFrame({"name": areas, "lat": [10.0, 10.5], "lon": 20.0}),
        pd.DataFrame({"name": sites, "unit_cost": 1.0}),
        pd.DataFrame(routes, columns=["facility", "area", "km"]),
        pd.DataFrame(need, columns=["scenario", "area", "demand"]),
        damage=pd.DataFrame({"scenario": "2003", "facility": sites, "lost": 0.5}),
        items=pd.DataFrame({"item": ["Tent"], "count": 1.0}),
        inventory=pd.DataFrame({"facility": sites, "item": "Tent", "quantity": [90.0, 20.0]}),
    )


def edit(case, table):
    column, factor = EDITS[table]
    getattr(case, table)[column] *= factor


def answers(case, plan):
    results = curve(case, SERVED, [150])[0], evaluate(case), backtest(case, SERVED).plan
    figures = [(r.case.fingerprint, r.stock.tolist(), r.score, r.usable.tolist()) for r in results]
    return figures, replay(plan, case).to_dict()


def reopened(plan):
    plan = replace(plan, reviewer=plan.known_review)  # cross-validation is slow
    data = save_project(Project(plan.case, plan.settings, plan, {"Kept": plan}))
    return open_project("p.zip", data).plan


@pytest.mark.parametrize("table", EDITS)
def test_an_edited_case_is_the_case_of_its_new_tables_and_plans_keep_theirs(case, table):
    plan, before = solve(case, SERVED), replace(case)
    old = answers(case, plan)
    edit(case, table)
    assert case == replace(case) != plan.case == before
    assert answers(case, plan) == answers(replace(case), plan)
    assert answers(before, plan) == old
    assert reopened(plan).score == plan.score
    assert open_project("p.zip", save_project(Project(case, SERVED))).case == replace(case)


@pytest.mark.parametrize("table", EDITS)
def test_an_edit_of_a_plans_own_case_changes_neither_the_plan_nor_a_cache(case, table):
    plan = backtest(case, SERVED, 2002).hindsight
    old, past = answers(case, plan), replay(plan).to_dict()
    edit(plan.case, table)
    assert answers(case, plan) == old and replay(plan).to_dict() == past
    assert backtest(case, SERVED, 2002).hindsight.case == reopened(plan).case != plan.case
    assert answers(plan.case, plan) == answers(replace(plan.case), plan)


def test_a_curve_does_not_hand_out_an_earlier_callers_edit(case):
    edit(curve(case, SERVED, [150])[0].case, "scenarios")
    assert curve(case, SERVED, [150])[0].case == case


def test_arrays_and_tables_that_results_hand_out_are_the_callers_own(case):
    plan, today = curve(case, SERVED, [150])[0], evaluate(case)
    history = replay(plan)
    old, past, moves = answers(case, plan), history.to_dict(), today.moves
    for array in (plan.stock, plan.usable, today.held, today.usable, today.inventory.quantity):
        array[:] = 0
    history.disaster("2003").stock[:] = 0
    table = history.disasters
    table["shortage"] *= 2
    today.stocktake().ranked_moves().clear()
    assert answers(case, plan) == old and history.to_dict() == past
    assert evaluate(case).moves.equals(moves) and len(moves)


def test_a_history_with_ten_times_the_need_is_replayed_as_such():
    history = load_case("south-china")
    plan = solve(load_case())
    before = replay(plan, history)
    history.scenarios["demand"] *= 10
    after = replay(plan, history)
    assert (before.served_share, after.served_share) == pytest.approx((0.969, 0.357), abs=5e-4)
