"""Run slow computations for a Streamlit page in cancellable threads, and show their progress.

The work runs in a `Task`, so it must not use Streamlit or the session.
"""

import time
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import mark
from reliefnet.jobs.threads import Task, first_done
from reliefnet.messages import Template, tr

T = TypeVar("T")

_SOLVED = mark("Solved {done} of {n} plans")
_FIRST_DRAWING_SECONDS, _COUNT_SECONDS = 0.2, 0.5
# One thread for all browsers, so that deferred work cannot crowd out the plans people wait for.
_DEFERRED_POOL = ThreadPoolExecutor(1, "deferred")
# A deferred task starts once nobody has asked for a new one for a moment, or has waited too long.
_QUIET_SECONDS, _LONGEST_WAIT_SECONDS = 2.5, 30.0
# A browser's first page has its maps and charts to load, which neither task nor polls may slow.
_LOADING_SECONDS = 2.0
_asked_at = WeakKeyDictionary[Task[Any], float]()
# Each poll has the browser draw the page again, so a task behind others polls less often.
_POLL_SECONDS, _MOST_POLL_SECONDS = 1.5, 20.0
# The session's key for the name of the open dialog.
# While there is one, deferred tasks stop and wait: they would slow it, and a rerun would close it.
DIALOG = "case_dialog"


def waited_for(work: Callable[[], T], note: str) -> T:
    """The result of `work`, with a `note` if it takes a while. A rerun of the page cancels it."""
    with Task(work).start() as task, st.spinner(note, show_time=True):
        return first_done([task], _yield_to_rerun).result()


def fill_in(
    items: Iterable[T],
    total: int,
    bar: "st.delta_generator.DeltaGenerator",
    draw: Callable[[list[T]], object],
    seconds: float,
    label: str | Template = _SOLVED,
) -> list[T]:
    """All the items, which are slow to make. A rerun of the page cancels the rest.

    Meanwhile the placeholder `bar` shows progress, and `draw` gets those that are ready, at most
    every so many `seconds`. The caller draws the complete list.
    """
    ready, counted, drawn = list[T](), 0, 0
    next_count = next_drawing = time.monotonic() + _FIRST_DRAWING_SECONDS

    def poll() -> None:
        nonlocal counted, drawn, next_count, next_drawing
        _yield_to_rerun()
        if (done := len(ready)) > counted and time.monotonic() > next_count:
            bar.progress(done / total, tr(label, done=done, n=total))
            counted, next_count = done, time.monotonic() + _COUNT_SECONDS
        if done > drawn and time.monotonic() > next_drawing:
            draw(ready[:done])
            drawn, next_drawing = done, time.monotonic() + seconds

    bar.progress(0.0, tr("Solving…"))
    with Task[None](ready.extend, items).start() as task:
        try:
            first_done([task], poll).result()
        finally:
            bar.empty()
    return ready


def deferred(slot: str, question: Hashable, work: Callable[[], T], note: str) -> T | None:
    """The result of `work`, or None under a `note`. The page reruns when it is ready.

    A browser has one task in each `slot`, which a new `question` cancels and replaces.
    """
    asked, task = st.session_state.get(slot, (None, None))
    if task is None or asked != question or (task.running() and st.session_state.get(DIALOG)):
        _cancel(slot)
        _, task = st.session_state[slot] = question, Task(work)
        loaded = st.session_state.setdefault("loaded_at", time.monotonic() + _LOADING_SECONDS)
        _asked_at[task] = max(time.monotonic(), loaded)
    if task.done():
        return task.result()
    recently = time.monotonic() - _LONGEST_WAIT_SECONDS
    queue = sum(not other.done() and at > recently for other, at in _asked_at.copy().items())
    seconds = min(_POLL_SECONDS * max(queue, 1), _MOST_POLL_SECONDS)
    if time.monotonic() < st.session_state.get("loaded_at", 0.0):
        seconds = max(seconds, _LOADING_SECONDS + _QUIET_SECONDS)  # the task cannot start sooner
    st.fragment(_poll, run_every=seconds)(task, note)
    return None


def review_later(plan: Plan) -> None:
    """Cross-validate and check the plan once it is on the screen."""
    if plan.reviewed:
        _cancel("review")  # that of an earlier plan
        return
    note = tr("Testing this way of planning on scenarios that it has not seen…")
    note = note if plan.score.exhaustive else tr("Looking for a safer plan that costs less…")
    deferred("review", plan, lambda: plan.review, note)


def _poll(task: Task[Any], note: str) -> None:
    st.caption(note)
    if st.session_state.get(DIALOG):
        return
    if task.done():
        st.rerun()
    latest = max(_asked_at.copy().values())
    due = min(latest + _QUIET_SECONDS, _asked_at[task] + _LONGEST_WAIT_SECONDS)
    if not task.started and time.monotonic() > due:
        task.start(_DEFERRED_POOL)


def _cancel(slot: str) -> None:
    if slot in st.session_state:
        st.session_state.pop(slot)[1].cancel()


def _yield_to_rerun() -> None:
    st.session_state.get("session")  # Streamlit interrupts a run at any access to the state
