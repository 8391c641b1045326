"""Objective functions for the Benders master problem, each with its cuts and convergence test."""

import math
from dataclasses import dataclass

from reliefnet.design.models.highs import SolverResult
from reliefnet.design.problem import Problem
from reliefnet.design.search.benders import BendersCuts
from reliefnet.design.tolerances import TIE


@dataclass(eq=False)
class Objective:
    """A linear objective of the model, by its `name` there."""

    name: str

    def cuts(self, point: SolverResult) -> list[BendersCuts]:
        """The families of cuts that bound it from below at a point."""
        return []

    def value(self, point: SolverResult) -> float:
        """Its true value at a point that was solved for it."""
        return max((cuts.value(point) for cuts in self.cuts(point)), default=point.objective)

    def floor(self) -> float:
        """A value that no plan can go below."""
        return -math.inf

    def gap(self, value: float, share: float) -> float:
        """The absolute gap that a relative one of `share` stands for."""
        return share * abs(value)


@dataclass(eq=False)
class Shortage(Objective):
    """The expected shortage after the worst of some losses, each of which has its `families`."""

    problem: Problem
    families: list[BendersCuts]

    def cuts(self, point: SolverResult) -> list[BendersCuts]:
        stock = point["stock"]
        return [f for f in self.families if (i := f.scenarios.lost_site) is None or stock[i]]

    def floor(self) -> float:
        return self.problem.least_shortage([family.scenarios for family in self.families])

    def gap(self, value: float, share: float) -> float:
        """Gaps are shares of what is delivered."""
        need = float(self.families[0].scenarios.mean.sum())
        return max(share * (need - value), TIE * need)


@dataclass(eq=False)
class Distance(Objective):
    """Shortage + package-km ÷ penalty, for plans whose shortage is held at `unserved`."""

    family: BendersCuts
    unserved: float
    share: float

    def cuts(self, point: SolverResult) -> list[BendersCuts]:
        return [self.family]

    def gap(self, value: float, share: float) -> float:
        """It only breaks ties, so it has a coarser `share` of its own."""
        need = float(self.family.scenarios.mean.sum())
        return max(self.share * (value - self.unserved), TIE * need)


COST = Objective("cost")
