"""A numba kernel for the minimum-cost flows of many similar disasters (dual network simplex).

Only the demands differ between draws, so one draw's optimal basis is dual feasible for the next,
and a few pivots mend it (Ahuja, Magnanti and Orlin 1993). `routing_kernel` states the problem,
and is the faster for disasters that have little in common.

Nodes are the sites, the areas and a root. Spare stock flows to the root, and unmet demand from it.
"""

import numpy as np

from reliefnet.arrays import Floats, Ints
from reliefnet.simulation.compiled import compiled

# A flow below this share of a disaster's demand is rounding.
_DUST = 1e-13
# Pivots could cycle among ties. Past this many, the caller must solve the draws another way.
_PIVOTS_PER_NODE = 20


@compiled
def add_mean_flows(
    tail: Ints,
    head: Ints,
    cost: Floats,
    tree: Ints,
    stock: Floats,
    demand: Floats,
    weights: Floats,
    mean: Floats,
) -> bool:
    """Add each arc's weighted flow to `mean`, and say whether every draw was solved.

    `tree` holds the arcs of a dual feasible spanning tree: one for each node but the root.
    """
    root = len(tree)
    order, parent = np.empty(root + 1, np.int64), np.empty(root + 1, np.int64)
    place, inside = np.empty(root + 1, np.int64), np.empty(root + 1, np.int64)
    first, after = np.empty(root + 1, np.int64), np.empty(2 * root, np.int64)
    price, excess, flow = np.empty(root + 1), np.empty(root + 1), np.empty(root)
    draw, pivots, changed = 0, 0, True
    while draw < len(demand):
        if changed:
            # Hang the tree from the root. `place` is where in it the arc above a node is.
            for node in range(root + 1):
                first[node] = -1
            for k in range(root):
                after[2 * k], first[tail[tree[k]]] = first[tail[tree[k]]], 2 * k
                after[2 * k + 1], first[head[tree[k]]] = first[head[tree[k]]], 2 * k + 1
            order[0], place[root], price[root], n = root, -1, 0.0, 1
            for at in range(root + 1):
                node = order[at]
                end = first[node]
                while end >= 0:
                    a = tree[end // 2]
                    if end // 2 != place[node]:
                        child = tail[a] if end % 2 else head[a]
                        price[child] = price[node] + (-cost[a] if end % 2 else cost[a])
                        order[n], parent[child], place[child] = child, node, end // 2
                        n += 1
                    end = after[end]

        total = excess[root] = 0.0
        for i in range(len(stock)):
            excess[i] = stock[i]
        for j in range(demand.shape[1]):
            excess[len(stock) + j] = -demand[draw, j]
            total += demand[draw, j]
        least, leaving = -_DUST * total, root
        for at in range(root, 0, -1):
            node, k = order[at], place[order[at]]
            flow[k] = excess[node] if tail[tree[k]] == node else -excess[node]
            excess[parent[node]] += excess[node]
            if flow[k] < least:
                least, leaving = flow[k], node
        changed = leaving != root
        if not changed:
            for k in range(root):
                if flow[k] > _DUST * total:
                    mean[tree[k]] += weights[draw] * flow[k]
            draw, pivots = draw + 1, 0
            continue

        # The most negative flow leaves. The cheapest arc that crosses its cut the other way enters.
        inside[root] = 0
        for at in range(1, root + 1):
            inside[order[at]] = 1 if order[at] == leaving else inside[parent[order[at]]]
        inward, cheapest, entering = (1 if excess[leaving] < 0 else -1), np.inf, -1
        for a in range(len(tail)):
            if inside[head[a]] - inside[tail[a]] == inward:
                reduced = cost[a] + price[tail[a]] - price[head[a]]
                if reduced < cheapest:
                    cheapest, entering = reduced, a
        pivots += 1
        if entering < 0 or pivots > _PIVOTS_PER_NODE * root:
            return False
        tree[place[leaving]] = entering
    return True
