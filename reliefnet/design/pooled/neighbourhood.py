"""The moves of the local search: add or drop a site or link, and shift stock nearer to demand."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from reliefnet.arrays import Floats, Mask, overlap
from reliefnet.design.pooled.needs import SampleNeeds
from reliefnet.design.problem import Allocation, Problem, SiteSelection
from reliefnet.design.tolerances import RESIDUE, TIE
from reliefnet.simulation.flow import Supply

_PROBES = 2_000
_OF_EACH_KIND = 3


def neighbours(
    problem: Problem, needs: SampleNeeds, sites: SiteSelection, stock: Floats
) -> Iterator[SiteSelection]:
    """Shut a little-used site, open or link one that reaches the failures, or drop a link."""
    network, links = problem.network, sites.links(problem)
    optional = sites.is_open & ~problem.always_open
    if (idle := optional & (stock == 0)).any():
        yield from _if_all_linked(problem, [_without(sites, idle)])

    # How often each pair would have brought outside stock into a group that was short.
    help_by_pair, help_by_site = np.zeros(links.shape), np.zeros(len(stock))
    for rest in needs.situations(links, stock):
        short, _, occurrence = Supply(rest, stock).short_groups(needs.sample.demand[:_PROBES])
        counts = np.bincount(occurrence, minlength=len(short)).astype(float)
        help_by_pair += ((~(short @ rest.T)).T * counts) @ short
        help_by_site += counts @ overlap(short, problem.reach.T)

    site = np.eye(len(stock), dtype=bool)
    smallest = [i for i in np.argsort(stock, kind="stable") if optional[i]]
    helpful = np.lexsort((network.fixed_cost, -help_by_site / np.maximum(network.unit_cost, TIE)))
    fewer = [_without(sites, site[i]) for i in smallest]
    # At the limit on sites, one can open only in place of another.
    hosts = [sites] if sites.is_open.sum() < problem.max_sites else fewer
    closed = (i for i in helpful if help_by_site[i] and not sites.is_open[i])
    kinds = [fewer, (host.opening(site[i], problem) for i in closed for host in hosts)]
    limited = [islice(_if_all_linked(problem, kind), _OF_EACH_KIND) for kind in kinds]
    if problem.paid.any():
        on_offer = problem.paid & ~sites.bought & sites.is_open[:, None]
        value = help_by_pair * on_offer / np.where(problem.paid, network.link_cost, 1.0)
        buys = _toggled(sites, value)
        drops = _if_all_linked(problem, _toggled(sites, network.link_cost * sites.bought))
        limited += [islice(buys, _OF_EACH_KIND), islice(drops, _OF_EACH_KIND**2)]
    yield from filter(None, chain.from_iterable(zip_longest(*limited)))


def _without(sites: SiteSelection, shut: Mask) -> SiteSelection:
    return SiteSelection(sites.is_open & ~shut, sites.bought & ~shut[:, None])


def _toggled(sites: SiteSelection, priority: Floats) -> Iterator[SiteSelection]:
    """The selection with one link bought or dropped, from the highest priority down."""
    for pair in np.argsort(-priority, axis=None, kind="stable")[: np.count_nonzero(priority)]:
        bought = sites.bought.copy()
        bought.flat[pair] ^= True
        yield SiteSelection(sites.is_open, bought)


def _if_all_linked(problem: Problem, moves: Iterable[SiteSelection]) -> Iterator[SiteSelection]:
    return (sites for sites in moves if sites.links(problem)[:, problem.required].any(axis=0).all())


def moved_nearer(
    problem: Problem, sites: SiteSelection, allocation: Allocation
) -> tuple[SiteSelection, Floats] | None:
    """The stock for each area at the nearest dominating site with room, or None if none moves.

    Site k dominates site i if it reaches every area that i does, and its stock costs no more. So
    such a move breaks a tie by distance, and can lower no maximum flow.
    """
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
