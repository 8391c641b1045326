"""Divide safety stock among chosen warehouses, minimising a smooth estimate of shortage risk.

The sampled chance is a step function of the stock, with one step for each draw. `tails` smooths it,
so that sequential quadratic programming (SLSQP; Kraft 1988) can solve

    for a target:  min Σ h_i I_i   subject to   logit chance_k(I) >= logit target
    for a budget:  max t           subject to   logit chance_k(I) >= t,  Σ h_i I_i <= money left

over every loss k. The groups that the chance is taken over are generated from minimum cuts, between
solves. Each group so ends with the protection that it is worth, rather than one z for all.
"""

import math
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask, distinct_rows
from reliefnet.design.deadline import Deadline
from reliefnet.design.pooled.tails import Tails
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import closure
from reliefnet.design.tolerances import FEASIBILITY, RESIDUE, SOLVER_NOISE
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import relevant_losses

_ROUNDS = 8
_ITERATIONS = 60
_PROBES = 5_000
_MOST_NEW_GROUPS = 60
# Groups that would explain less than this share of the failures are not worth another round.
_NEGLIGIBLE = 0.01
# SLSQP's tolerance, in standard deviations. Finer changes are lost in the sampling error.
_PRECISION = 1e-4
# A group whose stock is more standard deviations above its mean than this cannot bind.
_SLACK_SDS = 5
_FIRST_STEP = 1e-3
_MOST_FACTOR = 1e6


@dataclass(frozen=True)
class _Rows:
    """One situation's groups, and which of the open sites reach each."""

    groups: Ints
    sites: Floats


class Reserve:
    """The nonlinear program of one selection of sites and links."""

    def __init__(
        self, problem: Problem, losses: list[Scenarios], tails: Tails, sites: SiteSelection
    ) -> None:
        self._problem, self._sample, self._tails, self._selection = problem, losses[0], tails, sites
        self._open, links = np.flatnonzero(sites.is_open), sites.links(problem)
        losses = relevant_losses(losses, sites.is_open.astype(float))
        self._situations = [loss.links(links)[self._open] for loss in losses]
        self._rows = [_Rows(np.empty(0, np.int64), np.empty((0, len(self._open))))] * len(losses)
        self._price = problem.network.unit_cost[self._open]
        self._most = problem.useful_stock(self._sample.demand.max(axis=0), links)[self._open]
        tails.make_room()
        for k in range(len(self._situations)):
            singles = np.eye(links.shape[1], dtype=bool)[problem.hardest_areas]
            self._add(k, np.vstack([np.ones(links.shape[1], bool), singles[:_MOST_NEW_GROUPS]]))

    def cheapest(self, start: Floats, target: float, deadline: Deadline) -> Floats:
        """The least costly stock whose smoothed chance reaches the target."""
        return self._optimise(start, target, None, deadline)

    def safest(self, start: Floats, chance: float, budget: float, deadline: Deadline) -> Floats:
        """The safest stock within the budget, from a start with the given chance."""
        for_stock = budget - self._selection.cost(self._problem.network)
        return self._optimise(start, 0.9 * chance, for_stock, deadline)

    def _optimise(
        self, start: Floats, chance: float, budget: float | None, deadline: Deadline
    ) -> Floats:
        stock = start[self._open]
        self._add_violated_groups(stock)
        for _ in range(_ROUNDS):
            if deadline.is_up():
                break
            stock = self._descend(stock, chance, budget, deadline)
            if not self._add_violated_groups(stock):
                break
        if budget is not None and self._price @ stock > budget:
            stock = stock * max(budget, 0.0) / (self._price @ stock)
        placed = np.zeros_like(start)
        placed[self._open] = stock
        return placed

    def _odds(self, stock: Floats, widths: list[Floats]) -> tuple[Floats, Floats]:
        """The log-odds that nobody runs short in each situation, and their gradients."""
        floor = 0.1 / len(self._sample)
        odds, gradients = [], []
        for rows, width in zip(self._rows, widths, strict=True):
            risk, slope = self._tails.smooth_risk(rows.groups, rows.sites @ stock, width)
            safe, risk = max(1 - risk, 0.0) + floor, risk + floor
            odds.append(math.log(safe / risk))
            gradients.append(-(slope @ rows.sites) * (1 / safe + 1 / risk))
        return np.array(odds), np.array(gradients)

    def _linear_part(self, start: Floats, chance: float) -> tuple[Floats, Floats, Floats]:
        """Each site's step size, and `slack + matrix @ x >= 0` over x = (steps from `start`, t).

        The rows say that each group alone has the chance. The joint constraint implies that, but
        it has no gradient where the chance is 0, and these keep the search away from there.
        """
        tails = self._tails
        groups = np.concatenate([rows.groups for rows in self._rows])
        sites = np.vstack([rows.sites for rows in self._rows])
        sd = np.maximum(tails.sd[groups], SOLVER_NOISE * self._problem.unit)
        # A site's stock matters on the scale of the smallest group that depends on it.
        nearly_binding = sites @ start - tails.mean[groups] < _SLACK_SDS * sd
        scale = np.where(sites.T * nearly_binding * tails.sd[groups] > 0, sd, sd.max()).min(axis=1)
        least = {g: tails.quantile(g, chance) for g in set(groups.tolist())}
        holders, row_of = distinct_rows(sites > 0)
        floors, widths = np.zeros(len(holders)), np.zeros(len(holders))
        np.maximum.at(floors, row_of, [least[g] for g in groups.tolist()])
        np.maximum.at(widths, row_of, sd)
        matrix = np.column_stack([holders * scale, np.zeros(len(holders))]) / widths[:, None]
        return scale, matrix, (holders @ start - floors) / widths

    def _descend(
        self, start: Floats, chance: float, budget: float | None, time: Deadline
    ) -> Floats:
        """One SLSQP solve of the module's program, for the groups found so far."""
        from scipy.optimize import minimize  # slow to import, and only needed here

        scale, matrix, slack = self._linear_part(start, chance)
        width = cache(partial(self._tails.width, chance=chance))
        widths = [np.array([width(g) for g in rows.groups.tolist()]) for rows in self._rows]
        price = self._price * scale
        price_unit = price.max() or 1.0
        if budget is None:
            goal = np.append(price / price_unit, 0.0)
            n = len(self._sample)
            aim = min(max(chance, 1 / (n + 1)), n / (n + 1))
            first = math.log(aim / (1 - aim))
            odds_bounds: tuple[float | None, float | None] = (first, first)
        else:
            goal = np.append(np.zeros_like(price), -1.0)
            matrix = np.vstack([matrix, np.append(-price / price_unit, 0.0)])
            slack = np.append(slack, (budget - self._price @ start) / price_unit)
            first, odds_bounds = float(self._odds(start, widths)[0].min()), (None, None)

        last: dict[bytes, tuple[Floats, Floats]] = {}

        def constraints(x: Floats) -> tuple[Floats, Floats]:
            if (key := x.tobytes()) not in last:
                odds, gradients = self._odds(start + scale * x[:-1], widths)
                jacobian = np.column_stack([gradients * scale, -np.ones(len(odds))])
                last.clear()
                values = np.append(odds - x[-1], slack + matrix @ x)
                last[key] = values, np.vstack([jacobian, matrix])
            return last[key]

        def stop_in_time(x: Floats) -> None:
            if time.is_up():
                raise StopIteration

        result = minimize(
            lambda x: (goal @ x, goal.copy()),
            np.append(np.zeros_like(start), first),
            jac=True,
            method="SLSQP",
            callback=stop_in_time,
            bounds=[*zip(-start / scale, (self._most - start) / scale, strict=True), odds_bounds],
            constraints={
                "type": "ineq",
                "fun": lambda x: constraints(x)[0],
                "jac": lambda x: constraints(x)[1],
            },
            options={"maxiter": _ITERATIONS, "ftol": _PRECISION},
        )
        stock = np.clip(start + scale * result.x[:-1], 0.0, self._most)
        finite = np.isfinite(stock).all()
        return np.where(stock > _PRECISION * scale, stock, 0.0) if finite else start

    def _add_violated_groups(self, stock: Floats) -> bool:
        """Add the groups behind failures, and say whether they were enough to matter."""
        demand, matters = self._sample.demand[:_PROBES], False
        for k, links in enumerate(self._situations):
            short, _, occurrence = Supply(links, stock).short_groups(demand)
            counts = np.bincount(occurrence, minlength=len(short))
            common = np.argsort(-counts, kind="stable")[: 5 * _MOST_NEW_GROUPS]
            new = self._add(k, short[common])
            matters |= counts[common][new].sum() > max(2, _NEGLIGIBLE * counts.sum())
        return matters

    def _add(self, k: int, groups: np.ndarray) -> list[int]:
        rows, new = self._rows[k], list[int]()
        numbers = rows.groups.tolist()
        sites, areas = closure(groups, self._situations[k])
        for index, group in enumerate(areas):
            if len(new) == _MOST_NEW_GROUPS:
                break
            if (g := self._tails.number(group)) is not None and g not in numbers:
                numbers.append(g)
                new.append(index)
        self._rows[k] = _Rows(np.array(numbers, np.int64), np.vstack([rows.sites, sites[new]]))
        return new


def least_factor(
    stock: Floats, capacity: Floats, links: Mask, scenarios: Scenarios, target: float, low: float
) -> float | None:
    """The least factor from `low` up at which `min(factor × stock, capacity)` reaches the target.

    Exponential search, then bisection. More stock never fails a draw that less has met, so
    each step retests only the undecided ones.
    """

    def fails(factor: float, demand: Floats) -> Mask:
        held = np.minimum(factor * stock, capacity)
        return Supply(scenarios.links(links), held).shortage(demand) > 0

    failed_at_low = ((block, fails(low, block.demand)) for block in scenarios.blocks())
    kept = [(block.weights[at], block.demand[at]) for block, at in failed_at_low]
    weights, demand = (np.concatenate(part) for part in zip(*kept, strict=True))
    allowed = 1 - target + RESIDUE
    if weights.sum() <= allowed:
        return low
    high, step = np.inf, _FIRST_STEP
    while high - low > FEASIBILITY * low:
        factor, step = (low + step if np.isinf(high) else (low + high) / 2), 2 * step
        if factor > _MOST_FACTOR:
            return None
        failed = fails(factor, demand)
        if (risk := weights[failed].sum()) <= allowed:
            high, allowed, undecided = factor, allowed - risk, ~failed
        else:
            low, undecided = factor, failed
        weights, demand = weights[undecided], demand[undecided]
    return float(high) * (1 + FEASIBILITY)
