"""P2: stock earmarked for each area, with one safety factor z for all."""

import math

from reliefnet.design.approaches import SafetyRule
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import budget_too_small, unreachable
from reliefnet.design.problem import PlannerResult, Problem
from reliefnet.design.search.assignment import earmark, nearest_of_ties
from reliefnet.design.search.base_budget import base_plan
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import FREE_Z, SiteSearch
from reliefnet.design.search.stock import StockSolution
from reliefnet.design.search.targets import least_that_reaches
from reliefnet.messages import Caveat, Infeasible, Unreachable
from reliefnet.scenarios import Scenarios

# Far enough to meet the heaviest tail, but not so far as to upset the solver.
_MOST_Z = 4096.0


class Earmarking:
    """Plans by one of the paper's four approaches."""

    def __init__(self, problem: Problem, rule: SafetyRule, deadline: Deadline) -> None:
        self._problem = problem
        self._needs = Earmarks(rule.base(problem.demand), rule.slope(problem.demand))
        self._base = base_plan(problem, rule, deadline)
        self._search = SiteSearch(problem, self._needs, deadline)

    def for_budget(self, budget: float) -> PlannerResult:
        """The greatest z that the budget buys."""
        found = self._search.safest(budget, self._base.selection)
        if found is None:
            raise budget_too_small(self._problem, budget, self._base.cost, Infeasible.BASE())
        return self._result(*found)

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        """The least z, from the base budget up, whose simulated chance reaches the target.

        Exponential search brackets it, and bisection narrows it down.
        """
        problem, search = self._problem, self._search

        def attempt(z: float) -> tuple[float, PlannerResult]:
            found = search.cheapest(z)
            assert found is not None
            result = self._result(found, search.has_tie(found))
            return problem.score(result.allocation, test).chance, result

        ceiling = search.ceiling(math.inf)
        assert ceiling is not None
        top = min(ceiling, _MOST_Z if self._needs.slope.any() else self._base.z)
        low, step, best = self._base.z, 0.25, 0.0
        high = low
        while (tried := attempt(high))[0] < target:
            best = max(best, tried[0])
            if high >= top:
                raise unreachable(problem, target, best, test, Unreachable.SAME_Z())
            low, high, step = high, min(high + step, top), 2 * step
        return least_that_reaches(attempt, target, low, high, tried[1], search.deadline)

    def _result(self, best: StockSolution, tied: bool) -> PlannerResult:
        selection = nearest_of_ties(self._search, best) if tied else best.selection
        allocation = earmark(self._problem, selection, self._needs.at(best.z))
        if not self._needs.slope.any():
            return PlannerResult(allocation, best.gap)
        notes = (Caveat.FREE_STOCK(z=FREE_Z),) if best.z == FREE_Z else ()
        return PlannerResult(allocation, best.gap, z=round(best.z, 10) + 0.0, notes=notes)
