"""A numba kernel for one disaster's minimum-cost flow and its dual prices.

    min  Σ c_ij x_ij + penalty × Σ_j unmet_j
    Σ_j x_ij <= stock_i      (dual: price_i)
    Σ_i x_ij + unmet_j = D_j (dual: value_j)
    0 <= x_ij <= share_ij D_j

Solved by successive shortest paths: Dijkstra's algorithm on reduced costs, from one area at a time
(Ahuja, Magnanti and Orlin 1993, section 9.7). With a penalty above the longest augmenting path
this is the minimum-cost maximum flow. With no costs and a penalty of 1 it is the maximum flow.
"""

from typing import NamedTuple

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.simulation.compiled import compiled

# Amounts below this share of a disaster's demand, and of the penalty, are rounding.
_DUST = 1e-13


class Arcs(NamedTuple):
    """Area `j` has the arcs `first[j]:first[j + 1]`, cheapest first. `share` may be infinite."""

    first: Ints
    site: Ints
    area: Ints
    cost: Floats
    share: Floats


class State(NamedTuple):
    """A solution and the scratch space to find it. Nodes are the sites, and then the areas.

    `potential` holds the sites' prices and the areas' values. `head` and `after` chain the arcs
    that each site has used, so that a search need not scan those it has not. Areas are served in
    `order`, and `struck` lists those that have demand.
    """

    flow: Floats
    left: Floats
    potential: Floats
    head: Ints
    after: Ints
    chained: Mask
    distance: Floats
    via: Ints
    seen: Ints
    order: Ints
    struck: Ints


class Slopes(NamedTuple):
    """For each group of scenarios, cost >= `height` − `stock` · I − `binary` · (Y, X).

    `cost` is its value at the point that was solved.
    """

    cost: Floats
    height: Floats
    stock: Floats
    binary: Floats


@compiled
def _state(arcs: Arcs, n_sites: int, order: Ints) -> State:
    n, nodes = len(arcs.site), n_sites + len(order)
    return State(
        np.zeros(n),
        np.zeros(n_sites),
        np.zeros(nodes),
        np.zeros(n_sites, np.int64),
        np.zeros(n, np.int64),
        np.zeros(n, np.bool_),
        np.full(nodes, np.inf),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        order,
        np.zeros(len(order), np.int64),
    )


@compiled
def _route(arcs: Arcs, penalty: float, demand: Floats, state: State) -> tuple[float, int]:
    """Solve one disaster from the stock in `state.left`. Returns its cost and the areas struck.

    Only the flows and values of areas with demand are meaningful afterwards.
    """
    first, site, area, cost, share = arcs
    flow, left, potential, head, after, chained, distance, via, seen, order, struck = state
    m, total, n_struck = len(left), 0.0, 0
    for i in range(m):
        potential[i], head[i] = 0.0, -1
    for j in order:
        if demand[j] > 0:
            struck[n_struck], n_struck, total = j, n_struck + 1, total + demand[j]
            potential[m + j] = 0.0
            for a in range(first[j], first[j + 1]):
                flow[a], chained[a] = 0.0, False
    dust, tie, spent = _DUST * total, _DUST * penalty, 0.0

    for turn in range(n_struck):
        source, need = m + struck[turn], demand[struck[turn]]
        while need > dust:
            # A path ends at a site with spare stock, or at an area that goes short instead.
            seen[0], distance[source] = source, 0.0
            settled, n_seen, best, end, reached = 0, 1, np.inf, source, 0.0
            while settled < n_seen:
                nearest = settled
                for k in range(settled + 1, n_seen):
                    if distance[seen[nearest]] <= reached + tie:
                        break
                    if distance[seen[k]] < distance[seen[nearest]]:
                        nearest = k
                node = seen[nearest]
                reached = distance[node]
                if reached >= best - tie:
                    break
                seen[nearest], seen[settled] = seen[settled], node
                settled += 1
                if node >= m:
                    offset = reached - potential[node]
                    if offset + penalty < best - tie:
                        best, end = offset + penalty, node
                    for a in range(first[node - m], first[node - m + 1]):
                        if offset + cost[a] >= best - tie:
                            break
                        i = site[a]
                        to = max(offset + cost[a] + potential[i], reached)
                        if to < min(best, distance[i]) - tie:
                            if flow[a] + dust >= share[a] * demand[node - m]:
                                continue
                            if left[i] > dust:
                                best, end, via[i] = to, i, a
                                continue
                            if distance[i] == np.inf:
                                seen[n_seen] = i
                                n_seen += 1
                            distance[i], via[i] = to, a
                else:
                    a = head[node]
                    while a >= 0:
                        k = m + area[a]
                        to = max(reached + potential[k] - cost[a] - potential[node], reached)
                        if flow[a] > dust and to < min(best, distance[k]) - tie:
                            if distance[k] == np.inf:
                                seen[n_seen] = k
                                n_seen += 1
                            distance[k], via[k] = to, a
                        a = after[a]
            for k in range(n_seen):
                if k < settled:
                    potential[seen[k]] += best - distance[seen[k]]
                distance[seen[k]] = np.inf

            sent, node = (min(need, left[end]) if end < m else need), end
            while node != source:
                a = via[node]
                room = share[a] * demand[area[a]] - flow[a] if node < m else flow[a]
                sent, node = min(sent, room), (m + area[a] if node < m else site[a])
            need -= sent
            spent += sent * potential[source]
            if end < m:
                left[end] -= sent
            while end != source:
                a = via[end]
                flow[a] += sent if end < m else -sent
                if not chained[a]:
                    chained[a], after[a], head[site[a]] = True, head[site[a]], a
                end = m + area[a] if end < m else site[a]
    return spent, n_struck


@compiled
def mean_flows(
    arcs: Arcs, penalty: float, stock: Floats, demand: Floats, weights: Floats
) -> Floats:
    """Each arc's weighted flow. `stock` has one row, or one for each scenario."""
    state = _state(arcs, stock.shape[1], np.arange(demand.shape[1]))
    mean = np.zeros(len(arcs.site))
    for n in range(len(demand)):
        for i in range(len(state.left)):
            state.left[i] = stock[n % len(stock), i]
        for j in state.struck[: _route(arcs, penalty, demand[n], state)[1]]:
            for a in range(arcs.first[j], arcs.first[j + 1]):
                mean[a] += weights[n] * state.flow[a]
    return mean


@compiled
def add_slopes(
    used: Arcs,
    order: Ints,
    every: Arcs,
    binary_of: Ints,
    penalty: float,
    stock: Floats,
    likely: Floats,
    survival: Floats,
    demand: Floats,
    weights: Floats,
    group: Ints,
    out: Slopes,
) -> None:
    """Solve each scenario over the arcs `used`, and add its dual objective to its group's.

    By weak duality, for any stock I and any opened or bought share w of `every` arc,

        cost >= Σ_j D_j value_j − Σ_i price_i survival_i I_i − Σ_ij D_j gain_ij w_ij

    where gain_ij = max(value_j − c_ij − price_i, 0), and w_ij is the binary `binary_of` that arc.
    A site without stock has many optimal prices. Of the least and the greatest, this takes the one
    that gives the tighter bound if the site opened with its `likely` stock.
    """
    m = len(stock)
    state = _state(used, m, order)
    price, value = state.potential[:m], state.potential[m:]
    greatest, gain = np.zeros(m), np.zeros(m)
    for n in range(len(demand)):
        share_left, need, weight, g = survival[n % len(survival)], demand[n], weights[n], group[n]
        for i in range(m):
            state.left[i] = stock[i] * share_left[i]
            greatest[i] = gain[i] = 0.0
        cost, n_struck = _route(used, penalty, need, state)
        if cost == 0:
            continue
        out.cost[g] += weight * cost
        struck = state.struck[:n_struck]
        for j in struck:
            if value[j] > 0:
                out.height[g] += weight * need[j] * value[j]
                for a in range(every.first[j], every.first[j + 1]):
                    i, saving = every.site[a], value[j] - every.cost[a]
                    if saving <= 0:
                        break
                    if stock[i] * share_left[i] == 0:
                        greatest[i] = max(greatest[i], saving)
                        gain[i] += need[j] * saving
                        if every.share[a] > 0:
                            price[i] = max(price[i], saving)
        for i in range(m):
            if greatest[i] * likely[i] * share_left[i] < gain[i]:
                price[i] = greatest[i]
            out.stock[g, i] += weight * share_left[i] * price[i]
        for j in struck:
            for a in range(every.first[j], every.first[j + 1]):
                if every.cost[a] >= value[j]:
                    break
                saving = value[j] - every.cost[a] - price[every.site[a]]
                if saving > _DUST * penalty:
                    out.binary[g, binary_of[a]] += weight * need[j] * saving
