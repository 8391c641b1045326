import pytest

from reliefnet import Settings, curve, solve
from reliefnet.messages import Curve
from reliefnet.views.charts.curve import Axis, changing_range, curve_chart
from reliefnet.views.text.curves import curve_sentence, position_sentence

SETTINGS = Settings(samples=1000)


@pytest.fixture
def plans(tiny):
    base = solve(tiny, SETTINGS).base_budget
    return curve(tiny, SETTINGS, [base * theta for theta in (1, 1.05, 1.1, 1.2, 1.5, 3, 6)])


@pytest.mark.parametrize(
    ("curves", "expected"),
    [
        ([[(1, 0), (2, 0), (3, 0.5), (4, 1), (5, 1), (9, 1)]], (2, 4)),
        ([[(1, 0), (2, 1), (9, 1)], [(1, 0), (5, 0), (6, 0.4), (9, 0.4)]], (1, 6)),
        ([[(1, 0), (2, 1), (3, 0), (4, 0)]], (1, 3)),
        ([[(1, 1), (2, 1)], [(3, 0.5)]], None),
    ],
)
def test_the_range_over_which_curves_change(curves, expected):
    assert changing_range(curves) == expected


def test_a_chart_opens_where_the_chance_changes_and_points_to_the_plan(plans):
    level = min(plan.budget for plan in plans if plan.chance == 1)
    assert level < 0.6 * plans[-1].budget
    near = curve_chart(plans, "chance", Axis(), plans[1]).to_dict()["layout"]
    assert near["xaxis"]["range"][0] < plans[0].budget
    assert near["xaxis"]["range"][1] == pytest.approx(level, rel=0.06)
    assert (near["annotations"][0]["x"], near["annotations"][0]["y"]) == (
        plans[1].budget,
        plans[1].chance,
    )
    far = curve_chart(plans, "chance", Axis(), plans[-1]).to_dict()["layout"]
    assert far["xaxis"]["range"][1] == pytest.approx(level, rel=0.06)
    assert "→" in far["annotations"][0]["text"]
    whole = curve_chart(plans, "chance", Axis(whole=True), plans[-1]).to_dict()["layout"]
    assert whole["xaxis"]["range"][1] > plans[-1].budget == whole["annotations"][0]["x"]


def test_the_plan_is_told_what_more_or_less_money_would_do(plans):
    money = plans[0].case.info.money
    level = next(plan for plan in plans if plan.chance == 1)
    assert f"with only {money(level.budget)}" in position_sentence(plans[-1], plans)
    better = next(plan for plan in plans if plan.chance >= plans[0].chance + 0.05)
    assert f"With {money(better.budget)}" in position_sentence(plans[0], plans)
    assert position_sentence(level, plans) == str(
        Curve.NOW_CHANCE(money=level.case.info.money(level.budget), figure=1)
    )


def test_the_cheapest_safe_plan_may_be_the_current_one(tiny, plans):
    current = solve(tiny, SETTINGS.replace(target=0.95))
    money = f"about {tiny.info.money(current.budget)}."
    assert money in str(curve_sentence(plans, current))
    assert money not in str(curve_sentence(plans))
