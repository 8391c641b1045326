"""Exact separation of mixing inequalities (`models.p1`), compiled by numba."""

from typing import NamedTuple

import numpy as np

from reliefnet.arrays import Floats, Ints
from reliefnet.design.tolerances import VIOLATION
from reliefnet.simulation.compiled import compiled


class Ranking(NamedTuple):
    """Group `g` has the entries `first[g]:first[g + 1]`: its scenarios, largest demand first.

    `given_up` is an entry's index in u, and `mass` the probability of it and all larger ones.
    """

    first: Ints
    given_up: Ints
    height: Floats
    mass: Floats


@compiled
def most_violated(
    tails: Ranking, risk: float, stock: Floats, enabled: Floats, given_up: Floats
) -> tuple[Floats, Ints, Ints]:
    """For each group, its most violated mixing inequality: the violation, and its entries' range.

    The scenarios that `risk` lets a plan give up end at `end`, whose demand is always covered.
    Going up from there, `required` is the right-hand side of the best chain that starts at an
    entry; a stack finds the next entry below it that is given up less.
    """
    n = len(tails.first) - 1
    excess, top, end = np.zeros(n), np.zeros(n, np.int64), np.zeros(n, np.int64)
    longest = 1
    for g in range(n):
        longest = max(longest, tails.first[g + 1] - tails.first[g] + 1)
    height, required, level = np.empty(longest), np.empty(longest), np.empty(longest)
    sites = np.empty(len(stock), np.int64)
    for g in range(n):
        first, last = tails.first[g], tails.first[g + 1]
        end[g] = first + np.searchsorted(tails.mass[first:last], risk, "right")
        n_sites = 0
        for i in range(len(stock)):
            if enabled[g, i] > 0:
                sites[n_sites] = i
                n_sites += 1
        height[0] = required[0] = tails.height[end[g]] if end[g] < last else 0.0
        level[0], depth, supply = -1.0, 0, 0.0
        for t in range(end[g], first - 1, -1):
            if t < end[g]:
                u = given_up[tails.given_up[t]]
                while level[depth] >= u:
                    depth -= 1
                depth += 1
                height[depth], level[depth] = tails.height[t], u
                step = (height[depth] - height[depth - 1]) * (1 - u)
                required[depth] = required[depth - 1] + step
            if required[depth] - supply > excess[g]:  # supply only grows with the height
                supply = 0.0
                for i in sites[:n_sites]:
                    supply += min(stock[i], height[depth] * enabled[g, i])
                if required[depth] - supply > max(excess[g], VIOLATION * height[depth]):
                    excess[g], top[g] = required[depth] - supply, t
    return excess, top, end
