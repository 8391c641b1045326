"""Bipartite maximum flow from sites to areas, compiled by numba.

A greedy first pass, then shortest augmenting paths (Edmonds and Karp 1972). Arcs have no capacity.
"""

from typing import NamedTuple

import numpy as np

from reliefnet.arrays import Floats, Ints
from reliefnet.simulation.compiled import compiled

# A shortage this small, beside the total demand, is rounding.
_TOLERANCE = 1e-9
# So is a flow or a remainder this small, which must not start an augmenting path.
_DUST = 1e-14
_UNSEEN, _SOURCE, _STUCK = -1, -2, -3


class Graph(NamedTuple):
    """Compressed adjacency lists. Arc `a` runs from `arc_site[a]` to `arc_area[a]`.

    Area `j` has the arcs `first_arc[j]:first_arc[j + 1]`, and site `i` has
    `site_arcs[first_of_site[i]:first_of_site[i + 1]]`.
    """

    first_arc: Ints
    arc_site: Ints
    arc_area: Ints
    first_of_site: Ints
    site_arcs: Ints


class Work(NamedTuple):
    """Scratch space. `area_via` and `site_via` hold the arc that reached a node, or its state."""

    flow: Floats
    area_via: Ints
    site_via: Ints
    queue: Ints
    seen_sites: Ints


@compiled
def _workspace(graph: Graph) -> Work:
    areas = np.empty(len(graph.first_arc) - 1, np.int64)
    sites = np.empty(len(graph.first_of_site) - 1, np.int64)
    return Work(np.zeros(len(graph.arc_site)), areas, sites, areas.copy(), sites.copy())


@compiled
def _ship(graph: Graph, left: Floats, need: Floats, work: Work) -> float:
    """Move stock from `left` to `need` until no more can move, and return the shortage.

    Afterwards `work.area_via` is `_STUCK` for the areas of the smallest minimum cut: those that
    are short, and those that compete with them for the same stock.
    """
    first_arc, arc_site, arc_area, first_of_site, site_arcs = graph
    flow, area_via, site_via, queue, seen_sites = work
    total = 0.0
    pending = False
    for j in range(len(need)):
        want = need[j]
        total += want
        for a in range(first_arc[j], first_arc[j + 1]):
            sent = min(want, left[arc_site[a]])
            flow[a] = sent
            left[arc_site[a]] -= sent
            want -= sent
        need[j] = want
        area_via[j] = _UNSEEN
        pending |= want > 0
    if not pending:
        return 0.0

    dust = _DUST * total
    shortage = 0.0
    for i in range(len(left)):
        site_via[i] = _UNSEEN
    for source in range(len(need)):
        while need[source] > dust and area_via[source] != _STUCK:
            # Search breadth first for spare stock, through areas that could be served elsewhere.
            queue[0] = source
            area_via[source] = _SOURCE
            head, tail, n_seen, spare = 0, 1, 0, -1
            while head < tail and spare < 0:
                j = queue[head]
                head += 1
                start = n_seen
                for a in range(first_arc[j], first_arc[j + 1]):
                    i = arc_site[a]
                    if site_via[i] == _UNSEEN:
                        site_via[i] = a
                        seen_sites[n_seen] = i
                        n_seen += 1
                        if left[i] > dust:
                            spare = i
                            break
                if spare < 0:
                    for s in range(start, n_seen):
                        i = seen_sites[s]
                        for k in range(first_of_site[i], first_of_site[i + 1]):
                            a = site_arcs[k]
                            if flow[a] > dust and area_via[arc_area[a]] == _UNSEEN:
                                area_via[arc_area[a]] = a
                                queue[tail] = arc_area[a]
                                tail += 1
            if spare >= 0:
                sent = min(need[source], left[spare])
                j = arc_area[site_via[spare]]
                while j != source:
                    sent = min(sent, flow[area_via[j]])
                    j = arc_area[site_via[arc_site[area_via[j]]]]
                need[source] -= sent
                left[spare] -= sent
                a = site_via[spare]
                flow[a] += sent
                while arc_area[a] != source:
                    back = area_via[arc_area[a]]
                    flow[back] -= sent
                    a = site_via[arc_site[back]]
                    flow[a] += sent
            # What a failed search saw can never lead to spare stock, so later ones skip it.
            mark = _UNSEEN if spare >= 0 else _STUCK
            for s in range(tail):
                area_via[queue[s]] = mark
            for s in range(n_seen):
                site_via[seen_sites[s]] = mark
        shortage += need[source]
    return shortage if shortage > _TOLERANCE * total else 0.0


@compiled
def _merge(demand: Floats, merged_into: Ints, need: Floats) -> None:
    for j in range(len(need)):
        need[j] = 0.0
    for j in range(len(demand)):
        need[merged_into[j]] += demand[j]


@compiled
def _copy(source: Floats, target: Floats) -> None:
    # Much faster than numba's slice assignment, to compile and to run.
    for i in range(len(source)):
        target[i] = source[i]


@compiled
def shortages(
    graph: Graph, merged_into: Ints, stock: Floats, demand: Floats, shortage: Floats, cut: Ints
) -> None:
    """Fill in each realization's shortage. `stock` has one row, or one for each realization.

    If `cut` has rows, they get the minimum cuts, with each connected part numbered from 1.
    """
    work = _workspace(graph)
    need, left = np.empty(len(graph.first_arc) - 1), np.empty(stock.shape[1])
    for n in range(len(demand)):
        _merge(demand[n], merged_into, need)
        _copy(stock[n % len(stock)], left)
        shortage[n] = _ship(graph, left, need, work)
        if len(cut) and shortage[n] > 0:
            _number_parts(graph, work, cut[n])


@compiled
def _number_parts(graph: Graph, work: Work, part: Ints) -> None:
    first_arc, arc_site, arc_area, first_of_site, site_arcs = graph
    _, area_via, site_via, queue, _ = work
    parts = 0
    for seed in range(len(part)):
        if area_via[seed] != _STUCK or part[seed]:
            continue
        parts += 1
        part[seed], queue[0] = parts, seed
        head, tail = 0, 1
        while head < tail:
            for a in range(first_arc[queue[head]], first_arc[queue[head] + 1]):
                i = arc_site[a]
                if site_via[i] == _STUCK:
                    site_via[i] = _UNSEEN
                    for k in range(first_of_site[i], first_of_site[i + 1]):
                        j = arc_area[site_arcs[k]]
                        if area_via[j] == _STUCK and not part[j]:
                            part[j], queue[tail] = parts, j
                            tail += 1
            head += 1


@compiled
def fair_rates(
    graph: Graph, merged_into: Ints, stock: Floats, demand: Floats, rate: Floats
) -> None:
    """Lower `rate` from 1 to the lexicographic max-min fair fill rates (Megiddo 1974).

    The worst-off group S has the least ratio of stock in reach to demand. The discrete Newton
    (Dinkelbach) method finds it: try a rate for everyone, and if it fails take the ratio of the
    minimum cut. That group then keeps its sites, and the rest is shared out in the same way.
    """
    first_arc, arc_site = graph.first_arc, graph.arc_site
    work = _workspace(graph)
    n_areas, n_sites = len(first_arc) - 1, stock.shape[1]
    want, need, worst = np.empty(n_areas), np.empty(n_areas), np.zeros(n_areas)
    have, left, taken = np.empty(n_sites), np.empty(n_sites), np.zeros(n_sites)
    for n in range(len(demand)):
        _merge(demand[n], merged_into, want)
        _copy(stock[n % len(stock)], have)
        while True:
            level = 1.0
            while True:
                for j in range(n_areas):
                    need[j] = level * want[j]
                _copy(have, left)
                if _ship(graph, left, need, work) == 0:
                    break
                asked, held = 0.0, 0.0
                for j in range(n_areas):
                    worst[j] = work.area_via[j] == _STUCK
                    asked += worst[j] * want[j]
                for i in range(n_sites):
                    taken[i] = work.site_via[i] == _STUCK
                    held += taken[i] * have[i]
                if held >= level * asked:
                    break
                level = held / asked
            if level == 1.0:
                break
            for j in range(n_areas):
                if worst[j]:
                    rate[n, j], want[j] = level, 0.0
                    for a in range(first_arc[j], first_arc[j + 1]):
                        have[arc_site[a]] = 0.0
