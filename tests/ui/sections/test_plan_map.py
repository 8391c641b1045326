from dataclasses import replace

from streamlit.testing.v1 import AppTest

from reliefnet import Settings
from reliefnet.ui.session import Session
from tests.ui.driving import checked, settings_of, text_of


def script(name):
    from reliefnet.ui import session
    from reliefnet.ui.sections.plan_map import place_card
    from reliefnet.views.maps.scenes.picking import Pick

    plan = session.current_plan()
    place_card(plan, Pick(site=list(plan.case.network.sites.names).index(name)), lambda: None)


def card(case, name, **settings):
    app = AppTest.from_function(script, args=(name,), default_timeout=120)
    app.session_state["session"] = Session(case, Settings(samples=200, **settings))
    return checked(app.run())


def press(app, key):
    return checked(app.button(key).click().run())


def test_a_site_is_kept_open_or_ruled_out_and_freed_again(tiny):
    app = press(card(tiny, "Port"), "keep_site")
    assert settings_of(app).open_sites == ("Port",)
    press(press(app, "undo_site"), "drop_site")
    assert (settings_of(app).open_sites, settings_of(app).closed_sites) == ((), ("Port",))
    assert settings_of(press(app, "undo_site")).closed_sites == ()


def test_a_site_marked_in_the_data_is_only_overruled_knowingly(tiny):
    case = replace(tiny, facilities=tiny.facilities.assign(status=["closed", "candidate", "open"]))
    assert [button.label for button in card(case, "Port").button[1:]] == ["Open anyway"]
    assert [button.label for button in card(case, "Pass").button[1:]] == ["Rule out anyway"]


def test_ruling_out_the_only_site_in_reach_keeps_the_plan_and_offers_a_way_on(tiny):
    app = press(card(tiny, "Port", radius_km=100), "drop_site")
    assert settings_of(app).closed_sites == ()
    assert "Nothing was changed" in text_of(app.error) and "West" in text_of(app.error)
    settings = settings_of(press(app, "site_anyway"))
    assert settings.closed_sites == ("Port",) and settings.reachable_only


def test_two_maps_stand_on_one_page(tiny):
    def both():
        from reliefnet.ui import session
        from reliefnet.ui.widgets.maps import show_map
        from reliefnet.views.maps.scenes.plan import plan_scene

        for _ in range(2):
            show_map(plan_scene(session.current_plan()), height=300)

    app = AppTest.from_function(both, default_timeout=120)
    app.session_state["session"] = Session(tiny, Settings(samples=200))
    assert len(checked(app.run()).get("deck_gl_json_chart")) == 2
