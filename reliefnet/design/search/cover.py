"""Optimise a guaranteed minimum of stock near every area: its cost, or the most affordable."""

import math

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.cuts import add_coverage_cuts
from reliefnet.design.models.highs import Program, SolverResult
from reliefnet.design.models.network import read_selection, site_form
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.base_budget import counting_sites
from reliefnet.design.tolerances import TIE
from reliefnet.errors import ImpossibleError
from reliefnet.messages import Infeasible

# The most that can be promised is found to this share of itself.
_PRECISION = 1e-4


def stock_for_cover(problem: Problem, cover: float | None = None) -> Floats:
    """The most that each site could need to hold for the cover."""
    sites, need = problem.cover_rows(cover)
    return np.minimum(problem.network.capacity, (sites * need[:, None]).max(axis=0, initial=0.0))


def cheapest_cover(problem: Problem, budget: float = math.inf) -> tuple[SiteSelection, Floats]:
    """The cheapest sites and stock that keep the cover. Raises an `ImpossibleError` if none do."""
    cover = problem.settings.cover or 0.0
    if found := _cheapest(problem, cover, budget):
        return read_selection(found, problem), np.maximum(found["stock"], 0.0)
    trace = min(cover, _PRECISION * problem.unit)
    if not _cheapest(problem, trace, math.inf):
        fewest = sites_for_cover(problem)
        raise ImpossibleError(Infeasible.COVER_SITES(n=problem.max_sites, least=fewest))
    low, high = 0.0, min(cover, float(problem.whole_demand.high.max()))
    while high - low > max(_PRECISION * low, trace):
        middle = (low + high) / 2
        low, high = (middle, high) if _cheapest(problem, middle, budget) else (low, middle)
    whole = math.floor(high)
    most = whole if whole and _cheapest(problem, whole, budget) else math.floor(low) or low
    raise ImpossibleError(Infeasible.COVER(cover=cover, most=most, units=problem.info))


def sites_for_cover(problem: Problem) -> int:
    """The fewest sites that put one within the radius of every area that can have one."""
    trace = min(problem.settings.cover or 0.0, _PRECISION * problem.unit)
    return round(_cheapest(counting_sites(problem), trace, math.inf).objective)


def _cheapest(problem: Problem, cover: float, budget: float) -> SolverResult:
    most_stock = stock_for_cover(problem, cover)
    program = Program(site_form(problem, most_stock), problem.unit)
    add_coverage_cuts(program, *problem.cover_rows(cover), most_stock)
    # Without a plan in hand there is nothing to fall back on, and the program is small.
    return program.minimise("cost", Deadline(math.inf), budget * (1 + TIE))
