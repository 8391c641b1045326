"""The one move of an item, from a site to another, that gains the most.

What is served is concave in the stock, and the minimum cut of any simulated stock bounds it from
above for all others. So only the candidate with the highest bound is simulated, until none is left
above the best so far: Kelley's cutting-plane method (1960), over a list of candidates.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliefnet.arrays import Floats, Ints
from reliefnet.case.network import great_circle_km
from reliefnet.design.problem import Problem
from reliefnet.design.search.benders import scenario_groups
from reliefnet.design.tolerances import RESIDUE
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply

# The shares of the most that can be moved between two sites which are tried first.
_SHARES = np.array([1 / 256, 1 / 64, 1 / 32, 1 / 16, *np.arange(1, 9) / 8])
# The chosen pair's amount is then settled on ever finer grids of this many points.
_POINTS = 129
# These bound the memory and time of one search on a large network.
_GROUPS, _MOST_PAIRS, _MOST_SIMULATIONS = 64, 2_000, 80
# The charge for moving a unit 1,000 km, in units served. It only breaks ties.
_EFFORT = 1e-7


class Transfer(NamedTuple):
    """`quantity` whole items, from the site `source` to the site `target`."""

    source: int
    target: int
    quantity: float


class _Cut(NamedTuple):
    """For each group of scenarios and any stock I,  served <= `height` + `slopes` · I."""

    height: Floats
    slopes: Floats


@dataclass
class MoveSearch:
    problem: Problem
    scenarios: Scenarios

    def __post_init__(self) -> None:
        sites, scenarios = self.problem.network.sites, self.scenarios
        groups = scenario_groups(self.problem, scenarios, _GROUPS)
        self._weights = (groups == np.arange(groups.max() + 1)[:, None]) * scenarios.weights
        self._need = self._weights @ scenarios.demand.sum(axis=1)
        self._survival = scenarios.stock(np.ones(len(sites)))
        self._reach = self.problem.reach.T.astype(float)
        self._effort = _EFFORT * (1 + np.nan_to_num(great_circle_km(sites, sites)) / 1000)

    def best(self, held: Floats, count: float, spare: Floats, room: Floats) -> Transfer | None:
        """The best move, or None if none gains. A unit of stock holds `count` of the item.

        Each site has `held` of it, may give up to `spare` and may take up to `room`, in items.
        """
        worth = held / count
        cuts = [self._cut(worth)]
        slope, most = cuts[0].slopes.sum(axis=0), np.minimum(spare[:, None], room)
        promise = (slope - slope[:, None]) * most
        order = np.argsort(-promise, axis=None, kind="stable")
        pairs = order[: min(int((promise > 0).sum()), _MOST_PAIRS)]
        amounts = np.ceil(most.ravel()[pairs, None] * _SHARES)
        source, target = np.divmod(pairs.repeat(len(_SHARES)), len(held))
        if (at := self._argmax(worth, cuts, source, target, amounts.ravel() / count)) is None:
            return None
        grid, point = amounts[at // len(_SHARES)], at % len(_SHARES)
        source, target = np.full(_POINTS, source[at]), np.full(_POINTS, target[at])
        while True:
            amount = grid[point]
            low = grid[grid < amount].max(initial=0.0) + 1
            high = grid[grid > amount].min(initial=most[source[0], target[0]] + 1) - 1
            if low >= high:
                break
            grid = np.unique(np.append(np.linspace(low, high, _POINTS - 1).round(), amount))
            finer = self._argmax(
                worth, cuts, source[: len(grid)], target[: len(grid)], grid / count
            )
            if finer is None:
                break
            point = finer
            if len(grid) > high - low:
                amount = grid[point]
                break
            grid = np.concatenate([grid, [low - 1, high + 1]])
        return Transfer(int(source[0]), int(target[0]), float(amount))

    def _argmax(
        self, worth: Floats, cuts: list[_Cut], source: Ints, target: Ints, units: Floats
    ) -> int | None:
        """The candidate that gains most, if any gains. `cuts` starts at `worth`, and grows."""

        def bound(cut: _Cut, rows: Ints) -> Floats:
            change = cut.slopes.T[target[rows]] - cut.slopes.T[source[rows]]
            return cut.height + cut.slopes @ worth + change * units[rows, None]

        left = np.arange(len(units))
        charge = self._effort[source, target] * units
        before = float((cuts[0].height + cuts[0].slopes @ worth).sum())
        noise = RESIDUE * self._need.sum()
        upper = np.minimum.reduce([bound(cut, left) for cut in cuts]).clip(max=self._need)
        best, chosen = before, None
        for _ in range(_MOST_SIMULATIONS):
            hope = upper.sum(axis=1) - charge[left]
            if not (alive := hope > best + noise).any():
                break
            at = int(left[hope.argmax()])
            alive &= left != at
            left, upper, moved = left[alive], upper[alive], worth.copy()
            moved[[source[at], target[at]]] += -units[at], units[at]
            cuts.append(cut := self._cut(moved := moved.clip(min=0.0)))
            if (
                value := float((cut.height + cut.slopes @ moved).sum()) - charge[at]
            ) > best + noise:
                best, chosen = value, at
            upper = np.minimum(upper, bound(cut, left))
        return chosen

    def _cut(self, worth: Floats) -> _Cut:
        """Areas that run short get at most the stock in their reach, and the rest their demand."""
        demand = self.scenarios.demand
        supply = Supply(self.problem.reach, self.scenarios.stock(worth))
        groups, scenario, group = supply.short_groups(demand)
        short = np.zeros(demand.shape, bool)
        rows, areas = np.nonzero(groups[group])
        short[scenario[rows], areas] = True
        short &= demand > 0
        exhausted = (short @ self._reach > 0) * self._survival
        return _Cut(self._weights @ (demand * ~short).sum(axis=1), self._weights @ exhausted)
