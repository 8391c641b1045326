"""How soon help arrives, the limits on sites and the cover, on the pages that plan."""

from dataclasses import replace

import pytest

from reliefnet import Settings, solve
from reliefnet.messages import Advise, Curve, EqualBudget, Warehouses
from tests.makers import matrix_case
from tests.messages.shown import shows
from tests.ui.driving import checked, press, settings_of, show, text_of

# Each site is 1 h from its own area and 20 h from the others. The third area needs little.
KM = [[50, 1000, 1000], [1000, 50, 1000], [1000, 1000, 50]]
CASE = matrix_case(KM, {}, scenarios=[[600, 400, 4], [500, 450, 4]])
SOONEST = {"approach": "soonest", "budget": 1004}


def advised(app):
    """AppTest has no timers, so the task that the page left for later is started here."""
    app.session_state["advice_task"][1].start().result(60)
    return checked(app.run())


def test_the_papers_money_could_help_sooner_but_the_page_does_not_wait_to_say_so():
    app = show(samples=500)
    assert not shows(text_of(app.markdown), Advise.SOONER)
    assert shows(text_of(advised(app).markdown), Advise.SOONER)
    before = solve(app.session_state["session"].case, Settings(samples=500))
    checked(app.button(key="take_advice").click().run())
    after = app.session_state["session"].latest
    assert after.budget == before.budget and after.mean_km < 120 < 300 < before.mean_km


@pytest.mark.parametrize("page", ["Plan", "Present"])
def test_todays_stock_is_drawn_beside_the_plan(page):
    stocked = replace(CASE, facilities=CASE.facilities.assign(stock=[0.0, 0.0, 900.0]))
    for case, curves in ((CASE, 1), (stocked, 2)):
        assert text_of(show(page, case, **SOONEST).markdown).count("<polyline") == curves


def test_a_site_with_most_of_the_stock_is_named():
    assert "S00 holds 100%" in text_of(show("Plan", CASE, max_sites=1, **SOONEST).markdown)


def test_too_large_a_cover_offers_the_most_that_can_be_promised():
    case = replace(CASE, info=CASE.info.replace(people_per_unit=5))
    app = show("Plan", case, approach="soonest", budget=255, cover=300)
    assert shows(text_of(app.error), Advise.COVER_MOST, amount="620 people")
    assert not press(app, "Cover 620 people").error  # (255 − 4) ÷ 2 units, rounded down
    assert settings_of(app).cover == 124 and app.number_input(key="cover").value == 620
    assert "The cover" in text_of(advised(app).markdown)


def test_too_few_sites_offer_as_many_as_it_takes():
    app = show("Plan", CASE, max_sites=2, cover=1, **SOONEST)
    assert not press(app, "Allow 3 sites").error


def test_the_number_of_warehouses_that_is_enough_can_be_used():
    app = show("Sites", CASE, **SOONEST)
    assert shows(text_of(app.markdown), Warehouses.ENOUGH, n=2)
    assert shows(text_of(app.markdown), Warehouses.LEFT_OUT, n=1)
    assert list(app.table[0].value.index[:2]) == ["1 site", "2 sites"]
    assert settings_of(press(app, "Plan with 2 sites")).max_sites == 2


def test_the_budget_curve_starts_where_the_cover_can_be_paid_for():
    app = show("Budget", CASE, cover=100, max_sites=3, **SOONEST)
    said = f"{app.markdown[0].value} {text_of(app.caption)}"
    assert not app.error and shows(said, Curve.CHEAPEST_IN_TIME)
    chart = app.selectbox(key="measure reached_share")
    assert not checked(chart.set_value("mean_wait_hours").run()).error


def test_money_that_buys_speed_is_not_called_a_saving():
    priced = matrix_case(KM, {}, {"fixed_cost": [500.0] * 3}, scenarios=[[300, 300, 300]])
    said = text_of(show("Budget", priced, approach="soonest", budget=2400).markdown)
    assert shows(said, Curve.NOW, figure="100%") and not shows(said, Curve.FOR_LESS)


def test_the_radius_grid_is_in_hours_if_the_radius_is():
    app = show("Radius", CASE, radius_hours=16, **SOONEST)
    assert " h" in app.markdown[0].value and "km" not in text_of(app.markdown)
    assert all("Rescue radius (h)" in chart.proto.spec for chart in app.get("plotly_chart"))


def test_for_a_history_the_comparison_advises_the_soonest():
    app = show("Compare", CASE, max_sites=2, **SOONEST)
    assert shows(text_of(app.markdown), EqualBudget.CHOOSE_FOR_SPEED)
    assert shows(text_of(app.markdown), EqualBudget.AS_QUICK, rival="Most served")
    assert len(app.table[0].value) == 2 and "Pooled" in text_of(app.caption)
