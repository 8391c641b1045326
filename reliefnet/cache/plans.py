"""Plans that are remembered, since pages and curves ask for the same ones again and again."""

from reliefnet.cache import disk
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.design.plan import Plan
from reliefnet.design.solve import designed, with_caveats
from reliefnet.project.plan_numbers import from_numbers, to_numbers
from reliefnet.settings import Settings

_CACHE_BYTES = 128 * 2**20
# A plan keeps its case alive, so each is charged for a case of its size too.
_BYTES_PER_PAIR, _BYTES_PER_PLAN = 60, 50_000


def _size(solved: tuple[Plan, bool]) -> int:
    plan, _ = solved
    tables = (plan.case.scenarios, plan.case.distances)
    rows = sum(len(table) for table in tables if table is not None)
    return _BYTES_PER_PLAN + _BYTES_PER_PAIR * max(plan.allocation.linked.size, rows)


def plan_for(case: Case, settings: Settings) -> Plan:
    """`solve`, remembered here and on disk. One that ran out of time is for its own caller only."""
    case = case.refreshed()
    return _solve(case, case.settings(settings))[0]


def _unhurried(solved: tuple[Plan, bool]) -> bool:
    plan, hurried = solved
    return plan.status == "optimal" and not hurried and not plan.known_review.hurried


@memoize(_CACHE_BYTES, size_of=_size, shareable=_unhurried)
def _solve(case: Case, settings: Settings) -> tuple[Plan, bool]:
    """The plan, and whether any search for it, its bound or its base budget ran out of time."""
    question = "plan", case.fingerprint, settings.model_dump_json()
    if stored := disk.recall(*question):
        numbers, review_seconds, km = stored
        plan = with_caveats(from_numbers(case, settings, numbers), review_seconds)
        plan.set_mean_km(km)
        return plan, False
    bare, review_seconds, hurried = designed(case, settings)
    plan = with_caveats(bare, review_seconds)
    if not hurried and (numbers := to_numbers(bare)):
        disk.remember([numbers, review_seconds, plan.mean_km], *question)
    return plan, hurried
