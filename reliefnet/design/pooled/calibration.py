"""Scaling stock until its exact simulated chance just reaches a target."""

from collections.abc import Iterable

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.simulation.flow import Supply

_PRECISION = 1e-8
_MOST_FACTOR = 1e6


def least_factor(
    stock: Floats,
    capacity: Floats,
    links: Mask,
    blocks: Iterable[tuple[Floats, Floats]],
    target: float,
    low: float,
) -> float | None:
    """The least factor from `low` up at which `min(factor × stock, capacity)` reaches the target.

    More stock never fails a draw that less has met, so each step retests only the undecided ones.
    """

    def fails(factor: float, demand: Floats) -> Mask:
        return Supply(links, np.minimum(factor * stock, capacity)).shortage(demand) > 0

    kept = [(w[failed], d[failed]) for w, d in blocks for failed in [fails(low, d)]]
    weights, demand = (np.concatenate(part) for part in zip(*kept, strict=True))
    allowed = 1 - target + 1e-12
    if weights.sum() <= allowed:
        return low
    high, step = np.inf, 1e-3
    while high - low > _PRECISION * low:
        factor, step = (low + step if np.isinf(high) else (low + high) / 2), 2 * step
        if factor > _MOST_FACTOR:
            return None
        failed = fails(factor, demand)
        if (risk := weights[failed].sum()) <= allowed:
            high, allowed, undecided = factor, allowed - risk, ~failed
        else:
            low, undecided = factor, failed
        weights, demand = weights[undecided], demand[undecided]
    return float(high) * (1 + _PRECISION)
