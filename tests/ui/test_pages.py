"""The pages without a browser: settings, messages, and the combinations of features."""

import pytest
from streamlit.testing.v1 import AppTest

from reliefnet import Case, Settings, load_case
from reliefnet.design.approaches import APPROACHES
from reliefnet.paths import HOME
from reliefnet.ui.session import Session
from reliefnet.ui.shell import pages
from reliefnet.ui.widgets.text import escape
from tests.makers import random_case


def show(title="Plan", case=None, **settings):
    app = AppTest.from_file(str(HOME / "app.py"), default_timeout=120)
    app.session_state["session"] = Session(case or load_case(), Settings(**settings))
    return checked(app.switch_page(pages()[title]).run())


def checked(app):
    assert not app.exception
    return app


def settings_of(app):
    return app.session_state["session"].settings


def text_of(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


@pytest.mark.parametrize("title", ["Plan", "Budget", "Risk"])
def test_an_impossible_request_is_a_message(title):
    assert "Lincang's nearest site is 268 km away" in text_of(show(title, radius_km=250).error)


def test_hours_make_a_radius():
    app = show(radius_km=450)
    assert any(button.label == "Use 500 km" for button in app.button)
    app.number_input(key="speed").set_value(60).run()
    next(button for button in app.button if button.label == "Use 600 km").click().run()
    assert settings_of(app).radius_km == 600


def test_switching_the_way_the_budget_is_given_keeps_the_money():
    app = show()
    checked(app.button_group(key="budget_mode").set_value("budget").run())
    assert app.number_input(key="budget").value == pytest.approx(1.04 * 287.45966)
    checked(app.button_group(key="budget_mode").set_value("theta").run())
    assert settings_of(app).theta == pytest.approx(1.04)


def test_the_theta_slider_follows_the_spread():
    app = show()
    narrow = app.slider(key="theta").max
    app.selectbox(key="preset").set_value("30% and correlated").run()
    assert narrow < 1.5 < 15 < app.slider(key="theta").max


def test_a_bad_value_changes_nothing():
    app = checked(show().number_input(key="scale").set_value(-1.0).run())
    assert settings_of(app) == Settings()
    assert "scale cannot be" in text_of(app.toast)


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
    assert plan_page.metric[0].value == risk_page.metric[0].value


def test_markdown_is_made_inert():
    assert escape("[a](b) *c* $d$ <e>") == r"\[a\](b) \*c\* \$d\$ \<e\>"
    assert escape("1. a\n- b (km)") == "1\\. a  \n\\- b (km)"
    assert ":smile" not in escape(":smile:").replace("\\", "")
