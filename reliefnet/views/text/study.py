"""Word the summary of our reproduction of a research paper: how closely the results match."""

import pandas as pd

from reliefnet.i18n.wording import prose
from reliefnet.messages import Basis, StudyNote, tr, trn
from reliefnet.study.background import Job
from reliefnet.study.experiments import Reading
from reliefnet.study.results import Results

_CLOSE_POINTS = 5


def reading_sentence(reading: Reading) -> str:
    return {
        ("fresh", "assigned"): tr(StudyNote.FRESH_ASSIGNED),
        ("fresh", "reach"): tr(StudyNote.FRESH_REACH),
        ("forecast", "assigned"): tr(StudyNote.FORECAST_ASSIGNED),
        ("forecast", "reach"): tr(StudyNote.FORECAST_REACH),
    }[reading]


def basis(results: Results) -> str:
    """As in "100 instances with 10,000 simulated disasters each"."""
    each = Basis.DRAWS(n=results.study.samples)
    n = results.study.instances
    return trn(
        "{n:,} instance with {each} each", "{n:,} instances with {each} each", n=n, each=each
    )


def _gaps(results: Results, reading: Reading) -> pd.Series:
    rows = results.under(reading)
    return 100 * (rows["chance"] - rows["published_chance"]).dropna()


def study_answer(results: Results, reading: Reading) -> str:
    if (gaps := _gaps(results, reading)).empty:
        return tr(StudyNote.NO_PLAN)
    mean = gaps.abs().mean()
    template = StudyNote.ANSWER if mean <= _CLOSE_POINTS else StudyNote.APART
    return tr(template, table=results.study.experiment.number, mean=mean)


def verdict(results: Results, reading: Reading) -> str:
    """How far the simulated chance is from the paper's, in full."""
    gaps = _gaps(results, reading)
    if gaps.empty:
        return tr(StudyNote.NO_PLAN)
    sizes = {"mean": gaps.abs().mean(), "most": gaps.abs().max()}
    return tr(StudyNote.DISTANCE, higher=(gaps > 0).sum(), n=len(gaps), **sizes)


def progress_sentence(job: Job) -> str:
    counts = {"table": job.study.experiment.number, "done": job.done, "n": job.study.instances}
    if job.cancel.is_set():
        state = tr(StudyNote.STOPPING, **counts)
    else:
        state = tr(StudyNote.RUNNING, **counts)
    return prose([state, tr(StudyNote.MEANWHILE)])
