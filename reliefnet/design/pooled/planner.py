"""The pooled approach: exact for a table of scenarios, a search for sampled demand."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.case.schema.limits import refuse_beyond
from reliefnet.demand.draws import Draws
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.diagnosis.infeasibility import full_stock
from reliefnet.design.losses import losses_of
from reliefnet.design.models.highs import Deadline
from reliefnet.design.paper.earmarked import Earmarking
from reliefnet.design.pooled.exact import ScenarioProgram
from reliefnet.design.pooled.local_search import Candidate, Search
from reliefnet.design.pooled.needs import Quantiles, Sample
from reliefnet.design.problem import PlannerResult, Problem, SiteSelection
from reliefnet.design.search.assignment import share_out
from reliefnet.design.search.base_budget import bare_plan
from reliefnet.design.search.sites import ROUGH, TIE, SiteSearch
from reliefnet.errors import ImpossibleError
from reliefnet.settings import Settings
from reliefnet.simulation.flow import Supply

MOST_EXACT_SCENARIOS = 500
# With more, too few draws to design on fit in memory.
MOST_AREAS = 3_000


class Pooling:
    """Plans that maximise the chance that no area runs short."""

    def __init__(self, problem: Problem, settings: Settings, deadline: Deadline) -> None:
        cure = "Merge small areas, or choose another approach."
        refuse_beyond(MOST_AREAS, len(problem.demand.mean), "This pooled plan", "areas", cure)
        self._problem, self._deadline = problem, deadline
        self._sample = Sample.for_design(problem, settings, losses_of(problem, settings))
        # Demand with no spread is one scenario.
        if not problem.demand.sd.any():
            self._sample = replace(self._sample, demand=self._sample.demand[:1], weights=np.ones(1))
        self._exact = len(self._sample.weights) <= MOST_EXACT_SCENARIOS

    def for_budget(self, budget: float) -> PlannerResult:
        problem, sample, deadline = self._problem, self._sample, self._deadline
        if not self._exact:
            best = Search(problem, sample, deadline).for_budget(budget, self._earmarked(budget))
            return self._design(best.choice, best.stock)
        choice, stock = self._smallest_within(budget)
        chance, proven = sample.chance(choice.links(problem), stock), True
        for objective in ("safety", "cost"):
            found = ScenarioProgram(problem, sample, chance).solve(objective, budget, deadline)
            reached = sample.chance(found.choice.links(problem), found.stock) if found else -1.0
            if found and reached >= chance:
                choice, stock, chance = found.choice, found.stock, reached
            proven &= reached == chance
        return self._design(choice, stock, proven and not deadline.cut_short)

    def for_target(self, target: float, draws: Draws) -> PlannerResult:
        problem, sample, deadline = self._problem, self._sample, self._deadline
        if self._exact:
            exact = ScenarioProgram(problem, sample, target).solve(
                "cost", math.inf, deadline.share(0.8)
            )
            if exact and sample.chance(exact.choice.links(problem), exact.stock) >= target:
                design = self._design(exact.choice, exact.stock, not deadline.cut_short)
                cost = design.allocation.cost(problem.network)
                return replace(design, gap=max(0.0, 1 - exact.bound / cost) if cost else 0.0)
        found = Search(problem, sample, deadline).for_target(target, draws)
        return self._design(found.choice, found.stock)

    def _design(self, choice: SiteSelection, stock: Floats, proven: bool = False) -> PlannerResult:
        return PlannerResult(
            share_out(self._problem, choice, stock), 0.0 if proven else None, proven
        )

    def _earmarked(self, budget: float) -> Candidate | None:
        """The Normal approach's plan for the same money, which pooling must never trail."""
        rule = APPROACHES["normal"].rule
        assert rule is not None
        with contextlib.suppress(ImpossibleError):
            allocation = (
                Earmarking(self._problem, rule, self._deadline.share(0.3))
                .for_budget(budget)
                .allocation
            )
            is_open = allocation.is_open | self._problem.always_open
            return Candidate(
                SiteSelection(is_open, allocation.linked & self._problem.paid), allocation.stock
            )
        return None

    def _smallest_within(self, budget: float) -> tuple[SiteSelection, Floats]:
        """A first plan, which meets as many of the smallest scenarios as the budget allows."""
        problem, sample, full = self._problem, self._sample, full_stock(self._problem)
        situations = sample.situations(problem.reach, full)
        possible = ~np.any([Supply(links, full).shortage(sample.demand) for links in situations], 0)
        demand = sample.demand[possible]
        demand = demand[np.argsort(demand.sum(axis=1), kind="stable")]
        best = bare_plan(problem, self._deadline).choice, np.zeros_like(full)
        low, high = 0, len(demand)
        while low < high:
            n = (low + high + 1) // 2
            needs = Quantiles(replace(sample, demand=demand[:n], weights=np.full(n, 1 / n)), 1.0)
            found = SiteSearch(problem.without_link_costs, needs, self._deadline, ROUGH).cheapest(
                0.0
            )
            bought = problem.paid & (found.choice.is_open[:, None] if found else False)
            if found and found.cost + problem.network.link_cost[bought].sum() <= budget * (1 + TIE):
                low, best = n, (SiteSelection(found.choice.is_open, bought), found.stock)
            else:
                high = n - 1
        return best
