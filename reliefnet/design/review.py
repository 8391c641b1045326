"""Follow-up checks of a plan, run on demand: cross-validation, and a search for a safer plan."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from reliefnet.demand.draws import Stream
from reliefnet.demand.model import scenario_demand
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import require_reachable
from reliefnet.design.paper.earmarked import Earmarking
from reliefnet.design.plan import VALIDATED, Plan, Review
from reliefnet.design.planner import Planner
from reliefnet.design.sample import losses_of
from reliefnet.errors import ImpossibleError
from reliefnet.messages import Caveat, Message
from reliefnet.simulation.transport import wait_of

log = logging.getLogger(__name__)
_FOLDS = 5
# A cheaper plan is worth a warning if its chance is higher by this much.
_SAFER = 0.02


def reviewer_of(plan: Plan, seconds: float) -> Review | Callable[[Plan], Review]:
    """The review that is still to be made, or an empty one if there is nothing to look into."""
    due = plan.score.exhaustive or _may_have_safer(plan)
    return partial(review, seconds=seconds) if due else Review()


def review(plan: Plan, seconds: float) -> Review:
    """Cross-validate a plan made on a table, and look for a cheaper and safer plan of P2."""
    deadline, notes = Deadline(seconds), []
    figures = cross_validate(plan, folds := deadline.share(0.9))
    if folds.cut_short:
        notes.append(Caveat.VALIDATION_HURRIED())
    if plan.score.exhaustive and not figures:
        notes.append(Caveat.NOT_VALIDATED())
    notes += _safer_for_less(plan, deadline)
    return Review(**figures, notes=tuple(notes), hurried=deadline.cut_short)


def cross_validate(plan: Plan, deadline: Deadline) -> dict[str, Any]:
    """K-fold cross-validation: the figures of `Review`, on events left out of the design.

    Each fold has the plan's money or target. Empty without a table, or if a fold has no plan.
    """
    problem, settings, table = plan.problem, plan.settings, plan.problem.demand.scenarios
    if table is None or table.events is None:
        return {}
    # Events are numbered as they first appear, so that their names play no part.
    _, first, event_of = np.unique(table.events, return_index=True, return_inverse=True)
    if (folds := min(_FOLDS, len(first))) < 2:
        return {}
    dealt = np.random.default_rng([settings.seed, Stream.FOLDS]).permutation(len(first)) % folds
    fold_of, late = dealt[np.argsort(np.argsort(first))][event_of], problem.as_planned.late
    chance = served = reached = 0.0
    for fold in range(folds):
        log.info("cross-validation: fold %d of %d", fold + 1, folds)
        training, weight = table.take(fold_of != fold), table.weights[fold_of == fold].sum()
        known = replace(problem, demand=scenario_demand(training))
        try:
            planner = Planner.of(known, settings, deadline.share(1 / (folds - fold)), rough=True)
            if settings.target is None:
                found = planner.for_budget(plan.budget)
            else:
                require_reachable(known, settings, losses_of(known, settings, training))
                found = planner.for_target(settings.target, training)
        except ImpossibleError:
            return {}
        score = problem.score(found.allocation, unseen := table.take(fold_of == fold))
        chance, served = chance + weight * score.chance, served + weight * score.served
        if late:
            stock, usable = found.allocation.stock, problem.late_usable(found.allocation)
            wait = wait_of(stock, usable, problem.hours, problem.horizon, unseen)
            reached += weight * wait.flow.sum()
    need = problem.whole_demand.mean.sum()
    shares = [min(round(float(met / need), 12), 1.0) if need else 1.0 for met in (served, reached)]
    return dict(zip(VALIDATED, [round(float(chance), 12), *shares[: 1 + late]], strict=False))


def _may_have_safer(plan: Plan) -> bool:
    """Whether it is P2's plan for a budget, and holds enough in all to have had a higher chance."""
    if plan.z is None or plan.settings.target is not None or plan.chance + _SAFER > 1:
        return False
    enough = (
        b.weights @ (b.demand.sum(axis=1) <= plan.stock.sum()) for b in plan.scenarios.blocks()
    )
    return sum(enough) >= plan.chance + _SAFER


def _safer_for_less(plan: Plan, deadline: Deadline) -> list[Message]:
    if not _may_have_safer(plan) or deadline.is_up():
        return []
    planner = Earmarking(plan.problem, plan.settings, deadline)
    found = planner.safest_below(plan.z, plan.chance + _SAFER, plan.scenarios)
    if found is None:
        return []
    chance, cost = found[0], found[1].allocation.cost(plan.case.network)
    return [Caveat.SAFER_FOR_LESS(cost=cost, chance=chance, units=plan.case.info)]
