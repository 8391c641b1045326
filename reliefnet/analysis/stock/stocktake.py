"""What is held, item by item: how far it goes, how far it could, and which moves help most."""

from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.move_search import MoveSearch
from reliefnet.analysis.stock.moves import Move, moves_of, ranked
from reliefnet.analysis.stock.placement import Placed, best_placed, most_worth
from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory
from reliefnet.case.network import great_circle_km
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.design.sample import design_losses
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.messages import Held, Message
from reliefnet.settings import Settings

MOST_MOVES = 20
# A move that brings less than this share of the whole gain is not worth a lorry.
_WORTHWHILE = 1e-3
# Without scenarios, moves are chosen on this many draws, and measured on the test draws.
_DRAWS = 500
_REMEMBERED = 8


@dataclass(frozen=True, eq=False)
class Stocktake:
    """Each of the inventory's items `today` and at its `best`. No item goes to `barred` sites."""

    case: Case
    settings: Settings
    inventory: Inventory
    barred: Mask
    today: tuple[Placed, ...]
    best: tuple[Placed, ...]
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
            self._moves[item] = self._rank(self._chosen(item))
        return list(self._moves[item])

    def moves(self, item: str | None = None) -> pd.DataFrame:
        """`ranked_moves` as a table. `cumulative_share` is of the gain of the best placement."""
        moves, network, info = self.ranked_moves(item), self.case.network, self.case.info
        source, target = (
            np.array([getattr(move, end) for move in moves], int) for end in ("source", "target")
        )
        gain = np.array([move.gain for move in moves], float)
        # On draws, the best placement is an estimate that the moves may pass.
        possible = max(self.possible[self._chosen(item)].sum(), gain.sum())
        in_use = self.inventory.quantity.any(axis=0) | (network.status == "open")
        return pd.DataFrame(
            {
                "rank": np.arange(len(moves)) + 1,
                "item": [self.inventory.names[move.item] for move in moves],
                "quantity": np.array([move.quantity for move in moves], float),
                "source": network.sites.names[source],
                "site": network.sites.names[target],
                "km": great_circle_km(network.sites, network.sites)[source, target] * info.detour,
                "new_site": ~in_use[target],
                "gain": gain,
                "people": gain * (info.people_per_unit or np.nan),
                "served_share": np.array([move.served_share for move in moves], float),
                "cumulative_share": (gain.cumsum() / (possible or 1.0)).round(6),
            }
        )

    def _chosen(self, item: str | None) -> list[int]:
        return [n for n, name in enumerate(self.inventory.names) if item in (None, name)]

    def _rank(self, items: list[int]) -> list[Move]:
        problem, inventory = Problem.of(self.case, self.settings), self.inventory
        test, possible = problem.test_scenarios(self.settings), self.possible
        search = MoveSearch(problem, design_losses(problem, self.settings, _DRAWS)[0])
        moves = {
            n: moves_of(
                n,
                inventory.quantity[n],
                inventory.count[n],
                most_worth(problem, self.today[n].worth, self.barred),
                search,
                test,
            )
            for n in items
        }
        noise = SOLVER_NOISE * problem.demand.mean.sum()
        return ranked(moves, possible, max(_WORTHWHILE * possible[items].sum(), noise), MOST_MOVES)


def stocktake(
    case: Case, settings: Settings, inventory: Inventory, barred: tuple[str, ...] = ()
) -> Stocktake:
    """Simulate and place each item. The approach, the budget and protection are not used."""
    used = {name: getattr(settings, name) for name in ("open_sites", "closed_sites", "time_limit")}
    used |= {**settings.conditions, "approach": "served", "sharing": "reach"}
    return _stocktake(case, Settings(**used), inventory, barred)


@memoize(
    _REMEMBERED,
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
    today = tuple(Placed.of(worth, problem, test) for worth in inventory.worth)
    best = tuple(
        best_placed(one, problem, settings, test, ruled_out, deadline.share(2 / (n + 1)))
        for n, one in zip(range(len(today), 0, -1), today, strict=True)
    )
    notes = (Held.HURRIED(),) if deadline.cut_short else ()
    return Stocktake(case.unedited(), settings, deepcopy(inventory), ruled_out, today, best, notes)
