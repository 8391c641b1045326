"""From a case and settings to a checked and tested plan."""

import logging
from dataclasses import replace

from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES, guarantee
from reliefnet.design.cross_validation import cross_validate
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.caveats import caveats
from reliefnet.design.diagnosis.infeasibility import (
    budget_too_small,
    require_reach,
    require_reachable,
)
from reliefnet.design.losses import losses_of
from reliefnet.design.plan import Plan
from reliefnet.design.planners import planner_for
from reliefnet.design.pooled.bound import lower_bound
from reliefnet.design.problem import Problem
from reliefnet.design.search.base_budget import bare_plan, base_plan
from reliefnet.design.tolerances import SOLVER_NOISE, TIE
from reliefnet.design.verify import verify
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.messages import Caveat, Infeasible, Request
from reliefnet.settings import DEFAULT_THETA, Settings
from reliefnet.simulation.score import worst_loss

log = logging.getLogger(__name__)


def solve(case: Case, settings: Settings | None = None) -> Plan:
    """Design a plan, check it, and test it on simulated demand.

    Args:
        case: The sites, areas and demand.
        settings: The approach, the budget or target, and the rest. By default, `Settings()`.

    Returns:
        The best plan found within the time limit. Its `proven` says whether it is optimal.

    Raises:
        InputError: A setting names an unknown place, or does not suit the approach.
        ImpossibleError: No plan can do what is asked. The message says what to change.
        ReliefnetError: The solver failed.
    """
    settings = settings or Settings()
    problem, deadline = _checked_problem(case, settings), Deadline(settings.time_limit)
    losses = losses_of(problem, settings, test := problem.test_scenarios(settings))
    log.info("%s plan for %r", settings.approach, case)
    base = _base_cost(problem, settings, deadline)
    if settings.target is not None or settings.protected:
        require_reachable(problem, settings.target, losses)
    if settings.target is not None:
        result = planner_for(problem, settings, deadline).for_target(settings.target, test)
        budget = result.allocation.cost(problem.network)
    else:
        budget = _budget(problem, settings, base, deadline)
        result = planner_for(problem, settings, deadline).for_budget(budget)
    verify(problem, allocation := result.allocation, budget)

    log.info("simulating %d disasters", len(test))
    plan = Plan(
        case,
        settings,
        allocation,
        problem.score(allocation, test),
        result.notes,
        status="time_limit" if deadline.cut_short else "optimal",
        proven=result.proven and not deadline.cut_short,
        gap=result.gap,
        base_budget=base,
        budget=budget,
        z=result.z,
    )
    if rule := APPROACHES[settings.approach].rule:
        level = 1.0 if result.z is None else rule.level(result.z)
        promise, holds = guarantee(level, len(case.areas)), rule.holds_for(problem.demand)
        plan = replace(plan, area_level=level, guarantee=promise, assumption_holds=holds)
    if settings.protected:
        chance, worst = worst_loss(allocation.stock, problem.usable(allocation), losses)
        plan = replace(plan, protected_chance=chance, loss=worst.loss)
    plan = _with_bound(plan, problem)
    if test.exhaustive:
        chance_unseen = cross_validate(problem, settings, budget, own := Deadline(deadline.limit))
        notes = (*plan.notes, Caveat.VALIDATION_HURRIED()) if own.cut_short else plan.notes
        plan = replace(plan, cross_validated_chance=chance_unseen, notes=notes)
    return replace(plan, notes=(*plan.notes, *caveats(plan, problem)))


def base_budget(case: Case, settings: Settings) -> float:
    """The approach's base budget: the money that θ multiplies."""
    rule = APPROACHES[settings.approach].rule
    return base_plan(_checked_problem(case, settings), rule, Deadline(settings.time_limit)).cost


def _checked_problem(case: Case, settings: Settings) -> Problem:
    if settings.protected and settings.approach != "pooled":
        raise InputError(Request.PROTECTION())
    problem = Problem.of(case, settings)
    require_reach(problem)
    return problem


def _base_cost(problem: Problem, settings: Settings, deadline: Deadline) -> float | None:
    rule = APPROACHES[settings.approach].rule
    try:
        return base_plan(problem, rule, deadline).cost
    except ImpossibleError:
        # Too little capacity for mean demand need not stop an approach that can fall short of it.
        if rule or (settings.budget is None and settings.target is None):
            raise
        return None


def _budget(problem: Problem, settings: Settings, base: float | None, deadline: Deadline) -> float:
    budget = settings.budget
    if budget is None:
        assert base is not None
        budget = (settings.theta or DEFAULT_THETA) * base
    approach = APPROACHES[settings.approach]
    if base is None or budget < base * (1 - TIE):
        if approach.rule and base is not None:
            purpose = Infeasible.BASE_BUDGET(approach=approach.name)
            raise budget_too_small(problem, budget, base, purpose)
        if budget < (bare := bare_plan(problem, deadline).cost) * (1 - TIE):
            raise budget_too_small(problem, budget, bare, Infeasible.BARE_BUDGET())
    return budget


def _with_bound(plan: Plan, problem: Problem) -> Plan:
    """Add a lower bound on cost: for a target, and as the gap of a heuristic that has none."""
    settings, cost = plan.settings, plan.cost
    if settings.target is None and plan.gap is not None:
        return plan
    reached = plan.least_chance
    if settings.target is None and reached in (0, 1) and plan.status == "optimal":
        return plan  # the draws cannot tell how safe it is, so "the same safety" means nothing
    bound = cost
    if not (settings.approach == "pooled" and plan.proven):
        deadline = Deadline(settings.time_limit / 4)
        bound = lower_bound(problem, settings, settings.target or reached, deadline)
    if settings.target is not None and bound > cost * (1 + SOLVER_NOISE):
        plan = replace(plan, notes=(*plan.notes, Caveat.LUCKY()))
    bound = min(bound, cost)
    if plan.gap is None:
        plan = replace(plan, gap=1 - bound / cost if cost else 0.0)
    return plan if settings.target is None else replace(plan, lower_bound=bound)
