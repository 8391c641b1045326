from dataclasses import replace

import pytest

from reliefnet import Settings, curve, solve
from reliefnet.messages import Curve
from reliefnet.views.charts.curve import Axis, changing_range, curve_chart
from reliefnet.views.text.curves import curve_sentence, position_sentence, recommended
from tests.messages.shown import shows
from tests.views.scored import scoring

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


def test_the_plan_is_told_if_less_would_do_as_well(plans):
    money = plans[0].case.info.money
    level = next(plan for plan in plans if plan.chance == 1)
    assert shows(position_sentence(plans[-1], plans), Curve.FOR_LESS, budget=money(level.budget))
    assert shows(said := position_sentence(level, plans), Curve.NOW, figure="100%")
    assert not shows(said, Curve.FOR_LESS)


def test_the_cheapest_safe_plan_may_be_the_current_one(tiny, plans):
    current = solve(tiny, SETTINGS.replace(target=0.95))
    assert recommended(plans, current) is current
    assert recommended(plans) is next(plan for plan in plans if plan.chance >= 0.95)


def test_the_price_of_safety_is_rounded_up(plans):
    """On a steep curve, a sum that is rounded down buys far less than the headline says."""
    sentence = curve_sentence([replace(plans[-1], budget=296_050)])
    assert shows(str(sentence), Curve.CHEAPEST_SAFE, budget="297,000 cost units")


@pytest.mark.parametrize(
    ("met", "own", "template"),
    [
        ((2000, 5000, 9600), 0, Curve.CHEAPEST_SAFE),
        ((2000, 5000, 7000), 0, Curve.RAISE),
        ((2000, 5000, 7000), None, Curve.BEST),
        ((2000, 5000, 5010), 1, Curve.LEVEL),
        ((0, 0, 0), 1, Curve.LEVEL),
    ],
)
def test_the_headline_follows_the_curve(plans, met, own, template):
    points = [scoring(plan, n) for plan, n in zip(plans, met, strict=False)]
    sentence = curve_sentence(points, None if own is None else points[own])
    assert sentence.code == template.code and len(sentence.parts()[0].split()) <= 25
