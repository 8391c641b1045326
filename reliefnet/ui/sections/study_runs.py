"""Starting, watching, cancelling and resuming a study. One runs at a time for the whole server."""

from typing import Any

import streamlit as st

from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import mark
from reliefnet.messages import Message, tr, trn
from reliefnet.study import background
from reliefnet.study.background import Job
from reliefnet.study.checkpoints import unfinished
from reliefnet.study.experiments import Reading, Study, TableName
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.study import progress_sentence

_NUMBERS = {"instances": mark("Instances"), "samples": mark("Disasters"), "seed": mark("Seed")}
_SWITCHES = {"every_reading": mark("Score every reading"), "pooled": mark("Add pooled")}


def run_controls(table: TableName, reading: Reading) -> None:
    st.markdown(f"**{tr('Run it yourself')}**")
    options = {}
    with st.container(horizontal=True):
        for widget, labels in ((st.number_input, _NUMBERS), (st.checkbox, _SWITCHES)):
            for name, label in labels.items():
                field = Study.model_fields[name]
                options[name] = widget(
                    tr(label),
                    value=field.default,
                    key=f"study_{name}",
                    persist_state="session",
                    help=tr(field.description or ""),
                    width=110 if name in _NUMBERS else 230,
                )
    if st.button(tr("Run the study"), type="primary", disabled=background.running() is not None):
        _start(table=table, **reading._asdict(), **options)
        st.rerun()


def notice_ending() -> None:
    """If the job that this browser watched has ended, turn to its results or say what happened.

    Call it before any widget is drawn, since it sets them.
    """
    job: Job | None = st.session_state.get("study_job")
    if job is None or not job.task.done():
        return
    del st.session_state["study_job"]
    if isinstance(outcome := job.task.result(), Message):
        if not job.cancel.is_set():
            st.error(escape(outcome))
    elif st.session_state.pop("study_started", None) is job:
        st.session_state.update(study_table=job.study.table, study_shows_latest=True)
        if not job.study.every_reading:
            st.session_state.update(study_means=job.study.means, study_sharing=job.study.sharing)


def run_status() -> None:
    """The run in progress, or else those that can be resumed."""
    if refusal := st.session_state.pop("study_refusal", None):
        st.error(escape(refusal))
    if job := background.running() or st.session_state.get("study_job"):
        st.session_state["study_job"] = job
        _watch(job)
        return
    for checkpoints in unfinished():
        study, key = checkpoints.study, checkpoints.name
        text, buttons = st.container(border=True).columns([3, 1], vertical_alignment="center")
        counts = {"done": len(checkpoints), "n": study.instances, "command": f"`{study.command}`"}
        text.markdown(
            trn(
                "Unfinished, with {done} of {n} instance saved: {command}",
                "Unfinished, with {done} of {n} instances saved: {command}",
                **counts,
            )
        )
        with buttons.container(horizontal=True, horizontal_alignment="right"):
            st.button(tr("Resume"), key=f"resume_{key}", on_click=_start, kwargs=study.model_dump())
            st.button(tr("Discard"), key=f"discard_{key}", on_click=checkpoints.clear)


def _start(**options: Any) -> None:
    try:
        job = background.start(Study(**options))
    except ReliefnetError as error:
        st.session_state["study_refusal"] = error.reason
    else:
        st.session_state.update(study_job=job, study_started=job)


@st.fragment(run_every=1)
def _watch(job: Job) -> None:
    if job.task.done():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.progress(job.done / job.study.instances, progress_sentence(job))
        st.button(
            tr("Cancel"),
            on_click=job.cancel.set,
            disabled=job.cancel.is_set(),
            help=tr("Finished instances are kept, so that the run can be resumed."),
        )
    for note in job.notes:
        st.warning(escape(note))
