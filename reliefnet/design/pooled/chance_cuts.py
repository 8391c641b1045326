"""Cutting planes that enforce the chance of no shortage (9) over a set of scenarios.

This is the branch-and-cut decomposition of Luedtke (2014). Minimum cuts find the groups of areas
that a solution leaves short. Each group is kept with its scenarios sorted by demand, and from then
on its most violated mixing inequality takes one pass over them.
"""

from typing import NamedTuple

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.design.models import p1
from reliefnet.design.models.cuts import fewest_sites
from reliefnet.design.models.highs import Cuts, Program, SolverResult
from reliefnet.design.models.network import read_selection
from reliefnet.design.problem import Problem
from reliefnet.design.search.coverage import closure
from reliefnet.design.tolerances import SOLVER_NOISE, VIOLATION
from reliefnet.scenarios import SAME_CHANCE, Scenarios
from reliefnet.simulation.compiled import compiled
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import shortages

_FEW_CUTS, _MOST_CUTS, _MOST_NEW_GROUPS = 20, 60, 100
# A group without stock is measured against this share of all.
_SOME_STOCK = 0.05


class Ranking(NamedTuple):
    """Group `g` has the entries `first[g]:first[g + 1]`: its scenarios, largest demand first.

    `given_up` is an entry's index in u, and `mass` the probability of it and all larger ones.
    """

    first: Ints
    given_up: Ints
    height: Floats
    mass: Floats


@compiled
def most_violated(
    tails: Ranking, risk: float, stock: Floats, enabled: Floats, given_up: Floats
) -> tuple[Floats, Ints, Ints]:
    """For each group, its most violated mixing inequality: the violation, and its entries' range.

    The scenarios that `risk` lets a plan give up end at `end`, whose demand is always covered.
    Going up from there, `required` is the right-hand side of the best chain that starts at an
    entry; a stack finds the next entry below it that is given up less.
    """
    n = len(tails.first) - 1
    excess, top, end = np.zeros(n), np.zeros(n, np.int64), np.zeros(n, np.int64)
    longest = 1
    for g in range(n):
        longest = max(longest, tails.first[g + 1] - tails.first[g] + 1)
    height, required, level = np.empty(longest), np.empty(longest), np.empty(longest)
    sites = np.empty(len(stock), np.int64)
    for g in range(n):
        first, last = tails.first[g], tails.first[g + 1]
        end[g] = first + np.searchsorted(tails.mass[first:last], risk, "right")
        n_sites = 0
        for i in range(len(stock)):
            if enabled[g, i] > 0:
                sites[n_sites] = i
                n_sites += 1
        height[0] = required[0] = tails.height[end[g]] if end[g] < last else 0.0
        level[0], depth, supply = -1.0, 0, 0.0
        for t in range(end[g], first - 1, -1):
            if t < end[g]:
                u = given_up[tails.given_up[t]]
                while level[depth] >= u:
                    depth -= 1
                depth += 1
                height[depth], level[depth] = tails.height[t], u
                step = (height[depth] - height[depth - 1]) * (1 - u)
                required[depth] = required[depth - 1] + step
            if required[depth] - supply > excess[g]:  # supply only grows with the height
                supply = 0.0
                for i in sites[:n_sites]:
                    supply += min(stock[i], height[depth] * enabled[g, i])
                if required[depth] - supply > max(excess[g], VIOLATION * height[depth]):
                    excess[g], top[g] = required[depth] - supply, t
    return excess, top, end


class ChanceCuts:
    """Cuts for plans whose chance is at least `floor`, which may rise between calls."""

    def __init__(
        self, problem: Problem, losses: list[Scenarios], program: Program, floor: float
    ) -> None:
        self._problem, self._losses, self._program, self.floor = problem, losses, program, floor
        self._tails = Ranking(np.zeros(1, np.int64), np.zeros(0, np.int64), *np.zeros((2, 0)))
        sites = np.arange(len(problem.closed))
        # Binaries (Y, X) × sites: the site that each belongs to.
        self._site_of = np.append(sites, np.nonzero(problem.paid)[0])[:, None] == sites
        # For each group, the binaries (Y, X) that bring a site within its reach.
        self._enablers = np.zeros((0, len(self._site_of)), bool)
        self._known: set[tuple[int, bytes]] = set()
        self._needed = losses[0].demand.max(axis=0) > 0
        # With no stock a minimum cut is everywhere at once, so start around each place.
        around = np.vstack([np.eye(len(self._needed), dtype=bool)[self._needed], problem.reach])
        self._add_groups(0, closure(around, problem.reach)[1])

    def separate(self, point: SolverResult, thorough: bool) -> list[Cuts]:
        """Violated cuts. Only a `thorough` call solves flows, and only if few groups are short."""
        cuts = self._mixing(point)
        if not thorough or (cuts and len(cuts[0].lower) > _FEW_CUTS):
            return cuts
        known = len(self._known)
        single = [
            cut for k in range(len(self._losses)) for cut in self._separate_by_flows(point, k)
        ]
        return (self._mixing(point) if len(self._known) > known else cuts) + single

    def violation(self, point: SolverResult, relative: bool = False) -> Floats:
        """Losses × scenarios: the shortage at the point's stock, or else minus the least slack.

        With `relative`, both are shares of the stock in reach.
        """
        problem, tails, stock = self._problem, self._tails, np.maximum(point["stock"], 0.0)
        enabled = self._per_site(self._enablers * np.append(point["open"], point["link"])) > 0.5
        held = np.repeat(enabled @ stock, np.diff(tails.first))
        scale = held + _SOME_STOCK * (stock.sum() or 1.0) if relative else 1.0
        violation: Floats = np.full(len(point["given_up"]), -np.inf)
        np.maximum.at(violation, tails.given_up, (tails.height - held) / scale)
        violation = violation.reshape(len(self._losses), -1)
        links = read_selection(point, problem).links(problem)
        short = np.array([shortages(stock, links, loss) for loss in self._losses])
        unmet = np.maximum(violation, short / (stock.sum() or 1.0)) if relative else short
        return np.where(short > 0, unmet, np.minimum(violation, 0.0))

    def _per_site(self, values: Floats) -> Floats:
        """Rows of values over (Y, X), summed for each site."""
        n = len(self._problem.closed)
        return values[:, :n] + values[:, n:] @ self._site_of[n:] if values.shape[1] > n else values

    def _mixing(self, point: SolverResult) -> list[Cuts]:
        enabled = self._per_site(self._enablers * np.append(point["open"], point["link"]))
        given_up, tails = point["given_up"], self._tails
        excess, top, end = most_violated(tails, self.risk, point["stock"], enabled, given_up)
        counts = self._cardinality(point, end)
        groups = np.argsort(-excess, kind="stable")[: min(_MOST_CUTS, (excess > 0).sum())]
        if not len(groups):
            return counts
        heights, scenarios = [], []
        for g in groups:
            u = given_up[tails.given_up[top[g] : end[g]]]
            # The inequality takes each scenario that is given up less than all larger ones.
            new_low = np.ones(len(u), bool)
            new_low[1:] = u[1:] < np.minimum.accumulate(u)[:-1]
            chain = top[g] + new_low.nonzero()[0]
            base = tails.height[end[g]] if end[g] < tails.first[g + 1] else 0.0
            heights.append(np.append(tails.height[chain], base))
            scenarios.append(tails.given_up[chain])
        room = self._enablers[groups] * np.array([d[:1] for d in heights])
        supply = self._supply(room, 1.0, point)
        return [p1.mixing_inequalities(self._program, supply, heights, scenarios), *counts]

    def _cardinality(self, point: SolverResult, end: Ints) -> list[Cuts]:
        """The violated cardinality cuts, for the demand that each group must always cover."""
        tails, capacity = self._tails, self._problem.network.capacity
        if np.isinf(capacity).all() or not len(groups := np.flatnonzero(end < tails.first[1:])):
            return []
        sites = self._per_site(self._enablers[groups].astype(float)) > 0
        need = tails.height[end[groups]]
        fewest = fewest_sites(sites, need, np.minimum(capacity, need.max()))
        violated = np.flatnonzero(sites @ point["open"] < fewest - SOLVER_NOISE)[:_MOST_CUTS]
        rows = sites[violated], self._program.columns["open"], fewest[violated]
        return [Cuts(*rows)] if len(violated) else []

    def _supply(self, room: Floats, survival: Floats | float, point: SolverResult) -> Floats:
        """Rows over (I, Y, X): for each site its stock or its `room`, whichever is less now."""
        offered = self._per_site(room * np.append(point["open"], point["link"]))
        by_stock = (survival * point["stock"] <= offered) & ((offered > 0) | (survival == 0))
        return np.hstack([by_stock * survival, room * (~by_stock @ self._site_of.T)])

    def _separate_by_flows(self, point: SolverResult, k: int) -> list[Cuts]:
        """Find the groups that are short after loss `k`, in scenarios not wholly given up."""
        problem, loss, stock = self._problem, self._losses[k], point["stock"]
        kept = 1 - point["given_up"].reshape(len(self._losses), -1)[k]
        rows = np.flatnonzero(kept > SOLVER_NOISE)
        if not len(rows) or (loss.lost_site is not None and stock[loss.lost_site] <= 0):
            return []
        links, claimed = problem.free.copy(), loss.take(rows)
        links[problem.paid] = point["link"] > SOLVER_NOISE
        links = loss.links(links)
        supply = Supply(links, claimed.stock(np.maximum(stock, 0.0)))
        short, scenario, group = supply.short_groups(claimed.demand)
        # Widened as far as the stocked sites allow, a group spans more scenarios and mixes better.
        common = short[np.argsort(-np.bincount(group), kind="stable")[:_MOST_NEW_GROUPS]]
        self._add_groups(k, closure(common, links & (stock > 0)[:, None])[1])
        if loss.survival is None and not problem.paid.any():
            return []
        # Damage and link costs differ from scenario to scenario, which mixing cannot express.
        rows, need = rows[scenario], claimed.demand[scenario] * short[group]
        survival = 1.0 if loss.survival is None else loss.survival[rows]
        terms, total = self._supply(self._room(loss, need), survival, point), need.sum(axis=1)
        excess = kept[rows] - terms @ np.concatenate([stock, point["open"], point["link"]]) / total
        worst = np.argsort(-excess * total, kind="stable")
        if not len(worst := worst[excess[worst] > VIOLATION][:_MOST_CUTS]):
            return []
        heights, scenarios = np.outer(total[worst], [1, 0]), k * len(loss) + rows[worst, None]
        return [p1.mixing_inequalities(self._program, terms[worst], [*heights], [*scenarios])]

    @property
    def risk(self) -> float:
        """The probability that may be given up."""
        return 1 - self.floor + 10 * SAME_CHANCE

    def _room(self, loss: Scenarios, need: Floats) -> Floats:
        """How much of each row of `need` each binary of (Y, X) opens a way to."""
        free, paid = self._problem.free, self._problem.paid
        by_link = need[:, np.nonzero(paid)[1]] * loss.links(paid)[paid]
        return np.hstack([need @ loss.links(free).T, by_link])

    def _add_groups(self, k: int, groups: Mask) -> None:
        loss, tails, enablers = self._losses[k], [self._tails], [self._enablers]
        for group in groups & self._needed:
            if (key := (k, group.tobytes())) in self._known:
                continue
            self._known.add(key)
            enablers.append(self._room(loss, group[None].astype(float)) > 0)
            totals = loss.demand[:, group].sum(axis=1)
            if loss.survival is not None:  # not even the least damaged site's stock all counts
                best = (loss.survival * (self._per_site(enablers[-1]) > 0)).max(axis=1)
                totals = totals / np.where(best > 0, best, 1.0)
            order = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]
            mass = np.cumsum(loss.weights[order])
            n = min(int(np.searchsorted(mass, self.risk, "right")) + 1, len(mass))
            end = tails[-1].first[-1:] + n
            tails.append(Ranking(end, k * len(loss) + order[:n], totals[order[:n]], mass[:n]))
        if len(tails) > 1:
            self._tails = Ranking(*map(np.concatenate, zip(*tails, strict=True)))
            self._enablers = np.concatenate(enablers)
