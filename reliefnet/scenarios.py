"""`Scenarios`: a set of possible disasters, each with its probability and its demand by area."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.messages import Loss, Message

# Sums of weights that differ by less are the same probability: 9,500 × 0.0001 is not quite 0.95.
SAME_CHANCE = 1e-10
# A standard deviation below this share of the mean is rounding in the covariance.
_NO_SPREAD = 1e-9
_INTACT = Loss.NOTHING()
_BY_SCENARIO = ("weights", "names", "events", "survival", "variants", "frequency", "hazards")


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The paper's Ω, with the demand D_j(ω) and the probability of each scenario ω.

    Attributes:
        source: Demand as scenarios × areas. A large Monte Carlo sample is instead a function that
            yields it in blocks, so that memory does not grow with the number of draws.
        weights: Each scenario's probability.
        names: Each scenario's name in the case's table; None for random draws.
        events: The event of which each scenario is a variant; None for random draws.
        variants: 0 for a real event, and else the number of a modelled copy; None for random draws.
        frequency: How many times a year each scenario happens; None if that is not known.
        hazards: Each scenario's kind, such as "flood"; None if the table names none.
        survival: The share of each site's stock that survives, as scenarios × sites; None for all.
        cut: The site-area pairs that no scenario can use; None if there are none.
        lost_site: The site whose links `cut` holds, if that is what it holds.
        loss: What `cut` stands for.
        left_out: The mean need of areas that are left out, whose demand here is 0.
    """

    source: Floats | Callable[[], Iterator[Floats]]
    weights: Floats
    names: np.ndarray | None = None
    events: np.ndarray | None = None
    survival: Floats | None = None
    cut: Mask | None = None
    lost_site: int | None = None
    loss: Message = _INTACT
    left_out: float = 0.0
    variants: Ints | None = None
    frequency: Floats | None = None
    hazards: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def exhaustive(self) -> bool:
        """Whether these are all the outcomes there are, so that there is no sampling error."""
        return self.names is not None

    @property
    def real(self) -> Mask:
        """Which scenarios are not modelled variants."""
        return np.ones(len(self), bool) if self.variants is None else self.variants == 0

    def of_hazard(self) -> dict[str, Mask]:
        """The scenarios of each hazard, if the table names any."""
        hazards = () if self.hazards is None else self.hazards
        return {hazard: self.hazards == hazard for hazard in sorted(set(hazards))}

    @cached_property
    def real_weights(self) -> Floats:
        """Weights of the real events alone, if any is. Each stands for its variants too."""
        weights = self.weights * (self.real | ~self.real.any())
        for rows in self.of_hazard().values() if self.variants is not None else ():
            weights[rows] *= len(set(self.variants[rows]))  # type: ignore[index]
        return weights / (weights.sum() or 1.0)

    @property
    def yearly_rate(self) -> float | None:
        """Disasters in a year."""
        return None if self.frequency is None else round(float(self.frequency.sum()), 9)

    @cached_property
    def demand(self) -> Floats:
        """Scenarios × areas, all at once."""
        return np.concatenate([*self.source()]) if callable(self.source) else self.source

    def blocks(self) -> Iterator["Scenarios"]:
        """The set in parts that fit in memory. Their weights sum to 1 together."""
        first = 0
        for demand in self.source() if callable(self.source) else [self.source]:
            yield self._with(demand, slice(first, first := first + len(demand)))

    def take(self, rows: Mask | Ints | slice) -> "Scenarios":
        """Some of the scenarios, with their weights scaled to sum to 1."""
        part = self._with(self.demand[rows], rows)
        return replace(part, weights=part.weights / part.weights.sum())

    def in_canonical_order(self) -> "Scenarios":
        """Sorted by content, so that no result depends on names or on the order of rows."""
        rows = self._rows(self.weights[:, None])
        ordered = self._with(self.demand[order := np.argsort(rows, kind="stable")], order)
        # Weights were scaled by a sum whose last bits depend on the order of its terms.
        weights = np.array([float(f"{weight:.13g}") for weight in ordered.weights])
        return replace(ordered, weights=weights / weights.sum())

    def merged(self) -> "Scenarios":
        """With identical scenarios as one, which carries all their probability."""
        _, first, same = np.unique(self._rows(), return_index=True, return_inverse=True)
        weights = np.bincount(same, self.weights).astype(float)
        return replace(self.take(first), weights=weights, frequency=None)

    def like(self, other: "Scenarios") -> "Scenarios":
        """`other`, with the same links cut as these."""
        return replace(other, cut=self.cut, lost_site=self.lost_site, loss=self.loss)

    def links(self, links: Mask) -> Mask:
        """Those of `links` that are not cut."""
        return links if self.cut is None else links & ~self.cut

    def stock(self, stock: Floats) -> Floats:
        """The stock that survives: one row, or one for each scenario."""
        return stock if self.survival is None else stock * self.survival

    @cached_property
    def mean(self) -> Floats:
        return self.weights @ self.demand

    @cached_property
    def totals(self) -> Floats:
        """Each scenario's total demand."""
        return self.demand.sum(axis=1)

    @cached_property
    def uniform_cdf(self) -> Floats | None:
        """The cumulative weights if all are equal, and otherwise None."""
        return np.cumsum(self.weights) if (self.weights == self.weights[0]).all() else None

    @cached_property
    def covariance(self) -> Floats:
        centred = (self.demand - self.mean) * np.sqrt(self.weights)[:, None]
        return centred.T @ centred

    def sd(self, groups: Mask) -> Floats:
        """The standard deviation of the total demand of each group (groups × areas)."""
        sd = np.sqrt(np.maximum(((groups @ self.covariance) * groups).sum(axis=1), 0.0))
        return np.where(sd > _NO_SPREAD * (groups @ self.mean), sd, 0.0)

    def quantile(self, totals: Floats, share: float) -> float:
        """The least amount that covers `totals`, one for each scenario, with chance `share`."""
        if share <= 0:
            return 0.0
        if self.uniform_cdf is not None:  # no need to sort
            rank = min(int(np.searchsorted(self.uniform_cdf, share - SAME_CHANCE)), len(self) - 1)
            return float(np.partition(totals, rank)[rank])
        order = np.argsort(totals)
        rank = int(np.searchsorted(np.cumsum(self.weights[order]), share - SAME_CHANCE))
        return float(totals[order[min(rank, len(order) - 1)]])

    def _rows(self, *more: Floats) -> np.ndarray:
        """Each scenario's content as one comparable value."""
        parts = [self.demand, *([] if self.survival is None else [self.survival]), *more]
        rows = np.ascontiguousarray(np.hstack(parts) + 0.0, ">f8")
        return rows.view(f"V{rows.strides[0]}").ravel()

    def _with(self, demand: Floats, rows: Mask | Ints | slice) -> "Scenarios":
        columns = {name: getattr(self, name) for name in _BY_SCENARIO}
        parts = {name: values[rows] for name, values in columns.items() if values is not None}
        return replace(self, source=demand, **parts)
