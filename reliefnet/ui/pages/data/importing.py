"""Bringing in a planner's files: the choices on the left, and their outcome on the right."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath

import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.files.options import ReadingOptions
from reliefnet.case.files.sheet import Sheet
from reliefnet.case.importing.assembly import is_unfilled, make_draft, unsettled
from reliefnet.case.importing.draft import Draft
from reliefnet.case.importing.extraction import Extractor
from reliefnet.case.importing.guessing import Known, guess_recipe, sheets_like, sheets_named
from reliefnet.case.importing.recipe import Recipe
from reliefnet.case.schema.columns import MAIN_TABLES, REQUIRED, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.validation.findings import Question
from reliefnet.errors import InputError
from reliefnet.messages import Count, Message, tr
from reliefnet.ui.pages.data.current import change_to
from reliefnet.ui.pages.data.grid import edit_rows
from reliefnet.ui.pages.data.inputs import Inputs
from reliefnet.ui.pages.data.mapping import ask_header_row, ask_recipe
from reliefnet.ui.pages.data.report import (
    contents,
    show_list,
    show_notes,
    show_points,
    work_and_outcome,
)
from reliefnet.ui.pages.data.units import edit_info
from reliefnet.ui.pages.data.uploads import Uploads, show_questions, show_uploader
from reliefnet.ui.session import current_case
from reliefnet.ui.shell import go_to
from reliefnet.ui.widgets.text import escape


def show_importer() -> None:
    uploads = show_uploader()
    if not uploads.files:
        st.markdown(
            "You need a list of **areas** with their demand and a list of **sites**, each with "
            "coordinates. Road distances and past disasters are optional. Upload the files as "
            "they are: you choose the columns next, and nothing changes until you confirm."
        )
        return
    bundle = uploads.bundle
    left, right = work_and_outcome()
    with left:
        start = bundle.info or CaseInfo(title=_title(uploads))
        info = edit_info(start, "data_import_info")
        chooser = _Chooser(uploads, bundle.options.replace(**uploads.answers), info.speed_kmh)
        draft = make_draft(bundle, Extractor(chooser.sheets, chooser.options, info), chooser)
        draft = chooser.edited(draft)
    with right:
        _show_outcome(uploads, draft, unsettled(chooser.recipes))


def _title(uploads: Uploads) -> str:
    return PurePosixPath(*uploads.files).stem if len(uploads.files) == 1 else "My region"


@dataclass
class _Chooser:
    """A tab for each table, in which the planner confirms or changes the reader's guesses."""

    uploads: Uploads
    options: ReadingOptions
    speed_kmh: float | None
    recipes: dict[str, Recipe] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.sheets = dict(self.uploads.bundle.sheets)
        tabs = st.tabs([tr(table.label) for table in MAIN_TABLES])
        self.tabs = dict(zip(MAIN_TABLES, tabs, strict=True))

    def __call__(self, table: Table, known: Known) -> Recipe | None:
        uploaded = self.uploads.bundle.sheets
        fitting = sheets_named(table.name, uploaded.values())
        fitting = fitting or sheets_like(table.name, uploaded.values())
        guess = fitting[0] if fitting and not is_unfilled(table, fitting[0]) else None
        if table not in self.tabs:
            return guess_recipe(table, guess, known) if guess else None

        inputs, in_use = Inputs(f"data_import:{table.name}"), current_case().tables.get(table.name)
        current = tr("The case in use")
        with self.tabs[table]:
            wide, narrow = st.columns([2, 1])
            with wide:
                label = inputs.choose(
                    tr("{table} come from", table=tr(table.label)),
                    [*uploaded, *([] if in_use is None else [current])],
                    guess.label if guess else None,
                    tr(table.meaning),
                    "Choose…" if table.name in REQUIRED else "None",
                )
            if label is None:
                return None
            if label == current:
                label = f"{current}, {table.name}"
                self.sheets[label] = Sheet.of_table(label, table.name, in_use)
            sheet, inputs = self.sheets[label], inputs.within(label)
            with narrow:
                header_row = ask_header_row(inputs, sheet)
            recipe = ask_recipe(
                inputs, table, sheet, header_row, uploaded, known, self.options, self.speed_kmh
            )
        self.recipes[table.name] = recipe
        return recipe

    def edited(self, draft: Draft) -> Draft:
        """Show each table as it was read, and take in what the planner mends there."""
        edits = {}
        for table, tab in self.tabs.items():
            if part := draft.parts.get(table.name):
                with tab:
                    st.caption(
                        "As it was read, in the file's own units. Settle the choices above, "
                        "then mend cells here."
                    )
                    slot = f"data_import_grid:{table.name}"
                    rows = edit_rows(table, part.rows, None, slot)
                if rows is not None:
                    edits[table.name] = rows
        return draft.edited(edits)


def _show_outcome(uploads: Uploads, draft: Draft, steps: list[Message]) -> None:
    case, problems = None, list(uploads.bundle.problems)
    if not steps:
        try:
            case = draft.case()
        except InputError as error:
            problems = list(error.problems)
    # One container, so that messages coming and going do not rebuild the map below it.
    with st.container():
        show_questions(uploads, [p for p in problems if isinstance(p, Question)])
        if mistakes := [p for p in problems if not isinstance(p, Question)]:
            count = Count.PROBLEMS(n=len(mistakes))
            st.error(tr("{problems} to mend. The case in use has not changed.", problems=count))
            show_list(mistakes)
        if steps:
            st.info("\n".join(["Still to choose:", *(f"- {escape(str(step))}" for step in steps)]))
        if case is not None:
            _offer(case)
    show_points(draft)
    if case is not None:
        show_notes(case)


def _offer(case: Case) -> None:
    if case == current_case():
        st.success(tr("In use: {contents}.", contents=contents(case)))
        if st.button("See the plan", type="primary"):
            go_to("Plan")
    else:
        st.success(tr("Ready: {contents}.", contents=contents(case)))
        st.button("Use this case", type="primary", on_click=change_to, args=(case,))
