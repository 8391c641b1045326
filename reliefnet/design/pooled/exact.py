"""Exact branch and cut for the plan with the highest chance of no shortage, on given scenarios.

The chance comes first. Among plans with that chance, the one that serves the most; then the
cheapest, and then the one with the shortest trips. For a target, the cost comes first.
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
from reliefnet.design.search.objectives import COST, Objective
from reliefnet.design.search.rounding import scaled_up, within_budget
from reliefnet.design.tolerances import FEASIBILITY, SMALL_CHANGE, SOLVER_NOISE
from reliefnet.messages import Caveat
from reliefnet.scenarios import SAME_CHANCE, Scenarios
from reliefnet.simulation.score import shortages, worst_loss

# For a fold of cross-validation on a large table, whose plan is only an estimate.
_ROUGH_NODES = 10
# P1's relaxation is weaker than that of the shortage, and its nodes are cheaper.
_PATIENCE = 1_000
# With more scenarios × losses than this, kernel search finds the first plans.
_FEW = 100
_RESPONSIVENESS = Objective("responsiveness")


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
        master, tree = self._search(_RESPONSIVENESS, 0.0, budget)
        if tree.best:
            sites, stock = self._tie_broken(master, -tree.best.objective, budget)
        else:
            sites, stock = within_budget(problem, sample, master.search.relaxed, budget)
        allocation, most = share_out(problem, sites, stock), min(-tree.bound, 1.0)
        if most < self._chance(sites, stock) + max(self._step - SOLVER_NOISE, SOLVER_NOISE):
            return PlannerResult(allocation, 0.0)
        notes = (Caveat.CHANCE_BOUND(chance=most),) if most < 1 else ()
        return PlannerResult(allocation, None, False, notes=notes)

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        problem, sample = self._problem, self._losses[0]
        master, tree = self._search(COST, target, math.inf)
        if master.best:
            found = self._tie_broken(master, target, math.inf)
        else:
            found = within_budget(problem, sample, master.search.relaxed, math.inf)
        found = scaled_up(problem, *found, sample, lambda *plan: self._chance(*plan) >= target)
        allocation, bound = share_out(problem, *found), max(tree.bound, 0.0)
        cost = allocation.cost(problem.network)
        proven = cost <= bound * (1 + SOLVER_NOISE)
        return PlannerResult(allocation, 0.0 if proven else 1 - bound / cost, proven, bound=bound)

    def _master(self, floor: float, budget: float) -> tuple[Master, ChanceCuts]:
        """P1's master problem for a chance of at least `floor`, and its separator."""
        problem, losses = self._problem, self._losses

        def extend(m: object) -> object:
            return with_chance_constraint(m, losses[0].weights, len(losses), floor)

        master = Master(problem, losses[:1], self._deadline, self._effort, budget, extend)
        cuts = ChanceCuts(problem, losses, master.program, floor)

        def separate(point: SolverResult, thorough: bool) -> list[Cuts]:
            # A plan in hand raises the quantiles that every better or equal plan must cover.
            if budget < math.inf and (best := master.best or master.search.tree.best):
                cuts.floor = max(cuts.floor, best["chance"][0] - 10 * SAME_CHANCE)
            return cuts.separate(point, thorough)

        master.separators.append(separate)
        return master, cuts

    def _search(self, objective: Objective, floor: float, budget: float) -> tuple[Master, Tree]:
        """The search for the first objective, which leaves some time for the tie-breaks."""
        problem, losses, step = self._problem, self._losses, self._step
        # A chance comes in steps, and the rest of a step would only blur the relaxation.
        floor = math.ceil(floor / step - SOLVER_NOISE) * step if step else floor
        master, cuts = self._master(floor, budget)
        heuristics = Heuristics(
            cuts, losses[0].weights, lambda: bool(floor or master.best), self._rough
        )
        master.search.rounding, step = heuristics.rounding, 0.0 if floor else step
        if len(losses) * len(losses[0]) > _FEW:
            probe = partial(master.probe, objective, step, self._deadline.share(0.6))
            start = heuristics.give_up(self._first_violation(budget))
            heuristics.kernel_search(probe, len(problem.closed) + problem.paid.sum(), start)
        most_nodes = _ROUGH_NODES if self._rough else math.inf
        return master, master.minimise(objective, step, most_nodes, share=0.9)

    def _first_violation(self, budget: float) -> Floats:
        """For a target, each scenario's size. For a budget, its shortage in the served plan."""
        problem, losses = self._problem, self._losses
        if budget == math.inf:
            hopeless = [shortages(problem.full_stock, problem.reach, loss) > 0 for loss in losses]
            return np.where(hopeless, np.inf, losses[0].demand.sum(axis=1))
        effort = effort_for(problem, losses[:1], rough=True)
        served = Master(problem, losses[:1], self._deadline.share(0.3), effort, budget)
        served.minimise(served.shortage, most_nodes=1)
        sites, stock = (
            served.solution() if served.best else within_budget(problem, losses[0], None, budget)
        )
        return np.array([shortages(stock, sites.links(problem), loss) for loss in losses])

    def _tie_broken(
        self, master: Master, chance: float, budget: float
    ) -> tuple[SiteSelection, Floats]:
        """The best of the plans that have the `chance` of the master's best."""
        found = self._break_ties(master, budget)
        if self._chance(*found) < chance - SOLVER_NOISE:
            # A basic binary may stray from 0 within the solver's tolerance, and leave its scenario
            # a trace short. One that is fixed from the start never enters the basis.
            assert master.best is not None
            again = self._master(0.0, budget)[0]
            again.restrict(master.best.at(master.search.binaries))
            if again.minimise(COST if budget == math.inf else again.shortage).best:
                found = self._break_ties(again, budget)
        sites, stock = found
        if self._chance(sites, stock) < chance - SOLVER_NOISE:
            stock = np.minimum(stock * (1 + FEASIBILITY / 2), self._problem.network.capacity)
        return sites, stock

    def _break_ties(self, master: Master, budget: float) -> tuple[SiteSelection, Floats]:
        master.minimise(master.shortage)
        if budget < math.inf:
            master.save_money()
        if self._rough:
            return master.solution()
        before, distance = master.best, master.distance
        master.minimise(distance)
        assert before and master.best
        # Without a real tie, this would only spend the tolerances on a trace of stock.
        gain = distance.value(before) - distance.value(master.best)
        real = gain > SMALL_CHANGE * (distance.value(before) - distance.unserved) > 0
        return master.solution(None if real else before)

    def _chance(self, sites: SiteSelection, stock: Floats) -> float:
        return worst_loss(stock, sites.links(self._problem), self._losses)[0]


def _step(weights: Floats) -> float:
    """The greatest common divisor of the weights, if it is their least or a small part of that."""
    for divisor in weights.min() / np.arange(1, 21):
        if np.allclose(weights / divisor, np.round(weights / divisor), rtol=0, atol=SOLVER_NOISE):
            return float(divisor)
    return 0.0
