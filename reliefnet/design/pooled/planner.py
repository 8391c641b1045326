"""The pooled approach, the paper's P1: exact for a table of scenarios, a heuristic for draws."""

import math

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deadline import Deadline
from reliefnet.design.paper.earmarked import Earmarking
from reliefnet.design.pooled.exact import ScenarioProgram
from reliefnet.design.pooled.local_search import Candidate, LocalSearch
from reliefnet.design.pooled.needs import Quantiles
from reliefnet.design.pooled.sample import design_losses
from reliefnet.design.problem import PlannerResult, Problem, SiteSelection
from reliefnet.design.search.assignment import share_out
from reliefnet.design.search.base_budget import bare_plan
from reliefnet.design.search.sites import ROUGH, SiteSearch
from reliefnet.design.tolerances import TIE
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.messages import Request
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import relevant_losses, shortages, worst_loss

MOST_EXACT_SCENARIOS = 500
# With more, too few draws to design on fit in memory.
MOST_AREAS = 3_000


class Pooling:
    """Plans that maximise the chance that no area runs short."""

    def __init__(self, problem: Problem, settings: Settings, deadline: Deadline) -> None:
        if (areas := len(problem.demand.mean)) > MOST_AREAS:
            raise InputError(Request.POOLED_AREAS(n=areas, limit=MOST_AREAS))
        self._problem, self._deadline = problem, deadline
        self._losses = design_losses(problem, settings)
        if not problem.demand.sd.any():  # demand with no spread is one scenario
            self._losses = [loss.take(slice(1)) for loss in self._losses]
        self._exact = len(self._losses[0]) <= MOST_EXACT_SCENARIOS

    def for_budget(self, budget: float) -> PlannerResult:
        problem, losses, deadline = self._problem, self._losses, self._deadline
        if not self._exact:
            best = LocalSearch(problem, losses, deadline).for_budget(budget, self._normal(budget))
            return self._result(best.selection, best.stock)
        selection, stock = self._smallest_within(budget)
        chance, proven = self._chance(selection, stock), True
        for objective in ("responsiveness", "cost"):
            found = ScenarioProgram(problem, losses, chance).solve(objective, budget, deadline)
            reached = self._chance(found.selection, found.stock) if found else -1.0
            if found and reached >= chance:
                selection, stock, chance = found.selection, found.stock, reached
            proven &= reached == chance
        return self._result(selection, stock, proven and not deadline.cut_short)

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        problem, losses, deadline = self._problem, self._losses, self._deadline
        if self._exact:
            program = ScenarioProgram(problem, losses, target)
            exact = program.solve("cost", math.inf, deadline.share(0.8))
            if exact and self._chance(exact.selection, exact.stock) >= target:
                allocation = share_out(problem, exact.selection, exact.stock)
                cost = allocation.cost(problem.network)
                gap = max(0.0, 1 - exact.bound / cost) if cost else 0.0
                return PlannerResult(allocation, gap, not deadline.cut_short)
        found = LocalSearch(problem, losses, deadline).for_target(target, test)
        return self._result(found.selection, found.stock)

    def _chance(self, selection: SiteSelection, stock: Floats) -> float:
        return worst_loss(stock, selection.links(self._problem), self._losses)[0]

    def _result(self, sites: SiteSelection, stock: Floats, proven: bool = False) -> PlannerResult:
        return PlannerResult(
            share_out(self._problem, sites, stock), 0.0 if proven else None, proven
        )

    def _normal(self, budget: float) -> Candidate | None:
        """The Normal approach's plan for the same money, which pooling must never trail."""
        problem, rule = self._problem, APPROACHES["normal"].rule
        assert rule is not None
        try:
            found = (
                Earmarking(problem, rule, self._deadline.share(0.3)).for_budget(budget).allocation
            )
        except ImpossibleError:
            return None
        is_open = found.is_open | problem.always_open
        return Candidate(SiteSelection(is_open, found.linked & problem.paid), found.stock)

    def _smallest_within(self, budget: float) -> tuple[SiteSelection, Floats]:
        """A first incumbent: bisect on how many of the smallest scenarios the budget can meet."""
        problem, losses, full = self._problem, self._losses, self._problem.full_stock
        unmet = sum(shortages(full, problem.reach, loss) for loss in relevant_losses(losses, full))
        rows = np.flatnonzero(unmet == 0)
        rows = rows[np.argsort(losses[0].demand[rows].sum(axis=1), kind="stable")]
        best = bare_plan(problem, self._deadline).selection, np.zeros_like(full)
        low, high = 0, len(rows)
        while low < high:
            n = (low + high + 1) // 2
            needs = Quantiles([loss.take(rows[:n]) for loss in losses], 1.0)
            found = SiteSearch(problem.without_link_costs, needs, self._deadline, ROUGH).cheapest(0)
            sites = found.selection.with_every_link(problem) if found else None
            if found and sites and sites.cost(problem.network, found.stock) <= budget * (1 + TIE):
                low, best = n, (sites, found.stock)
            else:
                high = n - 1
        return best
