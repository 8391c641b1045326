import threading
import time

import pytest

from reliefnet import Settings, curve, solve
from reliefnet.analysis.budget import curves
from reliefnet.analysis.budget.curves import POINTS, budget_range, trace_all
from reliefnet.cache.memory import clear_caches
from reliefnet.jobs.cancellation import Cancelled, stop_if_cancelled
from tests.makers import matrix_case


def test_a_curve_runs_from_the_base_budget_and_dwells_on_the_rise(rammasun):
    plans = curve(rammasun)
    assert len({plan.budget for plan in plans}) == 21
    assert (plans[0].theta, plans[0].chance, plans[-1].chance) == (1, 0, 1)
    assert sum(0.01 < plan.chance < 0.99 for plan in plans) >= 4


def test_a_point_is_the_plan_at_its_budget(rammasun):
    (point,) = curve(rammasun, Settings(approach="uniform"), [296_000])
    assert (
        point.to_dict() == solve(rammasun, Settings(approach="uniform", budget=296_000)).to_dict()
    )


@pytest.mark.parametrize("approach", ["uniform", "normal", "chebyshev", "pooled"])
@pytest.mark.parametrize(
    "demand",
    [
        {},
        {"cv": 0.3, "correlation": 0.5},
        {"cv": 0.25, "shape": "lognormal", "sharing": "assigned"},
    ],
)
def test_the_range_reaches_where_the_chance_levels_off(rammasun, approach, demand):
    settings = Settings(approach=approach, **demand)
    assert (
        solve(rammasun, settings.replace(budget=budget_range(rammasun, settings)[1])).chance > 0.995
    )


def test_an_approach_with_no_plan_does_not_take_the_other_curves_with_it():
    case, notes = matrix_case([[1]], {"demand": [100], "sd": [10]}, {"capacity": [90]}), []
    plans = list(trace_all(case, Settings(), ["normal", "chebyshev"], notes.append, points=3))
    assert [plan.settings.approach for plan in plans] == ["normal"] * 3
    assert str(notes[0]).startswith("There is no Chebyshev curve. There is too little capacity.")


def test_the_dashboards_points_lie_where_the_chance_changes_and_are_the_plans_there(rammasun):
    names = ["normal", "deterministic"]
    plans = list(trace_all(rammasun, Settings(), names, print))
    for name in names:
        own = sorted((p for p in plans if p.settings.approach == name), key=lambda p: p.budget)
        assert len(own) == len({plan.budget for plan in own}) == POINTS
        assert (own[0].budget, own[-1].budget) == budget_range(rammasun, own[0].settings)
        assert sum(0.005 < plan.chance < own[-1].chance - 0.005 for plan in own) >= 8
        clear_caches()
        assert own[9].to_dict() == solve(rammasun, own[9].settings).to_dict()


@pytest.mark.parametrize("points", [2, 3, 4, 10])
def test_a_curve_has_the_points_that_were_asked_for(tiny, points):
    plans = trace_all(tiny, Settings(samples=100), ["uniform"], print, points)
    assert len({plan.budget for plan in plans}) == points


def test_a_curve_near_a_budget_has_more_than_its_multiples_only_to_find_where_it_levels_off():
    case = matrix_case([[1]], {"demand": [1000], "sd": [0]}, {"fixed_cost": [0], "unit_cost": [1]})

    def budgets(near):
        plans = trace_all(case, Settings(), ["served"], print, 10, near=near)
        return sorted(plan.budget for plan in plans)

    assert budgets(200) == [0, 100, 200, 300, 400]
    levelling = budgets(560)
    assert len(levelling) == 10 and {280, 560, 840, 1120} < set(levelling)
    assert sum(840 < budget < 1120 for budget in levelling) >= 2


def test_closing_the_curves_stops_the_solves_that_are_running(tiny, monkeypatch):
    started, stopped, real, asked = threading.Event(), threading.Event(), curves.plan_for, []

    def endless_after_the_first(case, settings):
        asked.append(settings)
        if len(asked) == 1:
            return real(case, settings)
        started.set()
        with pytest.raises(Cancelled):
            for _ in range(3000):
                stop_if_cancelled()
                time.sleep(0.01)
        stopped.set()
        raise Cancelled

    monkeypatch.setattr(curves, "plan_for", endless_after_the_first)
    next(plans := trace_all(tiny, Settings(), ["normal"], print))
    assert started.wait(30)
    plans.close()
    assert stopped.wait(30) and len(asked) <= 3
