"""Choosing sites by MIP: the cheapest for given demand, or the safest within a budget.

Safety is the factor z of the paper's P2.

`SiteSearch.safest` explains how the second is proven optimal.
"""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.cuts import add_coverage_cuts, add_no_good_cuts
from reliefnet.design.models.highs import Program, SolverResult
from reliefnet.design.models.network import read_selection, site_form
from reliefnet.design.models.p2 import earmark_form
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import CoverageCuts, Earmarks, Needs
from reliefnet.design.search.proofs import proofs_of
from reliefnet.design.search.stock import StockProgram, StockSolution
from reliefnet.design.tolerances import EXACT_GAP, SOLVER_NOISE, TIE

log = logging.getLogger(__name__)
# Where stock is free and unlimited, the safety factor stops here.
FREE_Z = 10.0
_MOST_REJECTED = 10


@dataclass(frozen=True)
class MipLimits:
    """Each MIP's gap and node limit, and the rounds of new cuts."""

    gap: float = EXACT_GAP
    nodes: int = 2**31 - 1
    rounds: int = 6


EXACT = MipLimits()
# For searches whose result is only a starting point or a bound.
ROUGH = MipLimits(gap=5e-5, nodes=150, rounds=3)


class SiteSearch:
    """Mixed-integer searches over sites and links, which share one pool of coverage cuts."""

    def __init__(
        self, problem: Problem, needs: Needs, deadline: Deadline, limits: MipLimits = EXACT
    ) -> None:
        self.problem, self.needs, self.deadline, self._limits = problem, needs, deadline, limits
        # Hall's condition over sites alone cannot tell which links are bought.
        self.cuts = CoverageCuts(problem.reach, needs, by_flows=bool(problem.paid.any()))

    def cheapest(self, z: float) -> StockSolution | None:
        """The least cost of the needs at `z`, or None if capacity cannot meet them."""
        rejected: list[SiteSelection] = []
        while True:
            selection, bound = self.search(z, rejected)
            if selection is None:
                return None
            if found := self._stock(selection).least_cost(z):
                return replace(found, bound=bound)
            # Only the MIP's tolerance let these sites through.
            if self.deadline.is_up() or len(rejected) > _MOST_REJECTED:
                found = self._stock(self.problem.everything).least_cost(z)
                return replace(found, bound=bound) if found else None
            rejected.append(selection)

    def ceiling(self, budget: float) -> float | None:
        """An upper bound on z: what the budget would buy if sites and links were free."""
        everything = self.problem.everything
        return self._stock(everything).greatest_z(budget + everything.cost(self.problem.network))

    def safest(self, budget: float, *starts: SiteSelection) -> tuple[StockSolution, bool] | None:
        """The greatest z within the budget, at least cost, and whether other sites tie with it.

        "Least cost for this z" is a far easier MIP than "greatest z for this budget", so this is a
        parametric search in the manner of Dinkelbach (1967):

        1. An LP gives z*, the greatest z of the incumbent sites, and their cost C* at z*.
        2. A MIP, with a no-good cut on the incumbent, looks for sites that meet z* for at most C*.
           Cheaper ones have money left to raise z, and become the incumbent.
        3. If capacity rather than money stopped z, a MIP looks for sites that meet a slightly
           greater z within the budget.

        Proof of optimality: least cost never falls as z rises. So sites that reached a greater z
        within the budget would meet z* for less than the budget, and step 2 would find them if C*
        is the whole budget, or else step 3 (which also runs on a tie, if some stock is free). So
        when neither finds better sites, z* is optimal, unless the deadline cut a MIP short.

        The first incumbent is the best of the `starts`, up to the first that can spend the budget.
        """

        @cache
        def ceiling() -> float | None:
            return FREE_Z if (z := self.ceiling(budget)) == math.inf else z

        # With free stock, a budget that is all spent does not show that z cannot rise.
        has_free_stock = (self.problem.network.unit_cost == 0).any()
        # Otherwise money bounds z, and the ceiling, the largest LP here, is seldom needed.
        grows = isinstance(self.needs, Earmarks) and self.needs.slope.any()
        if (top := math.inf if grows and not has_free_stock else ceiling()) is None:
            return None
        best = None
        for start in starts:
            if (found := self._max_z(start, budget, top)) and (not best or _beats(found, best)):
                best = found
            if best and best.cost >= budget * (1 - TIE):
                break
        else:
            # Capacity binds. Jump to sites that are ample, rather than add one at a time.
            if (most := ceiling()) is None:
                return None
            ample = self._max_z(self.search(most)[0], budget, top)
            if ample and (best is None or _beats(ample, best)):
                best = ample
        while best is not None:
            log.info("incumbent: z = %.6f at a cost of %.2f", best.z, best.cost)
            selection, bound = self.search(best.z, [best.selection], best.cost * (1 + TIE))
            rival = self._max_z(selection, budget, top)
            if rival and _beats(rival, best):
                best = rival
                continue
            could_rise = best.cost < budget * (1 - TIE) or (rival and has_free_stock)
            if not (could_rise and (roomier := self._roomier(best, budget, ceiling() or 0.0))):
                return replace(best, bound=min(bound, best.cost)), rival is not None
            best = roomier
        return None

    def has_tie(self, best: StockSolution) -> bool:
        """Whether other sites meet the same needs at the same cost."""
        return self.search(best.z, [best.selection], best.cost * (1 + TIE))[0] is not None

    def search(
        self, z: float, unlike: Sequence[SiteSelection] = (), cutoff: float = math.inf
    ) -> tuple[SiteSelection | None, float]:
        """The cheapest sites at `z` other than `unlike`, and a lower bound on their cost.

        Cuts are generated on the LP relaxation first, where a round is cheap, and then on the MIP.
        The sites are None if none cost `cutoff` or less, or if none were found in time.
        """
        problem = self.problem
        fixed = (problem.everything.is_open == problem.always_open).all() and not problem.paid.any()
        if fixed and unlike:
            return None, cutoff
        if len(unlike) != 1 or cutoff == math.inf or not isinstance(self.needs, Earmarks):
            return self._search(z, unlike, cutoff)
        proofs = proofs_of(problem)
        claim = self.needs.most(z), self._shortage(z), unlike[0], cutoff
        if proofs.rule_out(*claim):
            return None, cutoff
        selection, bound = self._search(z, unlike, cutoff)
        if selection is None and bound >= cutoff * (1 - EXACT_GAP) and not self.deadline.cut_short:
            proofs.add(*claim)
        return selection, bound

    def _shortage(self, z: float) -> float:
        """How much of the needs at `z` may go unmet."""
        return 0.0

    def _program(self, z: float, need: Floats, most_stock: Floats) -> Program:
        problem, by_flows = self.problem, self.cuts.by_flows
        form = earmark_form(problem, need) if by_flows else site_form(problem, most_stock)
        return Program(form, problem.unit)

    def _search(
        self, z: float, unlike: Sequence[SiteSelection], cutoff: float
    ) -> tuple[SiteSelection | None, float]:
        problem, cuts, limits = self.problem, self.cuts, self._limits
        most_stock = problem.useful_stock(need := self.needs.most(z))
        program = self._program(z, need, most_stock)
        if unlike:
            add_no_good_cuts(program, np.array([old.binaries(problem) for old in unlike]))
        if not len(cuts):
            cuts.seed(problem.hardest_areas, z)
        rows, bound = 0, 0.0

        def solve(integer: bool) -> SolverResult:
            nonlocal rows, bound
            add_coverage_cuts(program, cuts.sites[rows:], cuts.levels(z)[rows:], most_stock)
            if integer:
                result = program.minimise("cost", self.deadline, cutoff, limits.gap, limits.nodes)
            else:
                result = program.relax("cost", self.deadline)
            rows, bound = len(cuts), max(bound, result.bound)
            return SolverResult(bound, result.finished) if bound > cutoff else result

        relaxed = cuts.generate(partial(solve, integer=False), z)
        result = relaxed and cuts.generate(partial(solve, integer=True), z, limits.rounds)
        if relaxed is None or result is None:
            return self._search(z, unlike, cutoff)  # now by flows
        if result:
            return read_selection(result, problem), bound
        if result.finished or cutoff < math.inf:
            return None, bound
        # Out of time. Rounding the relaxation up is feasible, and so is opening everything.
        return read_selection(relaxed, problem, above=TIE) if relaxed else problem.everything, bound

    def _roomier(self, best: StockSolution, budget: float, ceiling: float) -> StockSolution | None:
        """Sites within the budget whose capacity allows a greater z."""
        step = SOLVER_NOISE
        while (z := best.z + step * (1 + abs(best.z))) < ceiling:
            if (selection := self.search(z, [best.selection], budget * (1 + TIE))[0]) is None:
                break
            if (found := self._max_z(selection, budget, ceiling)) and _beats(found, best):
                return found
            step *= 10  # the step was within the solver's tolerance
        return None

    def _max_z(
        self, sites: SiteSelection | None, budget: float, top: float
    ) -> StockSolution | None:
        return self._stock(sites).max_z_for_budget(budget, top) if sites else None

    def _stock(self, selection: SiteSelection) -> StockProgram:
        return StockProgram(self.problem, self.needs, selection)


def _beats(one: StockSolution, other: StockSolution) -> bool:
    margin = TIE * (1 + abs(other.z))
    cheaper = one.cost < other.cost * (1 - TIE)
    return one.z > other.z + margin or (one.z >= other.z - margin and cheaper)
