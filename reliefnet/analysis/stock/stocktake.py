"""For each item in stock: the demand it meets now, if ideally placed, and after each transfer.

An item is measured in the units of stock that it is enough for (its "worth"), so the engine
simulates and places it as it does any stock. The comparison is the balance metric of Acimovic and
Goentzel (2016), taken on the goal in use.
"""

from copy import deepcopy
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.goal import (
    Goal,
    Placement,
    Yardstick,
    is_soonest,
    item_settings,
    site_limits,
)
from reliefnet.analysis.stock.moves import Move, MoveSearch, greedy_moves, km_between, merge_by_gain
from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.design.served.planner import Serving
from reliefnet.design.served.soonest import Soonest
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.messages import Held, Message
from reliefnet.settings import Settings

MOST_MOVES = 20
# A move that brings less than this share of the whole gain is not worth a lorry.
_WORTHWHILE = 1e-3
_GROUPS = 64


@dataclass(frozen=True, eq=False)
class Stocktake:
    """Each of the inventory's items `today` and at its `best` for the goal.

    No item goes to `barred` sites. `possible` is what each gains if all of it is best placed.
    """

    case: Case
    settings: Settings
    inventory: Inventory
    barred: Mask
    today: tuple[Placement, ...]
    best: tuple[Placement, ...]
    possible: Floats
    notes: tuple[Message, ...]
    _moves: dict[str | None, list[Move]] = field(default_factory=dict)

    @property
    def soonest(self) -> bool:
        return is_soonest(self.settings)

    @property
    def items(self) -> pd.DataFrame:
        """A row for each item. `enough_for` is in units of stock, and `people` in people.

        Under every goal, `best_served_share` and `best_mean_km` are of the most served.
        """
        barred = tuple(self.case.network.sites.names[self.barred])
        served = self.settings.replace(approach="served")
        most = stocktake(self.case, served, self.inventory, barred) if self.soonest else self
        worth, people = self.inventory.worth.sum(axis=1), self.case.info.people_per_unit
        table = pd.DataFrame(
            {
                "item": self.inventory.names,
                "quantity": self.inventory.quantity.sum(axis=1),
                "enough_for": worth,
                "people": worth * (people or np.nan),
                "served_share": [one.score.served_share for one in self.today],
                "chance": [one.score.chance for one in self.today],
                "mean_km": np.array([one.mean_km for one in self.today], float),
                "best_served_share": [one.score.served_share for one in most.best],
                "best_mean_km": np.array([one.mean_km for one in most.best], float),
                "mean_wait_hours": [one.mean_wait_hours for one in self.today],
            }
        )
        best = [one.mean_wait_hours for one in self.best] if self.soonest else None
        return table.assign(best_mean_wait_hours=best) if best else table

    def ranked_moves(self, item: str | None = None) -> list[Move]:
        """The moves of one item, or of all, in the order in which to make them."""
        if item not in self._moves:
            self._moves[item] = self._rank(self._weights(item))
        return list(self._moves[item])

    def moves(self, item: str | None = None) -> pd.DataFrame:
        """`ranked_moves` as a table. `cumulative_share` is of the gain of the best placement.

        `gain` is in units delivered within the radius. The soonest goal adds `hours_saved`.
        """
        moves, network, info = self.ranked_moves(item), self.case.network, self.case.info
        source, target = (
            np.array([getattr(move, end) for move in moves], int) for end in ("source", "target")
        )
        value, gain, shares = np.array([move.gain for move in moves], float), [], []
        latest = list(self.today)
        for move in moves:
            before, latest[move.item] = latest[move.item], latest[move.item].of(move.worth)
            gain.append(latest[move.item].score.served - before.score.served)
            shares.append(latest[move.item].score.served_share)
        weights = self._weights(item)
        counted = value * weights[[move.item for move in moves]]
        # On draws, the best placement is an estimate that the moves may pass.
        possible = max(self.possible @ weights, counted.sum())
        in_use = self.inventory.quantity.any(axis=0) | (network.status == "open")
        table = pd.DataFrame(
            {
                "rank": np.arange(len(moves)) + 1,
                "item": [self.inventory.names[move.item] for move in moves],
                "quantity": np.array([move.quantity for move in moves], float),
                "source": network.sites.names[source],
                "site": network.sites.names[target],
                "km": km_between(network.sites, source, target) * info.detour,
                "new_site": ~in_use[target],
                "gain": np.array(gain, float),
                "people": np.array(gain, float) * (info.people_per_unit or np.nan),
                "served_share": np.array(shares, float),
                "cumulative_share": (counted.cumsum() / (possible or 1.0)).round(6),
            }
        )
        return table.assign(hours_saved=value) if self.soonest else table

    def _weights(self, item: str | None) -> Floats:
        names = np.array(self.inventory.names)
        return self.inventory.priority if item is None else (names == item).astype(float)

    def _rank(self, weights: Floats) -> list[Move]:
        problem, inventory = Problem.of(self.case, self.settings), self.inventory
        search = MoveSearch(Goal.for_search(problem, self.settings, _GROUPS))
        value, moves = Yardstick(problem, self.settings), {}
        for n in np.flatnonzero(weights).tolist():
            held, count = inventory.quantity[n], inventory.count[n]
            most = site_limits(problem, self.today[n].worth, self.barred)
            moves[n] = greedy_moves(n, held, count, most, search, value)
        noise = SOLVER_NOISE * problem.demand.mean.sum() * weights.max()
        least = max(_WORTHWHILE * float(self.possible @ weights), noise)
        return merge_by_gain(moves, self.possible, weights, least, MOST_MOVES)


def stocktake(
    case: Case, settings: Settings, inventory: Inventory, barred: tuple[str, ...] = ()
) -> Stocktake:
    """Simulate and place each item. The budget, protection and limits on plans are not used."""
    return _stocktake(case, item_settings(settings), inventory, barred)


@memoize(
    8,
    key=lambda case, settings, held, barred: (
        (case.fingerprint, settings, held.items, held.quantity.tobytes(), barred)
    ),
    shareable=lambda found: not found.notes,
)
def _stocktake(
    case: Case, settings: Settings, inventory: Inventory, barred: tuple[str, ...]
) -> Stocktake:
    problem, deadline = Problem.of(case, settings), Deadline(settings.time_limit)
    case = case.unedited()
    value, ruled_out = Yardstick(problem, settings), case.network.sites.named(barred)
    today = tuple(Placement(case, settings, worth) for worth in inventory.worth)
    best, possible = [], np.zeros(len(today))
    for n, now in enumerate(today):
        found = _best_placement(now, ruled_out, deadline.share(2 / (len(today) - n + 1)))
        # A search on other draws, or one that is cut short, can end behind today.
        before = value(now.worth)
        gain, noise = value(found.worth) - before, SOLVER_NOISE * before
        if gain > noise or (gain >= -noise and (found.mean_km or 0.0) < (now.mean_km or 0.0)):
            now, possible[n] = found, max(gain, 0.0)
        best.append(now)
    notes = (Held.HURRIED(),) if deadline.cut_short else ()
    held = deepcopy(inventory)
    return Stocktake(case, settings, held, ruled_out, today, (*best,), possible, notes)


def _best_placement(today: Placement, barred: Mask, deadline: Deadline) -> Placement:
    """The goal's plan for a budget of the same quantity, if a unit costs 1 and sites nothing."""
    problem, settings, total = today.problem, today.settings, float(today.worth.sum())
    planner, links = (
        (Soonest, problem.in_time) if is_soonest(settings) else (Serving, problem.reach)
    )
    if not total or not links[:, problem.demand.high > 0].any():
        return today
    free = replace(
        problem.network,
        fixed_cost=np.zeros(len(barred)),
        unit_cost=np.ones(len(barred)),
        link_cost=np.zeros_like(problem.network.link_cost),
        capacity=site_limits(problem, today.worth, barred),
    )
    found = planner(replace(problem, network=free), settings, deadline).for_budget(total)
    return today.of(found.allocation.stock)
