"""How stock fares against demand: the chance that nobody runs short, and the fill rate."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.demand.draws import Draws
from reliefnet.simulation.flow import Supply
from reliefnet.wording import count, percent

_Z_95 = 1.959963984540054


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

    @property
    def basis(self) -> str:
        """What the figures rest on, such as "10,000 simulated disasters"."""
        if self.exhaustive:
            return "the " + count(
                self.samples, "probability-weighted " * self.weighted + "scenario"
            )
        return count(self.samples, "simulated disaster")

    @property
    def verdict(self) -> str:
        """Such as "nobody runs short in 95.0% of 10,000 simulated disasters"."""
        if self.chance == 0:
            return f"someone runs short in all of {self.basis}"
        share = "any" if self.chance == 1 else percent(self.chance)
        return f"nobody runs short in {share} of {self.basis}"

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "chance_interval": list(self.chance_interval)}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> Self:
        fields = {name: values[name] for name in cls.__dataclass_fields__}
        return cls(**{**fields, "chance_interval": tuple(fields["chance_interval"])})


class Scored:
    """Anything with a `score`, whose two main figures can then be read directly."""

    score: Score

    @property
    def chance(self) -> float:
        """The simulated chance that no area runs short."""
        return self.score.chance

    @property
    def fill_rate(self) -> float:
        """The simulated share of demand that is met, on average."""
        return self.score.fill_rate


def simulate(stock: Floats, usable: Mask, draws: Draws) -> Score:
    """Ship the most that can be shipped in every realization, and score the outcome."""
    supply = Supply(usable, stock)
    outcomes = [(supply.shortage(block), block.sum(axis=1)) for block in draws.blocks()]
    shortage, total = (np.concatenate(part) for part in zip(*outcomes, strict=True))
    return score_of(shortage, total, draws.weights, draws.exhaustive)


def score_of(shortage: Floats, total: Floats, weights: Floats, exhaustive: bool) -> Score:
    """The score of given shortages. A realization with no demand counts as fully met."""
    chance = share_of(shortage == 0, weights)
    unmet = np.divide(shortage, total, out=np.zeros_like(total), where=total > 0)
    return Score(
        chance=chance,
        chance_interval=(chance, chance) if exhaustive else _wilson(chance, len(weights)),
        fill_rate=max(0.0, 1 - float(weights @ unmet)),
        mean_shortage=float(weights @ shortage),
        samples=len(weights),
        exhaustive=exhaustive,
        weighted=exhaustive and not np.allclose(weights, weights[0]),
    )


def share_of(event: Mask, weights: Floats) -> float:
    """An event's probability, free of the rounding that would put 9,500 in 10,000 below 0.95."""
    return round(float(weights[event].sum()), 12)


def _wilson(share: float, n: int) -> tuple[float, float]:
    pull = _Z_95**2 / n
    centre = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return (0.0 if share == 0 else centre - half, 1.0 if share == 1 else centre + half)
