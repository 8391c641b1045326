from dataclasses import replace

import pandas as pd

from reliefnet import load_case
from reliefnet.messages import Past, PastItems, Risk, Waiting
from tests.messages.shown import shows
from tests.ui.driving import checked, settings_of, show, text_of


def press(app, label):
    return checked(next(button for button in app.button if button.label == label).click().run())


def real_only(app):
    next(field for field in app.number_input if field.label.startswith("Variants")).set_value(0)
    return app


def test_the_papers_plan_meets_the_other_typhoons_and_can_be_replaced():
    app = show("Storms")
    assert "71 of 73 past disasters" in text_of(app.markdown)
    assert text_of(app.warning).count("modelled from wind") == 1
    app = press(app, "Plan for these storms with the same money")
    assert settings_of(app).approach == "soonest"
    assert shows(text_of(app.markdown), Past.FITTED)


def test_scenarios_without_tracks_are_replayed_with_todays_stock():
    app = show("Storms", load_case("mozambique"), approach="served", budget=200_000)
    app.selectbox(key="disaster").select("Cyclone 01").run()
    next(box for box in app.selectbox if box.label == "Stock to test").select_index(1).run()
    assert "Cyclone 01: " in text_of(checked(app).markdown)
    assert "designed on" not in text_of(app.markdown)
    assert not app.warning


def test_a_forecast_is_tested_on_cyclones_made_on_request(rammasun, tiny):
    own = replace(rammasun, info=rammasun.info.replace(title="Ours"))
    app = press(real_only(show("Storms", own)), "Test the plan on past cyclones")
    assert str(Past.BORROWED(since=1980, until=2024)) in text_of(app.markdown)
    assert app.session_state["session"].case == own
    assert "population" in text_of(
        press(show("Storms", tiny), "Test the plan on past cyclones").error
    )


def test_the_scale_is_set_by_a_known_storm():
    app = show("Storms", load_case("south-china"), approach="served", budget=100_000)
    next(field for field in app.number_input if field.label.startswith("People")).set_value(400_000)
    app = press(real_only(app), "Make the storms again")
    assert "Rammasun leaves 400,000 people" in text_of(app.warning)
    assert settings_of(app).budget == 100_000


def test_a_backtest_stays_until_its_question_changes():
    app = press(
        show("Storms", load_case("south-china"), approach="deterministic"), "Run the backtest"
    )
    assert app.success and app.run().success
    next(box for box in app.number_input if box.key.startswith("until")).decrement().run()
    assert not app.success


def test_no_storm_sets_the_scale_unasked():
    case = load_case("south-china")
    model = case.info.storms.replace(anchor=None, anchor_people=None)
    app = show("Storms", replace(case, info=case.info.replace(storms=model)))
    next(box for box in app.number_input if box.label.startswith("People that")).set_value(9000)
    assert "Choose a storm" in text_of(press(app, "Make the storms again").error)


def test_the_caveat_about_scale_has_a_button_that_sets_it():
    app = show("Storms", load_case("south-china"), approach="served", budget=100_000)
    assert not app.get("dialog")
    app = press(app, "Set the scale of need")
    (dialog,) = app.get("dialog")
    next(box for box in dialog.number_input if box.label.startswith("People")).set_value(400_000)
    app = press(real_only(app), "Make the storms again")
    assert "400,000 people" in text_of(app.warning)
    assert not app.get("dialog")


def test_an_inventory_is_shown_item_by_item(tiny):
    scenarios = pd.DataFrame({"scenario": ["Flood 2001"], "area": "West", "demand": 50})
    items = pd.DataFrame({"item": ["Blankets", "Tents"], "count": [4, 1]})
    held = pd.DataFrame({"facility": "Port", "item": ["Blankets"], "quantity": 120})
    case = replace(tiny, scenarios=scenarios, items=items, inventory=held)
    app = show("Storms", case, approach="soonest", budget=200)
    next(box for box in app.selectbox if box.label == "Stock to test").select_index(1).run()
    assert shows(text_of(checked(app).markdown), PastItems.ALL)
    assert [card.value for card in app.metric[:2]] == ["200 Blankets", "120 Blankets"]
    app.selectbox(key="replayed_item").select("Tents").run()
    assert [card.value for card in checked(app).metric[:2]] == ["50 Tents", "0 Tents"]


def test_the_risk_page_of_a_soonest_plan_speaks_of_waiting(tiny):
    app = show("Risk", tiny, approach="soonest", radius_hours=6, max_sites=2, samples=200)
    assert "Junction" in text_of(app.markdown) and "12 hours" in text_of(app.markdown)
    app.slider(key="slower").set_value(50).run()
    assert shows(text_of(checked(app).markdown), Risk.STRESSED)
    app.toggle(key="survive").set_value(True).run()
    assert shows(text_of(checked(app).success), Waiting.PREMIUM)
