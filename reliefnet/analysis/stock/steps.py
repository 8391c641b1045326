"""From today's stock to a plan, without steps that gain nothing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.today import Evaluation
from reliefnet.arrays import Floats
from reliefnet.case.inventory import Inventory, whole
from reliefnet.case.network import Network, great_circle_km
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.delivery import Delivered
from reliefnet.design.diagnosis.caveats import caveats
from reliefnet.design.plan import Plan
from reliefnet.design.problem import SiteSelection
from reliefnet.design.search.assignment import share_out, ship_out
from reliefnet.design.tolerances import FEASIBILITY, SOLVER_NOISE, TIE
from reliefnet.messages import Caveat, Held, Message, Today

# Less stock than this is rounding, and not worth a step.
_DUST = 1e-6
# Shares are shown to two decimals of a percent, so a smaller change would not be seen.
_VISIBLE = 1e-4
# Each move that is tried out takes a simulation.
_MOST_TRIED = 40


def nearest_to_today(today: Evaluation, plan: Plan) -> Plan:
    """The plan with those of its moves undone that make nothing better.

    An optimum is often one of many, and the solver has no reason to pick one near today's stock.
    Earmarked and protected plans, and those with link costs, are left as they are.
    """
    problem, settings = plan.problem, plan.settings
    if not APPROACHES[settings.approach].pools or settings.protected or problem.paid.any():
        return plan
    if as_today := _if_as_good(plan, today.stock):
        return as_today
    for source, target, amount in list(_moves(problem.network, plan.stock - today.stock))[
        :_MOST_TRIED
    ]:
        stock = plan.stock.copy()
        stock[[source, target]] += amount, -amount
        plan = _if_as_good(plan, np.where(stock > _DUST, stock, 0.0)) or plan
    return plan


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
    if plan.measure == "chance" and plan.chance < today.chance:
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
        for source, target, amount in _moves(network, wanted):
            rows.append(("move", item, names[target], names[source], amount))
    for action, amounts in (("buy", changes), ("release", -changes)):
        at = zip(*np.nonzero(amounts > _DUST), strict=True)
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


def _moves(network: Network, wanted: Floats) -> Iterator[tuple[int, int, float]]:
    """Source, target and amount, nearest first. Each is taken off `wanted`."""
    km = np.nan_to_num(great_circle_km(network.sites, network.sites), nan=np.inf)
    sources, targets = np.nonzero((wanted < -_DUST)[:, None] & (wanted > _DUST))
    for pair in np.argsort(km[sources, targets], kind="stable"):
        source, target = sources[pair], targets[pair]
        if (moved := min(-wanted[source], wanted[target])) > _DUST:
            wanted[[source, target]] += moved, -moved
            yield source, target, moved


def _gains_nothing(today: Evaluation, plan: Plan) -> bool:
    problem = plan.problem
    most = today.by_item.worth.max(axis=0)
    forced = (most > problem.full_stock * (1 + SOLVER_NOISE)) | (
        problem.must_open & (most == 0) & (problem.network.status != "open")
    )
    unlike = plan.settings.protected or forced.any() or problem.paid.any()
    return not unlike and today.cost <= plan.cost * (1 + FEASIBILITY) and _as_good(today, plan)


def _as_good(one: Delivered, other: Delivered) -> bool:
    if one.chance < other.chance or one.served < other.served * (1 - TIE):
        return False
    nearer = (one.mean_km or 0.0) <= (other.mean_km or 0.0) * (1 + SOLVER_NOISE)
    return nearer or one.served > other.served * (1 + SOLVER_NOISE)


def _if_as_good(plan: Plan, stock: Floats) -> Plan | None:
    """The plan with other stock, if that is allowed, costs no more and does no worse."""
    problem = plan.problem
    sites = SiteSelection((stock > 0) | problem.must_open, problem.paid)
    too_dear = sites.cost(problem.network, stock) > plan.cost * (1 + TIE)
    unlinked = problem.required & ~sites.links(problem).any(axis=0)
    if too_dear or unlinked.any() or (stock > problem.full_stock).any():
        return None
    scenarios = plan.scenarios
    by_share = plan.measure != "chance"
    allocation = (
        ship_out(problem, sites, stock, scenarios) if by_share else share_out(problem, sites, stock)
    )
    other = replace(plan, allocation=allocation, score=problem.score(allocation, scenarios))
    if plan.settings.target is not None:
        other = replace(other, budget=other.cost)
    if not _as_good(other, plan):
        return None
    of_search = (n for n in plan.notes if n.code in (Caveat.CHANCE_BOUND.code, Caveat.LUCKY.code))
    return replace(other, notes=(*of_search, *caveats(other, problem)))
