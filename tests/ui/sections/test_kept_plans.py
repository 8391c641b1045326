"""What becomes of kept plans and settings when the data changes."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from reliefnet import Settings, load_case, solve
from reliefnet.messages import Compared
from reliefnet.paths import HOME
from reliefnet.project.project import Project, save_project
from reliefnet.ui.session import Session
from tests.makers import random_case
from tests.messages.shown import shows

SETTINGS = Settings(budget=520, samples=1000)


def shown(script, state):
    app = AppTest.from_file(HOME / "app.py", default_timeout=60)
    app.session_state["session"] = state
    app.switch_page(f"pages/{script}.py").run()
    assert not app.exception
    return app


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


@pytest.fixture
def after_an_edit(tiny):
    edited = replace(tiny, areas=tiny.areas.assign(sd=5.0))
    return Session(edited, SETTINGS, {"Old": solve(tiny, SETTINGS), "New": solve(edited, SETTINGS)})


def test_plans_of_different_data_are_never_compared_silently(after_an_edit):
    app = shown("4_Compare", after_an_edit)
    assert shows(said(app.warning), Compared.NOT_COMPARABLE)
    assert "nobody runs short" not in said(app.markdown)
    assert said(app.markdown).count("Made on other data than is now in use") == 1
    assert "cannot be compared" in said(shown("5_Present", after_an_edit).caption)


def test_opening_a_plan_asks_before_it_replaces_data_that_nothing_else_holds(after_an_edit, tiny):
    assert shown("4_Compare", after_an_edit).button("open Old").label == "Open"
    del after_an_edit.kept_plans["New"]
    button = shown("4_Compare", after_an_edit).button("open Old")
    assert button.label == "Replace the data and open"
    button.click().run()
    assert after_an_edit.case == tiny


def test_a_project_opens_beside_the_work_in_hand(after_an_edit, tiny):
    edited, app = after_an_edit.case, shown("6_Share", after_an_edit)
    file = "p.zip", save_project(Project(tiny, SETTINGS)), "application/zip"
    app.file_uploader[0].set_value(file).run()
    assert (after_an_edit.case, after_an_edit.kept_plans) == (tiny, {})
    app.button("case parked 0").click().run()
    assert (after_an_edit.case, list(after_an_edit.kept_plans)) == (edited, ["Old", "New"])


def test_the_radius_page_helps_when_the_radius_allows_no_plan(tiny):
    app = shown(
        "2_Radius", Session(tiny, Settings(approach="deterministic", radius_km=5, samples=200))
    )
    assert "starts from 30 km" in said(app.warning) and not app.error
    assert len(app.get("plotly_chart")) == 1


@pytest.mark.parametrize("script", ["2_Radius", "4_Compare", "5_Present", "6_Share"])
def test_pages_work_with_scenarios_and_without_coordinates(script):
    case = random_case(2, sites=3, areas=3, scenarios=2)
    plans = {
        str(theta): solve(case, Settings(approach="chebyshev", theta=theta)) for theta in (1.2, 2)
    }
    app = shown(script, Session(case, plans["2"].settings, plans))
    basis = "designed on" if script in ("2_Radius", "4_Compare") else "planned for"
    assert basis in said(app.caption if script == "2_Radius" else app.markdown) and not app.error


def test_a_budget_in_dollars_does_not_follow_the_planner_to_the_default_case():
    def script():
        from reliefnet.ui import link, session

        session.set_case(link.shipped_case("rammasun"))

    app = AppTest.from_function(script, default_timeout=60)
    state = app.session_state["session"] = Session(load_case("mozambique"), Settings(budget=9e4))
    app.run()
    assert state.case == load_case("rammasun") and state.settings.budget is None


def test_settings_outlast_an_edit_of_the_units(tiny):
    def script():
        from dataclasses import replace

        from reliefnet.ui import session

        case = session.current_case()
        session.set_case(replace(case, info=case.info.replace(unit="kits", currency="USD")))

    app = AppTest.from_function(script, default_timeout=60)
    state = app.session_state["session"] = Session(tiny, chosen := Settings(theta=1.1, cv=0.3))
    app.run()
    assert (state.case.info.unit, state.settings) == ("kits", chosen)
