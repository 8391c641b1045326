"""The optimiser for shared safety stock: exact for listed scenarios, or else by local search."""

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.paper.earmarked import Earmarking
from reliefnet.design.planner import Planner
from reliefnet.design.pooled.exact import ScenarioPooling
from reliefnet.design.pooled.local_search import Candidate, LocalSearch
from reliefnet.design.pooled.needs import Spreads
from reliefnet.design.pooled.neighbourhood import moved_nearer
from reliefnet.design.problem import Allocation, PlannerResult, SiteSelection
from reliefnet.design.sample import design_losses
from reliefnet.design.search.assignment import share_out
from reliefnet.design.search.base_budget import least_cost
from reliefnet.design.search.effort import effort_for, is_complete
from reliefnet.design.search.master import Master
from reliefnet.design.tolerances import SMALL_CHANGE, TIE
from reliefnet.errors import ImpossibleError
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import simulate

# Money that cannot raise the chance is placed by a short search on this many draws.
_SPARE_DRAWS, _SPARE_NODES = 300, 30


class Pooling(Planner):
    """Plans that maximise the chance that no area runs short, and then the number served."""

    def __post_init__(self) -> None:
        losses = self._losses = design_losses(self.problem, self.settings)
        given = self.problem, losses, self.deadline, self.rough
        self._exact = ScenarioPooling(*given) if is_complete(losses[0]) else None

    def for_budget(self, budget: float) -> PlannerResult:
        if certain := self._certain(budget):
            return certain
        if self._exact:
            return self._exact.for_budget(budget)
        search = LocalSearch(self.problem, self._losses, self.deadline.share(0.9))
        found = search.for_budget(budget, self._normal(budget))
        return self._result(self._spend_the_rest(found, budget))

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        sure = target == 1 or not self.problem.demand.sd.any()
        if sure and (certain := self._certain(np.inf)):
            return certain
        if self._exact:
            return self._exact.for_target(target, test)
        search = LocalSearch(self.problem, self._losses, self.deadline)
        return self._result(search.for_target(target, test))

    def _result(self, found: Candidate) -> PlannerResult:
        return PlannerResult(self._allocation(found.selection, found.stock), None, False)

    def _allocation(self, sites: SiteSelection, stock: Floats) -> Allocation:
        allocation = share_out(self.problem, sites, stock)
        # Which site holds the stock matters if it may be lost or cut off.
        if len(self._losses) == 1 and (nearer := moved_nearer(self.problem, sites, allocation)):
            return share_out(self.problem, *nearer)
        return allocation

    def _certain(self, budget: float) -> PlannerResult | None:
        """Where demand has a ceiling: the cheapest plan for that, if the budget buys it."""
        problem, demand = self.problem, self.problem.demand
        bounded = demand.shape in ("uniform", "triangular") or not demand.sd.any()
        if not bounded or demand.scenarios or len(self._losses) > 1:
            return None
        if budget < problem.network.unit_cost.min() * demand.high.sum():
            return None
        try:
            need = demand.high if demand.sd.any() else demand.mean
            found = least_cost(problem, need, self.deadline)
        except ImpossibleError:
            return None
        if found.cost > budget * (1 + TIE):
            return None
        allocation = self._allocation(found.selection, found.stock)
        return PlannerResult(allocation, found.gap, bound=found.bound)

    def _normal(self, budget: float) -> Candidate | None:
        """The Normal approach's plan for the same money, which pooling must never trail."""
        problem, normal = self.problem, Settings(approach="normal")
        try:
            planner = Earmarking(problem, normal, self.deadline.share(0.3))
            found = planner.for_budget(budget).allocation
        except ImpossibleError:
            return None
        is_open = found.is_open | problem.always_open
        return Candidate(SiteSelection(is_open, found.linked & problem.paid), found.stock)

    def _spend_the_rest(self, found: Candidate, budget: float) -> Candidate:
        """Serve the most with money that does nothing for the chance: all of it, if that is 0."""
        problem, sample = self.problem, self._losses[0]
        links = found.selection.links(problem)
        chance = Spreads(self._losses).chance(found.stock, links)
        unspent = budget - found.selection.cost(problem.network, found.stock)
        if chance == 1 or (chance > 0 and unspent <= SMALL_CHANGE * budget):
            return found
        few = [sample.take(slice(_SPARE_DRAWS))]
        kept = (found.selection, found.stock) if chance > 0 else None
        effort = effort_for(problem, few)
        master = Master(problem, few, self.deadline, effort, budget, at_least=kept)
        master.minimise(master.shortage, most_nodes=_SPARE_NODES)
        if not master.best:
            return found
        master.save_money()
        sites, stock = master.solution()
        served = simulate(stock, sites.links(problem), sample).served
        more = served > simulate(found.stock, links, sample).served
        return Candidate(sites, stock) if more else found
