import pytest

from reliefnet import ImpossibleError, Settings, solve
from reliefnet.analysis.budget.radius import budgets_around, radii_around, reach_limit, sweep
from tests.makers import matrix_case

INF = float("inf")
CASE = matrix_case([[10, 120.4, 300], [200, 400, 50]], {"demand": [10, 20, 30]})


def test_the_limit_is_where_plans_stop_being_possible():
    limit = reach_limit(CASE, Settings())
    assert (limit.length, limit.areas, limit.least_radius) == (120.4, ("A01",), 121)
    assert solve(CASE, Settings(radius_km=limit.length, samples=10)).cost > 0
    with pytest.raises(ImpossibleError, match="A01"):
        solve(CASE, Settings(radius_km=120.3))


def test_the_limit_and_the_radii_are_in_hours_if_the_radius_is():
    settings = Settings(radius_hours=5, speed_kmh=40)
    assert reach_limit(CASE, settings).length == pytest.approx(3.01)
    radii = radii_around(CASE, settings, 5)
    assert radii[0] == 4 and 5 in radii and radii[-1] <= 10


def test_the_limit_leaves_out_sites_that_may_not_be_used():
    assert reach_limit(CASE, Settings(closed_sites=["S01"])).areas == ("A02",)
    cut = matrix_case([[10, INF], [20, 30]], {"demand": [1, 1]})
    with pytest.raises(ImpossibleError, match="route to A01"):
        reach_limit(cut, Settings(closed_sites=["S01"]))


@pytest.mark.parametrize("radius", [0, 121, 260, 5000])
def test_the_radii_start_at_the_limit_and_include_the_planners_own(radius):
    radii = radii_around(CASE, Settings(radius_km=radius), 8)
    assert radii[0] == 121 and max(radius, 121) in radii and 4 <= len(radii) <= 11


@pytest.mark.parametrize("money", [0.0, 1.0, 66.0, 1e9])
def test_the_budgets_include_the_money_itself_and_none_is_negative(money):
    budgets = budgets_around(CASE, Settings(), money, 7)
    assert money in budgets and budgets == sorted(set(budgets)) and budgets[0] >= 0


def test_a_budget_without_a_plan_does_not_stop_the_sweep():
    poor, rich = sweep(CASE, [Settings(budget=money, samples=100) for money in (1, 90)])
    assert poor.plan is None and "too small" in str(poor.obstacle)
    assert rich.plan.chance == 1
