"""Work that a page waits for, which stops once the planner has moved on."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import TypeVar

import streamlit as st

from reliefnet.jobs.cancellation import Cancellation

T = TypeVar("T")

_SECONDS_BETWEEN_LOOKS = 0.05


def waited_for(work: Callable[[], T], note: str) -> T:
    """The result of `work`, with a `note` if it takes a while. A rerun of the page cancels it.

    It runs in another thread, so it must not use Streamlit or the session.
    """
    switch, worker = Cancellation(), ThreadPoolExecutor(1, "waited_for")
    answer = worker.submit(copy_context().run, lambda: switch.run(work))

    try:
        with st.spinner(note, show_time=True):  # it shows itself only after half a second
            while not wait([answer], _SECONDS_BETWEEN_LOOKS).done:
                _let_a_rerun_in()
        return answer.result()
    finally:
        if not answer.done():  # one step of a generator may have started the work of the next
            switch.cancel()
        worker.shutdown(wait=False)


def as_they_come(items: Iterable[T]) -> Generator[T, None, None]:
    """Items that are slow to make, such as a curve's plans. A rerun of the page cancels the rest.

    They are made in another thread, which carries on while the page draws. Use it with
    `contextlib.closing`, so that a rerun in the middle of drawing cancels them too.
    """
    switch, worker, made = Cancellation(), ThreadPoolExecutor(1, "as_they_come"), deque[T]()

    def make() -> None:
        for item in items:
            made.append(item)

    making = worker.submit(copy_context().run, lambda: switch.run(make))
    try:
        while not making.done() or made:
            if made:
                yield made.popleft()
            elif not wait([making], _SECONDS_BETWEEN_LOOKS).done:
                _let_a_rerun_in()
        making.result()
    finally:
        switch.cancel()
        worker.shutdown(wait=False)


def _let_a_rerun_in() -> None:
    st.session_state.get("session")  # Streamlit breaks in at any look at the state
