"""The Data page's import tab: map uploaded sheets to tables, and preview the result or errors."""

from dataclasses import dataclass, replace

import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import MAIN_TABLES, REQUIRED, Table
from reliefnet.case.validation.findings import Question
from reliefnet.errors import InputError
from reliefnet.files.assembly.build import make_draft
from reliefnet.files.assembly.draft import Draft
from reliefnet.files.assembly.guess import Guesses
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.recipe import EACH_AREA, KnownNames, Recipe
from reliefnet.i18n.languages import naming
from reliefnet.i18n.wording import local, mark, translatable_key
from reliefnet.messages import Count, Saving, tr
from reliefnet.messages.values import Phrase
from reliefnet.ui.navigation import go_to
from reliefnet.ui.pages.data import widgets
from reliefnet.ui.pages.data.mapping import RecipeForm, ask_header_row
from reliefnet.ui.pages.data.uploads import Uploads, show_questions, show_uploader
from reliefnet.ui.pages.data.widgets import Prompt, WidgetGroup, edit_info, edit_rows
from reliefnet.ui.sections.storm_model import storm_form
from reliefnet.ui.session import change_to, current_case
from reliefnet.ui.shell import explained
from reliefnet.ui.widgets.records import records_form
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
    left, right = widgets.split_columns()
    with left:
        if bundle.saved:
            st.markdown(tr("This is a case as reliefnet saved it, so there is nothing to choose."))
            draft = make_draft(bundle, uploads.guesses)
        else:
            info = edit_info(uploads.guesses.info, "data_import_info")
            guesses = replace(uploads.guesses, info=info, options=uploads.options)
            chooser = _Chooser(uploads, guesses)
            draft = make_draft(replace(bundle, sheets=chooser.sheets), guesses, chooser)
            draft = chooser.edited(draft)
    with right:
        _show_outcome(uploads, draft)


@dataclass
class _Chooser:
    """A tab for each table, in which the planner confirms or changes the reader's guesses."""

    uploads: Uploads
    guesses: Guesses

    def __post_init__(self) -> None:
        self.sheets = dict(self.uploads.bundle.sheets)
        tabs = st.tabs([tr(table.label) for table in MAIN_TABLES])
        self.tabs = dict(zip(MAIN_TABLES, tabs, strict=True))

    def __call__(self, table: Table, known: KnownNames) -> Recipe | None:
        guesses = self.guesses
        if table not in self.tabs:
            return guesses.choose(table, known)

        inputs = WidgetGroup(f"data_import:{table.name}")
        with self.tabs[table]:
            wide, narrow = st.columns([2, 1])
            with wide:
                sheet = self._ask_sheet(inputs, table)
            if not isinstance(sheet, RawSheet):
                return sheet
            inputs = inputs.within(sheet.label)
            with narrow:
                guess = guesses.recipe(table, sheet, known, ask_header_row(inputs, sheet))
            uploaded = self.uploads.bundle.sheets
            recipe = RecipeForm(inputs, table, sheet, guess, guesses).ask(uploaded)
            if table.name != "distances" or "hours" in recipe.source.columns:
                return recipe
            others = [label for label in uploaded if label != sheet.label]
            prompt = Prompt("Travel times come from")
            help = tr("A second table of the same routes.")
            guessed = getattr(guesses.times_beside(sheet), "label", None)
            label = inputs.choose(prompt, others, guessed, help, tr("None"), local)
            times = self.sheets.get(label or "")
            second = guesses.recipe(table, times, known, times.header_row) if times else None
            return replace(recipe, times=second)

    def _ask_sheet(self, inputs: WidgetGroup, table: Table) -> RawSheet | Recipe | None:
        bundle, in_use = self.uploads.bundle, current_case().tables.get(table.name)
        current, each_area = mark("The case in use"), mark("Each area is a candidate site")
        guess = getattr(self.guesses.sheets.get(table.name), "label", None)
        options = [*bundle.sheets, *([] if in_use is None else [current])]
        if table.name == "facilities":
            options.append(each_area)
            guess = each_area if self.guesses.areas_are_sites else guess
        singular = table.name in ("damage", "inventory")
        text = mark("{table} comes from") if singular else mark("{table} come from")
        label = inputs.choose(
            Prompt(text, table=Phrase(table.label)),
            options,
            guess,
            tr(table.meaning),
            tr("Choose…") if table.name in REQUIRED else tr("None"),
            lambda option: tr(option) if option in (current, each_area) else local(option),
        )
        if label == each_area:
            return EACH_AREA
        if label == current:
            label = translatable_key("The case in use, {table}", table=table.name)
            self.sheets[label] = RawSheet.of_table(label, table.name, in_use, checked=True)
        return self.sheets.get(label or "")

    def edited(self, draft: Draft) -> Draft:
        """Show each extracted table in a grid, and apply the edits made there."""
        edits = {}
        for table, tab in self.tabs.items():
            if part := draft.parts.get(table.name):
                with tab:
                    text = mark("""As it was read, in the file's own units. Settle the choices
                        above, then mend cells here.""")
                    st.caption(tr(text))
                    rows = edit_rows(table, part.rows, None, self.uploads.grid_slot(table.name))
                self.uploads.record_edits(table.name, edited=rows is not None)
                if rows is not None:
                    edits[table.name] = rows
        return draft.edited(edits)


def _show_outcome(uploads: Uploads, draft: Draft) -> None:
    if stormy := draft.awaits_storms:
        draft = draft.without_demand()
    case, steps = None, draft.to_choose
    problems = [*uploads.bundle.problems, *(p for p in draft.unmatched if isinstance(p, Question))]
    if not steps:
        try:
            case = draft.case()
        except InputError as error:
            problems = list(error.problems)
    uploads.save(None if stormy else case)
    # One container, so that messages coming and going do not rebuild the map below it.
    with st.container():
        show_questions(uploads, [p for p in problems if isinstance(p, Question)])
        if mistakes := [p for p in problems if not isinstance(p, Question)]:
            count = Count.PROBLEMS(n=len(mistakes))
            st.error(tr("{problems} to mend. The case in use has not changed.", problems=count))
            widgets.show_list(mistakes)
        if steps:
            lines = (f"- {escape(str(step))}" for step in steps)
            st.info("\n".join([tr("Still to choose:"), *lines]))
        if case is not None:
            for doubt in case.doubts:
                st.warning(escape(str(doubt)))
            (_offer_storms if stormy else _offer_case)(uploads, case)
    widgets.show_points(draft)
    if case is not None:
        widgets.show_notes(case)


def _offer_storms(uploads: Uploads, places: Case) -> None:
    text = mark(
        "Read {areas} with {people:people}, but no demand. "
        "Past cyclones or your own records can give it."
    )
    people = round(places.areas["population"].sum())
    st.success(tr(text, areas=Count.AREAS(n=len(places.areas)), people=people))
    storms, records = st.tabs([tr("Modelled cyclones"), tr("My disaster records")])
    case = None
    with storms, explained():
        case = storm_form(places, tr("Model their storms"))
    with records, explained():
        case = records_form(places) or case
    if case:
        _use(uploads, case)
        go_to("Plan")


def _offer_case(uploads: Uploads, case: Case) -> None:
    if case == current_case():
        st.success(tr("In use: {contents}.", contents=widgets.summary(case)))
        if st.button(tr("See the plan"), type="primary"):
            go_to("Plan")
        if case.inventory is not None and st.button(tr("See today's stock")):
            go_to("Today")
    else:
        st.success(tr("Ready: {contents}.", contents=widgets.summary(case)))
        st.button(tr("Use this case"), type="primary", on_click=_use, args=(uploads, case))


def _use(uploads: Uploads, case: Case) -> None:
    change_to(case)
    uploads.save(case)
