"""The deterministic model of section 5.2: the least total shortage against mean demand."""

import numpy as np

from reliefnet.demand.draws import Draws
from reliefnet.design.assignment import earmark, layout_of, nearest_of_ties, read_flows
from reliefnet.design.base_budget import bare_plan, base_plan
from reliefnet.design.groups import Earmarks
from reliefnet.design.model import site_model, stock_model, with_earmarks
from reliefnet.design.problem import Choice, Design, Layout, Problem
from reliefnet.design.siting import TIE, Siting, read_choice
from reliefnet.design.solver import Clock, Program
from reliefnet.design.targets import least_that_reaches, unreachable
from reliefnet.errors import ImpossibleError
from reliefnet.simulation.score import simulate

_MOST_TIE_NODES = 200


class Deterministic:
    """Plans for mean demand alone."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self._problem, self._clock = problem, clock
        self._mean = problem.demand.mean

    def for_budget(self, budget: float) -> Design:
        problem = self._problem
        try:
            base = base_plan(problem, None, self._clock)
        except ImpossibleError:  # capacity is short, which this model allows
            return self._least_shortage(budget)
        if budget < base.cost * (1 - TIE):
            return self._least_shortage(budget)
        siting = Siting(problem, Earmarks.fixed(self._mean), self._clock)
        choice = nearest_of_ties(siting, base) if siting.has_tie(base) else base.choice
        return Design(earmark(problem, choice, self._mean), base.gap)

    def for_target(self, target: float, draws: Draws) -> Design:
        problem, clock = self._problem, self._clock

        def attempt(budget: float) -> tuple[float, Design]:
            design = self.for_budget(budget)
            return simulate(
                design.layout.stock, problem.usable(design.layout), draws
            ).chance, design

        high = base_plan(problem, None, clock).cost
        chance, design = attempt(high)
        if chance < target:
            raise unreachable(problem, target, chance, draws, "it never buys beyond mean demand")
        return least_that_reaches(
            attempt, target, bare_plan(problem, clock).cost, high, design, clock
        )

    def _least_shortage(self, budget: float) -> Design:
        problem, mean, clock = self._problem, self._mean, self._clock
        most_stock = np.minimum(problem.network.capacity, problem.reach @ mean)
        program = Program(
            lambda: with_earmarks(
                site_model(problem, most_stock), problem, problem.reach, mean, may_fall_short=True
            ),
            problem.unit,
        )
        program.limit("cost", budget)
        first = program.minimise("total_shortage", clock)
        if first.values is None:
            choice = bare_plan(problem, clock).choice
        else:
            choice = read_choice(program, first, problem)
            program.limit("total_shortage", first.objective + TIE * mean.sum())
            for objective in ("cost", "package_km"):
                start = {"open": choice.is_open, "link": choice.bought[problem.paid]}
                outcome = program.minimise(objective, clock, nodes=_MOST_TIE_NODES, start=start)
                if outcome.values is not None:
                    choice = read_choice(program, outcome, problem)
                    program.limit(objective, outcome.objective * (1 + TIE))
        layout = self._fill(choice, budget)
        most_delivered = mean.sum() - max(first.bound, 0.0)
        gap = 1 - layout.stock.sum() / most_delivered if most_delivered > 0 else 0.0
        return Design(layout, max(0.0, gap))

    def _fill(self, choice: Choice, budget: float) -> Layout:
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
        return layout_of(problem, choice, quantity.sum(axis=1), quantity)
