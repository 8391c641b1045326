"""The Data page's edit tab. Each valid change to the current case applies at once."""

from dataclasses import dataclass, replace

import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import MAIN_TABLES
from reliefnet.case.validation.findings import Findings
from reliefnet.errors import InputError
from reliefnet.files.assembly.draft import Draft
from reliefnet.messages import Count, tr
from reliefnet.ui.pages.data.grid import edit_rows
from reliefnet.ui.pages.data.report import show_list, show_notes, show_points, split_columns
from reliefnet.ui.pages.data.widgets import edit_info
from reliefnet.ui.session import current_case, set_case
from reliefnet.ui.widgets.text import escape

_EDITING = "data_editing"


@dataclass
class _Editing:
    """`applied` is the last case made here. If another is in use, editing starts afresh."""

    original: Case
    applied: Case
    generation: int


def show_editor() -> None:
    editing = st.session_state.get(_EDITING)
    if editing is None or editing.applied != current_case():
        editing = _start(current_case())
    original, version = editing.original, str(editing.generation)
    left, right = split_columns()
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
            show_list(error.problems)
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
        show_points(draft)
        show_notes(editing.applied)


def _start(case: Case) -> _Editing:
    before = st.session_state.get(_EDITING)
    st.session_state[_EDITING] = _Editing(case, case, before.generation + 1 if before else 0)
    return st.session_state[_EDITING]


def _undo(original: Case) -> None:
    set_case(original)
    _start(original)
