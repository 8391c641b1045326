"""Why a request cannot be met, in words that say what to change."""

import math

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.problem import Problem
from reliefnet.errors import ImpossibleError
from reliefnet.simulation.flow import Supply
from reliefnet.wording import listing, number

# Stands in for an unlimited capacity in a maximum flow.
_PLENTY = 1e30


def nearest_km(problem: Problem) -> Floats:
    """Each area's distance to the nearest site that may be used."""
    return problem.network.km[~problem.closed].min(axis=0, initial=np.inf)


def full_stock(problem: Problem) -> Floats:
    """Every site that may be used, filled to capacity."""
    return np.where(problem.closed, 0.0, np.minimum(problem.network.capacity, _PLENTY))


def require_reach(problem: Problem) -> None:
    """Refuse if some area has no site within the radius."""
    nearest, names = nearest_km(problem), problem.network.areas.names
    reopen = " or reopen a closed one" if problem.closed.any() else ""
    if np.isinf(nearest).any():
        raise ImpossibleError(
            f"No site that may be used has a route to {listing(names[np.isinf(nearest)])}. "
            f"Add a distance from a site{reopen}."
        )
    beyond = [j for j in np.argsort(-nearest, kind="stable") if nearest[j] > problem.radius_km]
    if beyond:
        causes = listing(
            (f"{names[j]}'s nearest site is {nearest[j]:,.6g} km away" for j in beyond), 3
        )
        raise ImpossibleError(
            f"A rescue radius of {problem.radius_km:,g} km does not reach every area: {causes}. "
            f"Raise the radius to at least {math.ceil(nearest.max()):,} km, or add a nearer "
            f"site{reopen}."
        )


def capacity_shortfall(problem: Problem, need: Floats) -> ImpossibleError:
    """Where the sites, even when full, cannot hold `need`, and by how much."""
    stock, info = full_stock(problem), problem.info
    causes = []
    for group in Supply(problem.reach, stock).short_groups(need[None])[0][:3]:
        sites = problem.reach[:, group].any(axis=1)
        needed, held = need[group].sum(), stock[sites].sum()
        causes.append(
            f"The need of {group_name(problem, group & (need > 0))} is {info.quantity(needed)}, "
            f"but the sites in reach ({listing(problem.network.sites.names[sites])}) hold at most "
            f"{number(held)}: {number(needed - held)} too few."
        )
    return ImpossibleError(
        f"There is too little capacity. {' '.join(causes)} Add capacity or sites there, widen the "
        "rescue radius, or lower the demand."
    )


def budget_too_small(
    problem: Problem, budget: float, least: float, purpose: str
) -> ImpossibleError:
    info = problem.info
    return ImpossibleError(
        f"A budget of {number(budget)} {info.money_unit} is too small. The least that works is "
        f"{info.least_money(least)}: {purpose}. Raise the budget to that."
    )


def group_name(problem: Problem, group: Mask) -> str:
    """A group of areas in few words: whole regions by name, and then single areas."""
    areas = problem.network.areas
    if group.all() and len(areas) > 1:
        return "all areas together"
    whole = [
        region
        for region in problem.network.regions
        if group[inside := areas.regions == region].all() and inside.sum() > 1
    ]
    rest = areas.names[group & ~np.isin(areas.regions, np.array(whole, dtype=object))]
    return listing([*(f"all of {region}" for region in whole), *rest])
