from dataclasses import replace

import pytest

from reliefnet import Settings
from tests.ui.driving import checked, settings_of, show, text_of, unfold


def test_hours_make_a_radius():
    app = show(radius_km=450)
    assert any(button.label == "Use 500 km" for button in app.button)
    app.number_input(key="speed 50").set_value(60).run()
    next(button for button in app.button if button.label == "Use 600 km").click().run()
    assert settings_of(app).radius_km == 600


def test_hours_start_from_the_cases_own_speed(tiny):
    app = show(case=replace(tiny, info=tiny.info.replace(speed_kmh=30)), samples=100)
    assert any(button.label == "Use 300 km" for button in app.button)


def test_switching_the_way_the_budget_is_given_keeps_the_money():
    app = show()
    checked(app.button_group(key="budget_mode").set_value("budget").run())
    assert app.number_input(key="budget").value == pytest.approx(1.04 * 287.45966)
    checked(app.button_group(key="budget_mode").set_value("theta").run())
    assert settings_of(app).theta == pytest.approx(1.04)


def test_the_theta_slider_follows_the_spread():
    app = show()
    narrow = app.slider(key="theta").max
    app.selectbox(key="preset").select("correlated").run()
    assert narrow < 1.5 < 15 < app.slider(key="theta").max


def test_a_bad_value_changes_nothing():
    app = unfold(show(), "more_settings")
    app.number_input(key="scale").set_value(-1.0)
    unfold(app, "more_settings")
    assert settings_of(app) == Settings()
    assert "scale cannot be" in text_of(app.toast)
