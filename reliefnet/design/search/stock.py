"""How much to stock where, once the sites and links are chosen. These are linear programs."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.models.highs import Program, SolverResult
from reliefnet.design.models.p2 import stock_model, with_earmarks_for_z
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import CoverageCuts, Earmarks, Needs

# Linear programs get this many rounds of new groups.
MOST_ROUNDS = 12
_GUARD = 100.0


@dataclass(frozen=True, eq=False)
class StockSolution:
    """Sites with stock that meets the needs at `z`. No plan does so for less than `bound`."""

    choice: SiteSelection
    stock: Floats
    z: float
    cost: float
    bound: float = 0.0

    @property
    def gap(self) -> float:
        return max(0.0, 1 - self.bound / self.cost) if self.cost > 0 else 0.0


class StockProgram:
    """The stock problem of one choice of sites and links."""

    def __init__(self, problem: Problem, needs: Needs, choice: SiteSelection) -> None:
        self._problem, self._choice = problem, choice
        self._groups = CoverageCuts(choice.links(problem), needs)
        self._build(None)
        self._groups.seed(problem.hardest_areas, 1.0)

    def least_cost(self, z: float) -> StockSolution | None:
        """The cheapest stock that meets the needs at `z`, if capacity allows any."""
        outcome = self._solve("cost", math.inf, z, z)
        if outcome.values is None:
            return None
        stock = np.maximum(outcome.values[self._stock], 0.0)
        return StockSolution(self._choice, stock, z, outcome.objective)

    def greatest_z(self, budget: float, ceiling: float = math.inf) -> float | None:
        """The greatest z within the budget: infinite if nothing limits it, None if none fits."""
        # Until the limiting group is found z needs some bound, and a huge one upsets the solver.
        guard = _GUARD
        while True:
            outcome = self._solve("safety", budget, -math.inf, min(guard, ceiling))
            if outcome.values is None:
                return None
            if -outcome.objective < guard * (1 - 1e-9) or guard >= ceiling:
                return -outcome.objective
            if self._is_unlimited(budget):
                return ceiling
            guard *= _GUARD

    def _is_unlimited(self, budget: float) -> bool:
        """Whether every area whose need grows with z has a site that can take any amount."""
        network, links = self._problem.network, self._groups.links
        endless = np.isinf(network.capacity) & ((network.unit_cost == 0) | math.isinf(budget))
        others = ~(endless @ links)
        return not self._groups.needs.line(np.diag(others)[others], links.T[others])[1].any()

    def stretch(self, budget: float, ceiling: float) -> StockSolution | None:
        """The cheapest stock for the greatest z that the budget buys, up to `ceiling`."""
        z = self.greatest_z(budget, ceiling)
        return None if z is None else self.least_cost(z)

    def _build(self, flows_for: Earmarks | None) -> None:
        problem, links = self._problem, self._groups.links

        def build() -> object:
            m = stock_model(problem, self._choice, problem.network.capacity)
            return (
                with_earmarks_for_z(m, links, flows_for.base, flows_for.slope) if flows_for else m
            )

        self._program, self._rows = Program(build, problem.unit), 0
        self._stock, self._z = (self._program.columns[name] for name in ("stock", "z"))

    def _solve(
        self, objective: str, budget: float, lowest_z: float, highest_z: float
    ) -> SolverResult:
        groups, needs = self._groups, self._groups.needs
        for round_ in itertools.count(1):
            program, new = self._program, slice(self._rows, None)
            program.limit("cost", budget)
            program.set_bounds(self._z, lowest_z, highest_z)
            if self._rows < len(groups):
                matrix = np.column_stack([groups.sites[new], -groups.slope[new]])
                program.add_rows(matrix, np.append(self._stock, self._z), groups.base[new])
            self._rows = len(groups)
            outcome = program.relax(objective)
            if outcome.values is None or "flow" in program.columns:
                break
            if not groups.tighten(outcome.values[self._stock], outcome.values[self._z][0]):
                break
            # In a sparse network groups keep turning up. Flows settle them all at once; needs that
            # come from a sample only give a starting point, and can do without.
            if round_ == MOST_ROUNDS:
                if not isinstance(needs, Earmarks):
                    break
                self._build(needs)
        return outcome
