"""Build the shopping list for a sum of money, with each item's demand met before and after."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.buying import Buyer
from reliefnet.analysis.stock.goal import Goal, Placement, Yardstick, is_soonest, site_limits
from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory, whole
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.messages import Buying, Message
from reliefnet.settings import Settings

MOST_MONEY = 1e15
# The curve's other points, as multiples of the money, and the gap to which they are solved.
_CURVE, _CURVE_GAP = (0.1, 0.25, 0.5, 1.5, 2.0), 5e-3
# Groups of scenarios over all items, and for one. More make fewer rounds of larger programs.
_ALL_GROUPS, _GROUPS = 400, 64
_COLUMNS = ["item", "site", "quantity", "price", "purchase_price", "gain", "new_site"]


@dataclass(frozen=True, eq=False)
class Shopping:
    """The purchases for `money`, with each item `before` and `after` them.

    A gain is for a mean disaster: further units' worth delivered within the radius or, under the
    soonest goal, units' worth × hours of waiting saved. Only the curve's are weighted by priority.
    """

    case: Case
    settings: Settings
    inventory: Inventory
    money: float
    before: tuple[Placement, ...]
    after: tuple[Placement, ...]
    notes: tuple[Message, ...]
    _purchases: pd.DataFrame
    _curve: pd.DataFrame

    @property
    def soonest(self) -> bool:
        return is_soonest(self.settings)

    @property
    def purchases(self) -> pd.DataFrame:
        """`price` is for one item, and `gain` is with the rows above bought."""
        return self._purchases.copy()

    @property
    def curve(self) -> pd.DataFrame:
        """The `gain` of the best purchases for each amount of `money`."""
        return self._curve.copy()

    @property
    def spent(self) -> float:
        return float(self._purchases["purchase_price"].sum())

    @property
    def items(self) -> pd.DataFrame:
        """What is bought of each item, and its figures before and after."""
        names, sums = self.inventory.names, ["quantity", "purchase_price"]
        table = self._purchases.groupby("item")[sums].sum().reindex(names, fill_value=0.0)
        for suffix, placed in (("", self.before), ("_after", self.after)):
            table[f"served_share{suffix}"] = [one.score.served_share for one in placed]
            table[f"reached_share{suffix}"] = [one.reached_share for one in placed]
            table[f"mean_wait_hours{suffix}"] = [one.mean_wait_hours for one in placed]
        return table[[*sums, *sorted(table.columns[2:], reverse=True, key=_stem)]].reset_index()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By the names of their JSON keys and files."""
        return {
            "purchases": self.purchases,
            "after_purchases": self.items,
            "gain_curve": self.curve,
        }

    def to_dict(self) -> dict[str, Any]:
        rows = {name: table.to_dict("records") for name, table in self.tables.items()}
        return {"spent": self.spent, **rows}


def _stem(column: str) -> str:
    return column.removesuffix("_after")


def unpriced(inventory: Inventory) -> list[str]:
    """The items that count, and have no price."""
    lacking = np.isnan(inventory.price) & (inventory.priority > 0)
    return [inventory.names[k] for k in np.flatnonzero(lacking)]


@memoize(
    8,
    key=lambda case, settings, held, money, barred: (
        (case.fingerprint, settings, held.items, held.quantity.tobytes(), money, barred)
    ),
    shareable=lambda found: not found.notes,
)
def shopping(
    case: Case, settings: Settings, held: Inventory, money: float, barred: tuple[str, ...]
) -> Shopping:
    if not 0 <= money <= MOST_MONEY:
        raise InputError(Buying.BAD_MONEY(money=f"{money:g}"))
    if names := unpriced(held):
        # Plain stock is one item, which the case's items make up.
        own = names == [case.info.unit] and len(held.items) == 1
        raise InputError(
            Buying.NO_UNIT_PRICE(units=case.info) if own else Buying.NO_PRICES(items=names)
        )
    held, case = deepcopy(held), case.unedited()
    problem, deadline = Problem.of(case, settings), Deadline(settings.time_limit)
    goal = Goal.for_search(problem, settings, min(_ALL_GROUPS // len(held.items) + 1, _GROUPS))
    ruled_out = case.network.sites.named(barred)
    in_use = held.quantity.any(axis=0) | problem.must_open
    buyer = Buyer(goal, held, _room(goal, held, ruled_out, money), money, deadline)
    others = {money * share: buyer.best(money * share, _CURVE_GAP)[0] for share in _CURVE}
    bought = buyer.shortlist(money, _dislike(goal, in_use))[0]

    value, count = Yardstick(problem, settings), held.count[:, None]
    start = np.array([value(worth) for worth in held.worth])

    def gains(more: Floats) -> Floats:
        after = held.worth + more / count
        values = [
            value(w) if row.any() else s for w, row, s in zip(after, more, start, strict=True)
        ]
        return held.priority * (values - start)

    rows, sites = [], case.network.sites.names
    for k in np.argsort(-(by_item := gains(bought)), kind="stable"):
        worth, before, price = held.worth[k], start[k], held.price[k]
        for i in np.argsort(-bought[k], kind="stable")[: np.count_nonzero(bought[k])]:
            worth[i] += (n := bought[k, i]) / count[k, 0]
            gain = (after := value(worth)) - before
            rows.append((held.names[k], sites[i], n, price, n * price, gain, not in_use[i]))
            before = after
    kinds = dict.fromkeys(_COLUMNS[2:], float) | {"new_site": bool}
    purchases = pd.DataFrame(rows, columns=_COLUMNS).astype(kinds)
    points = {spend: gains(more).sum() for spend, more in others.items()}
    curve = pd.Series({**points, 0.0: 0.0, float(money): by_item.sum()}).sort_index()
    # The other points are fractions of items, and are solved roughly.
    curve = curve.where(curve.index > money, curve.clip(upper=by_item.sum())).cummax()
    table = curve.rename_axis("money").reset_index(name="gain")
    ends = held.worth, held.worth + bought / count
    today, then = (tuple(Placement(case, settings, w) for w in end) for end in ends)
    notes = (Buying.HURRIED(),) if deadline.cut_short else ()
    return Shopping(case, settings, held, float(money), today, then, notes, purchases, table)


def _room(goal: Goal, held: Inventory, barred: Mask, money: float) -> Floats:
    """The whole items that each site has room for, and could ever send out."""
    problem, count = goal.problem, held.count[:, None]
    room = whole((site_limits(problem, held.worth, barred) * count - held.quantity).clip(min=0.0))
    ample = (problem.by_horizon if goal.soonest else problem).ample_stock(goal.scenarios)
    useful = np.ceil((ample * count - held.quantity).clip(min=0.0))
    return np.minimum(room, useful) * ((held.priority > 0) & (held.price <= money))[:, None]


def _dislike(goal: Goal, in_use: Mask) -> Floats:
    """From 0.1 to 1: least for a site that is in use today, and near the need that it reaches."""
    need = goal.links * goal.scenarios.mean
    trip = (np.where(goal.links, goal.problem.hours, 0.0) * need).sum(axis=1)
    trip = np.divide(trip, need.sum(axis=1), np.zeros(len(trip)), where=need.any(axis=1))
    return 0.1 + 0.6 * trip / (trip.max() or 1.0) + 0.3 * ~in_use
