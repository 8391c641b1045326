"""The groups of areas that outgrow the stock within their reach."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.demand.draws import Draws
from reliefnet.simulation.flow import Supply

_MOST = 10


@dataclass(frozen=True, eq=False)
class Bottleneck:
    """With chance `frequency`, `areas` together need more than all their `sites` hold."""

    areas: Mask
    sites: Mask
    frequency: float


def bottlenecks(stock: Floats, usable: Mask, draws: Draws) -> list[Bottleneck]:
    """The minimum cuts of the realizations that fall short, most frequent first."""
    usable = usable & (stock > 0)[:, None]
    supply = Supply(usable, stock)
    frequency: dict[bytes, float] = defaultdict(float)
    for weights, block in draws.weighted_blocks():
        groups, realization, group = supply.short_groups(block)
        shares = np.bincount(group, weights[realization], len(groups))
        for areas, share in zip(groups, shares, strict=True):
            frequency[areas.tobytes()] += share
    ranked = sorted(frequency.items(), key=lambda item: -item[1])[:_MOST]
    masks = [(np.frombuffer(key, bool), share) for key, share in ranked]
    return [Bottleneck(areas, usable @ areas, share) for areas, share in masks]
