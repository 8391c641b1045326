"""The linear program that sets each site's stock, once the sites and links are fixed."""

import math
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.models.cuts import add_coverage_cuts_for_z
from reliefnet.design.models.highs import Program, SolverResult
from reliefnet.design.models.p2 import stock_form
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import CoverageCuts, Earmarks, Needs
from reliefnet.design.tolerances import TIE

# Until the limiting cut is found z needs some bound, and a huge one upsets the solver.
_FIRST_Z_BOUND = 100.0


@dataclass(frozen=True, eq=False)
class StockSolution:
    """Sites with stock that meets the needs at `z`. No plan does so for less than `bound`."""

    selection: SiteSelection
    stock: Floats
    z: float
    cost: float
    bound: float = 0.0

    @property
    def gap(self) -> float:
        return max(0.0, 1 - self.bound / self.cost) if self.cost > 0 else 0.0


class StockProgram:
    """The linear program of one selection. Its cuts are kept from solve to solve."""

    def __init__(self, problem: Problem, needs: Needs, selection: SiteSelection) -> None:
        self._problem, self._selection = problem, selection
        self._cuts = CoverageCuts(selection.links(problem), needs)
        self._cuts.seed(problem.hardest_areas, 1.0)
        self._program, self._rows = self._new_program(), 0

    def least_cost(self, z: float) -> StockSolution | None:
        """The cheapest stock that meets the needs at `z`, if capacity allows any."""
        if not (result := self._solve("cost", math.inf, z, z)):
            return None
        return StockSolution(self._selection, np.maximum(result["stock"], 0.0), z, result.objective)

    def greatest_z(self, budget: float, ceiling: float = math.inf) -> float | None:
        """The greatest z within the budget: infinite if nothing limits it, None if none fits."""
        bound = _FIRST_Z_BOUND
        while result := self._solve("safety", budget, -math.inf, min(bound, ceiling)):
            if -result.objective < bound * (1 - TIE) or bound >= ceiling:
                return -result.objective
            if self._is_unbounded(budget):
                return ceiling
            bound *= _FIRST_Z_BOUND
        return None

    def max_z_for_budget(self, budget: float, ceiling: float) -> StockSolution | None:
        """The cheapest stock for the greatest z that the budget buys, up to `ceiling`."""
        z = self.greatest_z(budget, ceiling)
        return None if z is None else self.least_cost(z)

    def _is_unbounded(self, budget: float) -> bool:
        """Whether every area whose need grows with z has a site that can take any amount."""
        network, links = self._problem.network, self._cuts.links
        endless = np.isinf(network.capacity) & ((network.unit_cost == 0) | math.isinf(budget))
        others = ~(endless @ links)
        return not self._cuts.needs.line(np.diag(others)[others], links.T[others])[1].any()

    def _new_program(self) -> Program:
        needs, line = self._cuts.needs, None
        if self._cuts.by_flows and isinstance(needs, Earmarks):
            line = needs.base, needs.slope
        return Program(stock_form(self._problem, self._selection, line), self._problem.unit)

    def _solve(self, objective: str, budget: float, low_z: float, high_z: float) -> SolverResult:
        cuts = self._cuts

        def relax() -> SolverResult:
            program, new, self._rows = self._program, slice(self._rows, None), len(cuts)
            program.limit("cost", budget)
            program.set_bounds(program.columns["z"], low_z, high_z)
            add_coverage_cuts_for_z(program, cuts.sites[new], cuts.base[new], cuts.slope[new])
            return program.relax(objective)

        while (result := cuts.generate(relax, None)) is None:
            self._program, self._rows = self._new_program(), 0
        return result
