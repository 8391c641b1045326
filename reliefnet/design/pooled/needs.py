"""The demands that a pooled plan is designed on, and what they say that groups need."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.demand.draws import Draws, Stream
from reliefnet.design.losses import Loss, relevant_losses
from reliefnet.design.problem import Problem
from reliefnet.design.search.coverage import Needs
from reliefnet.settings import Settings
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import share_of

_SAMPLES = 20_000
_FAILURES_WANTED = 200
_MOST_CELLS = 12_000_000
_PROBES = 400


@dataclass(frozen=True, eq=False)
class Sample:
    """Realizations × areas, their weights, and the losses under which each must be met."""

    demand: Floats
    weights: Floats
    losses: list[Loss]

    @staticmethod
    def for_design(problem: Problem, settings: Settings, losses: list[Loss]) -> "Sample":
        """Draws that share nothing with those that test the plan; or all the scenarios."""
        risk = max(1 - (settings.target or 0.0), 0.002)
        size = max(_SAMPLES, int(_FAILURES_WANTED / risk))
        size = min(size, _MOST_CELLS // len(problem.demand.mean))
        draws = Draws(problem.demand, size, settings.seed, Stream.DESIGN)
        return Sample(draws.matrix(), draws.weights, losses)

    @cached_property
    def mean(self) -> Floats:
        return self.weights @ self.demand

    @cached_property
    def covariance(self) -> Floats:
        centred = (self.demand - self.mean) * np.sqrt(self.weights)[:, None]
        return centred.T @ centred

    def weighted_blocks(self) -> list[tuple[Floats, Floats]]:
        return [(self.weights, self.demand)]

    def sd(self, groups: Mask) -> Floats:
        """The standard deviation of each group's total."""
        sd = np.sqrt(np.maximum(((groups @ self.covariance) * groups).sum(axis=1), 0.0))
        return np.where(sd > 1e-9 * (groups @ self.mean), sd, 0.0)

    def quantile(self, totals: Floats, share: float) -> float:
        """The least amount that covers `totals` in at least `share` of the realizations."""
        if share <= 0:
            return 0.0
        order = np.argsort(totals)
        rank = int(np.searchsorted(np.cumsum(self.weights[order]), share - 1e-10))
        return float(totals[order[min(rank, len(order) - 1)]])

    def chance(self, links: Mask, stock: Floats) -> float:
        """The chance that nobody runs short, after the worst of the losses."""
        return min(
            share_of(Supply(rest, stock).shortage(self.demand) == 0, self.weights)
            for rest in self.situations(links, stock)
        )

    def situations(self, links: Mask, stock: Floats) -> list[Mask]:
        """The links that remain after each loss that matters."""
        return [loss.apply(links) for loss in relevant_losses(self.losses, stock)]


@dataclass(frozen=True, eq=False)
class SampleNeeds(Needs):
    """Needs that come from a sample, and must be met after each of its losses."""

    sample: Sample

    def situations(self, links: Mask, stock: Floats) -> Iterable[Mask]:
        return self.sample.situations(links, stock)


@dataclass(frozen=True, eq=False)
class Spreads(SampleNeeds):
    """Each group needs its mean plus z standard deviations of its own total."""

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        return groups @ self.sample.mean, self.sample.sd(groups)

    def probes(self, z: float) -> Floats:
        # Ample stock never fails on ordinary draws, so they are stretched until it can.
        mean, stretch = self.sample.mean, max(1.0, z / 1.5)
        return np.maximum(mean + stretch * (self.sample.demand[:_PROBES] - mean), 0.0)

    def most(self, z: float) -> Floats:
        return self.sample.mean + max(z, 0.0) * np.sqrt(self.sample.covariance.diagonal())


@dataclass(frozen=True, eq=False)
class CappedSpreads(Spreads):
    """`Spreads` at one z, except that a group whose sites have too little room just fills them."""

    z: float
    room: Floats

    @staticmethod
    def within(problem: Problem, sample: Sample, links: Mask, z: float) -> "CappedSpreads":
        useful = links @ Spreads(sample).most(z)
        return CappedSpreads(sample, z, np.minimum(problem.network.capacity, useful))

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        mean, sd = super().line(groups, sites)
        return np.minimum(mean + self.z * sd, sites @ self.room), np.zeros_like(sd)

    def probes(self, z: float) -> Floats:
        return super().probes(self.z)

    def most(self, z: float) -> Floats:
        return super().most(self.z)


@dataclass(frozen=True, eq=False)
class Quantiles(SampleNeeds):
    """Each group needs enough for `share` of the realizations, taken on its own."""

    share: float

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        totals = groups.astype(float) @ self.sample.demand.T
        levels = np.array([self.sample.quantile(row, self.share) for row in totals])
        return levels, np.zeros_like(levels)

    def probes(self, z: float) -> Floats:
        return self.sample.demand[:_PROBES]

    def most(self, z: float) -> Floats:
        return self._highest

    @cached_property
    def _highest(self) -> Floats:
        return self.sample.demand.max(axis=0)
