from dataclasses import replace

import pytest

from reliefnet import solve
from reliefnet.analysis.budget.radius import Cell, Limit
from reliefnet.messages import Curve
from reliefnet.views.charts.radius import radius_curves
from reliefnet.views.text.curves import radius_sentence
from tests.messages.shown import shows
from tests.views.scored import SETTINGS, scoring


def test_the_radius_chart_marks_the_limit_and_the_radii_without_a_plan(tiny, plan):
    cells = [Cell(SETTINGS.replace(radius_km=30), obstacle="Too <b>dear"), Cell(SETTINGS, plan)]
    figure = radius_curves(cells, [30, 500], Limit(29.4, ("<i>",)), SETTINGS)
    assert figure.layout.shapes[0].x1 == 29.4
    assert figure.layout.annotations[0].text == "&lt;i&gt; out of reach"
    assert (figure.data[-1].x, figure.data[-1].hovertext) == ((30,), ("Too &lt;b&gt;dear",))
    assert shows(radius_sentence(cells[:1], tiny, SETTINGS), Curve.NO_PLAN)


@pytest.mark.parametrize(
    ("met", "template", "radius"),
    [
        ((9990, 10_000, 10_000), Curve.RADIUS_ENOUGH, "400 km"),
        ((5000, 9000, 7000), Curve.RADIUS_ENOUGH, "500 km"),
        ((5000, 7000, 9000), Curve.RADIUS_LONGER, "600 km"),
    ],
)
def test_the_headline_names_the_shortest_radius_that_does_best(tiny, plan, met, template, radius):
    settings = [SETTINGS.replace(radius_km=km) for km in (400, 500, 600)]
    cells = [
        Cell(s, replace(scoring(plan, n), settings=s)) for s, n in zip(settings, met, strict=True)
    ]
    assert shows(radius_sentence(cells, tiny, SETTINGS), template, radius=radius)


def test_a_radius_that_does_not_change_the_wait_is_left_alone(tiny):
    asked = [SETTINGS.replace(approach="soonest", budget=300, radius_km=km) for km in (30, 500)]
    cells = [Cell(settings, solve(tiny, settings)) for settings in asked]
    assert shows(radius_sentence(cells, tiny, asked[0]), Curve.RADIUS_IDLE)
