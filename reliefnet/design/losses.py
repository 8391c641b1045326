"""The mishaps that a protected plan must withstand, one at a time."""

from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.problem import Problem
from reliefnet.settings import Settings


@dataclass(frozen=True, eq=False)
class Loss:
    """A lost site, some cut links, or nothing at all. `phrase` completes "the chance is 90% …"."""

    phrase: str = "with nothing lost"
    site: int | None = None
    cut: Mask | None = None

    def apply(self, links: Mask) -> Mask:
        """The links that remain."""
        if self.site is not None:
            return links & (np.arange(len(links)) != self.site)[:, None]
        return links if self.cut is None else links & ~self.cut


def losses_of(problem: Problem, settings: Settings) -> list[Loss]:
    """First no loss, then every loss that the settings ask protection from."""
    network = problem.network
    losses = [Loss()]
    for region in settings.self_sufficient:
        losses.append(Loss(f"with {region} cut off", cut=network.crossing(region)))
    if settings.survive:
        for site in np.flatnonzero(problem.reach.any(axis=1)):
            losses.append(Loss(f"after losing {network.sites.names[site]}", site=int(site)))
    return losses


def relevant_losses(losses: list[Loss], stock: Floats) -> list[Loss]:
    """Leaves out the loss of sites that hold nothing."""
    return [loss for loss in losses if loss.site is None or stock[loss.site] > 0]
