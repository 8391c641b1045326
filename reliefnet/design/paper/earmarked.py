"""P2: stock earmarked for each area, with one safety factor z for all."""

import math

from reliefnet.demand.draws import Draws
from reliefnet.design.approaches import SafetyRule
from reliefnet.design.diagnosis.infeasibility import budget_too_small
from reliefnet.design.models.highs import Deadline
from reliefnet.design.problem import PlannerResult, Problem
from reliefnet.design.search.assignment import earmark, nearest_of_ties
from reliefnet.design.search.base_budget import base_plan
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import FREE_Z, SiteSearch
from reliefnet.design.search.stock import StockSolution
from reliefnet.design.search.targets import least_that_reaches, unreachable
from reliefnet.simulation.score import simulate


class Earmarking:
    """Plans by one of the paper's four approaches."""

    def __init__(self, problem: Problem, rule: SafetyRule, deadline: Deadline) -> None:
        self._problem = problem
        self._needs = Earmarks(rule.base(problem.demand), rule.slope(problem.demand))
        self._base = base_plan(problem, rule, deadline)
        self._siting = SiteSearch(problem, self._needs, deadline)

    def for_budget(self, budget: float) -> PlannerResult:
        """The greatest z that the budget buys."""
        found = self._siting.safest(budget, self._base.choice)
        if found is None:
            raise budget_too_small(self._problem, budget, self._base.cost, "the base budget")
        return self._design(*found)

    def for_target(self, target: float, draws: Draws) -> PlannerResult:
        """The least z, from the base budget up, whose simulated chance reaches the target."""
        problem, siting = self._problem, self._siting

        def attempt(z: float) -> tuple[float, PlannerResult]:
            found = siting.cheapest(z)
            assert found is not None
            design = self._design(found, siting.has_tie(found))
            allocation = design.allocation
            return simulate(allocation.stock, problem.usable(allocation), draws).chance, design

        ceiling = siting.ceiling(math.inf)
        assert ceiling is not None
        # Far enough to meet the heaviest tail, but not so far as to upset the solver.
        top = min(ceiling, 4096.0 if self._needs.slope.any() else self._base.z)
        low, step, best = self._base.z, 0.25, 0.0
        high = low
        while (tried := attempt(high))[0] < target:
            best = max(best, tried[0])
            if high >= top:
                limit = "it gives every area the same safety factor, and that can rise no further"
                raise unreachable(problem, target, best, draws, limit)
            low, high, step = high, min(high + step, top), 2 * step
        return least_that_reaches(attempt, target, low, high, tried[1], siting.deadline)

    def _design(self, best: StockSolution, tied: bool) -> PlannerResult:
        choice = nearest_of_ties(self._siting, best) if tied else best.choice
        allocation = earmark(self._problem, choice, self._needs.at(best.z))
        if not self._needs.slope.any():
            return PlannerResult(allocation, best.gap)
        warnings: tuple[str, ...] = ()
        if best.z == FREE_Z:
            warnings = (f"Stock costs nothing and has no limit here, so z stops at {FREE_Z:g}.",)
        return PlannerResult(allocation, best.gap, z=round(best.z, 10) + 0.0, warnings=warnings)
