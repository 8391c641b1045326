"""Inventory analysis by item: the need met today, at the best placement, and by each move.

An item is measured in the units of stock that it is enough for (its "worth"), so the engine
simulates and places it as it does any stock. The comparison is the balance metric of Acimovic and
Goentzel (2016), taken on the need that is met.
"""

from copy import deepcopy
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.moves import Move, MoveSearch, greedy_moves, km_between, merge_by_gain
from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.design.sample import design_losses
from reliefnet.design.served.planner import Serving
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.messages import Held, Message
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, simulate
from reliefnet.simulation.transport import mean_km

MOST_MOVES = 20
# A move that brings less than this share of the whole gain is not worth a lorry.
_WORTHWHILE = 1e-3
# Without scenarios, moves are chosen on this many draws, and measured on the test draws.
_DRAWS = 500


@dataclass(frozen=True, eq=False)
class Placement:
    """One item's amount at each site, in units of stock, with its simulated figures."""

    worth: Floats
    score: Score
    mean_km: float | None

    @staticmethod
    def of(worth: Floats, problem: Problem, test: Scenarios) -> "Placement":
        km = mean_km(worth, problem.reach, problem.network.km, test)
        return Placement(worth, simulate(worth, problem.reach, test), km)


@dataclass(frozen=True, eq=False)
class Stocktake:
    """Each of the inventory's items `today` and at its `best`. No item goes to `barred` sites."""

    case: Case
    settings: Settings
    inventory: Inventory
    barred: Mask
    today: tuple[Placement, ...]
    best: tuple[Placement, ...]
    notes: tuple[Message, ...]
    _moves: dict[str | None, list[Move]] = field(default_factory=dict)

    @property
    def items(self) -> pd.DataFrame:
        """A row for each item. `enough_for` is in units of stock, and `people` in people."""
        worth, people = self.inventory.worth.sum(axis=1), self.case.info.people_per_unit
        return pd.DataFrame(
            {
                "item": self.inventory.names,
                "quantity": self.inventory.quantity.sum(axis=1),
                "enough_for": worth,
                "people": worth * (people or np.nan),
                "served_share": [one.score.served_share for one in self.today],
                "chance": [one.score.chance for one in self.today],
                "mean_km": np.array([one.mean_km for one in self.today], float),
                "best_served_share": [one.score.served_share for one in self.best],
                "best_mean_km": np.array([one.mean_km for one in self.best], float),
            }
        )

    @property
    def possible(self) -> Floats:
        """What each item gains if all of it is best placed, in units served in a mean disaster."""
        pairs = zip(self.best, self.today, strict=True)
        return np.array([max(best.score.served - now.score.served, 0.0) for best, now in pairs])

    def ranked_moves(self, item: str | None = None) -> list[Move]:
        """The moves of one item, or of all, in the order in which to make them."""
        if item not in self._moves:
            self._moves[item] = self._rank(self._indices(item))
        return list(self._moves[item])

    def moves(self, item: str | None = None) -> pd.DataFrame:
        """`ranked_moves` as a table. `cumulative_share` is of the gain of the best placement."""
        moves, network, info = self.ranked_moves(item), self.case.network, self.case.info
        source, target = (
            np.array([getattr(move, end) for move in moves], int) for end in ("source", "target")
        )
        gain = np.array([move.gain for move in moves], float)
        # On draws, the best placement is an estimate that the moves may pass.
        possible = max(self.possible[self._indices(item)].sum(), gain.sum())
        in_use = self.inventory.quantity.any(axis=0) | (network.status == "open")
        return pd.DataFrame(
            {
                "rank": np.arange(len(moves)) + 1,
                "item": [self.inventory.names[move.item] for move in moves],
                "quantity": np.array([move.quantity for move in moves], float),
                "source": network.sites.names[source],
                "site": network.sites.names[target],
                "km": km_between(network.sites, source, target) * info.detour,
                "new_site": ~in_use[target],
                "gain": gain,
                "people": gain * (info.people_per_unit or np.nan),
                "served_share": np.array([move.served_share for move in moves], float),
                "cumulative_share": (gain.cumsum() / (possible or 1.0)).round(6),
            }
        )

    def _indices(self, item: str | None) -> list[int]:
        return [n for n, name in enumerate(self.inventory.names) if item in (None, name)]

    def _rank(self, items: list[int]) -> list[Move]:
        problem, inventory = Problem.of(self.case, self.settings), self.inventory
        test, possible = problem.test_scenarios(self.settings), self.possible
        search = MoveSearch(problem, design_losses(problem, self.settings, _DRAWS)[0])
        moves = {}
        for n in items:
            held, count = inventory.quantity[n], inventory.count[n]
            most = _site_limits(problem, self.today[n].worth, self.barred)
            moves[n] = greedy_moves(n, held, count, most, search, test)
        noise = SOLVER_NOISE * problem.demand.mean.sum()
        least = max(_WORTHWHILE * possible[items].sum(), noise)
        return merge_by_gain(moves, possible, least, MOST_MOVES)


def stocktake(
    case: Case, settings: Settings, inventory: Inventory, barred: tuple[str, ...] = ()
) -> Stocktake:
    """Simulate and place each item. The approach, the budget and protection are not used."""
    used = {name: getattr(settings, name) for name in ("open_sites", "closed_sites", "time_limit")}
    used |= {**settings.conditions, "approach": "served", "sharing": "reach"}
    return _stocktake(case, Settings(**used), inventory, barred)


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
    test, ruled_out = problem.test_scenarios(settings), case.network.sites.named(barred)
    today = tuple(Placement.of(worth, problem, test) for worth in inventory.worth)
    best = tuple(
        _best_placement(one, problem, settings, test, ruled_out, deadline.share(2 / (n + 1)))
        for n, one in zip(range(len(today), 0, -1), today, strict=True)
    )
    notes = (Held.HURRIED(),) if deadline.cut_short else ()
    return Stocktake(case.unedited(), settings, deepcopy(inventory), ruled_out, today, best, notes)


def _site_limits(problem: Problem, held: Floats, barred: Mask) -> Floats:
    """The most of one item that each site may end with.

    A site with room for C units takes C units' worth of each item, so all of them fit together.
    One that is overfull or `barred` may keep what it has.
    """
    return np.where(barred | problem.closed, held, np.maximum(problem.network.capacity, held))


def _best_placement(
    today: Placement,
    problem: Problem,
    settings: Settings,
    test: Scenarios,
    barred: Mask,
    deadline: Deadline,
) -> Placement:
    """The same quantity where it serves the most, and then travels least. Sites cost nothing.

    This is the served plan for a budget of that quantity, at a cost of 1 a unit.
    """
    total, network = float(today.worth.sum()), problem.network
    if not total or not problem.reach[:, problem.demand.high > 0].any():
        return today
    free = replace(
        network,
        fixed_cost=np.zeros(len(barred)),
        unit_cost=np.ones(len(barred)),
        link_cost=np.zeros_like(network.link_cost),
        capacity=_site_limits(problem, today.worth, barred),
    )
    found = Serving(replace(problem, network=free), settings, deadline).for_budget(total)
    best = Placement.of(found.allocation.stock, problem, test)
    # A search on other draws, or one that is cut short, can end behind today.
    gain, noise = best.score.served - today.score.served, SOLVER_NOISE * today.score.served
    nearer = (best.mean_km or 0.0) < (today.mean_km or 0.0)
    return best if gain > noise or (gain >= -noise and nearer) else today
