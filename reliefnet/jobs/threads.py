"""Solving side by side. HiGHS and the kernels release Python's lock, so threads are enough."""

import os
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Any, Self, TypeVar

from reliefnet.jobs.cancellation import Cancellation, stop_if_cancelled

T = TypeVar("T")

# A third of a solve holds the lock. More threads would mostly wait, while their time limits run.
_MOST_THREADS = 2
_SECONDS_BETWEEN_LOOKS = 0.05


class Workers:
    """Leaving the `with` block cancels all that is unfinished, and does not wait for it."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS), "solving")
        self._switch = Cancellation()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._switch.cancel()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def submit(self, work: Callable[..., T], *arguments: Any) -> Future[T]:
        """Work starts in the order given, with the caller's private store and cancellations."""
        return self._pool.submit(copy_context().run, lambda: self._switch.run(work, *arguments))


def first_done(futures: Collection[Future[T]]) -> Future[T]:
    """The first of them that has finished. The wait can be cancelled."""
    while not (done := wait(futures, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED).done):
        stop_if_cancelled()
    return next(future for future in futures if future in done)
