"""Estimate from sampled demand the stock that each set of areas needs, and a bound on cost."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.design.sample import design_losses
from reliefnet.design.search.coverage import Needs
from reliefnet.design.search.sites import ROUGH, SiteSearch
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import relevant_losses, worst_loss

# Separation looks at this many scenarios.
_PROBES = 400
# About as many standard deviations as the probes reach unaided.
_PROBED_Z = 1.5
# Sampled quantiles are taken this many standard errors low, so that luck cannot raise the bound.
_STANDARD_ERRORS = 3


@dataclass(frozen=True, eq=False)
class SampleNeeds(Needs):
    """Needs that come from a sample, and must be met after each of its `losses`."""

    losses: list[Scenarios]

    @property
    def sample(self) -> Scenarios:
        return self.losses[0]

    def situations(self, links: Mask, stock: Floats) -> list[Mask]:
        return [loss.links(links) for loss in relevant_losses(self.losses, stock)]

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest of the draws and the losses."""
        digest = hashlib.sha256(self.sample.totals.tobytes() + self.sample.mean.tobytes())
        for loss in self.losses[1:]:
            digest.update(f"{loss.lost_site}".encode() + np.asarray(loss.cut, bool).tobytes())
        return digest.digest()

    def chance(self, stock: Floats, links: Mask) -> float:
        """After the worst loss. Searches come back to the same stock, at any budget."""
        return _chance(self, stock, links)


@memoize(
    1_000,
    key=lambda needs, stock, links: hashlib.sha256(
        needs.fingerprint + stock.tobytes() + links.tobytes()
    ).digest(),
)
def _chance(needs: SampleNeeds, stock: Floats, links: Mask) -> float:
    return worst_loss(stock, links, needs.losses)[0]


@dataclass(frozen=True, eq=False)
class Spreads(SampleNeeds):
    """need(S, z) = mean(S) + z × sd(S), where sd(S) is that of the group's total: risk pooling."""

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        return groups @ self.sample.mean, self.sample.sd(groups)

    def probes(self, z: float) -> Floats:
        # Ample stock never fails on ordinary draws, so they are stretched until it can.
        mean, stretch = self.sample.mean, max(1.0, z / _PROBED_Z)
        return np.maximum(mean + stretch * (self.sample.demand[:_PROBES] - mean), 0.0)

    def most(self, z: float) -> Floats:
        return self.sample.mean + max(z, 0.0) * np.sqrt(self.sample.covariance.diagonal())


@dataclass(frozen=True, eq=False)
class CappedSpreads(Spreads):
    """`Spreads` at one z, except that a group whose sites have too little room just fills them."""

    z: float
    room: Floats

    @staticmethod
    def within(problem: Problem, needs: Spreads, links: Mask, z: float) -> "CappedSpreads":
        return CappedSpreads(needs.losses, z, problem.useful_stock(needs.most(z), links))

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        mean, sd = super().line(groups, sites)
        return np.minimum(mean + self.z * sd, sites @ self.room), np.zeros_like(sd)

    def probes(self, z: float) -> Floats:
        return super().probes(self.z)

    def most(self, z: float) -> Floats:
        return super().most(self.z)


@dataclass(frozen=True, eq=False)
class Quantiles(SampleNeeds):
    """need(S) = the `share`-quantile of the group's total: an individual chance constraint."""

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


def lower_bound(problem: Problem, settings: Settings, chance: float, deadline: Deadline) -> float:
    """Relax the joint chance constraint (9) to one individual chance constraint for each group.

    If all groups are met together with some chance, each alone is met with at least that. So
    Σ_{i in Γ(S)} I_i >= quantile(D(S), chance) for every S, and a MIP bounds the cost of that.
    """
    losses = design_losses(problem, settings)
    if not losses[0].exhaustive:
        n = len(losses[0])
        chance -= _STANDARD_ERRORS * math.sqrt(max(chance * (1 - chance), 1 / n) / n)
    search = SiteSearch(problem.without_link_costs, Quantiles(losses, chance), deadline, ROUGH)
    bound = search.search(0.0)[1]
    cheapest_link = np.where(problem.reach, problem.network.link_cost, np.inf).min(axis=0)
    return float(bound + cheapest_link[problem.required].sum())
