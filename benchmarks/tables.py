"""Time served and pooled plans on large, heavy-tailed tables of scenarios."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.baselines import full_program
from benchmarks.timing import HEADER, cold, peak_gigabytes, row, seconds, timed
from reliefnet import Settings, load_case, solve
from tests.makers import storm_case

FAULTS = Path(__file__).parents[1] / "tests" / "design" / "faults"
SMALL, LARGE = (Settings(approach="served", budget=money) for money in (150_000, 1_000_000))
BASELINE_SECONDS = 120
# Each case's target, and its optimum from an independent MILP.
POOLED = {
    "rare-501-one-site": (0.95, 100),
    "rare-600-target": (0.9, 14.8),
    "storm-501": (0.95, 294_063.45),
    "storm-500-time-limit": (0.95, 298_132),
}


def rows():
    yield HEADER
    _warm()
    took, plan = cold(_plan, storm_case(0, 26, 42, 1_000), SMALL)
    limits = {"time_limit": BASELINE_SECONDS, "mip_rel_gap": 1e-7}
    baseline, most = timed(full_program, plan.problem, [plan.scenarios], SMALL.budget, **limits)
    if most > plan.served * (1 + 1e-6):
        raise AssertionError(f"the full program serves {most}, and the plan {plan.served}")
    work, ours, theirs = row("Served, 26 × 42 × 1,000", took, baseline)
    yield (
        work,
        f"{ours}, gap {plan.gap:.2%}",
        theirs + ", unfinished" * (baseline > BASELINE_SECONDS),
    )

    for size, settings in (((26, 42, 10_000), SMALL), ((100, 400, 5_000), LARGE)):
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            runs = [
                pool.submit(_measure_served, seed, size, settings).result() for seed in range(2)
            ]
        took, gigabytes, gap = map(max, zip(*runs, strict=True))
        name = " × ".join(f"{n:,}" for n in size)
        yield f"Served, {name}", f"{seconds(took)}, {gigabytes:.2f} GB, gap {gap:.2%}", ""

    for name, (target, optimum) in POOLED.items():
        settings = Settings(approach="pooled", target=target)
        took, plan = cold(_plan, load_case(FAULTS / name), settings)
        validated, _ = timed(plan.summary)
        times = f"{seconds(took)}, and {seconds(validated)} to cross-validate"
        yield f"Pooled, `{name}`", f"{times}; {abs(plan.cost / optimum - 1):.2%} off", ""

    settings = Settings(approach="pooled", target=0.9, reachable_only=True)
    took, plan = cold(_plan, storm_case(0, 26, 42, 3_000), settings)
    yield "Pooled, 26 × 42 × 3,000, for 90%", f"{seconds(took)}, gap {plan.gap:.1%}", ""


def _plan(case, settings):
    """Solve, and work out the delivery distances, as the Plan page does."""
    plan = solve(case, settings)
    plan.delivery()
    return plan


def _warm():
    for approach in ("served", "pooled"):
        _plan(storm_case(0, 4, 6, 120), SMALL.replace(approach=approach, radius_km=1_000))


def _measure_served(seed, size, settings):
    _warm()
    took, plan = cold(_plan, storm_case(seed, *size), settings)
    return took, peak_gigabytes(), plan.gap
