"""A differentiable estimate of the probability of a shortage, from a demand sample.

Smoothed sample average approximation (Peña-Ordieres, Luedtke and Wächter 2020):

    risk = Σ_ω p_ω H(max_S (D_ω(S) − held(S)) / (sd(S) × width(S)))

where H rises from 0 to 1 over ±`_BLUR` as the cubic smoothstep 3u² − 2u³.
"""

from statistics import NormalDist

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.compiled import compiled

# A realization goes from "met" to "failed" over this many standard deviations either side.
_BLUR = 0.2
_MOST_BYTES = 160 * 2**20


class Tails:
    """A store of groups, each with its standardised totals in descending order.

    Sorting lets `_risk` stop at the first draw that a group meets comfortably.
    """

    def __init__(self, sample: Scenarios) -> None:
        self._sample = sample
        n = len(sample.weights)
        self._room = min(_MOST_BYTES // (8 * n), 4000)
        self._scores = np.empty((self._room, n), np.float32)
        self._order = np.empty((self._room, n), np.int32)
        self.mean, self.sd = np.empty(self._room), np.empty(self._room)
        self._known: dict[bytes, int] = {}

    def make_room(self) -> None:
        """Start afresh if the store is half full. Earlier group numbers are then void."""
        if len(self._known) > self._room // 2:
            self._known.clear()

    def number(self, group: Mask) -> int | None:
        """The group's place in the store, or None if there is no room for it."""
        key, sample = group.tobytes(), self._sample
        if key not in self._known:
            if (g := len(self._known)) == self._room:
                return None
            self._known[key] = g
            self.mean[g], self.sd[g] = sample.mean @ group, sample.sd(group[None])[0]
            scores = (sample.demand @ group.astype(float) - self.mean[g]) / (self.sd[g] or np.inf)
            self._order[g] = np.argsort(-scores)
            self._scores[g] = scores[self._order[g]]
        return self._known[key]

    def quantile(self, g: int, share: float) -> float:
        """The least stock that meets group `g` alone in `share` of the realizations."""
        if (above := self._sample.uniform_cdf) is None:
            above = np.cumsum(self._sample.weights[self._order[g]])
        rank = min(int(np.searchsorted(above, 1 - share, "right")), len(above) - 1)
        return float(self.mean[g] + self.sd[g] * self._scores[g, rank])

    def width(self, g: int, chance: float) -> float:
        """The spread of group `g` around that quantile, in sds: 1, or less if skew crowds it."""
        z = NormalDist().inv_cdf(min(max(chance, 0.05), 0.95))
        low, high = (self.quantile(g, NormalDist().cdf(z + side)) for side in (-0.5, 0.5))
        return min(2 * (high - low) / self.sd[g], 1.0) if high > low else 1.0

    def smooth_risk(self, groups: Ints, held: Floats, widths: Floats) -> tuple[float, Floats]:
        """The blurred chance that some group needs more than is `held` for it, and its gradient."""
        sd, weights = self.sd[groups], self._sample.weights
        uncertain = np.where(sd > 0, sd, 1.0)
        margin = np.where(sd > 0, (held - self.mean[groups]) / uncertain, np.inf)
        slope = np.zeros(len(groups))
        risk = _risk(self._scores, self._order, weights, groups, margin, widths, slope)
        return risk, slope / (uncertain * widths)


@compiled
def _risk(
    scores: np.ndarray,
    order: np.ndarray,
    weights: Floats,
    groups: Ints,
    margin: Floats,
    widths: Floats,
    slope: Floats,
) -> float:
    """The module's formula. Adds d risk / d `margin` to `slope`.

    `margin` is each group's stock above its mean, in standard deviations. The first pass finds each
    draw's largest standardised excess and the group behind it. The second sums H, and charges H′
    to that group alone, since the maximum has no other slope.
    """
    n = len(weights)
    excess, culprit = np.full(n, -_BLUR), np.zeros(n, np.int64)
    for row in range(len(groups)):
        g = groups[row]
        for rank in range(n):
            over = (scores[g, rank] - margin[row]) / widths[row]
            if over <= -_BLUR:
                break
            if over > excess[order[g, rank]]:
                excess[order[g, rank]], culprit[order[g, rank]] = over, row
    risk = 0.0
    for draw in range(n):
        if excess[draw] >= _BLUR:
            risk += weights[draw]
        elif excess[draw] > -_BLUR:
            u = (excess[draw] + _BLUR) / (2 * _BLUR)
            risk += weights[draw] * u * u * (3 - 2 * u)
            slope[culprit[draw]] -= weights[draw] * 3 * u * (1 - u) / _BLUR
    return risk
