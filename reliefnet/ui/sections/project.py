"""Saving all the work as a project file, and opening one."""

from dataclasses import replace
from functools import partial
from urllib.parse import urlencode, urljoin

import streamlit as st

from reliefnet.case.schema.limits import FILE_BYTES, MEGABYTE
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.i18n.wording import prose
from reliefnet.messages import ProjectNote, Saving, tr, trn
from reliefnet.project.project import PROJECT_FILE, Project, open_project, save_project
from reliefnet.store.visitors import BY_LINK
from reliefnet.ui import link, session
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.text import escape


def save_project_control(current: Plan | None) -> None:
    state = session.state()
    project = Project(state.case, state.settings, current, dict(state.kept_plans))
    st.markdown(tr(ProjectNote.CONTENTS))
    download(
        PROJECT_FILE,
        partial(save_project, project),
        tr("Save the project"),
        type="primary",
        icon=":material/save:",
        help=tr("It opens again here, on any computer, without solving anything."),
    )
    if (entry := state.keeper.entry) and entry.owner == BY_LINK and st.context.url:
        query = {k: v for k, v in session.query().items() if k not in (link.WORK, link.IMPORT)}
        st.caption(tr(Saving.SETTINGS_LINK))
        st.code(urljoin(st.context.url, f"./?{urlencode(query, doseq=True)}"), language=None)


def open_project_control() -> None:
    # A new key empties the uploader once its file has been taken in.
    key = f"project {st.session_state.setdefault('projects_opened', 0)}"
    upload = st.file_uploader(
        tr("Open a project file"),
        type="zip",
        key=key,
        max_upload_size=FILE_BYTES // MEGABYTE,
        help=tr(Saving.OPENS_APART),
    )
    if upload is None:
        return
    try:
        with st.spinner(tr("Checking the project…")):
            project = open_project(upload.name, upload.getvalue())
    except InputError as error:
        st.error(escape(tr("{reason} Nothing was changed.", reason=error)))
        return
    _open(project)
    st.session_state["projects_opened"] += 1
    st.rerun()


def _open(project: Project) -> None:
    state = session.state()
    cases = [project.case, *(plan.case for plan in project.kept_plans.values())]
    awaited = next(filter(session.link_awaits, cases), None)
    plans = trn("{n:,} kept plan", "{n:,} kept plans", n=len(project.kept_plans))
    notes = [tr(ProjectNote.OPENED, title=project.case.info.title, plans=plans)]
    if awaited is not None:
        notes.append(tr(Saving.LINK_APPLIES))
        project = replace(project, case=awaited, settings=awaited.settings(state.settings))
    elif state.awaited:
        notes.append(tr(Saving.LINK_DIFFERS))
    state.begin(project)
    st.session_state["project_note"] = prose(notes)
