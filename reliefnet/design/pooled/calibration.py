"""Scaling stock until its exact simulated chance just reaches a target."""

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.tolerances import FEASIBILITY, RESIDUE
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply

_FIRST_STEP = 1e-3
_MOST_FACTOR = 1e6


def least_factor(
    stock: Floats, capacity: Floats, links: Mask, scenarios: Scenarios, target: float, low: float
) -> float | None:
    """The least factor from `low` up at which `min(factor × stock, capacity)` reaches the target.

    Exponential search, then bisection. More stock never fails a draw that less has met, so
    each step retests only the undecided ones.
    """

    def fails(factor: float, demand: Floats) -> Mask:
        return (
            Supply(scenarios.links(links), np.minimum(factor * stock, capacity)).shortage(demand)
            > 0
        )

    kept = [
        (b.weights[at], b.demand[at]) for b in scenarios.blocks() for at in [fails(low, b.demand)]
    ]
    weights, demand = (np.concatenate(part) for part in zip(*kept, strict=True))
    allowed = 1 - target + RESIDUE
    if weights.sum() <= allowed:
        return low
    high, step = np.inf, _FIRST_STEP
    while high - low > FEASIBILITY * low:
        factor, step = (low + step if np.isinf(high) else (low + high) / 2), 2 * step
        if factor > _MOST_FACTOR:
            return None
        failed = fails(factor, demand)
        if (risk := weights[failed].sum()) <= allowed:
            high, allowed, undecided = factor, allowed - risk, ~failed
        else:
            low, undecided = factor, failed
        weights, demand = weights[undecided], demand[undecided]
    return float(high) * (1 + FEASIBILITY)
