"""K-fold cross-validation: testing a way of planning on scenarios that it has not seen."""

import logging
from dataclasses import replace

import numpy as np

from reliefnet.demand.draws import Stream
from reliefnet.demand.model import scenario_demand
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import require_reachable
from reliefnet.design.losses import losses_of
from reliefnet.design.planners import planner_for
from reliefnet.design.problem import Problem
from reliefnet.errors import ImpossibleError
from reliefnet.settings import Settings

log = logging.getLogger(__name__)
_FOLDS = 5


def cross_validate(
    problem: Problem, settings: Settings, budget: float, deadline: Deadline
) -> float | None:
    """The chance on held-out events, with the same money or target. None if a fold has no plan."""
    table = problem.demand.scenarios
    assert table is not None and table.events is not None
    events, event_of = np.unique(table.events, return_inverse=True)
    if (folds := min(_FOLDS, len(events))) < 2:
        return None
    fold_of = np.random.default_rng([settings.seed, Stream.FOLDS]).permutation(len(events)) % folds
    chance = 0.0
    for fold in range(folds):
        log.info("cross-validation: fold %d of %d", fold + 1, folds)
        held_out = fold_of[event_of] == fold
        known = replace(problem, demand=scenario_demand(training := table.take(~held_out)))
        try:
            planner = planner_for(known, settings, deadline.share(1 / (folds - fold)))
            if settings.target is None:
                found = planner.for_budget(budget).allocation
            else:
                require_reachable(known, settings.target, losses_of(known, settings, training))
                found = planner.for_target(settings.target, training).allocation
        except ImpossibleError:
            return None
        met = problem.score(found, table.take(held_out)).chance
        chance += met * table.weights[held_out].sum()
    return round(float(chance), 12)
