"""Cancellable tasks in threads. HiGHS and the kernels release the GIL, so they run in parallel."""

import os
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import partial
from threading import Thread
from typing import Any, Self, TypeVar

from reliefnet.jobs.cancellation import Cancellation, stop_if_cancelled

T = TypeVar("T")

# A third of a solve holds the GIL. More threads would mostly wait, while their time limits run.
_MOST_THREADS = 2
_POLL_SECONDS = 0.05


class Task(Future[T]):
    """A future that can be cancelled while it runs, as it is on leaving its `with` block.

    The work sees its creator's context: the language, the private cache and any cancellations.
    """

    def __init__(self, work: Callable[..., T], *arguments: Any) -> None:
        super().__init__()
        self.cancellation, self.started = Cancellation(), False
        self._work = partial(copy_context().run, self.cancellation.run, work, *arguments)

    def start(self, pool: Executor | None = None, daemon: bool = False) -> Self:
        """Run in the pool, or else in a new thread."""
        self.started = True
        if pool:
            pool.submit(self._run)
        else:
            Thread(target=self._run, daemon=daemon).start()
        return self

    def cancel(self) -> bool:
        self.cancellation.set()
        return super().cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def _run(self) -> None:
        if self.set_running_or_notify_cancel():
            try:
                self.set_result(self._work())
            except BaseException as error:
                self.set_exception(error)


@contextmanager
def thread_pool() -> Iterator[Callable[..., Task[Any]]]:
    """Yields `submit(work, *arguments)`. Leaving the block cancels the rest, without waiting."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS), "solving")
    with ExitStack() as tasks:
        tasks.callback(pool.shutdown, wait=False)
        yield lambda *call: tasks.enter_context(Task(*call).start(pool))


def first_done(
    futures: Collection[Future[T]], poll: Callable[[], object] = stop_if_cancelled
) -> Future[T]:
    """The first to have finished. `poll` is called while waiting, and may raise to end the wait."""
    while not (done := wait(futures, _POLL_SECONDS, FIRST_COMPLETED).done):
        poll()
    return next(future for future in futures if future in done)
