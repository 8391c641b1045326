"""Letting Ctrl-C through while HiGHS runs."""

import threading

import highspy

# After Ctrl-C, HiGHS gets this many seconds to stop before it is abandoned.
_PATIENCE = 1.0
_SECONDS_BETWEEN_LOOKS = 0.1


def run(highs: highspy.Highs, may_be_slow: bool) -> None:
    """`highs.run()`. Python handles signals only between its own steps, and in the main thread.

    So there a slow solve is left to another thread, and the main one waits for it.
    """
    if not may_be_slow or threading.current_thread() is not threading.main_thread():
        highs.run()
        return
    done = threading.Event()

    def solve() -> None:
        try:
            highs.run()
        finally:
            done.set()

    threading.Thread(target=solve, daemon=True).start()
    try:
        while not done.wait(_SECONDS_BETWEEN_LOOKS):  # Windows cannot interrupt an endless wait
            pass
    except KeyboardInterrupt:
        highs.setOptionValue("time_limit", 0.0)
        done.wait(_PATIENCE)
        raise
