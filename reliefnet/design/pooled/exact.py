"""P1 solved exactly for a table of scenarios, with one binary for each scenario given up."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.design.models.highs import Deadline, Program, SolverResult
from reliefnet.design.models.p2 import site_model
from reliefnet.design.pooled.needs import Sample
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import closure
from reliefnet.design.search.sites import add_group_rows, read_choice
from reliefnet.simulation.flow import Supply


@dataclass(frozen=True, eq=False)
class Solution:
    """`bound` limits the objective that was solved for."""

    choice: SiteSelection
    stock: Floats
    bound: float


class ScenarioProgram:
    """Plans whose chance, the model's z, is at least `floor` after each of the sample's losses."""

    def __init__(self, problem: Problem, sample: Sample, floor: float) -> None:
        self._problem, self._sample, self._floor = problem, sample, floor
        self._highest = sample.demand.max(axis=0)
        useful = (sample.demand @ problem.reach.T).max(axis=0)
        self._most_stock = np.minimum(problem.network.capacity, useful)
        self._program = Program(lambda: site_model(problem, self._most_stock), problem.unit)
        self._program.set_bounds(self._program.columns["z"], floor - 1e-9, 1.0)
        self._given_up: dict[int, Ints] = {}
        self._known: set[tuple[int, bytes]] = set()

    def solve(self, objective: str, budget: float, deadline: Deadline) -> Solution | None:
        """The best plan for "cost" or "safety", or None if time ran out before any."""
        program = self._program
        program.limit("cost", budget)
        while (outcome := program.relax(objective)).values is not None:
            if not self._tighten(outcome.values, met_below=0.999) or deadline.is_up():
                break
        best = None
        while (outcome := program.minimise(objective, deadline)).values is not None:
            best = outcome
            if not self._tighten(outcome.values, met_below=0.5):
                break
        return None if best is None else self._settle(best)

    def _settle(self, best: SolverResult) -> Solution | None:
        """With the binaries fixed, find stock that owes nothing to the solver's tolerances."""
        assert best.values is not None
        program = self._program
        binaries = np.concatenate(
            [program.columns["open"], program.columns["link"], *self._given_up.values()]
        )
        binaries = binaries[binaries < len(best.values)]
        fixed = np.round(best.values[binaries])
        program.set_bounds(binaries, fixed, fixed)
        while (outcome := program.relax("cost")).values is not None:
            if not self._tighten(outcome.values, met_below=1e-9):
                choice = read_choice(program, outcome, self._problem)
                stock = outcome.values[program.columns["stock"]]
                stock = np.where(choice.is_open & (stock > 1e-11 * stock.sum()), stock, 0.0)
                return Solution(choice, stock, best.bound)
        return None

    def _tighten(self, values: Floats, met_below: float) -> bool:
        """Add the groups that are short in scenarios that the solution claims to meet."""
        problem, program, sample = self._problem, self._program, self._sample
        stock, links = values[program.columns["stock"]], problem.free.copy()
        links[problem.paid] = values[program.columns["link"]] > 0.5
        before = len(self._known)
        for k, loss in enumerate(sample.losses):
            if loss.site is not None and stock[loss.site] <= 0:
                continue
            claimed = values[self._given_up[k]] < met_below if k in self._given_up else slice(None)
            short = Supply(loss.apply(links), stock).short_groups(sample.demand[claimed])[0]
            for group in closure(short, loss.apply(links))[1] & (self._highest > 0):
                if (key := (k, group.tobytes())) not in self._known:
                    self._known.add(key)
                    self._require(k, group)
        return len(self._known) > before

    def _require(self, k: int, group: Mask) -> None:
        """The group's supply covers its total in every scenario that is not given up.

        Totals up to the floor's quantile are always covered. Above it, a step of the sorted
        totals is dropped only if all larger ones are given up: far tighter than a big M.
        """
        program, sample = self._program, self._sample
        totals = sample.demand @ group.astype(float)
        base = sample.quantile(totals, self._floor)
        above = np.argsort(-totals, kind="stable")[: (totals > base).sum()]
        heights = np.append(totals[above], base)
        supply = self._supply(k, group, base)
        n = len(above)
        dropped = program.add_columns(np.zeros(n), np.ones(n))
        row = np.append(np.ones(len(supply)), -np.diff(heights))
        program.add_rows(row[None], np.append(supply, dropped), heights[:1])
        given_up = self._binaries(k)[above]
        if n:
            _at_most(program, dropped, given_up)
            _at_most(program, dropped[1:], dropped[:-1])

    def _supply(self, k: int, group: Mask, base: float) -> Ints:
        """Variables that add up to the stock within the group's reach."""
        problem, program, loss = self._problem, self._program, self._sample.losses[k]
        free = loss.apply(problem.free) @ group
        for_sale = loss.apply(problem.paid) & group & ~free[:, None]
        sellers = np.flatnonzero(for_sale.any(axis=1))
        sites = free | for_sale.any(axis=1)
        add_group_rows(program, sites[None], np.array([base]), self._most_stock)
        # A site with only costly links to the group counts as far as links are bought.
        counted = program.add_columns(
            np.zeros(len(sellers)), self._most_stock[sellers], quantity=True
        )
        if len(sellers):
            site, area = np.nonzero(problem.paid)
            room = (site == sellers[:, None]) * for_sale[site, area] * self._highest[area]
            columns = np.append(program.columns["link"], counted)
            program.add_rows(
                np.hstack([room, -np.eye(len(sellers))]), columns, np.zeros(len(sellers))
            )
            _at_most(program, counted, program.columns["stock"][sellers])
        return np.append(program.columns["stock"][free], counted)

    def _binaries(self, k: int) -> Ints:
        if k not in self._given_up:
            program, weights = self._program, self._sample.weights
            given_up = program.add_columns(
                np.zeros_like(weights), np.ones_like(weights), binary=True
            )
            columns = np.append(given_up, program.columns["z"])
            program.add_rows(np.append(weights, 1.0)[None], columns, np.array([-math.inf]), 1.0)
            self._given_up[k] = given_up
        return self._given_up[k]


def _at_most(program: Program, smaller: Ints, larger: Ints) -> None:
    if n := len(smaller):
        matrix = sparse.hstack([sparse.eye_array(n), -sparse.eye_array(n)])
        program.add_rows(matrix, np.append(larger, smaller), np.zeros(n))
