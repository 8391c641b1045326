"""P2: stock earmarked for each area, with one safety factor z for all."""

import math

from reliefnet.demand.draws import Draws
from reliefnet.design.approaches import SafetyRule
from reliefnet.design.assignment import earmark, nearest_of_ties
from reliefnet.design.base_budget import base_plan
from reliefnet.design.groups import Earmarks
from reliefnet.design.obstacles import budget_too_small
from reliefnet.design.problem import Design, Problem
from reliefnet.design.siting import FREE_Z, Siting
from reliefnet.design.solver import Clock
from reliefnet.design.stocking import Stocked
from reliefnet.design.targets import least_that_reaches, unreachable
from reliefnet.simulation.score import simulate


class Earmarking:
    """Plans by one of the paper's four approaches."""

    def __init__(self, problem: Problem, rule: SafetyRule, clock: Clock) -> None:
        self._problem = problem
        self._needs = Earmarks(rule.base(problem.demand), rule.slope(problem.demand))
        self._base = base_plan(problem, rule, clock)
        self._siting = Siting(problem, self._needs, clock)

    def for_budget(self, budget: float) -> Design:
        """The greatest z that the budget buys."""
        found = self._siting.safest(budget, self._base.choice)
        if found is None:
            raise budget_too_small(self._problem, budget, self._base.cost, "the base budget")
        return self._design(*found)

    def for_target(self, target: float, draws: Draws) -> Design:
        """The least z, from the base budget up, whose simulated chance reaches the target."""
        problem, siting = self._problem, self._siting

        def attempt(z: float) -> tuple[float, Design]:
            found = siting.cheapest(z)
            assert found is not None
            design = self._design(found, siting.has_tie(found))
            layout = design.layout
            return simulate(layout.stock, problem.usable(layout), draws).chance, design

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
        return least_that_reaches(attempt, target, low, high, tried[1], siting.clock)

    def _design(self, best: Stocked, tied: bool) -> Design:
        choice = nearest_of_ties(self._siting, best) if tied else best.choice
        layout = earmark(self._problem, choice, self._needs.at(best.z))
        if not self._needs.slope.any():
            return Design(layout, best.gap)
        warnings: tuple[str, ...] = ()
        if best.z == FREE_Z:
            warnings = (f"Stock costs nothing and has no limit here, so z stops at {FREE_Z:g}.",)
        return Design(layout, best.gap, z=round(best.z, 10) + 0.0, warnings=warnings)
