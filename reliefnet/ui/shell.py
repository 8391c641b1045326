"""The frame of every page: session, navigation, sidebar and error messages."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import ROUND_FLOOR
from typing import Any

import streamlit as st

from reliefnet.cache import memory
from reliefnet.errors import ReliefnetError
from reliefnet.files.load import SHIPPED
from reliefnet.i18n.wording import term, two_digits
from reliefnet.messages import Advise, Infeasible, Message, tr
from reliefnet.ui import session
from reliefnet.ui.language import start_language
from reliefnet.ui.link import shipped_title
from reliefnet.ui.navigation import navigation, start_page
from reliefnet.ui.opening import start_session
from reliefnet.ui.sidebar.case_actions import open_shipped
from reliefnet.ui.sidebar.cases import case_panel
from reliefnet.ui.sidebar.panel import ALL_CONTROLS, Control, sidebar
from reliefnet.ui.sidebar.saving import Status, notices
from reliefnet.ui.streamlit_internals import drop_late_requests
from reliefnet.ui.widgets.controls import apply_button
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.figures import served_amount


@contextmanager
def page(
    address: str, controls: Collection[Control] = ALL_CONTROLS, needs_case: bool = True
) -> Iterator[None]:
    """Draw the navigation and the sidebar, and turn the page's errors into messages.

    Without `needs_case`, a page still works when the link that opened it asks for missing data.
    """
    drop_late_requests()
    state = start_session()
    start_language(state)
    start_page(address)
    memory.private.set(state.hurried)
    st.session_state["refusals"] = 0
    session.save()
    navigation(address)
    with st.sidebar:
        case_panel()
        _run_on_reconnecting()
    status = Status(st.sidebar.empty(), st.empty())
    status.show()
    notices()
    if problem := state.link_problem:
        st.warning(escape(problem))
        if needs_case:
            label = tr("Go to {title}", title=escape(term(shipped_title(SHIPPED[0]))))
            st.button(label, on_click=open_shipped, args=(SHIPPED[0],))
            st.stop()
    notes = list(state.notes)
    try:
        if controls and not problem:
            sidebar(controls)
        with explained():
            yield
    finally:
        state.save()
    session.show_address()
    if state.notes != notes:
        st.rerun()
    status.show()


@contextmanager
def explained() -> Iterator[None]:
    """Show an error of ours as a message, and carry on below it."""
    try:
        yield
    except ReliefnetError as error:
        values = dict(error.reason.values)
        cures, offer = values.get("cure"), Infeasible.PLAN_THE_REST()
        st.session_state["refusals"] += 1
        look: dict[str, Any] = {"key": f"cure {st.session_state['refusals']}", "type": "primary"}
        if isinstance(cures, tuple) and offer in cures:
            # The button stands in for the command-line option that the message names.
            values["cure"] = cures[:-1]
            st.error(escape(Message(error.reason.code, tuple(values.items()))))
            label = tr("Plan for the areas in reach, and list the rest")
            apply_button(label, {"reachable_only": True}, **look)
        elif error.reason.code == Infeasible.COVER.code:
            _smaller_cover(values["most"], look)
        elif error.reason.code in (Infeasible.FEW_SITES.code, Infeasible.COVER_SITES.code):
            st.error(escape(error))
            n = values["least"]
            apply_button(tr("Allow {n} sites", n=n), {"max_sites": n}, **look)
        else:
            st.error(escape(error))


def _smaller_cover(most: float, look: dict[str, Any]) -> None:
    """The refusal in people, as the cover was typed. Rounding down keeps within the budget."""
    info = session.current_case().info
    people = info.people_per_unit or 1.0
    cover = two_digits(most * people, ROUND_FLOOR) // 1 / people
    st.error(escape(tr(Advise.COVER_MOST, amount=(amount := served_amount(info, cover)))))
    label = tr("Cover {amount}", amount=amount) if cover else tr("Plan without a cover")
    apply_button(escape(label), {"cover": cover or None}, **look)


@st.fragment(run_every=24 * 3600)
def _run_on_reconnecting() -> None:
    """A browser runs the page again on reconnecting only if the page has a timer.

    Otherwise the first click after a long break would only start the new session, and be lost.
    """
