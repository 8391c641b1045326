from reliefnet.analysis.budget.radius import Cell, Limit
from reliefnet.messages import Curve
from reliefnet.views.charts.radius import radius_curves
from reliefnet.views.text.curves import radius_sentence
from tests.messages.shown import shows
from tests.views.scored import SETTINGS


def test_the_radius_chart_marks_the_limit_and_the_radii_without_a_plan(tiny, plan):
    cells = [Cell(SETTINGS.replace(radius_km=30), obstacle="Too <b>dear"), Cell(SETTINGS, plan)]
    figure = radius_curves(cells, [30, 500], Limit(29.4, ("<i>",)), SETTINGS)
    assert figure.layout.shapes[0].x1 == 29.4
    assert figure.layout.annotations[0].text == "&lt;i&gt; out of reach"
    assert (figure.data[-1].x, figure.data[-1].hovertext) == ((30,), ("Too &lt;b&gt;dear",))
    assert shows(radius_sentence(cells[:1], tiny.info), Curve.NO_PLAN)
