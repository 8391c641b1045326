"""Saving the plan on show under a name."""

import streamlit as st

from reliefnet.analysis.saved_plans import (
    LONGEST_NAME,
    MOST_SAVED,
    name_of,
    suggested_name,
    with_plan,
)
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.messages import tr
from reliefnet.ui import session
from reliefnet.ui.widgets.text import escape

LIFETIME = (
    f"Up to {MOST_SAVED} plans are kept, until this tab is closed or reloaded. To keep them for "
    "good, save a project file on the Share page."
)


def save_plan_control(plan: Plan) -> None:
    """One button that asks for a name, or says under which the plan is already saved."""
    saved = session.state().saved_plans
    if (name := name_of(saved, plan.case, plan.settings)) is not None:
        st.button(
            escape(f"Kept as “{name}”"), icon=":material/check:", disabled=True, help=LIFETIME
        )
        return
    with (
        st.popover("Keep this plan", icon=":material/bookmark:"),
        st.form("save_plan", border=False, clear_on_submit=True, width=320),
    ):
        suggestion = suggested_name(saved, plan)
        st.text_input(
            "Name of the plan",
            key="plan_name",
            placeholder=suggestion,
            max_chars=LONGEST_NAME,
            help="It goes by this name on the Compare, Present and Share pages.",
        )
        st.caption(LIFETIME)
        st.form_submit_button("Keep", type="primary", on_click=_save, args=(plan, suggestion))


def _save(plan: Plan, suggestion: str) -> None:
    state = session.state()
    try:
        state.saved_plans = with_plan(
            state.saved_plans, st.session_state["plan_name"] or suggestion, plan
        )
    except InputError as error:
        st.toast(escape(tr("The plan was not kept. {why}", why=error)), duration="long")
