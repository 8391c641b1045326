"""The Plan page, and the pages that must agree with it."""

import pytest

from reliefnet import Case
from reliefnet.design.approaches import APPROACHES
from tests.makers import matrix_case, random_case
from tests.ui.driving import checked, settings_of, show, text_of


@pytest.mark.parametrize("title", ["Plan", "Budget", "Risk"])
def test_an_impossible_request_is_a_message(title):
    assert "Lincang's nearest site is 268 km away" in text_of(show(title, radius_km=250).error)


def test_sites_can_be_fixed_from_the_plan_page():
    app = show()
    app.multiselect(key="open_sites").select("Sanya").run()
    checked(app.multiselect(key="closed_sites").select("Baise").run())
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
    assert not plan_page.error
    assert "no coordinates" in text_of(plan_page.info)
    assert "Today's stock" in text_of(plan_page.subheader)
    assert risk_page.metric[0].value in [metric.value for metric in plan_page.metric]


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
