"""Adaptive choice of the budgets at which a curve is sampled.

They come in rounds, each chosen from all the rounds before it. So a round can be solved side by
side, and yet the budgets never depend on which solve ends first.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from reliefnet.design.plan import Plan

# Counted into every rise, so that flat stretches are split too, the widest first.
_LEAST_RISE = 1e-3
_ROUND = 4
# When focused, one point in so many is evenly spaced, and one in so many follows the other figures.
_EVEN, _FOR_THE_REST = 4, 5


@dataclass(frozen=True)
class Spacing:
    """If `focused`, most points lie where the approach's own measure changes.

    Otherwise half are evenly spaced, and the rest go where any figure is steepest.
    """

    points: int
    focused: bool

    def first(self, low: float, high: float) -> list[float]:
        n = max(self.points // _EVEN, 2) if self.focused else self.points // 2 + 1
        return np.unique(np.linspace(low, high, n)).tolist()

    def after(self, plans: Sequence[Plan]) -> list[float]:
        """The next round's budgets; none once the curve is complete."""
        if not 1 < len(plans) < self.points:
            return []
        gaps = list(pairwise(sorted(plans, key=lambda plan: plan.budget)))
        left = self.points - len(plans)
        if not self.focused:
            return _split(gaps, _roughness, 1)
        if (for_measure := left - self.points // _FOR_THE_REST) > 0:
            return _split(gaps, _roughness_of_measure, min(for_measure, _ROUND))
        return _split(gaps, _roughness, min(left, _ROUND))


def _split(
    gaps: Sequence[tuple[Plan, Plan]], roughness: Callable[[Plan, Plan], float], n: int
) -> list[float]:
    """Deal `n` budgets to the gaps, each to the one whose parts would be roughest."""
    rough, parts = np.array([roughness(*gap) for gap in gaps]), np.ones(len(gaps), int)
    for _ in range(n):
        parts[np.argmax(rough / parts**1.5)] += 1
    return [
        (left.budget * (count - k) + right.budget * k) / count
        for (left, right), count in zip(gaps, parts.tolist(), strict=True)
        for k in range(1, count)
    ]


def _roughness(left: Plan, right: Plan) -> float:
    figures = ("chance", "protected_chance", "area_level", "guarantee", "fill_rate", left.measure)
    return _over_width(left, right, figures)


def _roughness_of_measure(left: Plan, right: Plan) -> float:
    return _over_width(left, right, (left.measure, f"protected_{left.measure}"))


def _over_width(left: Plan, right: Plan, figures: Sequence[str]) -> float:
    rise = sum(abs((getattr(right, f) or 0) - (getattr(left, f) or 0)) for f in figures)
    # The width counts too, or every point would pile up at one jump.
    return (rise + _LEAST_RISE) * (right.budget - left.budget) ** 0.5
