"""Lay out the Data page: download buttons, the import tab, and the editor of the input tables."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import MAIN_TABLES
from reliefnet.case.validation.findings import Findings
from reliefnet.errors import InputError
from reliefnet.files.assembly.draft import Draft
from reliefnet.files.formats.archives import zipped
from reliefnet.files.write import case_files, case_workbook, fits_workbook
from reliefnet.i18n.wording import local
from reliefnet.messages import Count, tr
from reliefnet.ui.pages.data import widgets
from reliefnet.ui.pages.data.importing import show_importer
from reliefnet.ui.pages.data.widgets import edit_info, edit_rows
from reliefnet.ui.session import current_case, set_case
from reliefnet.ui.shell import explained
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.text import escape

_EDITING = "data_editing"


def data_page() -> None:
    views = {tr("Bring your own data"): show_importer, tr("View and edit"): show_editor}
    # Filled last, since an edit below may change the case.
    top = st.container()
    tabs = st.tabs(list(views), key="data_tab", on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab, explained():
                show()
    with top:
        show_current()


def show_current() -> None:
    case = current_case()
    with st.container(horizontal=True, vertical_alignment="center"):
        title, holds = escape(local(case.info.title)), widgets.summary(case)
        sentence = tr("Every page uses **{title}**: {contents}.", title=title, contents=holds)
        st.markdown(sentence, width="stretch")
        book, too_long = partial(case_workbook, case), not fits_workbook(case)
        help = tr("Also the template: replace its rows with yours, and upload it.")
        download("case.xlsx", book, tr("Download workbook"), help=help, disabled=too_long)
        help = tr("A zip of the tables and the map outlines, for a case of any size.")
        download("case.zip", lambda: zipped(case_files(case)), tr("Download CSVs"), help=help)


@dataclass
class _Editing:
    """`applied` is the last case made here. If another is in use, editing starts afresh."""

    original: Case
    applied: Case
    generation: int


def show_editor() -> None:
    """Edit the current case. Each valid change applies at once."""
    editing = st.session_state.get(_EDITING)
    if editing is None or editing.applied != current_case():
        editing = _start_editing(current_case())
    original, version = editing.original, str(editing.generation)
    left, right = widgets.split_columns()
    with left:
        info = edit_info(original.info, f"data_info:{version}")
        draft, edits = Draft.of_case(original), {}
        tabs = st.tabs([tr(table.label) for table in MAIN_TABLES])
        for table, tab in zip(MAIN_TABLES, tabs, strict=True):
            with tab:
                st.caption(tr(table.meaning))
                rows = draft.parts[table.name].rows if table.name in draft.parts else None
                edited = edit_rows(table, rows, info, f"data_grid:{table.name}", version)
                if edited is not None:
                    edits[table.name] = edited

    changed = bool(edits) or info != original.info
    with right:
        try:
            notes = Findings(notes=list(original.reading_messages))
            draft = replace(draft.edited(edits), info=info, found=notes)
            case = draft.case() if changed else original
        except InputError as error:
            problems = Count.PROBLEMS(n=len(error.problems))
            st.error(tr("Your latest edits are not in use: {problems}.", problems=problems))
            widgets.show_list(error.problems)
        else:
            if case != editing.applied:
                set_case(case)
                editing.applied = case
            if changed:
                st.success(tr("Your edits are in use."))
        for doubt in editing.applied.doubts:
            st.warning(escape(str(doubt)))
        if changed:
            with st.popover(tr("Undo all edits")):
                st.button(tr("Undo them for good"), on_click=_undo, args=(original,))
        widgets.show_points(draft)
        widgets.show_notes(editing.applied)


def _start_editing(case: Case) -> _Editing:
    before = st.session_state.get(_EDITING)
    st.session_state[_EDITING] = _Editing(case, case, before.generation + 1 if before else 0)
    return st.session_state[_EDITING]


def _undo(original: Case) -> None:
    set_case(original)
    _start_editing(original)
