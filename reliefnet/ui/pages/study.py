"""The Study page: our reproduction of the research paper's result tables, which users can rerun."""

from functools import partial
from typing import Any

import streamlit as st

from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import mark, prose
from reliefnet.messages import Message, StudyPage, tr, trn
from reliefnet.settings import DEFAULT_THETA, Settings
from reliefnet.study import background
from reliefnet.study.background import Job
from reliefnet.study.checkpoints import unfinished
from reliefnet.study.experiments import EXPERIMENTS, Reading, Study, TableName
from reliefnet.study.results import Results, stored
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.widgets.controls import choose, switch
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.figures import bullets, caveats, headline
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.study import study_chart
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.tables.study import comparison, study_files
from reliefnet.views.text.study import (
    basis,
    progress_sentence,
    reading_sentence,
    study_answer,
    verdict,
)

_NUMBERS = {"instances": mark("Instances"), "samples": mark("Disasters"), "seed": mark("Seed")}
_SWITCHES = {"every_reading": mark("Score every reading"), "pooled": mark("Add pooled")}


def study_page() -> None:
    # Leave before the progress bar is drawn: its timer must not fire while the page changes.
    if st.session_state.pop("instance_opened", False):
        go_to("Plan")
    notice_ending()
    titles = {
        name: tr("Table {n}: {title}", n=experiment.number, title=tr(experiment.title))
        for name, experiment in EXPERIMENTS.items()
    }
    table = switch(tr("Experiment"), titles, "study_table")
    with st.sidebar:
        reading = _reading()
        run_controls(table, reading)
    with st.container():
        run_status()
    results, is_latest = _chosen_results(table)
    if reading in results.study.readings:
        _show(results, reading, is_latest)
    else:
        st.info(tr(StudyPage.NOT_SCORED))
    _instance_opener(results.study)


def _reading() -> Reading:
    st.markdown(f"**{tr('How to read the paper')}**")
    means = {"fresh": tr("Drawn afresh"), "forecast": tr("The forecast's own")}
    sharing = {"assigned": tr("Assigned sites only"), "reach": tr("Any site in reach")}

    def ask(name: str, label: str, labels: dict[str, str]) -> Any:
        meaning = tr(Study.model_fields[name].description or "")
        return choose(st.radio, label, labels, f"study_{name}", help=meaning)

    true_mean = ask("means", tr("True mean demand"), means)
    return Reading(true_mean, ask("sharing", tr("Who may help"), sharing))


def _chosen_results(table: TableName) -> tuple[Results, bool]:
    """The results to show, and whether they are the latest run's rather than the stored ones."""
    if (latest := background.latest.get(table)) and st.toggle(
        tr("Show the latest run instead of the stored one"),
        key="study_shows_latest",
        persist_state="session",
        help=tr("The latest run of this table on this server. It is kept until the server stops."),
    ):
        return latest, True
    return stored(table), False


def _show(results: Results, reading: Reading, is_latest: bool) -> None:
    headline(study_answer(results, reading))
    run = mark("Latest run of {size}") if is_latest else mark("Stored run of {size}")
    how = escape(prose([reading_sentence(reading), verdict(results, reading)]))
    st.caption(tr(run, size=basis(results)), help=f"{how}\n\n`{results.study.command}`")
    caveats(results.warnings)
    st.plotly_chart(study_chart(results, reading), config=CHART_CONFIG)
    notes = prose([tr(StudyPage.NOTES), tr(StudyPage.POOLED) if results.study.pooled else ""])
    st.caption(tr(StudyPage.TABLE), help=notes)
    cells = comparison(results, reading, paper=":gray[({})]")
    # A cell that starts with ">" would be drawn as a quotation.
    st.table(cells.replace("^>", r"\\>", regex=True), hide_index=True)
    differences = map(tr, (StudyPage.MORE_SITES, StudyPage.CHEBYSHEV, StudyPage.TIES))
    st.markdown(f"{tr(StudyPage.DIFFERENCES)}\n{bullets(differences)}")
    name = f"{results.study.table}.csv"
    download(name, lambda: study_files(results)[name])


def _instance_opener(study: Study) -> None:
    radii = study.experiment.radii
    st.markdown(f"**{tr('Look at one instance')}**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, meaning = tr("Instance number"), tr("Which of this run's instances.")
        st.number_input(label, 1, study.instances, key="study_instance", help=meaning, width=160)
        if len(radii) > 1:
            labels = {radius: f"{radius:.0f}" for radius in radii}
            meaning = tr("The rescue radius to open it with.")
            choose(st.selectbox, tr("Radius (km)"), labels, "study_radius", help=meaning, width=160)
        look: dict[str, Any] = {"args": (study,), "help": tr(StudyPage.REPLACES)}
        st.button(tr("Open as a case"), on_click=_open_instance, **look)


def _open_instance(study: Study) -> None:
    experiment, state = study.experiment, st.session_state
    theta = DEFAULT_THETA if DEFAULT_THETA in experiment.thetas else experiment.thetas[0]
    radius = state["study_radius"] if len(experiment.radii) > 1 else experiment.radii[0]
    case = experiment.instance(state["study_instance"] - 1, study.seed)
    session.change_to(case, Settings(theta=theta, radius_km=radius))
    state["instance_opened"] = True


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
        _start_study(table=table, **reading._asdict(), **options)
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
            resume = partial(_start_study, **study.model_dump())
            st.button(tr("Resume"), key=f"resume_{key}", on_click=resume)
            st.button(tr("Discard"), key=f"discard_{key}", on_click=checkpoints.clear)


def _start_study(**options: Any) -> None:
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
