"""Mean shipments and delivery distances, from a minimum-cost flow for each disaster."""

import numpy as np

from reliefnet.arrays import Floats, Mask, plain
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.pivot_kernel import add_mean_flows
from reliefnet.simulation.routing_kernel import Arcs, mean_flows

# Of random draws, as many are routed as make about this many arcs in all, but at least so many.
# The mean distance of a large network varies little from draw to draw.
_MOST_ARCS, _FEWEST_DRAWS = 200_000, 20
# From so many draws on, pivoting from each to the next is faster than solving each afresh.
_MANY_DRAWS = 100


def arcs_of(links: Mask, cost: Floats) -> Arcs:
    """The `links`, without limits, by area and then by cost."""
    site, area = np.nonzero(links)
    order = np.lexsort((cost[site, area], area))
    site, area = site[order], area[order]
    first = np.searchsorted(area, np.arange(links.shape[1] + 1))
    return Arcs(first, site, area, plain(cost[site, area]), np.full(len(site), np.inf))


def safe_penalty(arcs: Arcs, steps: int) -> float:
    """More than any augmenting path of `steps` deliveries costs, so that no flow is withheld."""
    return float(arcs.cost.max(initial=0.0) * steps + 1)


def mean_shipments(stock: Floats, usable: Mask, km: Floats, scenarios: Scenarios) -> Floats:
    """What each site sends to each area in a disaster, on average: a minimum-cost maximum flow."""
    arcs = arcs_of(scenarios.links(usable) & (stock > 0)[:, None], km)
    if not scenarios.exhaustive:
        draws = max(_MOST_ARCS // max(len(arcs.site), 1), _FEWEST_DRAWS)
        scenarios = next(scenarios.blocks()).take(slice(draws))
    held, flow = plain(np.atleast_2d(scenarios.stock(stock))), np.zeros(km.shape)
    penalty = safe_penalty(arcs, min(km.shape))
    demand, weights = plain(scenarios.demand), plain(scenarios.weights)
    alike = not scenarios.exhaustive and len(held) == 1 and len(demand) >= _MANY_DRAWS
    mean = _by_pivots(arcs, penalty, held[0], demand, weights) if alike else None
    if mean is None:
        mean = mean_flows(arcs, penalty, held, demand, weights)
    flow[arcs.site, arcs.area] = mean
    return np.maximum(flow, 0.0)


def _by_pivots(
    arcs: Arcs, penalty: float, stock: Floats, demand: Floats, weights: Floats
) -> Floats | None:
    """`mean_flows`, starting from the tree in which each area asks its nearest site."""
    m, n, n_arcs = len(stock), demand.shape[1], len(arcs.site)
    sites, areas = np.arange(m), m + np.arange(n)
    tail = np.concatenate([arcs.site, sites, np.full(n, m + n)])
    head = np.concatenate([m + arcs.area, np.full(m, m + n), areas])
    cost = np.concatenate([arcs.cost, np.zeros(m), np.full(n, penalty)])
    nearest = np.where(np.diff(arcs.first) > 0, arcs.first[:-1], n_arcs + areas)
    tree, mean = np.append(n_arcs + sites, nearest), np.zeros(len(tail))
    solved = add_mean_flows(tail, head, cost, tree, stock, demand, weights, mean)
    return mean[:n_arcs] if solved else None


def shipments(stock: Floats, usable: Mask, km: Floats, demand: Floats) -> Floats:
    """The same for one disaster, given the stock that survives it and each area's demand."""
    return mean_shipments(stock, usable, km, Scenarios(demand[None], np.ones(1)))


def mean_km(stock: Floats, usable: Mask, km: Floats, scenarios: Scenarios) -> float | None:
    """The mean distance of a delivered unit, or None if nothing is ever delivered."""
    flow = mean_shipments(stock, usable, km, scenarios)
    return float(flow[flow > 0] @ km[flow > 0] / flow.sum()) if flow.any() else None
