"""A process pool whose tasks can be cancelled, and whose workers never outlive their parent."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait

from reliefnet.jobs.cancellation import Cancellation

_LOW_PRIORITY = 10


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def worker_pool(
    workers: int, low_priority: bool = False, setup: Callable[[], object] | None = None
) -> Iterator[Executor]:
    """A pool whose tasks are cancelled when the block is left."""
    # A worker may load NumPy before it runs any code of ours, so it must inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A forked child would inherit locks that the server's other threads hold.
    context = multiprocessing.get_context("spawn")
    # Closing a pipe needs no lock, which a killed worker could hold for ever.
    listener, sender = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, _prepare, (listener, low_priority, setup))
    try:
        yield pool
    finally:
        sender.close()
        pool.shutdown(cancel_futures=True)
        listener.close()


def _prepare(listener: Connection, low_priority: bool, setup: Callable[[], object] | None) -> None:
    # Ctrl-C reaches the whole process group; the parent alone decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if low_priority and hasattr(os, "nice"):
        os.nice(_LOW_PRIORITY)
    (cancellation := Cancellation()).activate()
    threading.Thread(target=_watch_parent, args=(listener, cancellation), daemon=True).start()
    if setup:
        setup()


def _watch_parent(listener: Connection, cancellation: Cancellation) -> None:
    wait([listener])
    cancellation.set()
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
