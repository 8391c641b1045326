"""The saved plans, each to be opened, renamed or removed."""

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.i18n.wording import term
from reliefnet.messages import Saving, tr
from reliefnet.project.kept_plans import LONGEST_NAME, MOST_SAVED, renamed
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.plan import plan_line


def kept_plan_list() -> None:
    st.subheader(tr("Kept plans"), anchor=False)
    st.caption(tr(Saving.KEPT, limit=MOST_SAVED))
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
