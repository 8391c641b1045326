from dataclasses import replace

import pytest

from reliefnet import Settings
from tests.ui.driving import checked, settings_of, show, state, text_of, unfold


@pytest.mark.parametrize(("speed", "hours"), [(None, 9), (30, 15)])
def test_the_radius_keeps_its_reach_in_the_other_unit(tiny, speed, hours):
    app = show(case=replace(tiny, info=tiny.info.replace(speed_kmh=speed)), radius_km=450)
    checked(app.button_group(key="radius_unit").set_value("radius_hours").run())
    assert app.number_input(key="radius_hours").value == settings_of(app).radius_hours == hours
    checked(app.button_group(key="radius_unit").set_value("radius_km").run())
    assert (settings_of(app).radius_km, settings_of(app).radius_hours) == (450, None)


def test_the_cover_is_typed_in_people_and_only_where_it_applies(tiny):
    app = show(case=replace(tiny, info=tiny.info.replace(people_per_unit=4)), samples=100)
    assert "cover" not in [field.key for field in app.number_input]
    app.selectbox(key="approach").select("soonest").run()
    checked(app.number_input(key="cover").set_value(100).run())
    checked(app.number_input(key="max_sites").set_value(3).run())
    assert (settings_of(app).cover, settings_of(app).max_sites) == (25, 3)
    checked(app.number_input(key="max_sites").set_value(None).run())
    checked(app.selectbox(key="approach").select("normal").run())
    assert (settings_of(app).cover, settings_of(app).max_sites) == (None, None)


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


def test_a_case_without_prices_offers_only_stock_even_from_a_link_with_theta(tiny):
    case = replace(tiny, facilities=tiny.facilities[["name", "lat", "lon"]])
    app = show(case=case, theta=1.2, samples=100)
    assert app.button_group(key="budget_mode").options == ["Stock", "Target"]
    assert app.number_input(key="budget").value == pytest.approx(state(app).latest.budget)
    assert state(app).latest.theta == pytest.approx(1.2) and not app.slider
