"""Time the Budget page's curves, or a step of the slider, in a fresh process with no browser."""

import gc
import json
import sys
import time
from statistics import median

from reliefnet import Settings, load_case, solve
from reliefnet.analysis.budget.curves import trace_all


def curves(name, *approaches):
    """From settings that have not been seen to the Budget page's chart, with each point's trip."""
    case, plans = load_case(name), []
    start, first = time.perf_counter(), None
    for plan in trace_all(case, Settings(seed=1), approaches, lambda note: None):
        first = first or time.perf_counter() - start
        plans.append(plan)
    for plan in plans:
        _ = getattr(plan, plan.measure), plan.mean_km
    return {"first": first, "all": time.perf_counter() - start, "points": len(plans)}


def slider(approach):
    """Processor seconds for one step of θ: the plan, its simulation and its mean distance."""
    case, steps = load_case(), []
    for n in range(16):
        start = time.process_time()
        _ = solve(case, Settings(approach=approach, theta=1.04 + n / 1000)).mean_km
        steps.append(time.process_time() - start)
    return median(steps[1:])


if __name__ == "__main__":
    # Load the imports and kernels as the first page does, on demand that no timed plan shares.
    _ = solve(load_case(), Settings(scale=0.9)).mean_km
    gc.freeze()  # as the server does, so that no collection has the imports to go through
    print(json.dumps({"curves": curves, "slider": slider}[sys.argv[1]](*sys.argv[2:])))
