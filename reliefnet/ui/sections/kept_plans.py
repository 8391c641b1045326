"""Widgets to save the current plan by name, and to open, rename or remove saved plans."""

from collections.abc import Iterable

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.i18n.wording import term
from reliefnet.messages import Saving, tr
from reliefnet.project.kept_plans import (
    LONGEST_NAME,
    MOST_KEPT,
    name_of,
    renamed,
    suggested_name,
    with_plan,
)
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.plan import plan_line


def available_plans(current: Plan | None) -> tuple[dict[str, Plan], str | None]:
    """The plans by name, and the name of the current one among them."""
    plans = dict(session.state().kept_plans)
    if current is None:
        return plans, None
    if (name := name_of(plans, current.case, current.settings)) is None:
        name = tr("The current plan")
        while name in plans:
            name += "′"
        plans[name] = current
    return plans, name


def options_for(names: Iterable[str]) -> dict[str, str]:
    """Names by a key that no language changes, so that a choice outlasts the switch."""
    return {name if name in session.state().kept_plans else "": name for name in names}


def keep_plan_control(plan: Plan) -> None:
    """One button that asks for a name, or says under which the plan is already saved."""
    saved = session.state().kept_plans
    if (name := name_of(saved, plan.case, plan.settings)) is not None:
        label = escape(tr("Kept as “{name}”", name=name))
        st.button(
            label, icon=":material/check:", disabled=True, help=tr(Saving.KEPT, limit=MOST_KEPT)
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
        name = st.session_state["plan_name"] or suggestion
        state.kept_plans = with_plan(state.kept_plans, name, plan)
    except InputError as error:
        st.toast(escape(tr("The plan was not kept. {why}", why=error)), duration="long")
    session.save()


def kept_plan_list() -> None:
    st.subheader(tr("Kept plans"), anchor=False)
    st.caption(tr(Saving.KEPT, limit=MOST_KEPT))
    for name, plan in session.state().kept_plans.items():
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            lines = [f"**{escape(name)}**", escape(plan_line(plan))]
            if plan.case != session.current_case():
                title = escape(term(plan.case.info.title))
                lines.append(tr("Made on other data than is now in use: {title}", title=title))
            st.markdown("  \n".join(lines), width="stretch")
            _open_control(name, plan)
            with st.popover(
                tr("Rename"), key=f"rename {name}", help=tr("Give the plan another name.")
            ):
                st.text_input(
                    tr("New name"),
                    name,
                    key=f"name {name}",
                    max_chars=LONGEST_NAME,
                    on_change=_rename,
                    args=(name,),
                    help=tr("Press Enter to rename the plan."),
                )
            with st.popover(tr("Remove"), key=f"remove {name}", help=tr("Stop keeping the plan.")):
                label = escape(tr("Remove “{name}” for good", name=name))
                st.button(label, key=f"confirm {name}", on_click=_remove, args=(name,))


def _open_control(name: str, plan: Plan) -> None:
    meaning = tr("Go back to this plan's data and settings, on the Plan page.")
    if plan.case != session.current_case() and session.unsaved_case():
        with st.popover(tr("Open"), key=f"ask {name}", help=meaning):
            st.warning(tr(Saving.REPLACES_DATA))
            wanted = st.button(tr("Replace the data and open"), key=f"open {name}")
    else:
        wanted = st.button(tr("Open"), key=f"open {name}", help=meaning)
    if wanted:
        session.set_case(plan.case, plan.settings)
        go_to("Plan")


def _rename(name: str) -> None:
    state = session.state()
    try:
        if name in state.kept_plans:
            state.kept_plans = renamed(state.kept_plans, name, st.session_state[f"name {name}"])
    except InputError as error:
        st.session_state[f"name {name}"] = name
        st.toast(escape(tr("The plan was not renamed. {why}", why=error)), duration="long")


def _remove(name: str) -> None:
    session.state().kept_plans.pop(name, None)
