"""Choosing the sites that minimise shortage when the budget cannot cover mean demand.

With z as minus the shortage, "the least cost of this z" is again a far easier MIP than "the
greatest z for this budget", since cardinality cuts hold for it: a group's sites must have room for
its need less the whole shortage.
"""

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.highs import Program
from reliefnet.design.models.p2 import earmark_form
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import ROUGH, SiteSearch
from reliefnet.design.search.stock import StockSolution
from reliefnet.design.tolerances import RESIDUE


class ShortfallSearch(SiteSearch):
    """z is minus the total shortage, in the problem's unit."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        super().__init__(problem, Earmarks.fixed(problem.demand.mean), deadline)
        self.cuts.sites, self.cuts.base = _groups(problem, deadline)[:2]
        self.cuts.slope, self.cuts.by_flows = np.full(len(self.cuts), problem.unit), True

    def ceiling(self, budget: float) -> float | None:
        everything = self.problem.everything
        best = self._max_z(everything, budget + everything.cost(self.problem.network), 0.0)
        return best.z if best else None

    def _shortage(self, z: float) -> float:
        return -z * self.problem.unit

    def _program(self, z: float, need: Floats, most_stock: Floats) -> Program:
        program = Program(earmark_form(self.problem, need, short=True), self.problem.unit)
        program.limit("total_shortage", self._shortage(z))
        return program

    def _max_z(
        self, sites: SiteSelection | None, budget: float, top: float
    ) -> StockSolution | None:
        if sites is None:
            return None
        problem = self.problem
        form = earmark_form(problem, problem.demand.mean, sites, short=True)
        program = Program(form, problem.unit)
        program.limit("cost", budget)
        if not (least := program.relax("total_shortage")):
            return None
        program.limit("total_shortage", least.objective * (1 + RESIDUE / 10))
        cheapest = program.relax("cost") or least
        cost = sites.cost(problem.network, cheapest["stock"])
        return StockSolution(sites, cheapest["stock"], -least.objective / problem.unit, cost)


@memoize(
    8,
    key=lambda problem, deadline: (problem.site_fingerprint, problem.demand.mean.tobytes()),
    shareable=lambda result: not result[2],
)
def _groups(problem: Problem, deadline: Deadline) -> tuple[Mask, Floats, bool]:
    """The sites and the need of the groups that matter when all is met; and if time ran out."""
    search = SiteSearch(problem, Earmarks.fixed(problem.demand.mean), deadline.share(0.2), ROUGH)
    search.search(0.0)
    return search.cuts.sites, search.cuts.base, search.deadline.cut_short
