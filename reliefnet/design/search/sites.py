"""Which sites to open: the least cost of given needs, and the greatest z for a budget."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.models.highs import EXACT_GAP, Deadline, Program, SolverResult
from reliefnet.design.models.p2 import site_model, with_earmarks
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import CoverageCuts, Earmarks, Needs
from reliefnet.design.search.stock import MOST_ROUNDS, StockProgram, StockSolution

# Costs this close, as a share of their size, are a tie.
TIE = 1e-9
# Where stock is free and unlimited, the safety factor stops here.
FREE_Z = 10.0


@dataclass(frozen=True)
class Effort:
    """How hard a search tries: each program's gap and nodes, and the rounds of new groups."""

    gap: float = EXACT_GAP
    nodes: int = 2**31 - 1
    rounds: int = 6


# For searches whose result is only a starting point or a bound.
ROUGH = Effort(gap=5e-5, nodes=150, rounds=3)


class SiteSearch:
    """Searches for sites. The groups found in one search speed up the next."""

    def __init__(
        self, problem: Problem, needs: Needs, deadline: Deadline, effort: Effort | None = None
    ) -> None:
        self.problem, self.needs, self.deadline = problem, needs, deadline
        self.groups = CoverageCuts(problem.reach, needs)
        self._effort = effort or Effort()
        self._flows = bool(problem.paid.any())

    def cheapest(self, z: float) -> StockSolution | None:
        """The least cost of the needs at `z`, or None if capacity cannot meet them."""
        rejected: list[SiteSelection] = []
        while True:
            choice, bound = self.search(z, rejected)
            if choice is None:
                return None
            if found := StockProgram(self.problem, self.needs, choice).least_cost(z):
                return replace(found, bound=bound)
            # Only the solver's tolerance let these sites through.
            if self.deadline.is_up() or len(rejected) > 10:
                found = StockProgram(self.problem, self.needs, self.problem.everything).least_cost(
                    z
                )
                return replace(found, bound=bound) if found else None
            rejected.append(choice)

    def ceiling(self, budget: float) -> float | None:
        """A z that no plan within the budget exceeds: what it buys if sites and links are free."""
        everything = self.problem.everything
        rebate = everything.cost(self.problem.network)
        return StockProgram(self.problem, self.needs, everything).greatest_z(budget + rebate)

    def safest(self, budget: float, start: SiteSelection) -> tuple[StockSolution, bool] | None:
        """The greatest z within the budget, at least cost, and whether other sites tie with it.

        "Least cost for this z" is a far easier program than "greatest z for this budget". So a
        linear program finds the z of the sites in hand, and cheaper sites for that z must then buy
        a greater one. Once there are none, z is optimal.
        """
        ceiling = self.ceiling(budget)
        if ceiling is None:
            return None
        ceiling = FREE_Z if math.isinf(ceiling) else ceiling
        best = self._stretch(start, budget, ceiling)
        if best is None or best.cost < budget * (1 - TIE):
            # Capacity binds. Jump to sites that are ample, rather than add one at a time.
            ample = self._stretch(self.search(ceiling)[0], budget, ceiling)
            if ample and (best is None or _beats(ample, best)):
                best = ample
        # With free stock, a budget that is all spent does not show that z cannot rise.
        has_free_stock = (self.problem.network.unit_cost == 0).any()
        while best is not None:
            choice, bound = self.search(best.z, [best.choice], best.cost * (1 + TIE))
            rival = self._stretch(choice, budget, ceiling)
            if rival and _beats(rival, best):
                best = rival
                continue
            could_rise = best.cost < budget * (1 - TIE) or (rival and has_free_stock)
            if not (could_rise and (roomier := self._roomier(best, budget, ceiling))):
                return replace(best, bound=min(bound, best.cost)), rival is not None
            best = roomier
        return None

    def has_tie(self, best: StockSolution) -> bool:
        """Whether other sites meet the same needs at the same cost."""
        return self.search(best.z, [best.choice], best.cost * (1 + TIE))[0] is not None

    def _roomier(self, best: StockSolution, budget: float, ceiling: float) -> StockSolution | None:
        """Sites within the budget whose capacity allows a greater z."""
        step = 1e-6
        while (z := best.z + step * (1 + abs(best.z))) < ceiling:
            choice = self.search(z, [best.choice], budget * (1 + TIE))[0]
            if choice is None:
                break
            if (found := self._stretch(choice, budget, ceiling)) and _beats(found, best):
                return found
            step *= 10  # the step was within the solver's tolerance
        return None

    def _stretch(
        self, choice: SiteSelection | None, budget: float, ceiling: float
    ) -> StockSolution | None:
        if choice is None:
            return None
        return StockProgram(self.problem, self.needs, choice).stretch(budget, ceiling)

    def search(
        self, z: float, unlike: Sequence[SiteSelection] = (), cutoff: float = math.inf
    ) -> tuple[SiteSelection | None, float]:
        """The cheapest sites at `z` other than `unlike`, and a bound on their cost."""
        problem, groups = self.problem, self.groups
        everything = problem.everything
        if (everything.is_open == problem.always_open).all() and not problem.paid.any() and unlike:
            return None, cutoff  # there is nothing to choose
        most_stock = np.minimum(problem.network.capacity, problem.reach @ self.needs.most(z))
        program = self._program(z, most_stock, unlike)
        if not len(groups):
            groups.seed(problem.hardest_areas, z)
        effort, rows, bound = self._effort, 0, 0.0

        def settle(solve: Callable[[], SolverResult], rounds: int) -> tuple[SolverResult, bool]:
            """Solve and add groups in turn. Also says whether the last solution neglects none."""
            nonlocal rows, bound
            while True:
                add_group_rows(program, groups.sites[rows:], groups.levels(z)[rows:], most_stock)
                rows, rounds, outcome = len(groups), rounds - 1, solve()
                bound = max(bound, outcome.bound)
                if outcome.values is None or bound > cutoff:
                    return replace(outcome, values=None), True
                stock = outcome.values[program.columns["stock"]]
                if self._flows or not groups.tighten(stock, z):
                    return outcome, True
                if rounds <= 0:
                    return outcome, False

        # In a sparse network new groups keep turning up, and flows settle them all at once.
        exact = isinstance(self.needs, Earmarks)
        relaxed, settled = settle(lambda: program.relax("cost"), MOST_ROUNDS)
        outcome = relaxed
        if relaxed.values is not None and (settled or not exact):
            outcome, settled = settle(
                lambda: program.minimise(
                    "cost", self.deadline, cutoff=cutoff, gap=effort.gap, nodes=effort.nodes
                ),
                effort.rounds,
            )
        if exact and not settled:
            self._flows = True
            return self.search(z, unlike, cutoff)
        if outcome.values is not None:
            return read_choice(program, outcome, problem), bound
        if outcome.finished or cutoff < math.inf:
            return None, bound
        # Out of time. Whatever the fractional solution used is at least enough.
        return read_choice(program, relaxed, problem, above=1e-9), bound

    def _program(self, z: float, most_stock: Floats, unlike: Sequence[SiteSelection]) -> Program:
        problem = self.problem

        def build() -> object:
            m = site_model(problem, most_stock)
            return (
                with_earmarks(m, problem, problem.reach, self.needs.most(z)) if self._flows else m
            )

        program = Program(build, problem.unit)
        if unlike:
            ones = np.array([np.append(old.is_open, old.bought[problem.paid]) for old in unlike])
            columns = np.append(program.columns["open"], program.columns["link"])
            program.add_rows(np.where(ones, -1.0, 1.0), columns, 1.0 - ones.sum(axis=1))
        return program


def add_group_rows(program: Program, sites: Mask, levels: Floats, most_stock: Floats) -> None:
    """Each group's sites hold its level, and enough of them are open to have room for it.

    The count follows from the rest, but stating it saves nearly all the branching.
    """
    sites, levels = sites[levels > 0], levels[levels > 0]
    if len(levels):
        room = np.cumsum(-np.sort(-(sites * most_stock), axis=1), axis=1)
        fewest = 1.0 + (room < levels[:, None] * (1 - TIE)).sum(axis=1)
        program.add_rows(sites, program.columns["stock"], levels)
        program.add_rows(sites, program.columns["open"], fewest)


def read_choice(
    program: Program, outcome: SolverResult, problem: Problem, above: float = 0.5
) -> SiteSelection:
    """The sites and links that a solution of `site_model` uses."""
    assert outcome.values is not None
    bought = np.zeros_like(problem.paid)
    bought[problem.paid] = outcome.values[program.columns["link"]] > above
    return SiteSelection(outcome.values[program.columns["open"]] > above, bought)


def _beats(one: StockSolution, other: StockSolution) -> bool:
    margin = TIE * (1 + abs(other.z))
    cheaper = one.cost < other.cost * (1 - TIE)
    return one.z > other.z + margin or (one.z >= other.z - margin and cheaper)
