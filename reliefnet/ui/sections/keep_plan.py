"""Saving the plan on show under a name."""

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.messages import Saving, tr
from reliefnet.project.kept_plans import (
    LONGEST_NAME,
    MOST_SAVED,
    name_of,
    suggested_name,
    with_plan,
)
from reliefnet.ui import session
from reliefnet.ui.widgets.text import escape


def keep_plan_control(plan: Plan) -> None:
    """One button that asks for a name, or says under which the plan is already saved."""
    saved = session.state().kept_plans
    if (name := name_of(saved, plan.case, plan.settings)) is not None:
        label = escape(tr("Kept as “{name}”", name=name))
        st.button(
            label, icon=":material/check:", disabled=True, help=tr(Saving.KEPT, limit=MOST_SAVED)
        )
        return
    with (
        st.popover(tr("Keep this plan"), icon=":material/bookmark:"),
        st.form("save_plan", border=False, clear_on_submit=True, width=320),
    ):
        suggestion = suggested_name(saved, plan)
        st.text_input(
            tr("Name of the plan"),
            key="plan_name",
            placeholder=suggestion,
            max_chars=LONGEST_NAME,
            help=tr("It goes by this name when you compare, present or share it."),
        )
        st.form_submit_button(tr("Keep"), type="primary", on_click=_save, args=(plan, suggestion))


def _save(plan: Plan, suggestion: str) -> None:
    state = session.state()
    try:
        state.kept_plans = with_plan(
            state.kept_plans, st.session_state["plan_name"] or suggestion, plan
        )
    except InputError as error:
        st.toast(escape(tr("The plan was not kept. {why}", why=error)), duration="long")
    session.save()
