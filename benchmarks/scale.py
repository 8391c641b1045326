"""Time large networks, each in a process of its own so that its peak memory can be read."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.timing import HEADER, cold, peak_gigabytes, row, seconds, timed, warmed_case
from reliefnet import Settings, solve
from reliefnet.study.instances import SQUARE_RADIUS_KM, square_instance

POOLED = {"approach": "pooled", "cv": 0.3, "target": 0.95}
SHORT_RADIUS = {"radius_km": 120}
# The sites, areas and settings of each plan.
PLANS = {
    "Pooled plan, 80 × 120": (80, 120, POOLED),
    "One plan, 260 × 420": (260, 420, {}),
    "Pooled plan, 260 × 420": (260, 420, POOLED),
    "One plan, 800 × 1,200": (800, 1200, {}),
    "One plan, 260 × 420, radius 120 km": (260, 420, SHORT_RADIUS),
    "Pooled plan, 260 × 420, radius 120 km": (260, 420, POOLED | SHORT_RADIUS),
}


def rows():
    yield HEADER
    command = [sys.executable, "-m", "reliefnet", "study", "budget", "--json"]
    with tempfile.TemporaryDirectory() as no_checkpoints:
        environment = {**os.environ, "XDG_CACHE_HOME": no_checkpoints}
        took, _ = timed(subprocess.run, command, env=environment, check=True, capture_output=True)
    yield row("Table 2: 2,000 plans, 20 million realizations", took)

    for work, (sites, areas, settings) in PLANS.items():
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            runs = [pool.submit(_one_plan, i, sites, areas, settings).result() for i in range(2)]
        took, gigabytes, gap, cut_short = map(max, zip(*runs, strict=True))
        measured = (
            f"{seconds(took)}, {gigabytes:.2f} GB, gap {gap:.2%}" + ", time limit" * cut_short
        )
        yield work, measured, ""


def _one_plan(index, sites, areas, settings):
    warmed_case()
    case = square_instance(index, 1, sites, areas)
    took, plan = cold(solve, case, Settings(**{"radius_km": SQUARE_RADIUS_KM, **settings}))
    return took, peak_gigabytes(), plan.gap, plan.status == "time_limit"
