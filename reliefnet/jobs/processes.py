"""Worker processes that stop when asked, and never outlive the process that started them."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from ctypes import c_bool

_LOW_PRIORITY = 10

# Set in worker processes only.
_stop: c_bool | None = None


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def worker_pool(workers: int, low_priority: bool = False) -> Iterator[Executor]:
    """A pool whose tasks are given up, at their next `stop_if_asked`, when the block is left."""
    # A worker may load NumPy before it runs any code of ours, so it must inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A forked child would inherit locks that the server's other threads hold.
    context = multiprocessing.get_context("spawn")
    # A flag with no lock, which a killed worker could otherwise hold for ever.
    stop = context.RawValue(c_bool, False)
    pool = ProcessPoolExecutor(workers, context, _prepare, (stop, low_priority))
    try:
        yield pool
    finally:
        stop.value = True
        pool.shutdown(cancel_futures=True)


def stop_if_asked() -> None:
    """Call this between steps of a long task. Outside a `worker_pool` it does nothing."""
    if _stop is not None and _stop.value:
        raise CancelledError


def _prepare(stop: c_bool, low_priority: bool) -> None:
    global _stop
    _stop = stop
    # Ctrl-C reaches the whole process group; the parent alone decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if low_priority and hasattr(os, "nice"):
        os.nice(_LOW_PRIORITY)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
