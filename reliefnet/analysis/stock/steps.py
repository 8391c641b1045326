"""List the actions (open, move, buy, release, close) that turn current stock into planned stock.

A plan counts complete units, so it can have no use for an item that is badly needed. Unless the
planner's budget forces it, the steps keep such an item, and leave none meeting less need.
"""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.goal import Placement
from reliefnet.analysis.stock.today import Evaluation, held_today
from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory, whole
from reliefnet.design.diagnosis.caveats import caveats
from reliefnet.design.plan import Plan
from reliefnet.design.ties import DUST, as_good, closest_to, nearest_first
from reliefnet.design.tolerances import FEASIBILITY, SOLVER_NOISE
from reliefnet.messages import Caveat, Held, Message, Today
from reliefnet.settings import Settings

# Shares are shown to two decimals of a percent, so a smaller change would not be seen.
_VISIBLE = 1e-4


class _Changes(NamedTuple):
    """Of one item: moves as source, target and amount, and amounts by site.

    `kept` stays although the plan does not use it. `harmed` is whether some is released while it
    is short, or it meets less need than today.
    """

    moves: list[tuple[int, int, float]]
    buy: Floats
    release: Floats
    kept: Floats
    harmed: bool


def nearest_to_today(today: Evaluation, plan: Plan) -> Plan:
    """`closest_to`, for stock that is not the case's own. `solve` sees to that."""
    own = plan.case.network.stock_today
    if own is not None and np.array_equal(today.held, own):
        return plan
    if (closer := closest_to(plan, today.stock)) is plan:
        return plan
    of_search = (n for n in plan.notes if n.code in (Caveat.CHANCE_BOUND.code, Caveat.LUCKY.code))
    return replace(closer, notes=(*of_search, *caveats(closer, plan.problem)))


def may_force(today: Evaluation, settings: Settings) -> bool:
    """Whether the planner has set a budget, not the case's own, that may be below today's cost."""
    start = today.case.settings()
    if settings.budget is None:
        return settings.theta not in (None, start.theta)
    return settings.budget != start.budget and settings.budget < today.cost * (1 - SOLVER_NOISE)


def still_keeping_stock(settings: Settings, old: Case, new: Case) -> Settings:
    """Prices weigh the items in today's cost. A budget that kept them all goes on doing so."""
    before, after = old.network.inventory, new.network.inventory
    if not (settings.budget and before and after and before.items != after.items):
        return settings
    if not np.array_equal(before.quantity, after.quantity):  # more stock does cost more
        return settings
    was, now = held_today(old, settings), held_today(new, settings)
    rises = may_force(now, settings) and not may_force(was, settings)
    return settings.replace(budget=math.ceil(now.cost)) if rises else settings


def forced(today: Evaluation, plan: Plan) -> Message | None:
    """The headline, if the budget makes the steps give up stock that is needed."""
    changes = zip(today.by_item.names, _changes(today, plan), strict=False)
    names = [name for name, of in changes if of.harmed]
    return Held.FORCED(items=names, cost=today.cost, units=plan.case.info) if names else None


def setbacks(today: Evaluation, plan: Plan) -> list[Message]:
    """Warnings if the plan does worse than today or no better, or the steps depart from it."""
    notes = [Today.NO_GAIN()] if _gains_nothing(today, plan) else []
    changes = list(zip(today.by_item.names, _changes(today, plan), strict=False))
    if names := [name for name, of in changes if of.kept.any()]:
        notes.append(Held.KEPT(items=names))
    if today.inventory and (
        names := [n for n, of in changes if of.release.any() and not of.harmed]
    ):
        notes.append(Held.SURPLUS(items=names))
    if not plan.by_share and plan.chance < today.chance:
        return [Today.LOWER_CHANCE(chance=today.chance), *notes]
    if plan.served_share < today.served_share - _VISIBLE:
        return [Today.FEWER_SERVED(plan=plan.served_share, today=today.served_share), *notes]
    if plan.chance < today.chance:
        return [Today.LOWER_CHANCE(chance=today.chance), *notes]
    if plan.fill_rate < today.fill_rate - _VISIBLE:
        return [Today.LOWER_FILL_RATE(plan=plan.fill_rate, today=today.fill_rate), *notes]
    return notes


def steps(today: Evaluation, plan: Plan) -> pd.DataFrame:
    """What turns today's stock into the plan: action, site, source and quantity.

    Spare stock moves, nearest sites first, before any is bought. Moving has no cost in the model.
    There are no steps to a plan that gains nothing. With an inventory the steps are in whole items,
    and add item, volume_m3 and, for what is bought, purchase_price.
    """
    network, names, held = plan.case.network, plan.case.network.sites.names, today.by_item
    was_open = held.quantity.any(axis=0) | (network.status == "open")
    is_open = plan.allocation.is_open
    rows: list[tuple[str, str, str, str, float]] = [
        ("open", "", name, "", np.nan) for name in names[is_open & ~was_open]
    ]
    changes = list(zip(held.names, _changes(today, plan), strict=False))
    for item, of in changes:
        rows += [("move", item, names[to], names[source], n) for source, to, n in of.moves]
    for action in ("buy", "release"):
        for item, of in changes:
            amounts = getattr(of, action)
            rows += [(action, item, names[i], "", amounts[i]) for i in np.flatnonzero(amounts)]
    emptied = was_open & ~is_open & ~np.any([of.kept for _, of in changes], axis=0)
    rows += [("close", "", name, "", np.nan) for name in names[emptied]]
    table = pd.DataFrame(rows, columns=["action", "item", "site", "source", "quantity"])
    table = _priced(table, held) if today.inventory else table.drop(columns="item")
    return table[:0] if _gains_nothing(today, plan) else table


@memoize(2, key=lambda today, plan: (today, plan))
def _changes(today: Evaluation, plan: Plan) -> list[_Changes]:
    """For each item, or none at all if the plan gains nothing."""
    if _gains_nothing(today, plan):
        return []
    held, wanted = today.by_item, plan.stock - today.by_item.quantity
    if today.inventory:
        wanted = planned_items(plan, held) - whole(held.quantity)
    tight = may_force(today, plan.settings) and plan.budget < today.cost * (1 - SOLVER_NOISE)
    items = zip(today.placements, held.count, wanted, strict=True)
    return [_item_changes(now, count, more, plan, tight) for now, count, more in items]


def _item_changes(
    now: Placement, count: float, wanted: Floats, plan: Plan, tight: bool
) -> _Changes:
    """`wanted` is the plan's amount less today's, in items."""
    network, today = plan.case.network, _need_met(now)
    planned = now.worth * count + wanted
    moves = list(nearest_first(network, wanted))
    buy, spare = wanted * (wanted > DUST), -wanted * (wanted < -DUST)

    def met(items: Floats) -> Floats:
        return _need_met(now.of(items.clip(min=0.0) / count))

    def holds(items: Floats) -> bool:
        return bool((met(items) >= today - SOLVER_NOISE).all())

    harmed = (spare.any() and today[0] < 1 - SOLVER_NOISE) or not holds(planned)
    if tight or not harmed:
        return _Changes(moves, buy, spare, 0 * spare, harmed)

    # Where the moves leave too little behind, as few items as will do are bought in their place.
    site, stays = np.eye(len(spare)), np.zeros(len(moves))
    if not holds(planned + spare):
        moves.sort(key=lambda move: -met(planned + spare + site[move[0]] * move[2]).sum())
        sources, amounts = site[[move[0] for move in moves]], np.array([move[2] for move in moves])

        def first(n: int) -> Floats:
            return (n - amounts.cumsum() + amounts).clip(0.0, amounts)

        numbers = range(int(amounts.sum()) + 1)
        stays = first(
            bisect_left(numbers, True, key=lambda n: holds(planned + spare + first(n) @ sources))
        )
    kept = spare.copy()
    for (source, target, _), n in zip(moves, stays, strict=True):
        kept[source], buy[target] = kept[source] + n, buy[target] + n
    moves = [(*move[:2], move[2] - n) for move, n in zip(moves, stays, strict=True) if move[2] > n]
    # What is kept at a closed site would serve nobody.
    room = whole(
        np.minimum(network.capacity * count - planned - kept, kept.sum() + 1).clip(min=0.0)
    )
    shift = np.where(now.problem.closed, -kept, room * plan.allocation.is_open)
    before = shift.copy()
    moves += nearest_first(network, shift)
    return _Changes(moves, buy, 0 * spare, kept + before - shift, False)


def _need_met(item: Placement) -> Floats:
    """The shares met within the radius, and as the goal counts them."""
    return np.array([item.served_share, item.met])


def planned_items(plan: Plan, inventory: Inventory) -> Floats:
    """The plan as items × sites, rounded up to whole items unless those would exceed capacity."""
    count = inventory.count[:, None]
    enough = np.ceil((count * plan.stock * (1 - FEASIBILITY)).round(6))
    return np.minimum(enough, whole(count * plan.case.network.capacity))


def _priced(table: pd.DataFrame, inventory: Inventory) -> pd.DataFrame:
    def total(measure: str) -> pd.Series:
        each = {item.item: getattr(item, measure) for item in inventory.items}
        return table["quantity"].astype(float) * table["item"].map(each).astype(float)

    bought = table["action"] == "buy"
    return table.assign(volume_m3=total("volume_m3"), purchase_price=total("price").where(bought))


def _gains_nothing(today: Evaluation, plan: Plan) -> bool:
    problem = plan.problem
    most = today.by_item.worth.max(axis=0)
    forced = (most > problem.full_stock * (1 + SOLVER_NOISE)) | (
        problem.must_open & (most == 0) & (problem.network.status != "open")
    )
    unlike = plan.settings.protected or forced.any() or problem.paid.any()
    return not unlike and today.cost <= plan.cost * (1 + FEASIBILITY) and as_good(today, plan)
