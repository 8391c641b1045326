"""Timers, memory readings and table rows for the benchmarks."""

import resource
import sys
import time

from reliefnet import Settings, load_case, solve
from reliefnet.cache import memory

HEADER = ("Work", "Measured", "Baseline")


def timed(function, *arguments, **options):
    """The seconds that a call takes, and its result."""
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def cold(function, *arguments, **options):
    """`timed`, with the in-memory caches emptied first."""
    memory.clear_caches()
    return timed(function, *arguments, **options)


def warmed_case():
    """The shipped case, once the imports and the compiled kernels are loaded."""
    case = load_case()
    solve(case, Settings(approach="pooled", theta=1.001))
    return case


def peak_gigabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def seconds(value):
    return f"{value:.3g} s" if value < 100 else f"{value:.0f} s"


def row(work, ours, baseline=None):
    """Our seconds, beside the baseline's if there is one."""
    if baseline is None:
        return work, seconds(ours), ""
    return work, f"{seconds(ours)} ({baseline / ours:.0f}× faster)", seconds(baseline)
