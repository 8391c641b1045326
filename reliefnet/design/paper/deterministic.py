"""The deterministic model of section 5.2: the least total shortage against mean demand."""

import numpy as np

from reliefnet.demand.draws import Draws
from reliefnet.design.models.highs import Deadline, Program
from reliefnet.design.models.p2 import site_model, stock_model, with_earmarks
from reliefnet.design.problem import Allocation, PlannerResult, Problem, SiteSelection
from reliefnet.design.search.assignment import allocation_of, earmark, nearest_of_ties, read_flows
from reliefnet.design.search.base_budget import bare_plan, base_plan
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import TIE, SiteSearch, read_choice
from reliefnet.design.search.targets import least_that_reaches, unreachable
from reliefnet.errors import ImpossibleError
from reliefnet.simulation.score import simulate

_MOST_TIE_NODES = 200


class Deterministic:
    """Plans for mean demand alone."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self._problem, self._deadline = problem, deadline
        self._mean = problem.demand.mean

    def for_budget(self, budget: float) -> PlannerResult:
        problem = self._problem
        try:
            base = base_plan(problem, None, self._deadline)
        except ImpossibleError:  # capacity is short, which this model allows
            return self._least_shortage(budget)
        if budget < base.cost * (1 - TIE):
            return self._least_shortage(budget)
        siting = SiteSearch(problem, Earmarks.fixed(self._mean), self._deadline)
        choice = nearest_of_ties(siting, base) if siting.has_tie(base) else base.choice
        return PlannerResult(earmark(problem, choice, self._mean), base.gap)

    def for_target(self, target: float, draws: Draws) -> PlannerResult:
        problem, deadline = self._problem, self._deadline

        def attempt(budget: float) -> tuple[float, PlannerResult]:
            design = self.for_budget(budget)
            return simulate(
                design.allocation.stock, problem.usable(design.allocation), draws
            ).chance, design

        high = base_plan(problem, None, deadline).cost
        chance, design = attempt(high)
        if chance < target:
            raise unreachable(problem, target, chance, draws, "it never buys beyond mean demand")
        return least_that_reaches(
            attempt, target, bare_plan(problem, deadline).cost, high, design, deadline
        )

    def _least_shortage(self, budget: float) -> PlannerResult:
        problem, mean, deadline = self._problem, self._mean, self._deadline
        most_stock = np.minimum(problem.network.capacity, problem.reach @ mean)
        program = Program(
            lambda: with_earmarks(
                site_model(problem, most_stock), problem, problem.reach, mean, may_fall_short=True
            ),
            problem.unit,
        )
        program.limit("cost", budget)
        first = program.minimise("total_shortage", deadline)
        if first.values is None:
            choice = bare_plan(problem, deadline).choice
        else:
            choice = read_choice(program, first, problem)
            program.limit("total_shortage", first.objective + TIE * mean.sum())
            for objective in ("cost", "package_km"):
                start = {"open": choice.is_open, "link": choice.bought[problem.paid]}
                outcome = program.minimise(objective, deadline, nodes=_MOST_TIE_NODES, start=start)
                if outcome.values is not None:
                    choice = read_choice(program, outcome, problem)
                    program.limit(objective, outcome.objective * (1 + TIE))
        allocation = self._fill(choice, budget)
        most_delivered = mean.sum() - max(first.bound, 0.0)
        gap = 1 - allocation.stock.sum() / most_delivered if most_delivered > 0 else 0.0
        return PlannerResult(allocation, max(0.0, gap))

    def _fill(self, choice: SiteSelection, budget: float) -> Allocation:
        problem, mean = self._problem, self._mean
        links, capacity = choice.links(problem), problem.network.capacity
        program = Program(
            lambda: with_earmarks(
                stock_model(problem, choice, capacity), problem, links, mean, may_fall_short=True
            ),
            problem.unit,
        )
        program.limit("cost", budget)
        for objective in ("total_shortage", "cost"):
            program.limit(objective, program.relax(objective).objective * (1 + 1e-12))
        quantity = read_flows(program, program.relax("package_km"), links, mean)
        return allocation_of(problem, choice, quantity.sum(axis=1), quantity)
