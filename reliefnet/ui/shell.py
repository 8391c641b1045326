"""What every page starts with. Any page may be the first that a browser opens."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import streamlit as st

from reliefnet import caching
from reliefnet.errors import ReliefnetError
from reliefnet.messages import Infeasible, Message
from reliefnet.paths import HOME
from reliefnet.settings import Settings
from reliefnet.ui import session
from reliefnet.ui.sidebar.panel import EVERY_PART, Part, sidebar
from reliefnet.ui.widgets.text import escape

# Streamlit's own spacing would push the map off a 720-pixel projector.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 0.9rem 2rem 3rem; }
[data-testid="stHeader"] { background: none; }
[data-testid="stHeader"], [data-testid="stHeader"] div { pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stMetricValue"] { font-size: 1.6rem; }
.st-key-navigation { padding: 0 2rem 0 0.8rem; margin-left: -1.3rem; }
.st-key-here a { background: rgba(128, 140, 160, 0.2); }
.st-key-here p { font-weight: 700; }
body:has([data-testid="stExpandSidebarButton"]) .st-key-navigation { padding-left: 3.3rem; }
@media (max-width: 640px) {
  [data-testid="stMainBlockContainer"] { padding: 0.9rem 1rem 3rem; }
  [data-testid="stElementContainer"]:has([data-testid="stMetric"]) { min-width: 48%; }
}
</style>"""


def pages() -> dict[str, str]:
    """Each page's script, by its address: the name in the script's file name and in the URL."""
    others = sorted((HOME / "pages").glob("*.py"))
    return {"Plan": "app.py", **{p.stem.partition("_")[2]: f"pages/{p.name}" for p in others}}


@contextmanager
def page(
    address: str, controls: Collection[Part] = EVERY_PART, needs_case: bool = True
) -> Iterator[None]:
    """Draw the navigation and the sidebar, and turn the page's errors into messages.

    Without `needs_case`, a page still works when the link that opened it asks for missing data.
    """
    st.set_page_config(f"{address} · reliefnet", layout="wide")
    st.html(_STYLE)
    caching.private.set(session.state().hurried)
    st.session_state["refusals"] = 0
    query = session.query()
    if query != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(query)
    with st.container(horizontal=True, gap="xsmall", key="navigation"):
        for name, script in pages().items():
            with st.container(width="content", key="here" if name == address else None):
                st.page_link(script, label=name, query_params=query)
    if problem := session.state().link_problem:
        st.warning(escape(problem))
        if needs_case:
            _way_out()
            st.stop()
    if controls:
        sidebar(controls)
    with explained():
        yield


@contextmanager
def explained() -> Iterator[None]:
    """Show an error of ours as a message, and carry on below it."""
    try:
        yield
    except ReliefnetError as error:
        values = dict(error.reason.values)
        cures, offer = values.get("cure"), Infeasible.PLAN_THE_REST()
        if not (isinstance(cures, tuple) and offer in cures):
            st.error(escape(error))
            return
        # The button stands in for the command-line option that the message names.
        st.error(escape(Message(error.reason.code, tuple((values | {"cure": cures[:-1]}).items()))))
        st.session_state["refusals"] += 1
        st.button(
            "Plan for the areas in reach, and list the rest",
            key=f"reachable_only {st.session_state['refusals']}",
            type="primary",
            on_click=session.update_settings,
            kwargs={"reachable_only": True},
        )


def go_to(address: str) -> None:
    st.switch_page(pages()[address], query_params=session.query())


def _way_out() -> None:
    case = session.current_case()
    st.button(
        escape(f"Start afresh with {case.info.title}"),
        on_click=session.set_case,
        args=(case, Settings()),
    )
