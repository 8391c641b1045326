"""Shipping stock to areas over a fixed set of links."""

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.simulation import kernel


class Supply:
    """The usable site-area pairs, prepared for many maximum flows.

    Methods take `stock` for every site (or a row of it for each realization) and `demand` as
    realizations × areas. Areas that the same sites reach are merged, which changes no flow.
    """

    def __init__(self, usable: Mask) -> None:
        self._sites = np.flatnonzero(usable.any(axis=1))
        reached_by, merged_into = distinct_rows(usable[self._sites].T)
        # Areas with few sites go first, and sites with few areas: greedy shipping then rarely errs.
        area_order = np.argsort(reached_by.sum(axis=1), kind="stable")
        site_order = np.argsort(reached_by.sum(axis=0), kind="stable")
        self._sites = self._sites[site_order]
        self._merged_into = np.argsort(area_order)[merged_into]
        links = reached_by[area_order][:, site_order]
        arc_area, arc_site = (np.ascontiguousarray(index) for index in np.nonzero(links))
        self._n_merged = len(links)
        self._graph = (
            _starts(links.sum(axis=1)),
            arc_site,
            arc_area,
            _starts(links.sum(axis=0)),
            np.argsort(arc_site, kind="stable"),
        )

    def shortage(self, stock: Floats, demand: Floats) -> Floats:
        """The demand that cannot be met in each realization; exactly 0 where all is met."""
        return self._run(stock, demand, cuts=0)[0]

    def short_groups(self, stock: Floats, demand: Floats) -> tuple[Mask, Ints, Ints]:
        """The connected groups of areas that need more than their sites hold.

        Returns the distinct groups (groups × areas), then for every occurrence of one its
        realization and its group.
        """
        cut = self._run(stock, demand, cuts=len(demand))[1]
        parts = cut.max(axis=1, initial=0)
        realization = np.repeat(np.arange(len(cut)), parts)
        number = np.arange(len(realization)) - _starts(parts)[realization] + 1
        groups, group = distinct_rows(cut[realization] == number[:, None])
        return groups[:, self._merged_into], realization, group

    def fair_rates(self, stock: Floats, demand: Floats) -> Floats:
        """Each area's fill rate in each realization, when shortages are shared out fairly."""
        rate = np.ones((len(demand), self._n_merged))
        kernel.fair_rates(*self._arguments(stock, demand), rate)
        return np.where(demand > 0, rate[:, self._merged_into], 1.0)

    def _run(self, stock: Floats, demand: Floats, cuts: int) -> tuple[Floats, Ints]:
        shortage, cut = np.empty(len(demand)), np.zeros((cuts, self._n_merged), np.int64)
        kernel.shortages(*self._arguments(stock, demand), shortage, cut)
        return shortage, cut

    def _arguments(
        self, stock: Floats, demand: Floats
    ) -> tuple[kernel.Graph, Ints, Floats, Floats]:
        # One memory layout only, since each other one would be compiled afresh.
        held = np.require(np.atleast_2d(stock)[:, self._sites], float, "CW")
        return self._graph, self._merged_into, held, np.require(demand, float, "CW")


def distinct_rows(matrix: Mask) -> tuple[Mask, Ints]:
    """The distinct rows of a matrix, and which of them each row is."""
    if not matrix.size:
        return matrix[:1], np.zeros(len(matrix), np.int64)
    packed = np.ascontiguousarray(np.packbits(matrix, axis=1))
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return matrix[first], inverse


def _starts(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
