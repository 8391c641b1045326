"""Performance of stock over many disasters: chance of no shortage, fill rate and bottlenecks."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.messages import Answer, Basis, Message
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply

_Z_95 = 1.959963984540054
_MOST_BOTTLENECKS = 10


@dataclass(frozen=True)
class Score:
    """Simulated performance. `exhaustive` means that every scenario was evaluated, exactly."""

    chance: float
    chance_interval: tuple[float, float]
    fill_rate: float
    mean_shortage: float
    samples: int
    exhaustive: bool
    weighted: bool
    # The mean units delivered in a disaster, and their share of the mean need, in reach or not.
    served: float = 0.0
    served_share: float = 0.0

    @property
    def basis(self) -> Message:
        """What the figures rest on, such as "10,000 simulated disasters"."""
        table = Basis.WEIGHTED if self.weighted else Basis.SCENARIOS
        return (table if self.exhaustive else Basis.DRAWS)(n=self.samples)

    def verdict(self, basis: Message | None = None) -> Message:
        """Such as "nobody runs short in 95.0% of 10,000 simulated disasters"."""
        basis = basis or self.basis
        if 0 < self.chance < 1:
            return Answer.SOMETIMES_SHORT(chance=self.chance, basis=basis)
        return (Answer.NEVER_SHORT if self.chance else Answer.ALWAYS_SHORT)(basis=basis)

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "chance_interval": list(self.chance_interval)}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> Self:
        fields = {name: values[name] for name in cls.__dataclass_fields__ if name in values}
        return cls(**{**fields, "chance_interval": tuple(fields["chance_interval"])})


class Scored:
    """Anything with a `score`, whose main figures can then be read directly."""

    score: Score

    @property
    def chance(self) -> float:
        """The simulated chance that no area runs short."""
        return self.score.chance

    @property
    def fill_rate(self) -> float:
        """The simulated share of demand that is met, on average."""
        return self.score.fill_rate

    @property
    def served(self) -> float:
        """The mean number of units delivered in a disaster."""
        return self.score.served

    @property
    def served_share(self) -> float:
        """`served` as a share of the mean total need, areas out of reach included."""
        return self.score.served_share


def simulate(stock: Floats, usable: Mask, scenarios: Scenarios) -> Score:
    """Solve a maximum flow in every scenario (the paper's section 4.4), and score the outcome."""
    parts = [(shortages(stock, usable, b), b.demand.sum(axis=1)) for b in scenarios.blocks()]
    shortage, total = (np.concatenate(part) for part in zip(*parts, strict=True))
    return score_of(shortage, total, scenarios.weights, scenarios.exhaustive, scenarios.left_out)


def shortages(stock: Floats, usable: Mask, scenarios: Scenarios) -> Floats:
    """The demand that cannot be met in each scenario."""
    return np.concatenate(
        [Supply(b.links(usable), b.stock(stock)).shortage(b.demand) for b in scenarios.blocks()]
    )


def worst_loss(
    stock: Floats, usable: Mask, losses: Sequence[Scenarios], measure: str = "chance"
) -> tuple[float, Scenarios]:
    """The least "chance", or "served_share", among `losses`, and the loss that leaves it.

    `losses[0]` has nothing lost. No loss can raise either figure, so it counts only when alone.
    """

    def figure(loss: Scenarios) -> float:
        if measure == "chance":  # without the rest of a score, since searches ask for it often
            return share_of(shortages(stock, usable, loss) == 0, loss.weights)
        return getattr(simulate(stock, usable, loss), measure)

    figures = [(figure(loss), loss) for loss in relevant_losses(losses, stock)[1:] or losses[:1]]
    return min(figures, key=lambda pair: (pair[0], pair[1].lost_site is None, pair[1].loss.values))


def relevant_losses(losses: Sequence[Scenarios], stock: Floats) -> list[Scenarios]:
    """Leaves out the loss of sites that hold nothing."""
    return [loss for loss in losses if loss.lost_site is None or stock[loss.lost_site] > 0]


def score_of(
    shortage: Floats, total: Floats, weights: Floats, exhaustive: bool, left_out: float = 0.0
) -> Score:
    """The score of given shortages. A realization with no demand counts as fully met."""
    chance = share_of(shortage == 0, weights)
    unmet = np.divide(shortage, total, out=np.zeros_like(total), where=total > 0)
    served, need = float(weights @ (total - shortage)), float(weights @ total) + left_out
    return Score(
        chance=chance,
        chance_interval=(chance, chance) if exhaustive else _wilson(chance, len(weights)),
        fill_rate=max(0.0, 1 - float(weights @ unmet)),
        mean_shortage=float(weights @ shortage),
        samples=len(weights),
        exhaustive=exhaustive,
        weighted=exhaustive and not np.allclose(weights, weights[0]),
        served=served,
        served_share=round(served / need, 12) if need else 1.0,
    )


def share_of(event: Mask, weights: Floats) -> float:
    """An event's probability, free of the rounding that would put 9,500 in 10,000 below 0.95."""
    return round(float(weights[event].sum()), 12)


def _wilson(share: float, n: int) -> tuple[float, float]:
    """Wilson's 95% score interval for a binomial proportion."""
    pull = _Z_95**2 / n
    centre = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return (0.0 if share == 0 else centre - half, 1.0 if share == 1 else centre + half)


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
    ranked = sorted(frequency.items(), key=lambda item: -item[1])[:_MOST_BOTTLENECKS]
    masks = [(np.frombuffer(key, bool), share) for key, share in ranked]
    return [Bottleneck(areas, usable @ areas, share) for areas, share in masks]
