"""The quantile bound: a cost that no plan with a given chance can undercut."""

import math

import numpy as np

from reliefnet.design.deadline import Deadline
from reliefnet.design.pooled.needs import Quantiles
from reliefnet.design.problem import Problem
from reliefnet.design.sample import design_losses
from reliefnet.design.search.sites import ROUGH, SiteSearch
from reliefnet.settings import Settings

# Sampled quantiles are taken this many standard errors low, so that luck cannot raise the bound.
_STANDARD_ERRORS = 3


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
    one_link_each = (
        np.where(problem.reach, problem.network.link_cost, np.inf)
        .min(axis=0)[problem.required]
        .sum()
    )
    return float(bound + one_link_each)
