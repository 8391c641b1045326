"""Testing a way of planning on scenarios that it has not seen."""

from dataclasses import replace

import numpy as np

from reliefnet.demand.draws import Draws, Stream
from reliefnet.demand.model import scenario_demand
from reliefnet.design.losses import losses_of
from reliefnet.design.models.highs import Deadline
from reliefnet.design.planners import planner_for
from reliefnet.design.problem import Problem
from reliefnet.design.search.targets import require_reachable
from reliefnet.errors import ImpossibleError
from reliefnet.settings import Settings
from reliefnet.simulation.score import simulate

_FOLDS = 5


def cross_validate(
    problem: Problem, settings: Settings, budget: float, deadline: Deadline
) -> float | None:
    """The chance on scenarios left out of the design, with the same money or the same target."""
    table = problem.demand.scenarios
    assert table is not None
    n = len(table.names)
    if n < 2:
        return None
    folds = min(_FOLDS, n)
    fold_of = np.random.default_rng([settings.seed, Stream.FOLDS]).permutation(n) % folds
    chance = 0.0
    for fold in range(folds):
        held_out = fold_of == fold
        known = replace(problem, demand=scenario_demand(table, ~held_out))
        try:
            planner = planner_for(known, settings, deadline.share(1 / (folds - fold)))
            if settings.target is None:
                allocation = planner.for_budget(budget).allocation
            else:
                draws = Draws(known.demand, 1, settings.seed)
                require_reachable(known, settings.target, draws, losses_of(known, settings))
                allocation = planner.for_target(settings.target, draws).allocation
        except ImpossibleError:
            return None
        unseen = Draws(scenario_demand(table, held_out), 1, settings.seed)
        met = simulate(allocation.stock, problem.usable(allocation), unseen).chance
        chance += met * table.probability[held_out].sum()
    return round(float(chance), 12)
