"""The Plan page, and the pages that must agree with it."""

import pytest

from reliefnet import Case, load_case, solve
from reliefnet.design.approaches import APPROACHES
from reliefnet.messages import Remark, Risk
from tests.makers import matrix_case, random_case
from tests.messages.shown import shows
from tests.ui.driving import checked, settings_of, show, text_of, unfold


@pytest.mark.parametrize("title", ["Plan", "Budget", "Risk"])
def test_an_impossible_request_is_a_message(title):
    assert "Lincang's nearest site is 268 km away" in text_of(show(title, radius_km=250).error)


def test_sites_can_be_fixed_from_the_plan_page():
    app = unfold(show(), "fixed_sites")
    app.multiselect(key="open_sites").select("Sanya")
    unfold(app, "fixed_sites").multiselect(key="closed_sites").select("Baise")
    unfold(app, "tables")
    names = set(app.dataframe[0].value["name"])
    assert "Sanya" in names
    assert "Baise" not in names


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize("scenarios", [0, 6])
def test_every_approach_shows_on_own_data_without_a_map(approach, scenarios):
    case = random_case(3, scenarios=scenarios, cover=2)
    case = Case(**{**case.tables, "facilities": case.facilities.assign(stock=100.0)})
    settings = {"approach": approach, "budget": 1500, "open_sites": ["S00"], "samples": 1000}
    plan_page, risk_page = (show(title, case, **settings) for title in ("Plan", "Risk"))
    assert not unfold(plan_page, "tables").error
    assert unfold(risk_page, "shortage", "weak_points").dataframe
    assert "no coordinates" in text_of(plan_page.info)
    assert risk_page.metric[1].value == plan_page.metric[1].value


def test_the_refusal_offers_to_plan_for_the_areas_in_reach():
    app = show(radius_km=250, samples=500)
    (button,) = [button for button in app.button if "areas in reach" in button.label]
    checked(button.click().run())
    assert settings_of(app).reachable_only and not app.error
    assert "That leaves out Lincang" in text_of(app.markdown)
    assert "within 250 km of Lincang" in text_of(app.warning)


def test_a_doubt_about_the_data_stands_beside_the_plan():
    case = matrix_case([[10] * 5], {"demand": [1234, 2345, 3456, 4567, 11602]})
    assert str(case.doubts[0]) in text_of(show(case=case, samples=500).warning)


def test_one_caveat_stands_above_the_map_and_the_rest_are_gathered_below():
    app = show(case=load_case("mozambique"))
    above, below = (warning.value for warning in app.warning)
    assert shows(above, Remark.UNSUITED) and "more notes below" in above
    assert "Before you act" in below and "buys only" in below and "assumes that" in below
    (cure,) = [button for button in app.button if button.label == "Help soonest"]
    assert settings_of(checked(cure.click().run())).approach == "soonest"


def test_the_first_screen_leads_with_people_chance_time_and_cost(rammasun):
    app, plan = show(), solve(rammasun)
    served, chance, time, cost = (metric.value for metric in app.metric)
    assert served == "860,000"
    assert (chance, time, cost) == ("100%", f"{plan.mean_km / 50:.1f} h", "298.96")
    assert "at 50 km/h" in app.metric[2].delta
    assert "Area level: 86.4%" in text_of(app.markdown)
    assert "pooled" not in text_of(app.caption) + text_of(app.markdown)


def test_comparing_never_opens_empty(tiny):
    app = show("Compare", tiny, budget=520, samples=500)
    assert len(app.table[0].value) == len(APPROACHES)
    state = app.session_state["session"]
    state.kept_plans = {"Lean": solve(tiny, state.settings.replace(budget=505))}
    assert list(checked(app.run()).table[0].value) == ["Lean", "The current plan"]


def test_the_risk_page_says_whom_its_shortages_leave_out():
    app = show("Risk", radius_km=250, reachable_only=True, samples=500)
    assert "leave out Lincang" in app.warning[0].value


def test_the_risk_page_leads_with_the_site_to_protect():
    app = show("Risk", samples=500)
    assert shows(text_of(app.markdown), Risk.WEAKEST, site="Maoming")
