"""The uploaded files and the planner's answers about them, kept for this browser alone."""

from dataclasses import dataclass, field

import streamlit as st

from reliefnet.case.files.bundle import SUFFIXES, Bundle, open_files, unzipped
from reliefnet.case.files.options import COLUMN
from reliefnet.case.importing.linking import Guesses, guess_case
from reliefnet.case.schema import limits
from reliefnet.case.validation.findings import Question
from reliefnet.errors import InputError
from reliefnet.messages import tr
from reliefnet.ui.widgets.text import escape

_UPLOADS = "data_uploads"
# More answers than this are set side by side.
_STACKED = 4


@dataclass
class Uploads:
    """`files` has the newest first. Streamlit's uploader would forget them on a page switch."""

    files: dict[str, bytes] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    bundle: Bundle = field(default_factory=Bundle)
    guesses: Guesses = field(default_factory=Guesses)
    round: int = 0

    def reopen(self) -> None:
        try:
            self.bundle = open_files(unzipped(self.files), self.answers)
        except InputError as error:
            self.bundle = Bundle(problems=list(error.problems))
        self.guesses = guess_case(self.bundle.sheets.values())

    def change(self, files: dict[str, bytes]) -> None:
        """Other files. The answers were about the old ones, so they are asked again."""
        self.files, self.questions, self.answers = files, {}, {}
        self.round += 1
        self.reopen()


def show_uploader() -> Uploads:
    uploads = st.session_state.setdefault(_UPLOADS, Uploads())
    key = f"data_uploader:{uploads.round}"

    def add() -> None:
        new = {file.name: file.getvalue() for file in st.session_state[key]}
        uploads.change({**new, **{n: data for n, data in uploads.files.items() if n not in new}})

    def remove(name: str) -> None:
        uploads.change({n: data for n, data in uploads.files.items() if n != name})

    st.file_uploader(
        "Your files: a workbook, CSV files, a zip, or map layers",
        [suffix.removeprefix(".") for suffix in SUFFIXES],
        accept_multiple_files=True,
        max_upload_size=limits.FILE_BYTES // limits.MEGABYTE,
        key=key,
        on_change=add,
        help="Add them together or one by one. A file replaces an earlier one of the same name.",
    )
    with st.container(horizontal=True, gap="small"):
        for name in uploads.files:
            st.button(
                f"✕ {escape(name)}",
                type="tertiary",
                help="Remove this file.",
                on_click=remove,
                args=(name,),
            )
    return uploads


def show_questions(uploads: Uploads, raised: list[Question]) -> None:
    """Ask about each ambiguity. An answered question stays, so that the answer can be changed."""

    def answer(option: str, key: str) -> None:
        uploads.answers.pop(option, None)
        if given := st.session_state.get(f"{key}:own") or st.session_state.get(key):
            uploads.answers[option] = str(given)
        if option in ("encoding", "hidden_cells"):
            uploads.reopen()

    for question in raised:
        uploads.questions.setdefault(question.option, question)
    for option, question in uploads.questions.items():
        key = f"data_answer:{uploads.round}:{option}"
        st.radio(
            tr("{question} Which is right?", question=escape(str(question.prompt))),
            list(question.choices),
            index=None,
            format_func={k: escape(str(label)) for k, label in question.choices.items()}.get,
            key=key,
            persist_state="session",
            on_change=answer,
            args=(option, key),
            help="The answer holds wherever your files leave the same doubt.",
            horizontal=len(question.choices) > _STACKED,
        )
        if option.startswith(COLUMN) and len(question.choices) > _STACKED:
            st.number_input(
                tr("Or multiply them by"),
                min_value=1e-12,
                value=None,
                format="%g",
                key=f"{key}:own",
                persist_state="session",
                on_change=answer,
                args=(option, key),
                help="This gives the case's units, or km. It overrules the choice above.",
            )
