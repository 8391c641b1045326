"""The Share page: exporting a plan, and saving or opening a project file."""

import re
from dataclasses import replace
from functools import partial
from urllib.parse import urlencode, urljoin

import streamlit as st

from reliefnet.case.schema.limits import FILE_BYTES, MEGABYTE
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.files.formats.archives import zipped
from reliefnet.i18n.local_names import outline_names
from reliefnet.i18n.wording import local, prose
from reliefnet.messages import Command, Message, ProjectNote, Saving, tr, trn
from reliefnet.project.project import PROJECT_FILE, Project, open_project, save_project
from reliefnet.store.owners import BY_LINK
from reliefnet.ui import link, session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.sections.kept_plans import available_plans, options_for
from reliefnet.ui.shell import explained
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.figures import figure_row, headline, key_figures
from reliefnet.ui.widgets.text import escape
from reliefnet.views.exports.formats import Export, Format, formats
from reliefnet.views.exports.summary import plain_caveat

_COLUMNS = 3
_PLAIN = re.compile("[ -~\u00a0-\u024f‘’“”–—]*")


def share_page() -> None:
    if note := st.session_state.pop("project_note", None):
        st.success(escape(note))
    # While a link waits for its data, the case in the session is a stand-in that must not be shown.
    if session.state().link_problem:
        open_project_control()
        return
    current = None
    with explained():
        current = session.current_plan()
    _exports(current)
    st.subheader(tr("Project file"), anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        save_project_control(current)
    with right:
        open_project_control()


def _exports(current: Plan | None) -> None:
    plans, name = available_plans(current)
    if not plans:
        return
    answer = st.container(gap="xsmall")
    st.subheader(tr("Show it, or hand it over"), anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        present = st.container(width="content")
        options, first = options_for(plans), list(plans).index(name) if name else 0
        chosen = list(options)[first]
        if len(options) > 1:
            chosen = st.selectbox(
                tr("Plan to hand over"),
                options,
                first,
                format_func=options.__getitem__,
                key=f"hand_over {list(options)} {first}",
                help=tr("The plan that the settings now give, or one that you kept."),
                width=300,
            )
        plan, region = plans[name := options[chosen]], None
        network = plan.case.network
        if network.has_map and len(network.regions) > 1:
            region = st.selectbox(
                tr("Maps in files show"),
                network.regions,
                index=None,
                format_func=local,
                key="export_region",
                placeholder=tr("Everywhere"),
                help=tr("The whole map, or one region."),
                width=220,
            )
    if present.button(tr("Present on this screen"), type="primary", icon=":material/fullscreen:"):
        st.session_state["presented"] = name
        go_to("Present")
    with answer:
        headline(str(plan.answer()))
        with figure_row():
            key_figures(plan)
        st.warning(escape(plain_caveat(plan)))
    spend = st.session_state.get("spend_on", {}).get(plan.case.fingerprint)
    export = Export(plan, name if name in session.state().kept_plans else "", region, spend)
    forms = list(formats().values())
    for first in range(0, len(forms), _COLUMNS):
        for column, form in zip(st.columns(_COLUMNS), forms[first:], strict=False):
            with column.container(gap="xxsmall"):
                _download(form, export)


def _download(form: Format, export: Export) -> None:
    obstacle = _obstacle(form, export)
    options = {"disabled": bool(obstacle), "icon": ":material/download:", "width": "stretch"}
    download(form.file, partial(_content, form, export), form.label, **options)
    st.caption(escape(obstacle) if obstacle else form.purpose)


def _content(form: Format, export: Export) -> bytes:
    made = form.make(export)
    return zipped(made) if isinstance(made, dict) else made


def _obstacle(form: Format, export: Export) -> Message | None:
    network, info = export.plan.case.network, export.plan.case.info
    if form.needs_map and not network.has_map:
        return Command.NO_MAP()
    names = [info.title, export.name, *network.sites.names, *network.areas.names, *network.regions]
    names += [info.unit, info.currency, info.period, *info.credits]
    outlines = (export.plan.case.outlines or {}).get("features", ())
    names += [outline_names(feature.get("properties"))[0] for feature in outlines]
    # Looking for fonts loads Matplotlib, whose own font has every Latin letter.
    if form.file != "map.png" or _PLAIN.fullmatch("".join(names)):
        return None
    from reliefnet.views.exports.fonts import plan_fonts

    return plan_fonts(export.plan, export.title).refusal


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
    if (entry := state.saver.entry) and entry.owner == BY_LINK and st.context.url:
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
    _start_from(project)
    st.session_state["projects_opened"] += 1
    st.rerun()


def _start_from(project: Project) -> None:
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
