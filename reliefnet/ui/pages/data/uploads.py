"""The file uploader and import questions, with the state that saves an unfinished import."""

import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.schema import limits
from reliefnet.case.schema.info import FORMAT_VERSION
from reliefnet.case.validation.findings import Question
from reliefnet.errors import InputError
from reliefnet.files.assembly.guess import Guesses, guess_case
from reliefnet.files.formats.bundle import SUFFIXES, Bundle, open_files, unzipped
from reliefnet.files.formats.options import COLUMN, SOURCE, STOCK, ReadingOptions
from reliefnet.i18n.wording import mark_term
from reliefnet.messages import BadItems, StockQuestion, tr
from reliefnet.store.database import StoreError
from reliefnet.store.imports import ImportSaver, Unfinished
from reliefnet.ui import session
from reliefnet.ui.widgets.text import escape

_UPLOADS = "data_uploads"
# How the keys of the import's widgets begin.
_WIDGETS = ("data_import", "data_answer")
# More answers than this are set side by side.
_STACKED = 4


@dataclass
class Uploads:
    """An import in progress. It keeps `files`, newest first, as Streamlit's uploader would not."""

    saver: ImportSaver
    files: dict[str, bytes] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    bundle: Bundle = field(default_factory=Bundle)
    guesses: Guesses = field(default_factory=Guesses)
    generation: int = 0
    # The case format of the release in which these files were uploaded.
    format_version: int = FORMAT_VERSION
    # The case that they gave, once it is in use and saved.
    used: Case | None = None
    # The cells mended in each table's grid, as JSON values.
    corrected: dict[str, Any] = field(default_factory=dict)
    # A browser that reconnects sends its grids' edits again. Under old keys they would apply twice.
    visit: str = field(default_factory=lambda: secrets.token_hex(4))

    @property
    def options(self) -> ReadingOptions:
        return self.bundle.options.answered(self.answers)

    def grid_slot(self, table: str) -> str:
        return f"data_import_grid:{self.visit}:{table}"

    def record_edits(self, table: str, edited: bool) -> None:
        self.corrected.pop(table, None)
        if edited:
            grid = st.session_state[self.grid_slot(table)]
            cells = grid["latest"].astype(object).where(grid["latest"].notna(), None)
            self.corrected[table] = {"version": grid["version"], "cells": cells.to_dict("list")}

    def snapshot(self) -> Unfinished:
        state = st.session_state
        values = {key: state[key] for key in map(str, state) if key.startswith(_WIDGETS)}
        plain = {k: v for k, v in values.items() if isinstance(v, str | int | float | list | None)}
        choices = {"widgets": plain, "answers": dict(self.answers), "mended": dict(self.corrected)}
        progress = {"round": self.generation, "format": self.format_version}
        return Unfinished(self.files, {**choices, **progress})

    def save(self, outcome: Case | None) -> None:
        """Autosave the import, until the case that it produced is in use and saved."""
        if outcome == session.current_case() and not session.state().unsaved:
            self.used = outcome
        if outcome is not None and outcome == self.used:
            self.saver.finish(self.snapshot())
        else:
            self.saver.save(self.snapshot())

    def restore(self) -> None:
        self.files, choices = self.saver.seen.files, self.saver.seen.choices
        self.answers, self.generation = dict(choices.get("answers", {})), choices.get("round", 0)
        self.corrected = dict(choices.get("mended", {}))
        self.format_version = choices.get("format", 1)
        st.session_state.update(choices.get("widgets", {}))
        for table, grid in self.corrected.items():
            cells = pd.DataFrame(grid["cells"])
            version = grid["version"] if "format" in choices else None
            st.session_state[self.grid_slot(table)] = {"version": version, "latest": cells}
        self.reopen()

    def reopen(self) -> None:
        try:
            self.bundle = open_files(unzipped(self.files), self.answers)
        except InputError as error:
            self.bundle = Bundle(problems=list(error.problems))
        title = PurePosixPath(*self.files).stem if len(self.files) == 1 else mark_term("My region")
        self.guesses = guess_case(self.bundle, title, self.options)
        self.guesses.format_1 = self.format_version == 1

    def change(self, files: dict[str, bytes]) -> None:
        """Replace the files, and discard the answers about the old ones."""
        self.files, self.questions, self.answers = files, {}, {}
        self.generation, self.format_version = self.generation + 1, FORMAT_VERSION
        self.reopen()


def _current_uploads() -> Uploads:
    """This tab's import. A tab without one takes up the latest that was left unfinished."""
    state, uploads = session.state(), st.session_state.get(_UPLOADS)
    if uploads is not None and uploads.saver is state.importing:
        return uploads
    if uploads is None and state.importing.entry is None:
        with suppress(StoreError):
            if left := [entry.id for entry in state.repo.entries() if entry.kind == "import"]:
                state.importing = ImportSaver.open(state.repo, left[0]) or state.importing
    for key in [key for key in map(str, st.session_state) if key.startswith(_WIDGETS)]:
        del st.session_state[key]
    uploads = st.session_state[_UPLOADS] = Uploads(state.importing)
    if state.importing.seen.files:
        uploads.restore()
    return uploads


def show_uploader() -> Uploads:
    uploads = _current_uploads()
    key = f"data_uploader:{uploads.visit}:{uploads.generation}"
    if uploads.files != uploads.saver.seen.files:
        uploads.saver.save(uploads.snapshot())
        session.show_address()

    def add() -> None:
        new = {file.name: file.getvalue() for file in st.session_state[key]}
        uploads.change({**new, **{n: data for n, data in uploads.files.items() if n not in new}})

    def remove(name: str) -> None:
        uploads.change({n: data for n, data in uploads.files.items() if n != name})

    help = tr("Add them together or one by one. A file replaces an earlier one of the same name.")
    st.file_uploader(
        tr("Your files: a workbook, CSV files, a zip, or map layers"),
        [suffix.removeprefix(".") for suffix in SUFFIXES],
        accept_multiple_files=True,
        max_upload_size=limits.FILE_BYTES // limits.MEGABYTE,
        key=key,
        on_change=add,
        help=help,
    )
    with st.container(horizontal=True, gap="small"):
        for name in uploads.files:
            label, help = f"✕ {escape(name)}", tr("Remove this file.")
            st.button(label, type="tertiary", help=help, on_click=remove, args=(name,))
        if uploads.files and not uploads.saver.finished:
            label = tr("Discard this import")
            st.button(label, type="tertiary", icon=":material/delete:", on_click=_discard)
    return uploads


def _discard() -> None:
    state = session.state()
    state.importing.finish(Unfinished())
    state.importing = ImportSaver(state.repo)


def show_questions(uploads: Uploads, raised: list[Question]) -> None:
    """Ask about each ambiguity. An answered question stays, so that the answer can be changed."""

    def answer(option: str, key: str) -> None:
        uploads.answers.pop(option, None)
        if given := st.session_state.get(f"{key}:own") or st.session_state.get(key):
            uploads.answers[option] = str(given)
        if option.startswith(("encoding", "hidden_cells", SOURCE)):
            uploads.reopen()

    # A choice in the tabs, or another answer, settles such a question too.
    for option in list(uploads.questions):
        if option.startswith((SOURCE, STOCK)) and option not in uploads.answers:
            del uploads.questions[option]
    for question in raised:
        uploads.questions.setdefault(question.option, question)
    for option, question in uploads.questions.items():
        key = f"data_answer:{uploads.generation}:{option}"
        answered: Any = {"persist_state": "session", "on_change": answer, "args": (option, key)}
        typed = {"value": None, "format": "%g", "key": f"{key}:own", **answered}
        if question.what.code in (StockQuestion.PACK.code, BadItems.TWO_UNITS.code):
            label = tr("{question} How many?", question=escape(str(question.prompt)))
            help = tr("1 if the table of items counts it in this unit too.")
            st.number_input(label, 0.001, 1e8, step=1.0, help=help, **typed)
            continue
        st.radio(
            tr("{question} Which is right?", question=escape(str(question.prompt))),
            list(question.choices),
            index=None,
            format_func={k: escape(str(label)) for k, label in question.choices.items()}.get,
            key=key,
            **answered,
            help=tr("The answer holds wherever your files leave the same doubt."),
            horizontal=len(question.choices) > _STACKED and not option.startswith(STOCK),
        )
        if option.startswith(COLUMN) and len(question.choices) > _STACKED:
            help = tr("This gives the case's units, or km. It overrules the choice above.")
            st.number_input(tr("Or multiply them by"), 1e-12, help=help, **typed)
