"""Rounding heuristics that turn an LP relaxation into a feasible plan when time runs out."""

import math
from collections.abc import Callable

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import out_of_sites
from reliefnet.design.models.highs import SolverResult
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.base_budget import bare_plan
from reliefnet.design.search.cover import cheapest_cover
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.scenarios import Scenarios

_HALVINGS = 26
# Scaling starts from this share of ample stock where a site has none.
_SEED = 1e-4


def within_budget(
    problem: Problem, sample: Scenarios, relaxed: SolverResult | None, budget: float
) -> tuple[SiteSelection, Floats]:
    """Open the sites that hold most in `relaxed`, and spend what is left in the same proportions.

    Without a relaxation, each area's mean demand is held at its nearest site. Sites beyond those
    that every plan needs may take half of the money. An infinite budget gets a trace, to be
    `scaled_up`. With a cover, it is just the cheapest plan that keeps it.
    """
    if problem.settings.cover:
        return cheapest_cover(problem, budget)
    network = problem.network
    nearest = np.where(problem.reach, network.km, np.inf).argmin(axis=0)
    need = sample.mean * problem.reach.any(axis=0)
    stock = np.bincount(nearest, need, len(problem.closed)).astype(float)
    if relaxed and relaxed["stock"].any():
        stock = np.maximum(relaxed["stock"], 0.0)
    sites = bare_plan(problem, Deadline(math.inf)).selection
    limit = (budget + sites.cost(network)) / 2
    for i in np.argsort(-stock, kind="stable")[: np.count_nonzero(stock)]:
        more = sites.opening(np.arange(len(stock)) == i, problem)
        if more.cost(network) <= limit and more.is_open.sum() <= problem.max_sites:
            sites = more
    stock = stock * sites.is_open
    if budget == math.inf:
        stock = _SEED * stock
    elif (price := network.unit_cost @ stock) > 0:
        stock = stock * max(budget - sites.cost(network), 0.0) / price
    return sites, np.minimum(stock, problem.ample_stock(sample))


def scaled_up(
    problem: Problem,
    sites: SiteSelection,
    stock: Floats,
    scenarios: Scenarios,
    enough: Callable[[SiteSelection, Floats], bool],
) -> tuple[SiteSelection, Floats]:
    """The stock times the least factor, found by bisection, at which it is `enough`.

    If no factor is, empty sites get stock too, and then every site is opened. All sites with ample
    stock must be enough.
    """
    if enough(sites, stock):
        return sites, stock
    ample = np.maximum(problem.ample_stock(scenarios), stock)
    for selection, seed in ((sites, 0.0), (sites, _SEED), (problem.everything, _SEED)):
        start = np.maximum(stock, seed * ample * selection.is_open)
        top = ample * (start > 0)
        if selection.is_open.sum() <= problem.max_sites and enough(selection, top):
            break
    else:
        if problem.max_sites < math.inf:
            raise out_of_sites(problem)
    low, high = 0.0, math.log((top / np.where(start > 0, start, 1.0)).max()) + SOLVER_NOISE
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        works = enough(selection, np.minimum(start * math.exp(middle), top))
        low, high = (low, middle) if works else (middle, high)
    return selection, np.minimum(start * math.exp(high), top)
