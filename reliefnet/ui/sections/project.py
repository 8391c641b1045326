"""Saving all the work as a project file, and opening one."""

from functools import partial

import streamlit as st

from reliefnet.case.schema.limits import FILE_BYTES, MEGABYTE
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.ui import session
from reliefnet.ui.widgets.text import escape
from reliefnet.views.exports.project import PROJECT_FILE, Project, open_project, save_project
from reliefnet.wording import count


def save_control(current: Plan | None) -> None:
    state = session.state()
    project = Project(state.case, state.settings, current, dict(state.kept))
    st.markdown(
        f"One file holds the data, the settings and {count(len(state.kept), 'kept plan')}, with "
        "the results. Nothing else outlasts this tab: a link carries only the settings."
    )
    st.download_button(
        "Save the project",
        partial(save_project, project),
        PROJECT_FILE,
        "application/zip",
        on_click="ignore",
        type="primary",
        icon=":material/save:",
        help="It opens again here, on any computer, without solving anything.",
    )


def open_control() -> None:
    # A new key empties the uploader once its file has been taken in.
    key = f"project {st.session_state.setdefault('projects_opened', 0)}"
    upload = st.file_uploader(
        "Open a project file",
        type="zip",
        key=key,
        max_upload_size=FILE_BYTES // MEGABYTE,
        help="A file saved on this page. It is checked in full before anything changes.",
    )
    if upload is None:
        return
    try:
        with st.spinner("Checking the project…"):
            project = open_project(upload.name, upload.getvalue())
    except InputError as error:
        st.error(escape(f"{error} Nothing was changed."))
        return
    if at_stake := _at_stake():
        st.warning(f"Opening it replaces {at_stake}. Save the project first to come back to that.")
        if not st.button("Replace my work and open", help="This cannot be undone."):
            return
    _take(project)
    st.session_state["projects_opened"] += 1
    st.rerun()


def _at_stake() -> str:
    kept = session.state().kept
    parts = [f"your {count(len(kept), 'kept plan')}" if kept else ""]
    return " and ".join(filter(None, [*parts, "the data now in use" * session.unsaved_case()]))


def _take(project: Project) -> None:
    state = session.state()
    cases = [project.case, *(plan.case for plan in project.kept.values())]
    awaited = next(filter(session.link_awaits, cases), None)
    note = f"Opened {project.case.info.title}, with {count(len(project.kept), 'kept plan')}."
    if awaited is not None:
        note += " It holds the data that the link was made with, so the link's settings apply."
        session.set_case(awaited)
    else:
        if state.awaited:
            note += " The link was made with other data, so this is not the link's plan."
        session.set_case(project.case, project.settings)
    state.kept, state.reopened = dict(project.kept), project.plan
    st.session_state["project_note"] = note
