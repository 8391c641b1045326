"""Coming back to work, and the menu of cases. Each `tab` is a new session."""

import shutil
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from reliefnet.messages import Saving
from reliefnet.ui import opening
from reliefnet.ui.link import shipped_case
from tests.messages.shown import shows
from tests.ui.driving import checked, press, state, tab, text_of

AREAS = ("areas.csv", b"name;lat;lon;demand\nHiddenville;11;31;1.234", "text/plain")


@pytest.fixture(autouse=True)
def signed_in(monkeypatch):
    def sign_in(owner):
        monkeypatch.setattr(opening, "visitor", lambda: owner)

    sign_in("local")
    return sign_in


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def imported():
    app = tab().file_uploader[0].set_value([AREAS]).run()
    return press(app.radio[0].set_value(",").run(), "Use this case")


def titles(app):
    return [entry.title for entry in state(app).repo.entries()]


def line(app):
    return app.sidebar.caption[-1].value


def test_work_on_the_papers_case_is_there_the_next_day(data_folder, rammasun):
    app = tab("Plan")
    assert (state(app).case, app.query_params, data_folder.exists()) == (rammasun, {}, False)
    press(app.slider("theta").set_value(1.03).run(), "Keep")
    back = state(tab())
    assert (back.settings.theta, len(back.kept_plans)) == (1.03, 1)

    # A colleague's link applies, and saves nothing over that.
    linked = tab(radius_km="600")
    assert (state(linked).settings.theta, state(tab()).settings.theta) == (None, 1.03)
    assert state(press(linked, "Use those settings")).settings == back.settings
    assert state(press(press(linked, "Start afresh"), "Delete for good")).kept_plans == {}
    assert titles(linked) == []


def test_an_import_is_taken_up_with_its_choices_and_then_leaves_only_its_case():
    app = tab().file_uploader[0].set_value([AREAS]).run()
    labelled(app.radio[0].set_value(",").run().text_input, "Title").set_value("Delta").run()
    assert str(Saving.UNFINISHED(files="areas.csv")) in text_of(tab().info)
    app = press(tab(**app.query_params), "Use this case")
    assert (state(app).case.areas["demand"][0], titles(app)) == (1234, ["Delta"])
    assert "import" not in app.query_params and "Saved" in line(app)


def test_an_example_chosen_after_other_work_survives_a_reload(rammasun):
    app = press(imported(), "Typhoon Rammasun")
    assert state(tab(**app.query_params)).case == rammasun


def test_rename_copy_and_delete(data_folder):
    app = press(imported(), "Rename")
    labelled(app.text_input, "Name of the case").set_value("*Coast*")
    checked(app.button("FormSubmitter:rename_case-Rename").click().run())
    assert titles(press(app, "Copy")) == ["*Coast* (copy)", "*Coast*"]
    assert len(titles(press(press(app, "Delete"), "Cancel"))) == 2
    address = dict(app.query_params)
    assert titles(press(press(app, "Delete"), "Delete for good")) == ["*Coast*"]
    assert "it was deleted" in text_of(tab(**address).info)
    press(press(press(app, "*Coast*"), "Delete"), "Delete for good")
    assert b"Hiddenville" not in (data_folder / "work.sqlite3").read_bytes()


def test_editing_an_example_makes_a_case_and_undoing_removes_it():
    def script():
        import streamlit as st

        from reliefnet.ui import opening, session

        opening.start_session()
        session.set_case(st.session_state["case"])

    app, example = AppTest.from_function(script, default_timeout=60), shipped_case("rammasun")
    for case, n in (replace(example, areas=example.areas.assign(demand=5.0)), 1), (example, 0):
        app.session_state["case"] = case
        assert len(titles(checked(app.run()))) == n


def test_a_change_is_saved_though_the_run_goes_no_further():
    def script():
        import streamlit as st

        from reliefnet.ui import opening, session

        opening.start_session()
        st.fragment(st.button)("Close", on_click=lambda: session.update_settings(seed=5))
        st.stop()

    press(AppTest.from_function(script, default_timeout=60).run(), "Close")
    assert state(tab()).settings.seed == 5


@pytest.mark.parametrize("owner", ["local", "user:a", ""])
def test_a_fingerprint_opens_nothing_and_an_id_only_for_those_who_may(signed_in, owner):
    signed_in(owner)
    app = imported()
    address, case = dict(app.query_params), state(app).case
    assert shows(line(app), Saving.BY_LINK) == (owner == "")
    assert state(tab(**address)).case == case
    assert "someone's own data" in text_of(tab(case=address["case"]).warning)
    for stranger in ("user:b", ""):
        signed_in(stranger)
        assert titles(tab()) == []
        assert (state(tab(**address)).case == case) == (owner == "")


def test_work_that_cannot_be_saved_says_so_and_is_saved_when_it_can_be(data_folder):
    data_folder.write_text("a file is in the way")
    app = imported()
    case = state(app).case
    assert "Not saved" in line(app) and "not being saved" in text_of(app.warning)
    assert state(press(press(app, "Typhoon Rammasun"), "areas")).case == case
    data_folder.unlink()
    assert "not being saved" not in text_of(press(app, "Try again").warning)
    assert state(tab()).case == case and titles(app) == ["areas"]


def test_damage_is_told_and_the_open_tab_saves_its_case_again(data_folder):
    app = imported()
    shutil.copy(__file__, data_folder / "work.sqlite3")
    assert "set aside as work.damaged-" in text_of(checked(app.run()).info)
    assert state(tab()).case == state(app).case


def test_a_synced_folder_is_warned_of_once(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEFNET_DATA", str(tmp_path / "Dropbox"))
    app = tab()
    assert [note.code for note in state(app).notes] == ["Storage.SYNCED"]
    assert state(press(app, "Dismiss")).notes == []
