"""The Budget page and its views: what they open with, and what they do not wait for."""

import json
import re
import threading
from dataclasses import replace

import pytest

from reliefnet import Settings
from reliefnet.analysis.budget import compare
from reliefnet.case.schema.info import PLACEHOLDER_CURRENCY
from reliefnet.messages import Curve, Warehouses
from tests.makers import matrix_case
from tests.messages.shown import shows
from tests.ui.driving import checked, show, text_of, unfold

KM = [[50, 1000, 1000], [1000, 50, 1000], [1000, 1000, 50]]
# One disaster needs a hundred times the budget.
HISTORY = matrix_case(KM, {}, scenarios=[[600, 400, 4], [50_000, 45_000, 4]])
SOONEST = {"approach": "soonest", "budget": 1000}


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def test_the_papers_case_opens_with_its_four_curves_and_its_word():
    (chart,) = charts(show("Budget", samples=200))
    assert [line["name"] for line in chart["data"]] == [
        "Uniform",
        "Normal",
        "Hoeffding",
        "Chebyshev",
    ]
    assert "responsiveness" in chart["layout"]["yaxis"]["title"]["text"]


def test_another_case_opens_with_the_approach_in_use(tiny):
    (chart,) = charts(show("Budget", tiny, approach="uniform", samples=200))
    assert [line["name"] for line in chart["data"]] == ["Uniform"]
    assert "responsiveness" not in str(chart)


def test_a_historys_curve_stays_near_the_budget_until_all_are_asked_for():
    def most():
        return max(budget for _, budget in charts(app)[0]["data"][0]["customdata"])

    app = show("Budget", HISTORY, **SOONEST)
    assert most() == 2000 and shows(f"{app.markdown[0].value} …", Curve.RAISE)
    checked(app.toggle(key="whole_range").set_value(True).run())
    assert most() >= 95_000


@pytest.mark.parametrize("view", ["Budget", "Sites", "Radius", "Compare"])
def test_a_case_without_prices_counts_stock_under_a_short_headline(view):
    case = replace(HISTORY, info=HISTORY.info.replace(currency=PLACEHOLDER_CURRENCY, unit="kits"))
    app = show(view, case, **SOONEST)
    assert case.unpriced and len(app.markdown[0].value.split()) <= 1 + 25
    tables = [list(table.value.columns) for table in app.table]
    said = text_of([*app.main.markdown, *app.main.caption])
    shown = f"{said} {[toggle.label for toggle in app.toggle]} {charts(app)} {tables}"
    assert not re.search("θ|worth|[Mm]oney", shown) and len(charts(app)) <= 1


def test_the_radius_at_other_budgets_comes_on_request():
    app = show("Radius", HISTORY, **SOONEST)
    assert "Cross-validated" not in str(charts(app))
    curves, squares = charts(unfold(app, "radius_grid"))
    assert "Cross-validated" in str(curves) and len(squares["data"][0]["z"]) == 3


def test_sites_that_cannot_keep_the_starting_cover_are_not_enough():
    start = Settings(cover=2, **SOONEST)
    app = show(
        "Sites", replace(HISTORY, info=HISTORY.info.replace(start=start)), **SOONEST, cover=2
    )
    assert shows(said := text_of(app.markdown), Warehouses.ALL, n=3)
    assert shows(said, Warehouses.UNCOVERED, n=3)
    assert [line["x"] for line in charts(app)[0]["data"]] == [[1, 2], [3]]


@pytest.mark.parametrize("history", [False, True])
def test_the_advice_comes_while_the_pooled_search_runs(tiny, monkeypatch, history):
    case, advised, real = HISTORY if history else tiny, threading.Event(), compare.plan_for

    def pooled_waits(case, settings):
        assert settings.approach != "pooled" or advised.wait(60)
        return real(case, settings)

    monkeypatch.setattr(compare, "plan_for", pooled_waits)
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    come = []
    for contender in compare.at_equal_money(case, Settings(samples=200), 1000):
        come.append(contender)
        if compare.can_advise(case, come):
            advised.set()
    assert {one.approach for one in come if one.plan} >= {"served", "pooled"}
