"""P1 for a table of scenarios, by branch and cut on `models.p1`.

The chance comes first. Among plans with that chance, the one that serves the most; and among those,
the cheapest. For a target, the cost comes first.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.highs import Cuts, SolverResult
from reliefnet.design.models.p1 import with_chance_constraint
from reliefnet.design.pooled.chance_cuts import ChanceCuts
from reliefnet.design.pooled.kernel_search import Heuristics
from reliefnet.design.problem import PlannerResult, Problem, SiteSelection
from reliefnet.design.search.assignment import share_out
from reliefnet.design.search.branch_and_cut import Tree
from reliefnet.design.search.effort import effort_for
from reliefnet.design.search.master import Master
from reliefnet.design.search.rounding import scaled_up, within_budget
from reliefnet.design.tolerances import FEASIBILITY, SOLVER_NOISE
from reliefnet.messages import Caveat
from reliefnet.scenarios import SAME_CHANCE, Scenarios
from reliefnet.simulation.score import shortages, worst_loss

# For a fold of cross-validation on a large table, whose plan is only an estimate.
_ROUGH_NODES = 10
# P1's relaxation is weaker than that of the shortage, and its nodes are cheaper.
_PATIENCE = 1_000
# With more scenarios × losses than this, kernel search finds the first plans.
_FEW = 100


class ScenarioPooling:
    """Pooled plans that are optimal for the `losses`, or have a bound on how far they are not."""

    def __init__(
        self, problem: Problem, losses: list[Scenarios], deadline: Deadline, rough: bool = False
    ) -> None:
        self._problem, self._losses, self._deadline = problem, losses, deadline
        self._effort = replace(effort_for(problem, losses, rough), patience=_PATIENCE)
        self._rough = rough and not self._effort.exact
        self._step = _step(losses[0].weights)

    def for_budget(self, budget: float) -> PlannerResult:
        problem, sample = self._problem, self._losses[0]
        master, tree = self._search("responsiveness", 0.0, budget)
        reached = -tree.best.objective if tree.best else math.inf
        if master.best:
            master.minimise("shortage")
            master.save_money()
            sites, stock = self._polished(*master.solution(), reached)
        else:
            sites, stock = within_budget(problem, sample, master.search.relaxed, budget)
        allocation, most = share_out(problem, sites, stock), min(-tree.bound, 1.0)
        if most < self._chance(sites, stock) + max(self._step - SOLVER_NOISE, SOLVER_NOISE):
            return PlannerResult(allocation, 0.0)
        notes = (Caveat.CHANCE_BOUND(chance=most),) if most < 1 else ()
        return PlannerResult(allocation, None, False, notes=notes)

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        problem, sample = self._problem, self._losses[0]
        master, tree = self._search("cost", target, math.inf)
        if master.best:
            master.minimise("shortage")
            found = self._polished(*master.solution(), target)
        else:
            found = within_budget(problem, sample, master.search.relaxed, math.inf)
        found = scaled_up(problem, *found, sample, lambda *plan: self._chance(*plan) >= target)
        allocation, bound = share_out(problem, *found), max(tree.bound, 0.0)
        cost = allocation.cost(problem.network)
        proven = cost <= bound * (1 + SOLVER_NOISE)
        return PlannerResult(allocation, 0.0 if proven else 1 - bound / cost, proven, bound=bound)

    def _search(self, objective: str, floor: float, budget: float) -> tuple[Master, Tree]:
        """The search for the first objective, which leaves some time for the tie-breaks."""
        problem, losses, step = self._problem, self._losses, self._step
        # A chance comes in steps, and the rest of a step would only blur the relaxation.
        floor = math.ceil(floor / step - SOLVER_NOISE) * step if step else floor

        def extend(m: object) -> object:
            return with_chance_constraint(m, losses[0].weights, len(losses), floor)

        master = Master(problem, losses[:1], self._deadline, self._effort, budget, extend)
        cuts = ChanceCuts(problem, losses, master.program, floor)

        def separate(point: SolverResult, thorough: bool) -> list[Cuts]:
            # A plan in hand raises the quantiles that every better or equal plan must cover.
            if budget < math.inf and (best := master.best or master.search.tree.best):
                cuts.floor = max(cuts.floor, best["chance"][0] - 10 * SAME_CHANCE)
            return cuts.separate(point, thorough)

        heuristics = Heuristics(
            cuts, losses[0].weights, lambda: bool(floor or master.best), self._rough
        )
        master.separators.append(separate)
        master.search.rounding, step = heuristics.rounding, 0.0 if floor else step
        if len(losses) * len(losses[0]) > _FEW:
            probe = partial(master.probe, objective, step, self._deadline.share(0.6))
            start = heuristics.give_up(self._first_strain(budget))
            heuristics.kernel_search(probe, len(problem.closed) + problem.paid.sum(), start)
        most_nodes = _ROUGH_NODES if self._rough else math.inf
        return master, master.minimise(objective, step, most_nodes, share=0.9)

    def _first_strain(self, budget: float) -> Floats:
        """For a target, each scenario's size. For a budget, its shortage in the served plan."""
        problem, losses = self._problem, self._losses
        if budget == math.inf:
            hopeless = [shortages(problem.full_stock, problem.reach, loss) > 0 for loss in losses]
            return np.where(hopeless, np.inf, losses[0].demand.sum(axis=1))
        effort = effort_for(problem, losses[:1], rough=True)
        served = Master(problem, losses[:1], self._deadline.share(0.3), effort, budget)
        served.minimise("shortage", most_nodes=1)
        sites, stock = (
            served.solution() if served.best else within_budget(problem, losses[0], None, budget)
        )
        return np.array([shortages(stock, sites.links(problem), loss) for loss in losses])

    def _polished(
        self, sites: SiteSelection, stock: Floats, chance: float
    ) -> tuple[SiteSelection, Floats]:
        """Make up for the solver's tolerance, if that leaves some scenario a trace short."""
        if self._chance(sites, stock) < chance - SOLVER_NOISE:
            stock = np.minimum(stock * (1 + FEASIBILITY / 2), self._problem.network.capacity)
        return sites, stock

    def _chance(self, sites: SiteSelection, stock: Floats) -> float:
        return worst_loss(stock, sites.links(self._problem), self._losses)[0]


def _step(weights: Floats) -> float:
    """The greatest common divisor of the weights, if it is their least or a small part of that."""
    for divisor in weights.min() / np.arange(1, 21):
        if np.allclose(weights / divisor, np.round(weights / divisor), rtol=0, atol=SOLVER_NOISE):
            return float(divisor)
    return 0.0
