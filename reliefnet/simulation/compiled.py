"""The numba decorator for our kernels, and a clock that leaves out their compile time."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


class _CompileTime(event.Listener):
    """The seconds that each thread has spent compiling, or waiting for another to compile."""

    def __init__(self) -> None:
        self.own = threading.local()

    def on_start(self, _: event.Event) -> None:
        own = vars(self.own)
        own["depth"] = own.get("depth", 0) + 1
        if own["depth"] == 1:
            own["since"] = time.monotonic()

    def on_end(self, _: event.Event) -> None:
        own = vars(self.own)
        own["depth"] = own.get("depth", 1) - 1
        if own["depth"] == 0 and "since" in own:
            own["seconds"] = own.get("seconds", 0.0) + time.monotonic() - own["since"]


_COMPILE_TIME = _CompileTime()
event.register("numba:compiler_lock", _COMPILE_TIME)


def working_time() -> float:
    """A monotonic clock that stops while kernels compile, which happens once after installing."""
    return time.monotonic() - getattr(_COMPILE_TIME.own, "seconds", 0.0)


def compiled(function: F) -> F:
    """Compile on first use. Never `parallel`: that aborts when two threads call it at once."""
    try:
        return cast(F, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:  # no folder can be written to
        return cast(F, numba.njit(nogil=True)(function))
