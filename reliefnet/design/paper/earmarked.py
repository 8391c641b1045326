"""The optimiser that reserves safety stock for each area, as much as the budget allows (P2).

The simulated chance is not monotone in z. Where the cheapest sites change, areas may lose the
neighbours whose spare stock helped them, so that more money gives a lower chance.
"""

import logging
import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import budget_too_small, unreachable
from reliefnet.design.planner import Planner
from reliefnet.design.problem import PlannerResult
from reliefnet.design.search.assignment import earmark, nearest_of_ties
from reliefnet.design.search.base_budget import base_plan
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.proofs import proofs_of
from reliefnet.design.search.sites import FREE_Z, SiteSearch
from reliefnet.design.search.stock import StockSolution
from reliefnet.messages import Caveat, Infeasible, Unreachable
from reliefnet.scenarios import Scenarios

# Far enough to meet the heaviest tail, but not so far as to upset the solver.
_MOST_Z = 4096.0
# Changes of sites are located by at most this many searches, to this share of the range of z.
_PROBES, _RESOLUTION = 24, 1 / 64
# With more pairs in reach than this, a search is too slow to repeat so often.
_MOST_PROBED_PAIRS = 5_000
log = logging.getLogger(__name__)
_HALVINGS = 12


class Earmarking(Planner):
    """Plans by one of the paper's four approaches."""

    def __post_init__(self) -> None:
        problem, rule = self.problem, APPROACHES[self.settings.approach].rule
        assert rule is not None
        self._needs = Earmarks(rule.base(problem.demand), rule.slope(problem.demand))
        self._base = base_plan(problem, rule, self.deadline)
        self._search = SiteSearch(problem, self._needs, self.deadline)

    def for_budget(self, budget: float) -> PlannerResult:
        """The greatest z that the budget buys."""
        problem, search = self.problem, self._search
        near = proofs_of(problem).selections_near(budget)
        found = search.safest(budget, *near, self._base.selection)
        if near and found and found[1] and not self.deadline.cut_short:
            # Which of several equal plans is found must not depend on what was solved before.
            search = self._search = SiteSearch(problem, self._needs, self.deadline)
            again = search.safest(budget, self._base.selection)
            found = found if self.deadline.cut_short else again
        if found is None:
            raise budget_too_small(self.problem, budget, self._base.cost, Infeasible.BASE())
        return self._result(*found)

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        """The least z found, from the base budget up, whose simulated chance reaches the target.

        Exponential search brackets it, and bisection narrows it down. Then the other sets of sites
        below it are tried.
        """
        ceiling = self._search.ceiling(math.inf)
        assert ceiling is not None
        top = min(ceiling, _MOST_Z if self._needs.slope.any() else self._base.z)
        top = self._within_site_limit(top)
        low, high, step, best = self._base.z, self._base.z, 0.25, 0.0
        while (tried := self._attempt(high, test))[0] < target:
            best = max(best, tried[0])
            if high >= top:
                raise unreachable(self.problem, target, best, test, Unreachable.SAME_Z())
            low, high, step = high, min(high + step, top), 2 * step

        def bisect(low: float, high: float, result: PlannerResult) -> PlannerResult:
            attempt = partial(self._attempt, test=test)
            return least_that_reaches(attempt, target, low, high, result, self.deadline)

        found = bisect(low, high, tried[1])
        for low, high in self._ranges_below(found.z, target, test):
            if (tried := self._attempt(high, test))[0] >= target:
                return bisect(low, high, tried[1])
        return found

    def safest_below(
        self, z: float | None, least: float, test: Scenarios
    ) -> tuple[float, PlannerResult] | None:
        """The safest plan found with a lower z, and its chance, if that is at least `least`."""
        tried = [self._attempt(high, test) for _, high in self._ranges_below(z, least, test)]
        return max((pair for pair in tried if pair[0] >= least), key=lambda p: p[0], default=None)

    def _within_site_limit(self, top: float) -> float:
        """The greatest z up to `top` for which few enough sites have room, by bisection."""
        if self.problem.max_sites == math.inf or self._search.cheapest(top):
            return top
        low = self._base.z
        for _ in range(2 * _HALVINGS):
            middle = (low + top) / 2
            low, top = (middle, top) if self._search.cheapest(middle) else (low, middle)
        return low

    def _ranges_below(
        self, z: float | None, chance: float, test: Scenarios
    ) -> Iterator[tuple[float, float]]:
        """Ranges of z, from the lowest up, whose cheapest sites are not those at `z`.

        They start where the total stock could first have the `chance`.
        """
        if z is None or self.problem.reach.sum() > _MOST_PROBED_PAIRS:
            return
        totals = np.concatenate([block.demand.sum(axis=1) for block in test.blocks()])
        grid, total = np.linspace(self._base.z, z, 200), test.quantile(totals, chance)
        start = next(
            (low for low, high in pairwise(grid) if self._needs.at(high).sum() >= total), z
        )
        if start >= z or self.deadline.is_up():
            return
        sites = {level: self._sites_at(level) for level in (start, z)}

        def changes() -> list[tuple[float, float]]:
            return [(a, b) for a, b in pairwise(sorted(sites)) if sites[a] != sites[b]]

        for _ in range(_PROBES):
            low, high = max(changes(), key=lambda pair: pair[1] - pair[0], default=(z, z))
            if high - low < _RESOLUTION * (z - start) or self.deadline.is_up():
                break
            sites[(low + high) / 2] = self._sites_at((low + high) / 2)
        yield from pairwise([start, *(low for low, _ in changes())])

    def _sites_at(self, z: float) -> bytes:
        sites = self._search.search(z)[0]
        return sites.binaries(self.problem).tobytes() if sites else b""

    def _attempt(self, z: float, test: Scenarios) -> tuple[float, PlannerResult]:
        found = self._search.cheapest(z)
        assert found is not None
        result = self._result(found, self._search.has_tie(found))
        return self.problem.score(result.allocation, test).chance, result

    def _result(self, best: StockSolution, tied: bool) -> PlannerResult:
        selection = nearest_of_ties(self._search, best) if tied else best.selection
        allocation = earmark(self.problem, selection, self._needs.at(best.z))
        if not self._needs.slope.any():
            return PlannerResult(allocation, best.gap)
        notes = (Caveat.FREE_STOCK(z=FREE_Z),) if best.z == FREE_Z else ()
        return PlannerResult(allocation, best.gap, z=round(best.z, 10) + 0.0, notes=notes)


def least_that_reaches(
    attempt: Callable[[float], tuple[float, PlannerResult]],
    target: float,
    low: float,
    high: float,
    best: PlannerResult,
    deadline: Deadline,
) -> PlannerResult:
    """Bisect between `low`, whose chance falls short, and `high`, whose plan is `best`.

    `attempt` gives the simulated chance and the plan for a value of z, or of the budget.
    """
    for _ in range(_HALVINGS if low < high else 0):
        if deadline.is_up():
            break
        chance, result = attempt(middle := (low + high) / 2)
        log.info("bisection: %.6g gives a chance of %.4f", middle, chance)
        if chance >= target:
            high, best = middle, result
        else:
            low = middle
    return best
