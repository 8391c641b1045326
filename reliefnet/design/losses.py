"""The contingencies that a protected plan must withstand, one at a time (the N − 1 criterion)."""

from dataclasses import replace

import numpy as np

from reliefnet.design.problem import Problem
from reliefnet.messages import Loss
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings


def losses_of(problem: Problem, settings: Settings, scenarios: Scenarios) -> list[Scenarios]:
    """First `scenarios` as they are, then after each loss that the settings protect against."""
    network, losses = problem.network, [scenarios]
    for name in settings.self_sufficient:
        losses.append(replace(scenarios, cut=network.crossing(name), loss=Loss.REGION(region=name)))
    for i in np.flatnonzero(problem.reach.any(axis=1)).tolist() if settings.survive else ():
        cut, loss = np.arange(len(network.sites)) == i, Loss.SITE(site=network.sites.names[i])
        losses.append(replace(scenarios, cut=cut[:, None], lost_site=i, loss=loss))
    return losses
