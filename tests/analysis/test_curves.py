import pytest

from reliefnet import Settings, curve, solve
from reliefnet.analysis.curves import budget_range, trace_all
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
