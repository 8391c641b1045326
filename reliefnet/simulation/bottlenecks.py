"""The groups of areas that outgrow the stock within their reach."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply

_MOST = 10


@dataclass(frozen=True, eq=False)
class Bottleneck:
    """With chance `frequency`, `areas` together need more than all their `sites` hold."""

    areas: Mask
    sites: Mask
    frequency: float


def bottlenecks(stock: Floats, usable: Mask, scenarios: Scenarios) -> list[Bottleneck]:
    """The minimum cuts of the realizations that fall short, most frequent first."""
    usable = scenarios.links(usable) & (stock > 0)[:, None]
    frequency: dict[bytes, float] = defaultdict(float)
    for block in scenarios.blocks():
        groups, realization, group = Supply(usable, block.stock(stock)).short_groups(block.demand)
        shares = np.bincount(group, block.weights[realization], len(groups))
        for areas, share in zip(groups, shares, strict=True):
            frequency[areas.tobytes()] += share
    ranked = sorted(frequency.items(), key=lambda item: -item[1])[:_MOST]
    masks = [(np.frombuffer(key, bool), share) for key, share in ranked]
    return [Bottleneck(areas, usable @ areas, share) for areas, share in masks]
