"""Compute the least cost of a plan with no safety stock; budgets are given as multiples of it."""

import math
from dataclasses import replace

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.design.approaches import SafetyRule
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import capacity_shortfall
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import SiteSearch
from reliefnet.design.search.stock import StockSolution
from reliefnet.errors import ImpossibleError
from reliefnet.messages import Infeasible


def base_plan(problem: Problem, rule: SafetyRule | None, deadline: Deadline) -> StockSolution:
    """The cheapest sites for the rule's starting need, or else for the mean demand in reach."""
    if rule is None:
        return least_cost(problem.within_reach, problem.within_reach.demand.mean, deadline)
    need = Earmarks(rule.base(problem.demand), rule.slope(problem.demand)).at(rule.base_z)
    return replace(least_cost(problem, need, deadline), z=rule.base_z)


def bare_plan(problem: Problem, deadline: Deadline) -> StockSolution:
    """The cheapest sites that reach every required area, with no stock."""
    return least_cost(problem, np.zeros_like(problem.demand.mean), deadline)


def counting_sites(problem: Problem) -> Problem:
    """The problem whose cost is the number of open sites, of which there may be any."""
    network = problem.network
    one = np.ones(len(network.sites))
    network = replace(network, fixed_cost=one, unit_cost=0 * one, link_cost=0 * network.link_cost)
    return replace(problem, network=network, max_sites=math.inf)


def least_cost(problem: Problem, need: Floats, deadline: Deadline) -> StockSolution:
    """The cheapest sites that can hold `need` for each area."""
    if found := _by_inspection(problem, need):
        return found
    found, cut_short = _search(problem, Earmarks.fixed(need), deadline)
    if cut_short:
        deadline.interrupt()
    return found


def _by_inspection(problem: Problem, need: Floats) -> StockSolution | None:
    """Where no site or link needs a decision and room has no limit, each area's cheapest site."""
    network, asks = problem.network, problem.required | (need > 0)
    sites = SiteSelection(problem.always_open, np.zeros_like(problem.paid))
    links, stock = sites.links(problem)[:, asks], np.zeros(len(problem.closed))
    limited = np.isfinite(network.capacity).any()
    if (links != problem.reach[:, asks]).any() or not links.any(axis=0).all() or limited:
        return None
    prices = np.broadcast_to(network.unit_cost[:, None], links.shape)
    np.add.at(stock, np.lexsort((network.km[:, asks], prices, ~links), axis=0)[0], need[asks])
    cost = sites.cost(network, stock)
    return StockSolution(sites, stock, 0.0, cost, cost)


@memoize(
    32,
    key=lambda p, needs, time: (p.site_fingerprint, needs.base.tobytes(), time.limit),
    shareable=lambda result: not result[1],
)
def _search(problem: Problem, needs: Earmarks, deadline: Deadline) -> tuple[StockSolution, bool]:
    own = deadline.share(0.4)
    found = SiteSearch(problem, needs, own).cheapest(0.0)
    if found is None and problem.max_sites < math.inf:
        fewest = least_cost(counting_sites(problem), needs.base, deadline).cost
        raise ImpossibleError(Infeasible.FEW_SITES(n=problem.max_sites, least=round(fewest)))
    if found is None:
        raise capacity_shortfall(problem, needs.base)
    return found, own.cut_short
