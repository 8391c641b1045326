"""Every use of Streamlit's private interfaces, each with a fallback for a release that lacks it."""

import json
import logging
import time
from collections.abc import Callable
from copy import copy
from functools import cache, wraps
from importlib import import_module
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import streamlit as st

P = ParamSpec("P")
R = TypeVar("R")

# Loading Plotly blocks the page for about a second, so it waits until the user has paused.
_IDLE_MILLISECONDS = 3_000
_PRELOAD = """<script>{
const whenIdle = () => {
  clearTimeout(whenIdle.timer);
  whenIdle.timer = setTimeout(() => {
    // A map that has only just come may still be compiling its shaders.
    const hadMap = whenIdle.hasMap, main = document.querySelector("script[type=module]");
    whenIdle.hasMap = !!document.querySelector(".stDeckGlJsonChart canvas");
    if (!hadMap) return whenIdle();
    for (const kind of ["pointerdown", "keydown"]) removeEventListener(kind, whenIdle, true);
    for (const name of %s) import(new URL(name, main.src)).catch(() => {});
  }, %d);
};
for (const kind of ["pointerdown", "keydown"]) addEventListener(kind, whenIdle, true);
whenIdle();
}</script>"""


def _or_else(fallback: Any) -> Callable[[Callable[P, R]], Callable[P, R]]:
    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def guarded(*arguments: P.args, **options: P.kwargs) -> R:
            try:
                return function(*arguments, **options)
            except Exception as error:
                _warn_once(function.__name__, type(error).__name__)
                return fallback

        return guarded

    return decorate


@cache
def _warn_once(name: str, error: str) -> None:
    logging.getLogger(__name__).warning("Streamlit %s breaks %s: %s", st.__version__, name, error)


def _run_context() -> Any:
    return import_module("streamlit.runtime.scriptrunner").get_script_run_ctx(suppress_warning=True)


@_or_else(False)
def in_fragment_run() -> bool:
    """Whether only fragments are rerunning. Fallback: notices wait for the next full run."""
    return bool((context := _run_context()) and context.fragment_ids_this_run)


@_or_else(None)
def peek_state(key: str) -> Any:
    """Session state, read without yielding to a rerun. Fallback: fragments redraw in English."""
    return (context := _run_context()) and context.session_state.filtered_state.get(key)


@_or_else(None)
def media_path(content: bytes, media_type: str) -> str | None:
    """Serve a file for as long as a page shows it. Fallback: maps are sent whole in every run."""
    files = import_module("streamlit.runtime").get_instance().media_file_mgr
    return files.add(content, media_type, f"map {hash(content)}")


@_or_else(False)
def wait_for_runtime() -> bool:
    """Block until the server exists. Fallback: no warm-up, so the first page is slower."""
    while not import_module("streamlit.runtime").exists():
        time.sleep(0.05)
    return True


def preload_charts() -> None:
    """Have an idle browser load Streamlit's Plotly bundle. Fallback: the first chart is slower."""
    if not st.session_state.get("charts_preloaded"):
        folder = Path(st.__file__).with_name("static") / "static" / "js"
        names = json.dumps([path.name for path in folder.glob("PlotlyChart.*.js")])
        st.html(_PRELOAD % (names, _IDLE_MILLISECONDS), unsafe_allow_javascript=True)
        st.session_state["charts_preloaded"] = True


@cache
@_or_else(None)
def drop_late_requests() -> None:
    """Ignore a fragment's rerun that arrives after its page was left.

    Streamlit 1.68 would return to the old page to run only that fragment, which blanks the window.
    Fallback: on a slow connection, a link may need a second click.
    """
    session_class = import_module("streamlit.runtime.app_session").AppSession
    request_rerun = session_class.request_rerun

    def unless_late(*arguments: Any, **options: Any) -> Any:
        return None if _is_late(*arguments, **options) else request_rerun(*arguments, **options)

    session_class.request_rerun = unless_late


@_or_else(False)
def _is_late(session: Any, client_state: Any) -> bool:
    if not client_state:
        return False
    pages, asked = session._pages_manager, client_state.page_script_hash
    if client_state.fragment_id:
        return pages.intended_page_script_hash not in (None, "", asked)
    # The run that this request replaces may only be starting, and would ask for its own page again.
    pages = session._pages_manager = copy(pages)
    pages.set_script_intent(asked, client_state.page_name)  # its run would too, but maybe too late
    return False
