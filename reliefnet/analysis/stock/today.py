"""`evaluate`: simulate the stock that is held today, without designing a plan."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.goal import Placement, item_settings
from reliefnet.analysis.stock.purchases import Shopping, shopping
from reliefnet.analysis.stock.stocktake import Stocktake, stocktake
from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory, whole
from reliefnet.case.network import Network
from reliefnet.case.schema.info import PackageItem
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.delivery import Delivered
from reliefnet.design.problem import Problem
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.errors import InputError
from reliefnet.messages import Answer, Held, Message, Request, Today, sentences
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, simulate


@dataclass(frozen=True, eq=False)
class Evaluation(Delivered):
    """Given stock, tested. `cost` is that of its sites and stock at the case's prices.

    What is `held` at a closed site is not part of `stock`, nor of the cost. With an
    `inventory`, the stock is the units that are complete at one site, and the cost is that of
    keeping all the items.
    """

    case: Case
    settings: Settings
    held: Floats
    score: Score
    cost: float
    notes: tuple[Message, ...]
    defaults: tuple[Message, ...]
    inventory: Inventory | None = None
    # Results that ran out of time are in no shared cache, and a second search could differ.
    _stocktakes: dict[tuple[str, ...], Stocktake] = field(default_factory=dict, init=False)

    @property
    def stock(self) -> Floats:
        return self.held * ~self.problem.closed

    @property
    def usable(self) -> Mask:
        return self.problem.reach.copy()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader must know before acting on the figures."""
        return sentences(self.notes)

    @property
    def items(self) -> pd.DataFrame:
        """Each item's figures today, and those of the same quantity best placed."""
        return self.stocktake().items

    @property
    def moves(self) -> pd.DataFrame:
        """The moves that gain most under the goal, the most helpful first."""
        return self.stocktake().moves()

    @property
    def by_item(self) -> Inventory:
        """The inventory, or plain stock as one item, priced by what a unit holds."""
        prices = [item.count * (item.price or np.nan) for item in self.case.contents]
        price = sum(prices) if sum(prices) > 0 else None  # NaN if any is unknown
        plain = (PackageItem(item=self.case.info.unit, count=1, price=price),)
        return self.inventory or Inventory(plain, self.held[None])

    @property
    def placements(self) -> list[Placement]:
        """Each of those items as it lies."""
        settings = item_settings(self.settings)
        return [Placement(self.case, settings, worth) for worth in self.by_item.worth]

    def spend(self, money: float, barred: tuple[str, ...] = ()) -> Shopping:
        """What to buy with this much plain currency, and where to put it. Nothing is moved.

        Returns `spent`, `to_dict()`, and the DataFrames `purchases`, `items` (before and after)
        and `curve` (gain against money). The sites named in `barred` are sent nothing.

        Raises `InputError` if an item has no price, or `money` is no amount.
        """
        return shopping(self.case, item_settings(self.settings), self.by_item, money, barred)

    def stocktake(self, barred: tuple[str, ...] = ()) -> Stocktake:
        """The analysis by item. The sites named in `barred` are sent nothing."""
        if barred not in self._stocktakes:
            self._stocktakes[barred] = stocktake(self.case, self.settings, self.by_item, barred)
        return self._stocktakes[barred]

    def summary(self) -> str:
        """The answer in plain words."""
        info, stock, verdict = self.case.info, self.stock.sum(), self.score.verdict()
        answer = Answer.STOCK(stock=stock, fill_rate=self.fill_rate, verdict=verdict, units=info)
        if APPROACHES[self.settings.approach].by_share:
            answer = Held.SERVED(stock=stock, share=self.served_share, verdict=verdict, units=info)
        if self.inventory:
            answer = self._complete_units_answer(self.inventory)
        left_out = self.problem.demand.left_out
        return str(Answer.LEFT_OUT(answer=answer, areas=self.unreached) if left_out else answer)

    def _complete_units_answer(self, held: Inventory) -> Message:
        info, limiting, on_site = self.case.info, held.limiting, held.complete.sum()
        if not held.assembled:
            return Held.NONE_COMPLETE(items=limiting, units=info)
        together = Held.ASSEMBLED(amount=held.assembled, items=limiting, units=info)
        if not on_site:
            return Held.NONE_ON_SITE(together=together)
        return Held.ON_SITE(together=together, amount=on_site, share=self.served_share)

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        held = self.inventory
        warnings = sentences((*self.notes, *(self.stocktake().notes if held else ())))
        notes = {"warnings": list(warnings), "defaults": list(sentences(self.defaults))}
        items = None
        if held:
            rows = zip(self.items.to_dict("records"), self.stocktake().today, strict=True)
            items = [_json(row) | {"reached": one.reached} for row, one in rows]
        return {
            **self.delivery(),
            "stock": float(self.stock.sum()),
            "cost": self.cost,
            "items": items,
            "complete_units": held and held.assembled,
            "limiting_items": held and held.limiting,
            **notes,
        }


def evaluate(
    case: Case, settings: Settings | None = None, stock: Mapping[str, float] | None = None
) -> Evaluation:
    """Simulate given stock, without designing anything.

    Args:
        case: The sites, areas and demand.
        settings: The radius, the demand and the draws. The budget is not used. Items are judged
            by the wait under the soonest approach, and otherwise by the need that is met.
        stock: The amount at each site, by name. By default, the case's inventory, or else its
            `stock` column.

    Returns:
        `chance`, `fill_rate`, `served`, `served_share`, `mean_km`, `mean_wait_hours`, `reached`,
        `cost`, `warnings`, `summary()`, `to_dict()`, `spend(money)`, and the DataFrames `items`
        and `moves`. With an inventory, all but those three and `cost` count only the units that
        are complete at one site.

    Raises:
        InputError: There is no stock, a site is unknown, or an amount is negative or missing.
    """
    case = case.refreshed()
    settings = case.settings(settings)
    problem, network = Problem.of(case, settings), case.network
    held = network.stock_today if stock is None else _as_array(network, stock)
    if held is None:
        raise InputError(Request.NO_STOCK())
    held, inventory = held.copy(), deepcopy(network.inventory) if stock is None else None
    most = inventory.worth.max(axis=0) if inventory else held
    stocked, sites = most > 0, network.sites.names
    unreached = ~problem.reach[stocked].any(axis=0) & (problem.whole_demand.high > 0)
    checks = {
        Held.CLOSED if inventory else Today.CLOSED: sites[stocked & problem.closed],
        Today.OVERFULL: sites[most > network.capacity * (1 + SOLVER_NOISE)],
        Today.UNREACHED: network.areas.names[unreached],
    }
    notes = [warning(names=names) for warning, names in checks.items() if len(names)]
    if settings.sharing == "assigned" or problem.paid.any():
        notes.append(Today.NO_LINKS())
    if inventory:
        fraction = (inventory.quantity - whole(inventory.quantity)).max(axis=1)
        if names := [inventory.names[n] for n in np.flatnonzero(fraction > SOLVER_NOISE)]:
            notes.append(Held.FRACTIONS(items=names))
    score = simulate(held * ~problem.closed, problem.reach, problem.test_scenarios(settings))
    used = (inventory.bulk if inventory else held) * ~problem.closed
    cost = float(
        network.fixed_cost[(used > 0) | problem.must_open].sum() + network.unit_cost @ used
    )
    all_notes = (*problem.demand.notes, *notes)
    return Evaluation(case, settings, held, score, cost, all_notes, problem.defaults, inventory)


def held_today(case: Case, settings: Settings) -> Evaluation:
    """The case's own stock. Ruling a site out of the plan does not empty it today."""
    return evaluate(case, settings.replace(open_sites=(), closed_sites=()))


def _json(row: dict[Any, Any]) -> dict[str, Any]:
    return {name: None if pd.isna(value) else value for name, value in row.items()}


def _as_array(network: Network, stock: Mapping[str, float]) -> Floats:
    network.sites.named(stock.keys())
    held = np.array([stock.get(name, 0.0) for name in network.sites.names], float)
    if wrong := list(network.sites.names[~np.isfinite(held) | (held < 0)]):
        raise InputError(Request.BAD_STOCK(sites=wrong))
    return held
