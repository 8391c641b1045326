"""Work that a page can do without at first, done once the plan is on the screen."""

import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakSet

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.jobs.cancellation import Cancellation
from reliefnet.messages import tr

# One worker for all browsers, so that this cannot crowd out the plans that people wait for.
_WORKER = ThreadPoolExecutor(1, "background")
# A job waits until nobody has asked for a new one for a moment, but not for ever.
_QUIET_SECONDS, _LONGEST_WAIT_SECONDS = 2.5, 30.0
_last_asked = [0.0]
# Each look at a job has the browser draw the page again. Behind others, it can look less often.
_SECONDS_BETWEEN_LOOKS, _MOST_SECONDS_BETWEEN_LOOKS = 1.5, 20.0
# While this key of the session is true, jobs wait: showing the page again would close the dialog.
DIALOG_IS_OPEN = "dialog_is_open"


@dataclass(eq=False)
class _Job:
    question: Hashable
    asked: float = field(default_factory=time.monotonic)
    answer: Future[Any] | None = None
    switch: Cancellation = field(default_factory=Cancellation)

    @property
    def ready(self) -> bool:
        return self.answer is not None and self.answer.done()


_jobs = WeakSet[_Job]()


def in_background(
    slot: str, question: Hashable, work: Callable[[], Any], note: str
) -> Future[Any] | None:
    """For work that can wait: the finished job, or None under a `note` until the page runs again.

    A browser has one job in each `slot`, which a new `question` cancels and replaces.
    """
    job: _Job | None = st.session_state.get(slot)
    if job is None or job.question != question:
        if job:
            job.switch.cancel()
        job = st.session_state[slot] = _Job(question)
        _last_asked[0] = job.asked
        _jobs.add(job)
    if job.ready:
        return job.answer
    recently = time.monotonic() - _LONGEST_WAIT_SECONDS
    queue = sum(not other.ready and other.asked > recently for other in _jobs.copy())
    seconds = min(_SECONDS_BETWEEN_LOOKS * max(queue, 1), _MOST_SECONDS_BETWEEN_LOOKS)
    st.fragment(_wait, run_every=seconds)(job, work, note)
    return None


def review_later(plan: Plan) -> None:
    """Have the plan cross-validated and checked, and then show the page again."""
    if plan.reviewed:
        if job := st.session_state.pop("review", None):  # that of an earlier plan
            job.switch.cancel()
    else:
        note = tr("Testing this way of planning on scenarios that it has not seen…")
        note = note if plan.score.exhaustive else tr("Looking for a safer plan that costs less…")
        if done := in_background("review", plan, lambda: plan.review, note):
            done.result()


def _wait(job: _Job, work: Callable[[], Any], note: str) -> None:
    st.caption(note)
    if st.session_state.get(DIALOG_IS_OPEN):
        return
    if job.ready:
        st.rerun()
    due = min(_last_asked[0] + _QUIET_SECONDS, job.asked + _LONGEST_WAIT_SECONDS)
    if job.answer is None and time.monotonic() > due:
        job.answer = _WORKER.submit(job.switch.run, work)
