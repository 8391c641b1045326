"""Stopping work whose result nobody wants any more.

    job = Cancellation()
    job.run(solve, case, settings)  # in one thread: raises `Cancelled`
    job.cancel()                    # in another

Work stops by an exception, so no cache ever holds half a result.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


class Cancelled(BaseException):
    """Like `KeyboardInterrupt`, it is no error, and no handler of errors may swallow it."""


class Cancellation:
    """A switch that any thread may throw. Work that runs within other work stops with either."""

    def __init__(self) -> None:
        self.cancelled = False
        self._lock = threading.Lock()
        self._stoppers: list[Callable[[], object]] = []

    def run(self, work: Callable[P, R], *arguments: P.args, **options: P.kwargs) -> R:
        token = _switches.set((*_switches.get(), self))
        try:
            stop_if_cancelled()
            return work(*arguments, **options)
        finally:
            _switches.reset(token)

    def cancel(self) -> None:
        with self._lock:
            self.cancelled = True
            for stop in self._stoppers:
                stop()


_switches: ContextVar[tuple[Cancellation, ...]] = ContextVar("switches", default=())


def stop_if_cancelled() -> None:
    for switch in _switches.get():
        if switch.cancelled:
            raise Cancelled


@contextmanager
def stoppable(stop: Callable[[], object]) -> Iterator[None]:
    """Around a long call outside Python, which another thread can end by calling `stop`."""
    switches = _switches.get()
    for switch in switches:
        with switch._lock:
            switch._stoppers.append(stop)
    try:
        stop_if_cancelled()
        yield
    finally:
        for switch in switches:
            with switch._lock:
                switch._stoppers.remove(stop)
    stop_if_cancelled()
