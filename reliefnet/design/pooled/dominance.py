"""Breaking ties by distance on sampled demand, by moves that can lower no maximum flow.

Site k dominates site i if it reaches every area that i does, and its stock costs no more.
"""

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.problem import Allocation, Problem, SiteSelection
from reliefnet.design.tolerances import RESIDUE


def moved_nearer(
    problem: Problem, sites: SiteSelection, allocation: Allocation
) -> tuple[SiteSelection, Floats] | None:
    """The stock for each area at the nearest dominating site with room, or None if none moves."""
    network, stock, is_open = problem.network, allocation.stock.copy(), sites.is_open.copy()
    links = (problem.free | sites.bought) & (problem.demand.high > 0)
    for i in np.flatnonzero(allocation.quantity.any(axis=1)):
        dominates = links[:, links[i]].all(axis=1) & (network.unit_cost <= network.unit_cost[i])
        areas = np.flatnonzero(allocation.quantity[i])
        # The reserve follows the mean deliveries.
        shares = allocation.quantity[i, areas] / allocation.quantity[i].sum()
        km, source = network.km[:, areas], i
        # A site with a fixed cost can be swapped for one that costs no more.
        swaps = dominates & ~is_open & (network.fixed_cost <= network.fixed_cost[i])
        swaps &= (network.capacity >= stock[i]) & ~problem.must_open[i]
        trips = np.where(swaps, np.where(swaps[:, None], km, 0.0) @ shares, np.inf)
        if trips.min() < km[i] @ shares:
            source = trips.argmin()
            stock[[i, source]], is_open[[i, source]] = (0.0, stock[i]), (False, True)
        takers = np.flatnonzero(dominates & is_open)
        for trip, amount in zip(km.T, allocation.stock[i] * shares, strict=True):
            for k in sorted(takers[trip[takers] < trip[source]], key=trip.__getitem__):
                moved = min(amount, stock[source], network.capacity[k] - stock[k])
                stock[[source, k]] += -moved, moved
                amount -= moved
    stock[stock < RESIDUE * stock.sum()] = 0.0
    if np.allclose(stock, allocation.stock):
        return None
    return SiteSelection(is_open, sites.bought & is_open[:, None]), stock
