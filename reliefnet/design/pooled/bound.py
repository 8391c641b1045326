"""A cost that no plan with a given chance can undercut."""

import math

import numpy as np

from reliefnet.design.losses import Loss
from reliefnet.design.models.highs import Deadline
from reliefnet.design.pooled.needs import Quantiles, Sample
from reliefnet.design.problem import Problem
from reliefnet.design.search.sites import ROUGH, SiteSearch
from reliefnet.settings import Settings

# Sampled quantiles are taken this many standard errors low, so that luck cannot raise the bound.
_STANDARD_ERRORS = 3


def lower_bound(
    problem: Problem, settings: Settings, chance: float, losses: list[Loss], deadline: Deadline
) -> float:
    """If all groups are met together with some chance, each alone is met with at least that."""
    sample = Sample.for_design(problem, settings, losses)
    if problem.demand.scenarios is None:
        n = len(sample.weights)
        chance -= _STANDARD_ERRORS * math.sqrt(max(chance * (1 - chance), 1 / n) / n)
    siting = SiteSearch(problem.without_link_costs, Quantiles(sample, chance), deadline, ROUGH)
    bound = siting.search(0.0)[1]
    one_link_each = np.where(problem.reach, problem.network.link_cost, np.inf).min(axis=0).sum()
    return float(bound + one_link_each)
