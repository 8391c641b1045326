"""P1 solved exactly for a table of scenarios, by constraint generation on `models.p1`."""

import logging
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.deadline import Deadline
from reliefnet.design.models import p1
from reliefnet.design.models.cuts import add_coverage_cuts
from reliefnet.design.models.highs import Program, SolverResult
from reliefnet.design.models.network import read_selection, site_model
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import closure
from reliefnet.design.tolerances import RESIDUE, TIE
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply

log = logging.getLogger(__name__)
# The relaxation is cut off in every scenario that it has not all but given up.
_NEARLY_GIVEN_UP = 0.999


@dataclass(frozen=True, eq=False)
class Solution:
    """`bound` is the dual bound of the objective that was solved for."""

    selection: SiteSelection
    stock: Floats
    bound: float


class ScenarioProgram:
    """Plans whose chance is at least `floor` after each of the `losses`."""

    def __init__(self, problem: Problem, losses: list[Scenarios], floor: float) -> None:
        self._problem, self._losses, self._floor = problem, losses, floor
        demand, weights = losses[0].demand, losses[0].weights
        self._highest = demand.max(axis=0)
        most = np.minimum(problem.network.capacity, (demand @ problem.reach.T).max(axis=0))
        self._program = Program(
            lambda: p1.with_chance_constraint(
                site_model(problem, most), weights, len(losses), floor
            ),
            problem.unit,
        )
        self._most_stock = most
        self._given_up = self._program.columns["given_up"].reshape(len(losses), -1)
        self._known: set[tuple[int, bytes]] = set()

    def solve(self, objective: str, budget: float, deadline: Deadline) -> Solution | None:
        """The best plan for "cost" or "responsiveness", or None if time ran out before any.

        Sets of areas are added until the relaxation violates none, and then until the integer
        solution violates none. Each model is a relaxation of P1, so its bound holds for P1.
        """
        program, best = self._program, None
        program.limit("cost", budget)
        while result := program.relax(objective):
            if not self._add_violated_cuts(result, _NEARLY_GIVEN_UP) or deadline.is_up():
                break
        while result := program.minimise(objective, deadline):
            best = result
            log.info("P1: %s with %d sets of areas", objective, len(self._known))
            if not self._add_violated_cuts(result, 0.5):
                break
        return None if best is None else self._polish(best)

    def _polish(self, best: SolverResult) -> Solution | None:
        """Fix the binaries, and find the cheapest stock by an LP, free of the MIP's tolerances."""
        program = self._program
        for name in ("open", "link", "given_up"):
            program.set_bounds(program.columns[name], best[name].round(), best[name].round())
        while result := program.relax("cost"):
            if not self._add_violated_cuts(result, TIE):
                selection, stock = read_selection(result, self._problem), result["stock"]
                stock = np.where(selection.is_open & (stock > RESIDUE * stock.sum()), stock, 0.0)
                return Solution(selection, stock, best.bound)
        return None

    def _add_violated_cuts(self, result: SolverResult, met_below: float) -> bool:
        """Separate (9) by a minimum cut in each scenario whose u is below `met_below`."""
        problem, stock, before = self._problem, result["stock"], len(self._known)
        links = problem.free | read_selection(result, problem).bought
        claimed = result["given_up"].reshape(self._given_up.shape) < met_below
        for k, loss in enumerate(self._losses):
            if loss.lost_site is not None and stock[loss.lost_site] <= 0:
                continue
            short = Supply(loss.links(links), stock).short_groups(loss.demand[claimed[k]])[0]
            for group in closure(short, loss.links(links))[1] & (self._highest > 0):
                if (key := (k, group.tobytes())) not in self._known:
                    self._known.add(key)
                    self._require(k, group)
        return len(self._known) > before

    def _require(self, k: int, group: Mask) -> None:
        """Add (9) for one set of areas, after loss `k`."""
        problem, program, loss = self._problem, self._program, self._losses[k]
        totals = loss.demand @ group.astype(float)
        base = loss.quantile(totals, self._floor)
        free = loss.links(problem.free) @ group
        for_sale = loss.links(problem.paid) & group & ~free[:, None]
        sites = free | for_sale.any(axis=1)
        add_coverage_cuts(program, sites[None], np.array([base]), self._most_stock)
        linked = p1.add_linked_stock(
            program, problem.paid, for_sale * self._highest, self._most_stock
        )
        supply = np.append(program.columns["stock"][free], linked)
        p1.add_mixing_inequality(program, supply, totals, base, self._given_up[k])
