"""Losing any private part of Streamlit costs a nicety, and never a page."""

import re
from importlib import import_module
from types import SimpleNamespace

import pytest
from streamlit.runtime.pages_manager import PagesManager

from reliefnet.paths import HOME
from reliefnet.ui import streamlit_internals as internals
from tests.ui.driving import settings_of, show

PARTS = [
    *("get_script_run_ctx", "fragment_ids_this_run", "session_state", "filtered_state"),
    *("get_instance", "media_file_mgr", "exists", "AppSession", "request_rerun"),
    *("streamlit.runtime", "streamlit.runtime.scriptrunner", "streamlit.runtime.app_session"),
]
EXPECTED = {
    "in_fragment_run": ((), True, False),
    "peek_state": (("key",), "value", None),
    "media_path": ((b"", "image/png"), "/media/1", None),
    "wait_for_runtime": ((), True, False),
}


def streamlit_without(part):
    """Stands for `import_module`, since Streamlit itself could not run with a part removed."""

    def having(**parts):
        return SimpleNamespace(**{name: value for name, value in parts.items() if name != part})

    state = having(filtered_state={"key": "value"})
    context = having(fragment_ids_this_run=["a"], session_state=state)
    server = having(media_file_mgr=having(add=lambda *_: "/media/1"))
    modules = {
        "streamlit.runtime": having(get_instance=lambda: server, exists=lambda: True),
        "streamlit.runtime.scriptrunner": having(get_script_run_ctx=lambda **_: context),
        "streamlit.runtime.app_session": having(AppSession=having(request_rerun=print)),
    }
    return lambda name: import_module("no_such_module") if name == part else modules[name]


@pytest.mark.parametrize("part", [None, *PARTS])
def test_each_helper_answers_or_falls_back(part, monkeypatch):
    monkeypatch.setattr(internals, "import_module", streamlit_without(part))
    internals.drop_late_requests.__wrapped__()
    for name, (arguments, answer, fallback) in EXPECTED.items():
        assert getattr(internals, name)(*arguments) in ((answer, fallback) if part else (answer,))


@pytest.mark.parametrize("part", PARTS)
def test_the_plan_page_draws_its_map_and_takes_a_change(part, monkeypatch, tiny):
    def real_without(name):
        module = import_module("no_such_module" if name == part else name)
        return Without(module)

    class Without:
        def __init__(self, whole):
            self.whole = whole

        def __getattr__(self, name):
            if name == part:
                raise AttributeError(name)
            found = getattr(self.whole, name)
            if name in ("get_script_run_ctx", "get_instance"):
                return lambda **options: (made := found(**options)) and Without(made)
            return Without(found) if name in ("session_state", "AppSession") else found

    monkeypatch.setattr(internals, "import_module", real_without)
    monkeypatch.setattr(
        "reliefnet.ui.shell.drop_late_requests", internals.drop_late_requests.__wrapped__
    )
    monkeypatch.setattr("streamlit.runtime.context.ContextProxy.url", "http://localhost/")
    app = show("Plan", tiny, samples=100)
    app.number_input("radius_km").set_value(600.0).run()
    assert not app.exception and app.get("deck_gl_json_chart")
    assert settings_of(app).radius_km == 600


def test_a_request_is_passed_on_if_its_page_cannot_be_told():
    assert internals._is_late(object(), SimpleNamespace(fragment_id="a")) is False


def test_a_poll_that_starts_after_a_click_cannot_take_the_browser_back():
    def request(page, fragment=""):
        return SimpleNamespace(page_script_hash=page, page_name="", fragment_id=fragment)

    session = SimpleNamespace(_pages_manager=PagesManager(str(HOME / "app.py")))
    assert not internals._is_late(session, request("plan"))
    assert not internals._is_late(session, request("plan", "poll"))
    polls_pages = session._pages_manager
    assert not internals._is_late(session, request("data"))
    polls_pages.set_script_intent("plan", "")  # as the poll's thread does when it gets to run
    assert session._pages_manager.intended_page_script_hash == "data"
    assert internals._is_late(session, request("plan", "poll"))
    assert not internals._is_late(session, request("data", "poll"))


def test_no_other_module_reaches_into_streamlit():
    private = re.compile(
        r"(?:from|import) streamlit\.(?!components\.v2|errors)|from streamlit import"
    )
    sources = (HOME / "reliefnet").rglob("*.py")
    assert [path.name for path in sources if private.search(path.read_text("utf-8"))] == []
