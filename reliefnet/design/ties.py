"""Tie-breaking: of equally good plans, choose the one that moves least of today's stock."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.case.network import Network
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.delivery import Delivered
from reliefnet.design.plan import Plan
from reliefnet.design.problem import SiteSelection
from reliefnet.design.search.assignment import share_out, ship_out
from reliefnet.design.tolerances import SOLVER_NOISE, TIE
from reliefnet.geography.sphere import great_circle

# Less stock than this is rounding, and not worth a move.
DUST = 1e-6
# Each move that is tried out takes a simulation.
_MOST_TRIED = 40
# Where distance is no part of the goal, trips this much longer are not worth moving stock for.
_LONGER = 0.25


def closest_to(plan: Plan, today: Floats) -> Plan:
    """The plan with those of its moves from `today` undone that make nothing better.

    An optimum is often one of many, and the solver has no reason to pick one near today's stock.
    Earmarked and protected plans, and those with link costs, are left as they are.
    """
    problem, settings = plan.problem.as_planned, plan.settings
    if not APPROACHES[settings.approach].pools or settings.protected or problem.paid.any():
        return plan
    if as_today := _if_as_good(plan, today):
        return as_today
    moves, best = nearest_first(problem.network, plan.stock - today), plan
    for source, target, amount in islice(moves, _MOST_TRIED):
        stock = plan.stock
        stock[[source, target]] += amount, -amount
        plan = _if_as_good(best, np.where(stock > DUST, stock, 0.0)) or plan
    return plan


def nearest_first(network: Network, wanted: Floats) -> Iterator[tuple[int, int, float]]:
    """Moves from surplus to deficit, as source, target and amount. Each is taken off `wanted`."""
    sources, targets = np.nonzero((wanted < -DUST)[:, None] & (wanted > DUST))
    points = np.column_stack([network.sites.lat, network.sites.lon])
    for pair in np.argsort(great_circle(points[sources], points[targets]), kind="stable"):
        source, target = sources[pair], targets[pair]
        if (moved := min(-wanted[source], wanted[target])) > DUST:
            wanted[[source, target]] += moved, -moved
            yield source, target, moved


def as_good(one: Delivered, other: Plan) -> bool:
    """Whether `one` is as safe, serves as many, and if no more, travels no farther.

    Where the goal is the shortest wait, only that counts.
    """
    if APPROACHES[other.settings.approach].late:
        return one.wait.saved >= other.wait.saved * (1 - TIE)
    if one.chance < other.chance or one.served < other.served * (1 - TIE):
        return False
    more = one.served > other.served * (1 + SOLVER_NOISE)
    slack = SOLVER_NOISE if other.by_share else _LONGER
    return more or (one.mean_km or 0.0) <= (other.mean_km or 0.0) * (1 + slack)


def _if_as_good(plan: Plan, stock: Floats) -> Plan | None:
    """The plan with other stock, if that is allowed, costs no more and does no worse."""
    problem, scenarios = plan.problem.as_planned, plan.scenarios
    sites = SiteSelection((stock > 0) | problem.must_open, problem.paid)
    too_dear = sites.cost(problem.network, stock) > plan.cost * (1 + TIE)
    unlinked = problem.required & ~sites.links(problem).any(axis=0)
    if too_dear or unlinked.any() or (stock > problem.full_stock).any():
        return None
    if sites.is_open.sum() > problem.max_sites or not problem.keeps_cover(stock):
        return None
    if plan.by_share:
        allocation = ship_out(problem, sites, stock, scenarios)
    else:
        allocation = share_out(problem, sites, stock)
    other = replace(plan, allocation=allocation, score=plan.problem.score(allocation, scenarios))
    if plan.settings.target is not None:
        other = replace(other, budget=other.cost)
    return other if as_good(other, plan) else None
