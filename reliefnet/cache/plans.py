"""A cache of solved plans, in memory and on disk, for pages and curves that ask for them again."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from reliefnet.cache import disk
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.design.plan import Plan
from reliefnet.design.solve import design, with_caveats
from reliefnet.design.verify import verify
from reliefnet.messages import TEMPLATES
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
    case = case.refreshed() if case.edited else case
    return _solve(case, case.settings(settings))[0]


def with_own_case(plan: Plan) -> Plan:
    """A cached plan for the public API, without the edits that another caller made to its case."""
    return replace(plan, case=plan.case.unedited()) if plan.case.edited else plan


def _complete(solved: tuple[Plan, bool]) -> bool:
    plan, hurried = solved
    return plan.status == "optimal" and not hurried and not plan.known_review.hurried


@memoize(_CACHE_BYTES, _size, lambda case, settings: (case.fingerprint, settings), _complete)
def _solve(case: Case, settings: Settings) -> tuple[Plan, bool]:
    """The plan, and whether any search for it, its bound or its base budget ran out of time."""
    case, key = case.unedited(), ("plan", case.fingerprint, settings.model_dump_json())
    network, hurried = case.network, False
    names = [*network.sites.names, *network.areas.names, *network.regions]
    # No name reaches the disk: each is stored as its position. Caveats are worked out afresh.
    aliases = {word: word for word in (*TEMPLATES, "optimal")}
    aliases |= {name: f"#{n}" for n, name in enumerate(names)}
    if entry := disk.recall(*key):
        values, review_seconds = _map_strings(
            entry, lambda s: names[int(s[1:])] if s[0] == "#" else s
        )
        bare = Plan.from_dict(case, {**values, "settings": settings.model_dump()})
        verify(bare.problem, bare.allocation, bare.budget)
    else:
        bare, review_seconds, hurried = design(case, settings)
        values = bare.to_cached()
        if not hurried and bare.settings == settings:  # they differ if a cover gave way
            with suppress(KeyError):  # some other text, which may be the planner's
                disk.remember(_map_strings([values, review_seconds], aliases.__getitem__), *key)
    plan = with_caveats(bare, review_seconds)
    plan.set_trip(*values["trip"])
    return plan, hurried


def _map_strings(value: Any, change: Callable[[str], str]) -> Any:
    """JSON values with every string changed. Keys stay."""
    if isinstance(value, dict):
        return {key: _map_strings(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_map_strings(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
