"""The actions (open, move, buy, release, close) that turn today's stock into a plan."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.today import Evaluation
from reliefnet.arrays import Floats
from reliefnet.case.inventory import Inventory, whole
from reliefnet.design.diagnosis.caveats import caveats
from reliefnet.design.plan import Plan
from reliefnet.design.ties import DUST, as_good, closest_to, nearest_first
from reliefnet.design.tolerances import FEASIBILITY, SOLVER_NOISE
from reliefnet.messages import Caveat, Held, Message, Today

# Shares are shown to two decimals of a percent, so a smaller change would not be seen.
_VISIBLE = 1e-4


def nearest_to_today(today: Evaluation, plan: Plan) -> Plan:
    """`closest_to`, for stock that is not the case's own. `solve` sees to that."""
    own = plan.case.network.stock_today
    if own is not None and np.array_equal(today.held, own):
        return plan
    if (closer := closest_to(plan, today.stock)) is plan:
        return plan
    of_search = (n for n in plan.notes if n.code in (Caveat.CHANCE_BOUND.code, Caveat.LUCKY.code))
    return replace(closer, notes=(*of_search, *caveats(closer, plan.problem)))


def setbacks(today: Evaluation, plan: Plan) -> list[Message]:
    """Warnings if the plan would leave people worse off than today, or gain nothing."""
    notes = [Today.NO_GAIN()] if _gains_nothing(today, plan) else []
    if (held := today.inventory) and not notes:
        spare = whole(held.quantity).sum(axis=1) > planned_items(plan, held).sum(axis=1)
        if names := [name for name, more in zip(held.names, spare, strict=True) if more]:
            notes.append(Held.SURPLUS(items=names))
        shares = [one.score.served_share for one in today.stocktake().today]
        losing = zip(held.names, shares, strict=True)
        if names := [name for name, share in losing if share > plan.served_share + _VISIBLE]:
            notes.insert(0, Held.LESS_MET(items=names, plan=plan.served_share, today=max(shares)))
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
    changes = plan.stock - held.quantity
    if today.inventory:
        changes = planned_items(plan, held) - whole(held.quantity)
    for item, wanted in zip(held.names, changes, strict=True):
        for source, target, amount in nearest_first(network, wanted):
            rows.append(("move", item, names[target], names[source], amount))
    for action, amounts in (("buy", changes), ("release", -changes)):
        at = zip(*np.nonzero(amounts > DUST), strict=True)
        rows += [(action, held.names[k], names[i], "", amounts[k, i]) for k, i in at]
    rows += [("close", "", name, "", np.nan) for name in names[was_open & ~is_open]]
    table = pd.DataFrame(rows, columns=["action", "item", "site", "source", "quantity"])
    table = _priced(table, held) if today.inventory else table.drop(columns="item")
    return table[:0] if _gains_nothing(today, plan) else table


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
