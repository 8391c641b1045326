"""Greedy search for the transfers between sites that most improve need met or waiting time.

Its value is concave in the stock, and the cut of any simulated stock bounds it from
above for all others. So only the candidate with the highest bound is simulated, until none is left
above the best so far: Kelley's cutting-plane method (1960), over a list of candidates.
"""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reliefnet.analysis.stock.goal import Cut, Goal, Yardstick
from reliefnet.arrays import Floats, Ints
from reliefnet.case.inventory import whole
from reliefnet.case.network import Places
from reliefnet.design.tolerances import RESIDUE
from reliefnet.geography.sphere import great_circle

# The shares of the most that can be moved between two sites which are tried first.
_SHARES = np.array([1 / 256, 1 / 64, 1 / 32, 1 / 16, *np.arange(1, 9) / 8])
# The chosen pair's amount is then settled on ever finer grids of this many points.
_POINTS = 129
# These bound the memory and time of one search on a large network.
_MOST_PAIRS, _MOST_SIMULATIONS, _BLOCK_CELLS = 2_000, 80, 2_000_000
# The penalty for moving a unit 1,000 km, in units served. It only breaks ties.
_MOVE_PENALTY = 1e-7


def km_between(sites: Places, source: Ints, target: Ints) -> Floats:
    """The great-circle distance of each pair of sites, or NaN where one has no coordinates."""
    points = np.column_stack([sites.lat, sites.lon])
    return great_circle(points[source], points[target])


class MoveSearch:
    """Finds the best single move on a set of scenarios."""

    def __init__(self, goal: Goal) -> None:
        self.problem, self._need, self._cut = goal.problem, goal.need, goal.cut

    def best(
        self, held: Floats, count: float, spare: Floats, room: Floats
    ) -> tuple[int, int, float] | None:
        """Source, target and whole items of the best move, or None if none gains.

        Each site has `held` items, may give up to `spare` and may take up to `room`. A unit of
        stock holds `count` of the item.
        """
        worth = held / count
        cuts = [self._cut(worth)]
        source, target = _promising_pairs(cuts[0].slopes.sum(axis=0), spare, room)
        amounts = np.ceil(np.minimum(spare[source], room[target])[:, None] * _SHARES)
        source, target = source.repeat(len(_SHARES)), target.repeat(len(_SHARES))
        if (at := self._argmax(worth, cuts, source, target, amounts.ravel() / count)) is None:
            return None
        grid, point = amounts[at // len(_SHARES)], at % len(_SHARES)
        i, j = int(source[at]), int(target[at])
        while True:
            amount = grid[point]
            low = grid[grid < amount].max(initial=0.0) + 1
            high = grid[grid > amount].min(initial=min(spare[i], room[j]) + 1) - 1
            if low >= high:
                break
            grid = np.unique(np.append(np.linspace(low, high, _POINTS - 1).round(), amount))
            ends = np.full(len(grid), i), np.full(len(grid), j)
            if (finer := self._argmax(worth, cuts, *ends, grid / count)) is None:
                break
            point = finer
            if len(grid) > high - low:
                amount = grid[point]
                break
            grid = np.concatenate([grid, [low - 1, high + 1]])
        return i, j, float(amount)

    def _argmax(
        self, worth: Floats, cuts: list[Cut], source: Ints, target: Ints, units: Floats
    ) -> int | None:
        """The candidate that gains most, if any gains. `cuts` starts at `worth`, and grows."""

        def bound(cut: Cut, rows: Ints) -> Floats:
            change = cut.slopes.T[target[rows]] - cut.slopes.T[source[rows]]
            return cut.at(worth) + change * units[rows, None]

        left = np.arange(len(units))
        km = np.nan_to_num(km_between(self.problem.network.sites, source, target))
        penalty = _MOVE_PENALTY * (1 + km / 1000) * units
        before = float(cuts[0].at(worth).sum())
        noise = RESIDUE * self._need.sum()
        upper = np.minimum.reduce([bound(cut, left) for cut in cuts]).clip(max=self._need)
        best, chosen = before, None
        for _ in range(_MOST_SIMULATIONS):
            upper_bound = upper.sum(axis=1) - penalty[left]
            if not (alive := upper_bound > best + noise).any():
                break
            at = int(left[upper_bound.argmax()])
            alive &= left != at
            left, upper, moved = left[alive], upper[alive], worth.copy()
            moved[[source[at], target[at]]] += -units[at], units[at]
            cuts.append(cut := self._cut(moved := moved.clip(min=0.0)))
            value = float(cut.at(moved).sum()) - penalty[at]
            if value > best + noise:
                best, chosen = value, at
            upper = np.minimum(upper, bound(cut, left))
        return chosen


def _promising_pairs(slope: Floats, spare: Floats, room: Floats) -> tuple[Ints, Ints]:
    """The sources and targets with the largest first-order gain. In blocks, to bound memory."""
    givers, gains, pairs = np.flatnonzero(spare > 0), np.zeros(0), np.zeros(0, int)
    for rows in np.array_split(givers, 1 + len(givers) * len(room) // _BLOCK_CELLS):
        gain = (slope - slope[rows, None]) * np.minimum(spare[rows, None], room)
        row, target = np.nonzero(gain > 0)
        gains = np.append(gains, gain[row, target])
        pairs = np.append(pairs, rows[row] * len(room) + target)
        top = np.argsort(-gains, kind="stable")[:_MOST_PAIRS]
        gains, pairs = gains[top], pairs[top]
    return np.divmod(pairs, len(room))


@dataclass(frozen=True, eq=False)
class Move:
    """A transfer of whole items. `item`, `source` and `target` are indices.

    `gain` is by the goal's `Yardstick`, and `worth` is the item's stock after the move.
    """

    item: int
    source: int
    target: int
    quantity: float
    gain: float
    worth: Floats


def greedy_moves(
    item: int, held: Floats, count: float, most: Floats, search: MoveSearch, value: Yardstick
) -> Iterator[Move]:
    """One item's moves. `held` is in items, and `most` is each site's limit in units of stock.

    No site both gives and takes, so nothing travels twice.
    """
    held = held.copy()
    spare, room = whole(held), whole(np.minimum(most * count - held, held.sum()).clip(min=0.0))
    before = value(held / count)
    while transfer := search.best(held, count, spare, room):
        source, target, quantity = transfer
        held[[source, target]] += -quantity, quantity
        spare[[source, target]] = spare[source] - quantity, 0.0
        room[[source, target]] = 0.0, room[target] - quantity
        after = value(worth := held.clip(min=0.0) / count)
        yield Move(item, source, target, quantity, after - before, worth)
        before = after


def merge_by_gain(
    moves: Mapping[int, Iterator[Move]], possible: Floats, weight: Floats, least: float, limit: int
) -> list[Move]:
    """Up to `limit` of several items' moves, of which each gains more than `least`, by `weight`.

    `possible` is the most that each item can gain in all. An item's next move is sought only once
    what is left of that could beat the others' moves.
    """
    left, found = possible * weight, list[Move]()
    queue: list[tuple[float, int, Move | None]] = [(-left[item], item, None) for item in moves]
    heapq.heapify(queue)
    while queue and len(found) < limit and -queue[0][0] > least:
        _, item, move = heapq.heappop(queue)
        if move:
            found.append(move)
            left[item] -= move.gain * weight[item]
            heapq.heappush(queue, (-left[item], item, None))
        elif move := next(moves[item], None):
            heapq.heappush(queue, (-move.gain * weight[item], item, move))
    return found
