"""`Supply`: maximum flows from sites to areas, giving each disaster's shortage and who bears it."""

import hashlib

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask, distinct_rows, plain
from reliefnet.cache.memory import memoize
from reliefnet.jobs.cancellation import stop_if_cancelled
from reliefnet.simulation import kernel

_CACHE_BYTES = 8 * 2**20


class Supply:
    """Stock and the site-area pairs that may carry it, prepared for many maximum flows.

    `stock` has a figure for every site, or a row of them for each realization. Methods take
    `demand` as realizations × areas. Areas that the same sites reach are merged, which changes no
    flow.
    """

    def __init__(self, usable: Mask, stock: Floats) -> None:
        stop_if_cancelled()
        stock = np.atleast_2d(stock)
        sites = np.flatnonzero(usable.any(axis=1) & (stock > 0).any(axis=0))
        self._graph, site_order, self._merged_into = _graph_of(usable[sites])
        self._stock = plain(stock[:, sites[site_order]])
        self._n_merged = len(self._graph.first_arc) - 1

    def shortage(self, demand: Floats) -> Floats:
        """The demand that cannot be met in each realization; exactly 0 where all is met."""
        return self._run(demand, cuts=0)[0]

    def short_groups(self, demand: Floats) -> tuple[Mask, Ints, Ints]:
        """The connected groups of areas that need more than their sites hold.

        Returns the distinct groups (groups × areas), then for every occurrence of one its
        realization and its group.
        """
        cut = self._run(demand, cuts=len(demand))[1]
        parts = cut.max(axis=1, initial=0)
        realization = np.repeat(np.arange(len(cut)), parts)
        number = np.arange(len(realization)) - _starts(parts)[realization] + 1
        groups, group = distinct_rows(cut[realization] == number[:, None])
        return groups[:, self._merged_into], realization, group

    def fair_rates(self, demand: Floats) -> Floats:
        """Each area's fill rate in each realization, when shortages are shared out fairly."""
        rate = np.ones((len(demand), self._n_merged))
        kernel.fair_rates(self._graph, self._merged_into, self._stock, plain(demand), rate)
        return np.where(demand > 0, rate[:, self._merged_into], 1.0)

    def _run(self, demand: Floats, cuts: int) -> tuple[Floats, Ints]:
        shortage, cut = np.empty(len(demand)), np.zeros((cuts, self._n_merged), np.int64)
        kernel.shortages(self._graph, self._merged_into, self._stock, plain(demand), shortage, cut)
        return shortage, cut


# A search tries one stock after another over the same links.
@memoize(
    _CACHE_BYTES,
    size_of=lambda made: 2_000 + 2 * sum(part.nbytes for part in (*made[0], *made[1:])),
    key=lambda usable: (usable.shape, hashlib.sha256(usable.tobytes()).digest()),
)
def _graph_of(usable: Mask) -> tuple[kernel.Graph, Ints, Ints]:
    """The graph, the order of its sites, and the node that each area is merged into."""
    reached_by, merged_into = distinct_rows(usable.T)
    # Areas with few sites go first, and sites with few areas: greedy shipping then rarely errs.
    area_order = np.argsort(reached_by.sum(axis=1), kind="stable")
    site_order = np.argsort(reached_by.sum(axis=0), kind="stable")
    links = reached_by[area_order][:, site_order]
    arc_area, arc_site = (np.ascontiguousarray(index) for index in np.nonzero(links))
    graph = kernel.Graph(
        _starts(links.sum(axis=1)),
        arc_site,
        arc_area,
        _starts(links.sum(axis=0)),
        np.argsort(arc_site, kind="stable"),
    )
    return graph, site_order, np.argsort(area_order)[merged_into]


def _starts(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
