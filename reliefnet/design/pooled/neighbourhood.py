"""Small changes to a pooled plan's sites and links that may be worth trying."""

from collections.abc import Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from reliefnet.arrays import Floats, Mask, overlap
from reliefnet.design.pooled.needs import Sample
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.simulation.flow import Supply

_PROBES = 2_000
_OF_EACH_KIND = 3


def changes(
    problem: Problem, sample: Sample, choice: SiteSelection, stock: Floats
) -> Iterator[SiteSelection]:
    """Shut a little-used site, open or link one that reaches the failures, or drop a link."""
    network, links = problem.network, choice.links(problem)
    optional = choice.is_open & ~problem.always_open
    if (idle := optional & (stock == 0)).any():
        yield from _if_all_linked(problem, [_without(choice, idle)])

    # How often each pair would have brought outside stock into a group that was short.
    help_by_pair, help_by_site = np.zeros(links.shape), np.zeros(len(stock))
    for rest in sample.situations(links, stock):
        short, _, occurrence = Supply(rest, stock).short_groups(sample.demand[:_PROBES])
        counts = np.bincount(occurrence, minlength=len(short)).astype(float)
        help_by_pair += ((~(short @ rest.T)).T * counts) @ short
        help_by_site += counts @ overlap(short, problem.reach.T)

    site = np.eye(len(stock), dtype=bool)
    smallest = [i for i in np.argsort(stock, kind="stable") if optional[i]]
    helpful = np.lexsort((network.fixed_cost, -help_by_site / np.maximum(network.unit_cost, 1e-9)))
    kinds = [
        (_without(choice, site[i]) for i in smallest),
        (
            SiteSelection(
                choice.is_open | site[i], choice.bought | (problem.paid & site[i][:, None])
            )
            for i in helpful
            if help_by_site[i] and not choice.is_open[i]
        ),
    ]
    limited = [islice(_if_all_linked(problem, kind), _OF_EACH_KIND) for kind in kinds]
    if problem.paid.any():
        on_offer = problem.paid & ~choice.bought & choice.is_open[:, None]
        value = help_by_pair * on_offer / np.where(problem.paid, network.link_cost, 1.0)
        buys = _toggled(choice, value)
        drops = _if_all_linked(problem, _toggled(choice, network.link_cost * choice.bought))
        limited += [islice(buys, _OF_EACH_KIND), islice(drops, _OF_EACH_KIND**2)]
    yield from filter(None, chain.from_iterable(zip_longest(*limited)))


def _without(choice: SiteSelection, sites: Mask) -> SiteSelection:
    return SiteSelection(choice.is_open & ~sites, choice.bought & ~sites[:, None])


def _toggled(choice: SiteSelection, priority: Floats) -> Iterator[SiteSelection]:
    """The choice with one link bought or dropped, from the highest priority down."""
    for pair in np.argsort(-priority, axis=None, kind="stable")[: np.count_nonzero(priority)]:
        bought = choice.bought.copy()
        bought.flat[pair] ^= True
        yield SiteSelection(choice.is_open, bought)


def _if_all_linked(
    problem: Problem, choices: Iterator[SiteSelection] | list[SiteSelection]
) -> Iterator[SiteSelection]:
    return (choice for choice in choices if choice.links(problem).any(axis=0).all())
