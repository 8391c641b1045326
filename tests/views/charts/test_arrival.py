from xml.etree import ElementTree

import pytest

from reliefnet import Settings, evaluate, solve
from reliefnet.views.charts.arrival import arrival_svg
from tests.makers import matrix_case

CASE = matrix_case([[100, 450], [1000, 1000]], {}, scenarios=[[30, 70]])


def drawn(*stocks):
    """Each curve as (hours, share), read off the drawing by its own axis labels."""
    root = ElementTree.fromstring(arrival_svg(*stocks))
    texts = [t for t in root.findall("{*}text") if t.get("font-weight") == "400"]
    across = [(float(t.get("x")), float(t.text)) for t in texts if t.text.isdigit()]
    up = [(float(t.get("y")) - 4, float(t.text[:-1]) / 100) for t in texts if t.text[-1] == "%"]

    def read(at, ticks):
        (zero, _), (end, most) = ticks[0], ticks[-1]
        return (float(at) - zero) / (end - zero) * most

    lines = ([p.split(",") for p in c.get("points").split()] for c in root.findall("{*}polyline"))
    return [[(read(x, across), read(y, up)) for x, y in line] for line in lines]


def test_the_curves_rise_when_the_shipments_arrive():
    plan = solve(CASE, Settings(approach="soonest", budget=100))
    own, today = drawn(plan, evaluate(CASE, stock={"S01": 50}))
    for curve, hours, share in [
        (own, 1.5, 0),
        (own, 8.5, 0.3),
        (own, 9.5, 1),
        (today, 19.5, 0),
        (today, 20.5, 0.5),
    ]:
        assert min(curve, key=lambda p: abs(p[0] - hours))[1] == pytest.approx(share, abs=0.002)


def test_stock_that_helps_nobody_is_a_flat_line():
    (curve,) = drawn(evaluate(CASE, stock={"S00": 0}))
    assert {share for _, share in curve} == {0}
