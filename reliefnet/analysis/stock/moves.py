"""Moves in order of gain: each is the one that helps most once those before it are made."""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reliefnet.analysis.stock.move_search import MoveSearch
from reliefnet.arrays import Floats
from reliefnet.case.inventory import whole
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.score import simulate


@dataclass(frozen=True)
class Move:
    """Whole items between two sites, which like the item are given by their positions.

    `gain` is the further units' worth delivered in a mean disaster, and `served_share` is the
    item's after the move.
    """

    item: int
    source: int
    target: int
    quantity: float
    gain: float
    served_share: float


def moves_of(
    item: int, held: Floats, count: float, most: Floats, search: MoveSearch, test: Scenarios
) -> Iterator[Move]:
    """One item's moves. `held` is in items, and `most` is the units' worth that a site may have.

    No site both gives and takes, so nothing travels twice. Each gain is simulated on `test`.
    """
    reach, held = search.problem.reach, held.copy()
    spare, room = whole(held), whole(np.minimum(most * count - held, held.sum()).clip(min=0.0))
    served = simulate(held / count, reach, test).served
    while transfer := search.best(held, count, spare, room):
        source, target, quantity = transfer
        held[[source, target]] += -quantity, quantity
        spare[[source, target]] = spare[source] - quantity, 0.0
        room[[source, target]] = 0.0, room[target] - quantity
        after = simulate(held.clip(min=0.0) / count, reach, test)
        yield Move(item, source, target, quantity, after.served - served, after.served_share)
        served = after.served


def ranked(
    moves: Mapping[int, Iterator[Move]], possible: Floats, least: float, limit: int
) -> list[Move]:
    """Up to `limit` of several items' moves, of which each gains more than `least`.

    `possible` is the most that each item can gain in all. An item's next move is sought only once
    what is left of that could beat the others' moves.
    """
    left, found = possible.copy(), list[Move]()
    queue: list[tuple[float, int, Move | None]] = [(-left[item], item, None) for item in moves]
    heapq.heapify(queue)
    while queue and len(found) < limit and -queue[0][0] > least:
        _, item, move = heapq.heappop(queue)
        if move:
            found.append(move)
            left[item] -= move.gain
            heapq.heappush(queue, (-left[item], item, None))
        elif move := next(moves[item], None):
            heapq.heappush(queue, (-move.gain, item, move))
    return found
