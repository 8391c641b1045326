"""Draw the disaster scenarios to optimise on, with copies in which a site or region is lost."""

from dataclasses import replace

import numpy as np

from reliefnet.cache.memory import memoize
from reliefnet.demand.draws import Stream, scenarios_of
from reliefnet.demand.model import Demand
from reliefnet.design.problem import Problem
from reliefnet.messages import Loss
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings

_LEAST_DRAWS, _MOST_DRAWS = 20_000, 100_000
_FAILURES_WANTED = 200
_MOST_CELLS = 12_000_000


def design_losses(problem: Problem, settings: Settings, size: int = 0) -> list[Scenarios]:
    """The case's table, or draws independent of the test draws, intact and after each loss.

    Without a `size`, there are enough draws to steer by a chance.
    """
    demand = problem.demand
    if demand.scenarios is not None:
        return losses_of(problem, settings, demand.scenarios.merged())
    risk = max(1 - (settings.target or 0.0), _FAILURES_WANTED / _MOST_DRAWS)
    size = size or max(_LEAST_DRAWS, int(_FAILURES_WANTED / risk))
    # Demand with no spread is one scenario.
    size = min(size, _MOST_CELLS // len(demand.mean)) if demand.sd.any() else 1
    return losses_of(problem, settings, _draws(demand, size, settings.seed))


# Every budget asks for the same sample. A curve of pooled plans and one of served need one each.
@memoize(2, key=lambda demand, size, seed: (demand.fingerprint, demand.left_out, size, seed))
def _draws(demand: Demand, size: int, seed: int) -> Scenarios:
    draws = scenarios_of(demand, size, seed, Stream.DESIGN)
    return replace(draws, source=draws.demand)


def losses_of(problem: Problem, settings: Settings, scenarios: Scenarios) -> list[Scenarios]:
    """First `scenarios` as they are, then after each loss that the settings protect against."""
    network, losses = problem.network, [scenarios]
    for name in settings.self_sufficient:
        losses.append(replace(scenarios, cut=network.crossing(name), loss=Loss.REGION(region=name)))
    for i in (
        np.flatnonzero(problem.as_planned.reach.any(axis=1)).tolist() if settings.survive else ()
    ):
        cut, loss = np.arange(len(network.sites)) == i, Loss.SITE(site=network.sites.names[i])
        losses.append(replace(scenarios, cut=cut[:, None], lost_site=i, loss=loss))
    return losses
