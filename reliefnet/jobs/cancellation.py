"""Cooperative cancellation. Work stops by an exception, so no cache ever holds half a result."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, Token
from typing import Any, TypeVar

R = TypeVar("R")


class Cancelled(BaseException):
    """Like `KeyboardInterrupt`, it is no error, and no handler of errors may swallow it."""


class Cancellation(threading.Event):
    """Once any thread sets it, the work under its `run` raises `Cancelled`. They may be nested."""

    def __init__(self) -> None:
        super().__init__()
        self._lock = threading.Lock()
        self._stoppers: list[Callable[[], object]] = []

    def run(self, work: Callable[..., R], *arguments: Any) -> R:
        token = self.activate()
        try:
            stop_if_cancelled()
            return work(*arguments)
        finally:
            _active.reset(token)

    def activate(self) -> Token[tuple["Cancellation", ...]]:
        """Apply to all further work in this context."""
        return _active.set((*_active.get(), self))

    def set(self) -> None:
        with self._lock:
            super().set()
            for stop in self._stoppers:
                stop()


_active: ContextVar[tuple[Cancellation, ...]] = ContextVar("cancellations", default=())


def stop_if_cancelled() -> None:
    for cancellation in _active.get():
        if cancellation.is_set():
            raise Cancelled


@contextmanager
def stoppable(stop: Callable[[], object]) -> Iterator[None]:
    """Around a long call outside Python, which another thread can end by calling `stop`."""
    active = _active.get()
    for cancellation in active:
        with cancellation._lock:
            cancellation._stoppers.append(stop)
    try:
        stop_if_cancelled()
        yield
    finally:
        for cancellation in active:
            with cancellation._lock:
                cancellation._stoppers.remove(stop)
    stop_if_cancelled()
