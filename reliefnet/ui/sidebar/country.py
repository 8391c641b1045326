"""The dialog that builds a starter case for a country."""

from dataclasses import replace

import streamlit as st

from reliefnet.cache.plans import plan_for
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.local_names import country_name
from reliefnet.messages import Starter, tr
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.sidebar.case_actions import close_dialog
from reliefnet.ui.widgets.text import escape

# The parts of the progress bar: the areas end here, and the storms there.
_AREAS, _STORMS = 0.15, 0.7
_CALM = "country_without_storms"


def country_form() -> None:
    try:
        _ask()
    except ReliefnetError as error:
        st.error(escape(error))


def _ask() -> None:
    # Imported here, so that the first screen does not wait for it.
    from reliefnet.hazard.countries import countries
    from reliefnet.hazard.scenarios import NoDisasterError

    st.markdown(escape(tr(Starter.OFFER)))
    name = st.selectbox(
        tr("Country"),
        countries(),
        index=None,
        format_func=lambda name: _both_names(countries()[name].code, name),
        placeholder=tr("Type its name"),
    )
    known = countries()[name].provinces() if name else []
    regions = st.multiselect(tr("Provinces"), known, placeholder=tr("All"), disabled=not name)
    kits = st.number_input(
        tr("Family kits to place"),
        min_value=1,
        max_value=10**9,
        value=None,
        step=1000,
        placeholder=tr("Enough for most disasters"),
        help=tr(Starter.KITS),
    )
    share = None
    if st.session_state.get(_CALM) == (name, regions):
        st.info(escape(tr(Starter.ASK_SHARE)))
        label = tr("Share of the population to plan for (%)")
        share = st.number_input(label, 0.001, 100.0, 1.0, step=0.5, format="%g") / 100
    st.caption(escape(tr(Starter.OUTLINES)))
    if st.button(tr("Make a plan"), type="primary", disabled=not name) and name:
        try:
            _build(name, regions, share, kits)
        except NoDisasterError:
            st.session_state[_CALM] = name, regions
            st.rerun(scope="fragment")
        go_to("Plan")


def _both_names(code: str, name: str) -> str:
    """So that typing either finds it."""
    return " ".join(dict.fromkeys([country_name(code, name), name]))


def _build(name: str, regions: list[str], share: float | None, kits: int | None) -> None:
    from reliefnet.hazard.starter import build_starter

    bar = st.progress(0.03, tr("Grouping towns into areas…"))

    def advance(done: float) -> None:
        bar.progress(_AREAS + (_STORMS - _AREAS) * done, tr("Replaying past storms…"))

    case = build_starter(name, regions, share=share, progress=advance).case
    if kits:
        case = replace(case, info=case.info.replace(start=case.settings().replace(budget=kits)))
    bar.progress(_STORMS, tr("Designing the plan…"))
    plan_for(case, case.settings())
    bar.progress(1.0, tr("Drawing the map…"))
    close_dialog()
    session.change_to(case, case.settings())
