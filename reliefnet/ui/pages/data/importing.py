"""Bringing in a planner's files: the choices on the left, and their outcome on the right."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath

import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import MAIN_TABLES, REQUIRED, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.validation.checks import needed_columns
from reliefnet.case.validation.findings import Question
from reliefnet.errors import InputError
from reliefnet.files.assembly.assembly import guess_draft, lacks_sites, make_draft, unsettled
from reliefnet.files.assembly.draft import Draft
from reliefnet.files.assembly.item_sheets import counted_by_person
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.formats.sheet import Sheet
from reliefnet.files.tables.extraction import Extractor
from reliefnet.files.tables.guessing import Known, guess_recipe
from reliefnet.files.tables.recipe import EACH_AREA, Recipe
from reliefnet.i18n.languages import naming
from reliefnet.i18n.wording import local, mark, mark_term
from reliefnet.messages import Count, Message, Saving, tr
from reliefnet.messages.values import Phrase
from reliefnet.ui.navigation import go_to
from reliefnet.ui.pages.data.grid import edit_rows
from reliefnet.ui.pages.data.inputs import Inputs, Prompt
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
from reliefnet.ui.session import change_to, current_case
from reliefnet.ui.widgets.text import escape


def show_importer() -> None:
    with naming(None):  # the files' places are not those of the case in use
        _show_files()


def _show_files() -> None:
    uploads = show_uploader()
    if not uploads.files:
        st.markdown(tr(Saving.WHAT_TO_UPLOAD))
        return
    bundle = uploads.bundle
    left, right = work_and_outcome()
    with left:
        if bundle.saved:
            st.markdown(tr("This is a case as reliefnet saved it, so there is nothing to choose."))
            draft, steps = guess_draft(bundle, ""), []
        else:
            start = bundle.info or CaseInfo(title=_title(uploads))
            info = edit_info(counted_by_person(uploads.guesses.sheets, start), "data_import_info")
            chooser = _Chooser(uploads, bundle.options.answered(uploads.answers), info)
            extractor = Extractor(chooser.sheets, chooser.options, info)
            draft = chooser.edited(make_draft(bundle, extractor, chooser))
            steps = unsettled(chooser.recipes)
    with right:
        _show_outcome(uploads, draft, steps)


def _title(uploads: Uploads) -> str:
    return PurePosixPath(*uploads.files).stem if len(uploads.files) == 1 else mark_term("My region")


@dataclass
class _Chooser:
    """A tab for each table, in which the planner confirms or changes the reader's guesses."""

    uploads: Uploads
    options: ReadingOptions
    info: CaseInfo
    recipes: dict[str, Recipe] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.sheets = dict(self.uploads.bundle.sheets)
        tabs = st.tabs([tr(table.label) for table in MAIN_TABLES])
        self.tabs = dict(zip(MAIN_TABLES, tabs, strict=True))

    def __call__(self, table: Table, known: Known) -> Recipe | None:
        guesses = self.uploads.guesses
        if table not in self.tabs:
            sheet = guesses.sheets.get(table.name)
            return guess_recipe(table, sheet, known) if sheet else None

        inputs = Inputs(f"data_import:{table.name}")
        with self.tabs[table]:
            wide, narrow = st.columns([2, 1])
            with wide:
                sheet = self._ask_sheet(inputs, table)
            if sheet is None:
                return self.recipes.get(table.name)
            inputs = inputs.within(sheet.label)
            with narrow:
                guess = guesses.recipe(table, sheet, known, ask_header_row(inputs, sheet))
            uploaded, needed = self.uploads.bundle.sheets, needed_columns(table, guesses.sheets)
            recipe = ask_recipe(
                inputs, table, sheet, guess, uploaded, self.options, self.info, needed
            )
        self.recipes[table.name] = recipe
        return recipe

    def _ask_sheet(self, inputs: Inputs, table: Table) -> Sheet | None:
        bundle, in_use = self.uploads.bundle, current_case().tables.get(table.name)
        current, each_area = mark("The case in use"), mark("Each area is a candidate site")
        guess = getattr(self.uploads.guesses.sheets.get(table.name), "label", None)
        options = [*bundle.sheets, *([] if in_use is None else [current])]
        if table.name == "facilities":
            options.append(each_area)
            guess = each_area if lacks_sites(bundle) else guess
        label = inputs.choose(
            Prompt("{table} comes from", table=Phrase(table.label))
            if table.name in ("damage", "inventory")
            else Prompt("{table} come from", table=Phrase(table.label)),
            options,
            guess,
            tr(table.meaning),
            tr("Choose…") if table.name in REQUIRED else tr("None"),
            lambda option: tr(option) if option in (current, each_area) else local(option),
        )
        if label == each_area:
            self.recipes[table.name] = EACH_AREA
        elif label == current:
            label = mark_term("The case in use, {table}").format(table=table.name)
            self.sheets[label] = Sheet.of_table(label, table.name, in_use)
        return self.sheets.get(label or "")

    def edited(self, draft: Draft) -> Draft:
        """Show each table as it was read, and take in what the planner mends there."""
        edits = {}
        for table, tab in self.tabs.items():
            if part := draft.parts.get(table.name):
                with tab:
                    st.caption(
                        tr("""As it was read, in the file's own units. Settle the choices above,
                            then mend cells here.""")
                    )
                    rows = edit_rows(table, part.rows, None, self.uploads.grid_slot(table.name))
                self.uploads.note_grid(table.name, edited=rows is not None)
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
    uploads.save(case)
    # One container, so that messages coming and going do not rebuild the map below it.
    with st.container():
        show_questions(uploads, [p for p in problems if isinstance(p, Question)])
        if mistakes := [p for p in problems if not isinstance(p, Question)]:
            count = Count.PROBLEMS(n=len(mistakes))
            st.error(tr("{problems} to mend. The case in use has not changed.", problems=count))
            show_list(mistakes)
        if steps:
            st.info(
                "\n".join([tr("Still to choose:"), *(f"- {escape(str(step))}" for step in steps)])
            )
        if case is not None:
            for doubt in case.doubts:
                st.warning(escape(str(doubt)))
            _offer(uploads, case)
    show_points(draft)
    if case is not None:
        show_notes(case)


def _offer(uploads: Uploads, case: Case) -> None:
    if case == current_case():
        st.success(tr("In use: {contents}.", contents=contents(case)))
        if st.button(tr("See the plan"), type="primary"):
            go_to("Plan")
        if case.inventory is not None and st.button(tr("See today's stock")):
            go_to("Today")
    else:
        st.success(tr("Ready: {contents}.", contents=contents(case)))
        st.button(tr("Use this case"), type="primary", on_click=_use, args=(uploads, case))


def _use(uploads: Uploads, case: Case) -> None:
    change_to(case)
    uploads.save(case)
