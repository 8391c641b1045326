"""Letting Ctrl-C and cancellations through while HiGHS runs."""

import threading
from collections.abc import Callable
from functools import partial

import highspy

from reliefnet.jobs.cancellation import stop_if_cancelled, stoppable

# After Ctrl-C, HiGHS gets this many seconds to stop before it is abandoned.
_GRACE_SECONDS = 1.0
_POLL_SECONDS = 0.1


def run(highs: highspy.Highs, may_be_slow: bool) -> None:
    """`highs.run()`. Python handles signals only between its own steps, and in the main thread.

    So there a slow solve is left to another thread, and the main one waits for it.
    """
    if not may_be_slow:
        stop_if_cancelled()
        highs.run()
        return
    # A callback would do too, but would wait for Python's lock at every node.
    with stoppable(stop := partial(highs.setOptionValue, "time_limit", 0.0)):
        if threading.current_thread() is threading.main_thread():
            _run_in_thread(highs, stop)
        else:
            highs.run()


def _run_in_thread(highs: highspy.Highs, stop: Callable[[], object]) -> None:
    done = threading.Event()

    def solve() -> None:
        try:
            highs.run()
        finally:
            done.set()

    threading.Thread(target=solve, daemon=True).start()
    try:
        while not done.wait(_POLL_SECONDS):  # Windows cannot interrupt an endless wait
            pass
    except KeyboardInterrupt:
        stop()
        done.wait(_GRACE_SECONDS)
        raise
