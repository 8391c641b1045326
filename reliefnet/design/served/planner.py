"""The optimiser that minimises expected shortage, then delivery distance, then cost."""

import math

from reliefnet.arrays import Floats
from reliefnet.design.planner import Planner
from reliefnet.design.problem import PlannerResult, SiteSelection
from reliefnet.design.sample import design_losses
from reliefnet.design.search.assignment import ship_out
from reliefnet.design.search.cover import cheapest_cover
from reliefnet.design.search.effort import effort_for, is_complete
from reliefnet.design.search.master import Master
from reliefnet.design.search.objectives import COST, Shortage
from reliefnet.design.search.rounding import scaled_up, within_budget
from reliefnet.design.tolerances import SOLVER_NOISE, TIE
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.score import worst_loss


class Serving(Planner):
    """Plans that deliver the most within the radius. With protection: after the worst loss."""

    # A mean settles on far fewer draws than a chance does.
    draws = 2_000

    def __post_init__(self) -> None:
        self._losses = design_losses(self.problem, self.settings, self.draws)
        self._effort = effort_for(self.problem, self._losses, self.rough)

    def for_budget(self, budget: float) -> PlannerResult:
        """The most served. The gap is the share of the bound on that which the plan may miss."""
        problem = self.problem
        if self.settings.cover:
            cheapest_cover(problem, budget)
        master = Master(problem, self._losses, self.deadline, self._effort, budget)
        bound = max(master.minimise(self._goal(master)).bound, problem.least_shortage(self._losses))
        if master.best:
            self._break_ties(master, self.settings.protected)
            master.save_money()
            sites, stock = master.solution()
        else:
            sites, stock = within_budget(problem, self._losses[0], master.search.relaxed, budget)
        most = master.total - bound
        served = master.total - self._goal(master).value(master.point(sites, stock))
        gap = max(1 - served / most, 0.0) if most > SOLVER_NOISE * master.total else 0.0
        return self._result(sites, stock, gap)

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        """The least cost of a served share. The gap is the share of cost that might be saved."""
        problem, losses = self.problem, self._losses
        if self.settings.cover:
            cheapest_cover(problem)
        master = Master(problem, losses, self.deadline, self._effort)
        # Aim a hair high, so that the cuts' tolerance cannot leave the share below the target.
        need = master.total + losses[0].left_out
        allowed = master.total - (target + 2 * TIE) * need
        master.hold(self._goal(master), max(allowed, problem.least_shortage(losses)))
        # What is served must have been bought, which bounds the cost before any search does.
        bound = max(master.minimise(COST).bound, problem.network.unit_cost.min() * target * need)
        if master.best:
            self._break_ties(master, by_shortage=True)
            found = master.solution()
        else:
            found = within_budget(problem, losses[0], master.search.relaxed, math.inf)
        tests = [loss.like(test) for loss in losses]

        def enough(sites: SiteSelection, stock: Floats) -> bool:
            return self._worst_served(sites, stock, tests) >= target

        sites, stock = scaled_up(problem, *found, test, enough)
        cost = sites.cost(problem.network, stock)
        return self._result(sites, stock, max(1 - bound / cost, 0.0) if cost else 0.0, bound)

    def _goal(self, master: Master) -> Shortage:
        return master.worst_shortage if self.settings.protected else master.shortage

    def _break_ties(self, master: Master, by_shortage: bool) -> None:
        if by_shortage:
            master.minimise(master.shortage)
        if not self.problem.late and (self._effort.exact or not self.rough):
            # Where all is served many sets of sites tie, and the few nodes that a search on draws
            # has would not leave the first.
            short = master.shortage.value(master.best) / master.total if master.best else 1.0
            on_draws = not is_complete(self._losses[0])
            dived = on_draws and short <= self._effort.gap and master.dive()
            master.minimise(master.distance, most_nodes=1 if dived else math.inf)

    def _worst_served(self, sites: SiteSelection, stock: Floats, losses: list[Scenarios]) -> float:
        return worst_loss(stock, sites.links(self.problem), losses, "served_share")[0]

    def _result(
        self, sites: SiteSelection, stock: Floats, gap: float, bound: float | None = None
    ) -> PlannerResult:
        allocation = ship_out(self.problem, sites, stock, self._losses[0])
        complete = is_complete(self._losses[0])
        proven, bound = complete and gap <= SOLVER_NOISE, bound if complete else None
        return PlannerResult(allocation, 0.0 if proven else gap, proven, bound=bound)
