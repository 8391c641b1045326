"""Time `soonest` on the Philippines beside the full program, and on a large table."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.baselines import full_wait_program
from benchmarks.timing import HEADER, cold, peak_gigabytes, row, seconds, timed
from reliefnet import Settings, new_case, solve
from reliefnet.analysis.budget.sites import trace_sites
from tests.makers import storm_case

KITS = Settings(approach="soonest", budget=50_000, max_sites=None, cover=None)
LIMITED = KITS.replace(max_sites=6, cover=1_000, radius_hours=24)
LARGE = Settings(approach="soonest", budget=1_000_000)
BASELINE_SECONDS = 120


def rows():
    yield HEADER
    _warm()
    case = new_case("Philippines")
    size = f"{len(case.facilities)} × {len(case.areas)} × {len(case.network.scenarios):,}"
    took, plan = cold(_plan, case, KITS)
    given = case.network, plan.problem.hours, KITS.budget
    baseline, least = timed(full_wait_program, *given, time_limit=BASELINE_SECONDS)
    if least is not None and 72 - least > plan.wait.saved / (1 - plan.gap) * (1 + 1e-6):
        raise AssertionError(
            f"the full program waits {least} h, and the plan {plan.mean_wait_hours}"
        )
    work, ours, theirs = row(f"Philippines, {size}", took, baseline)
    yield work, f"{ours}, gap {plan.gap:.3%}", theirs + ", unfinished" * (least is None)
    took, plan = cold(_plan, case, LIMITED)
    yield "The same with 6 sites and a cover", f"{seconds(took)}, gap {plan.gap:.3%}", ""
    took, plans = cold(lambda: list(trace_sites(case, LIMITED)))
    yield f"Its chart of sites, {len(plans)} plans", seconds(took), ""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        took, gigabytes, gap = pool.submit(_measure_large).result()
    yield "100 × 400 × 5,000", f"{seconds(took)}, {gigabytes:.2f} GB, gap {gap:.2%}", ""


def _plan(case, settings):
    """Solve, and work out the wait and the delivery distances, as the Plan page does."""
    plan = solve(case, settings)
    plan.delivery()
    return plan


def _warm():
    _plan(storm_case(0, 4, 6, 120), LARGE)


def _measure_large():
    _warm()
    took, plan = cold(_plan, storm_case(0, 100, 400, 5_000), LARGE)
    return took, peak_gigabytes(), plan.gap
