"""The scenarios that pooled plans are designed on: sample average approximation (SAA)."""

from dataclasses import replace

from reliefnet.caching import memoize
from reliefnet.demand.draws import Stream, scenarios_of
from reliefnet.demand.model import Demand
from reliefnet.design.losses import losses_of
from reliefnet.design.problem import Problem
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings

_LEAST_DRAWS, _MOST_DRAWS = 20_000, 100_000
_FAILURES_WANTED = 200
_MOST_CELLS = 12_000_000


def design_losses(problem: Problem, settings: Settings) -> list[Scenarios]:
    """Draws independent of the test draws, or the case's table, intact and after each loss."""
    risk = max(1 - (settings.target or 0.0), _FAILURES_WANTED / _MOST_DRAWS)
    size = max(_LEAST_DRAWS, int(_FAILURES_WANTED / risk))
    size = min(size, _MOST_CELLS // len(problem.demand.mean))
    sample = problem.demand.scenarios or _draws(problem.demand, size, settings.seed)
    return losses_of(problem, settings, sample)


# The search and its lower bound ask for the same sample, one after the other.
@memoize(1, key=lambda demand, size, seed: (demand.fingerprint, size, seed))
def _draws(demand: Demand, size: int, seed: int) -> Scenarios:
    draws = scenarios_of(demand, size, seed, Stream.DESIGN)
    return replace(draws, source=draws.demand)
