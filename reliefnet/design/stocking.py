"""How much to stock where, once the sites and links are chosen. These are linear programs."""

import math
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.groups import Groups, Needs
from reliefnet.design.model import stock_model
from reliefnet.design.problem import Choice, Problem
from reliefnet.design.solver import Outcome, Program

_FAR_Z = 1e9


@dataclass(frozen=True, eq=False)
class Stocked:
    """Sites with stock that meets the needs at `z`. No plan does so for less than `bound`."""

    choice: Choice
    stock: Floats
    z: float
    cost: float
    bound: float = 0.0

    @property
    def gap(self) -> float:
        return max(0.0, 1 - self.bound / self.cost) if self.cost > 0 else 0.0


class Stocking:
    """The stock problem of one choice of sites and links."""

    def __init__(self, problem: Problem, needs: Needs, choice: Choice) -> None:
        capacity = problem.network.capacity
        self._choice = choice
        self._groups = Groups(choice.links(problem), needs)
        self._program = Program(lambda: stock_model(problem, choice, capacity), problem.unit)
        self._stock, self._z = (self._program.columns[name] for name in ("stock", "z"))
        self._rows = 0
        self._groups.seed(problem.hardest_areas, 1.0)

    def least_cost(self, z: float) -> Stocked | None:
        """The cheapest stock that meets the needs at `z`, if capacity allows any."""
        self._program.limit("cost", math.inf)
        outcome = self._solve("cost", z, z)
        if outcome.values is None:
            return None
        stock = np.maximum(outcome.values[self._stock], 0.0)
        return Stocked(self._choice, stock, z, outcome.objective)

    def greatest_z(self, budget: float, ceiling: float = _FAR_Z) -> float | None:
        """The greatest z within the budget: infinite if nothing limits it, None if none fits."""
        self._program.limit("cost", budget)
        outcome = self._solve("safety", -_FAR_Z, ceiling)
        if outcome.values is None:
            return None
        return math.inf if -outcome.objective >= _FAR_Z / 2 else -outcome.objective

    def stretch(self, budget: float, ceiling: float) -> Stocked | None:
        """The cheapest stock for the greatest z that the budget buys, up to `ceiling`."""
        z = self.greatest_z(budget, ceiling)
        return None if z is None else self.least_cost(z)

    def _solve(self, objective: str, lowest_z: float, highest_z: float) -> Outcome:
        groups, program = self._groups, self._program
        program.set_bounds(self._z, lowest_z, highest_z)
        while True:
            new = slice(self._rows, None)
            if self._rows < len(groups):
                matrix = np.column_stack([groups.sites[new], -groups.slope[new]])
                program.add_rows(matrix, np.append(self._stock, self._z), groups.base[new])
            self._rows = len(groups)
            outcome = program.relax(objective)
            if outcome.values is None:
                return outcome
            if not groups.tighten(outcome.values[self._stock], outcome.values[self._z][0]):
                return outcome
