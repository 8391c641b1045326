"""`solve`: the entry point that optimises a plan, verifies it and simulates its performance."""

import logging
import math
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES, SafetyRule, guarantee
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.caveats import caveats
from reliefnet.design.diagnosis.infeasibility import (
    budget_too_small,
    require_reach,
    require_reachable,
)
from reliefnet.design.plan import Plan
from reliefnet.design.planner import Planner
from reliefnet.design.pooled.needs import lower_bound
from reliefnet.design.problem import Problem
from reliefnet.design.review import reviewer_of
from reliefnet.design.sample import losses_of
from reliefnet.design.search.base_budget import bare_plan, base_plan
from reliefnet.design.ties import closest_to
from reliefnet.design.tolerances import SOLVER_NOISE, TIE
from reliefnet.design.verify import verify
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.messages import Caveat, Infeasible, Request
from reliefnet.messages.values import Cause
from reliefnet.scenarios import Scenarios
from reliefnet.settings import DEFAULT_THETA, TAKE_COVER, Settings

log = logging.getLogger(__name__)
# The shares of the time limit that the search may take, and that the review has at least.
_SEARCH_ON_TABLES, _SEARCH_ON_DRAWS, _REVIEW = 0.7, 0.9, 0.2


def solve(case: Case, settings: Settings | None = None) -> Plan:
    """Design a plan, check it, and test it on simulated demand.

    Args:
        case: The sites, areas and demand.
        settings: The approach, the budget or target, and the rest. What they leave unset comes from
            the case's `[start]` table, or else from the defaults.

    Returns:
        The best plan found within the time limit. Its `proven` says whether it is optimal.

    Raises:
        InputError: A setting names an unknown place, or does not suit the approach.
        ImpossibleError: No plan can do what is asked. The message says what to change.
        ReliefnetError: The solver failed.
    """
    case = case.refreshed()
    found = design(case, case.settings(settings))
    return with_caveats(found.plan, found.review_seconds)


class Design(NamedTuple):
    """A plan without its caveats, the time left to review it, and whether any step timed out."""

    plan: Plan
    review_seconds: float
    hurried: bool


def design(case: Case, settings: Settings) -> Design:
    """The part of `solve` that takes time, and so is cached.

    A case's starting cover suits its starting budget, radius and sites. It shrinks with the budget,
    and is dropped rather than veto a what-if.
    """
    start, budget = case.settings(), settings.budget
    if not settings.cover or settings.cover != start.cover:
        return _design(case, settings)
    note = None
    if budget and start.budget and budget < start.budget:
        settings = settings.replace(cover=settings.cover * budget / start.budget)
        note = Caveat.COVER_LOWERED(cover=settings.cover, units=case.info)
    try:
        found = _design(case, settings)
    except ImpossibleError as error:
        if error.reason.code not in (Infeasible.COVER.code, Infeasible.COVER_SITES.code):
            raise
        note = Caveat.COVER_DROPPED(why=Cause(error.reason))
        found = _design(case, settings.replace(cover=None))
    notes = (note, *found.plan.notes) if note else found.plan.notes
    return found._replace(plan=replace(found.plan, notes=notes))


def _design(case: Case, settings: Settings) -> Design:
    problem, whole = _checked_problem(case, settings), Deadline(settings.time_limit)
    losses = losses_of(problem, settings, test := problem.test_scenarios(settings))
    approach, target = APPROACHES[settings.approach], settings.target
    # The bound and the review that follow the search keep within the time limit too.
    deadline = whole.share(_SEARCH_ON_TABLES if test.exhaustive else _SEARCH_ON_DRAWS)
    log.info("%s plan for %r", settings.approach, case)
    if target is not None or settings.protected:
        require_reachable(problem, settings, losses)
    base = _base_cost(problem, settings, deadline)
    if problem.max_sites < math.inf:
        bare_plan(problem, deadline)  # refuses too few sites to reach every required area
    if target is not None:
        result = Planner.of(problem, settings, deadline).for_target(target, test)
        budget = result.allocation.cost(problem.network)
    else:
        budget = _budget(problem, settings, base, deadline)
        result = Planner.of(problem, settings, deadline).for_budget(budget)
    allocation = result.allocation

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
    if (today := problem.network.stock_today) is not None:
        plan = closest_to(plan, today * ~problem.closed)
    verify(problem, plan.allocation, budget)
    if rule := approach.rule:
        level = 1.0 if result.z is None else rule.level(result.z)
        promise = guarantee(level, (~problem.out_of_reach).sum())
        holds = rule.holds_for(problem.demand)
        plan = replace(plan, area_level=level, guarantee=promise, assumption_holds=holds)
    if settings.protected:
        plan = _with_losses(plan, losses)
    plan = _with_bound(plan, result.bound, whole.detached(1 / 3))
    return Design(plan, max(whole.left, _REVIEW * whole.limit), whole.hurried)


def with_caveats(plan: Plan, review_seconds: float) -> Plan:
    notes = (*plan.notes, *caveats(plan, plan.problem))
    plan = copy(plan)  # `replace` would lose the disasters that the caveats have had routed
    vars(plan).update(notes=notes, reviewer=reviewer_of(plan, review_seconds))
    return plan


def base_budget(case: Case, settings: Settings, deadline: Deadline | None = None) -> float:
    """The money that θ multiplies. Only for the paper's rules does it depend on `max_sites`."""
    rule, deadline = APPROACHES[settings.approach].rule, deadline or Deadline(settings.time_limit)
    return _cost_of_base(_checked_problem(case, settings), rule, deadline)


def _cost_of_base(problem: Problem, rule: SafetyRule | None, deadline: Deadline) -> float:
    # An invented disaster spares most areas, so a rule's own base may be no stock at all.
    rule = None if problem.info.invented else rule
    return base_plan(problem if rule else problem.with_any_sites, rule, deadline).cost


def _checked_problem(case: Case, settings: Settings) -> Problem:
    approach = APPROACHES[settings.approach]
    if settings.protected and not approach.pools:
        raise InputError(Request.PROTECTION())
    if len(case.areas) > approach.most_areas:
        raise InputError(Request.POOLED_AREAS(n=len(case.areas), limit=approach.most_areas))
    if settings.cover and settings.approach not in TAKE_COVER:
        raise InputError(Request.COVER(approach=approach.name))
    problem = Problem.of(case, settings)
    if (kept := problem.network.sites.names[problem.must_open]).size > problem.max_sites:
        raise ImpossibleError(Infeasible.MORE_MUST_OPEN(sites=kept, most=problem.max_sites))
    require_reach(problem)
    return problem


def _base_cost(problem: Problem, settings: Settings, deadline: Deadline) -> float | None:
    approach = APPROACHES[settings.approach]
    by_theta = settings.budget is None and settings.target is None
    # If the plan does not use the base budget, a timeout here does not mark it `time_limit`.
    deadline = deadline if by_theta or not approach.pools else deadline.detached(0.5)
    try:
        return _cost_of_base(problem, approach.rule, deadline)
    except ImpossibleError:
        # Too little capacity for mean demand need not stop an approach that can fall short of it.
        if approach.rule or by_theta:
            raise
        return None


def _budget(problem: Problem, settings: Settings, base: float | None, deadline: Deadline) -> float:
    budget = settings.budget
    if budget is None:
        assert base is not None
        budget = (settings.theta or DEFAULT_THETA) * base
    approach = APPROACHES[settings.approach]
    if approach.rule and base is not None:
        least, purpose = base, Infeasible.BASE_BUDGET(approach=approach.name)
    elif base is not None and budget >= base and problem.max_sites == math.inf:
        return budget
    else:
        least = bare_plan(problem, deadline).cost
        purpose = (Infeasible.BARE_BUDGET if problem.required.any() else Infeasible.MUST_OPEN)()
    if budget >= least * (1 - TIE):
        return budget
    if deadline.cut_short:
        raise ImpossibleError(
            Infeasible.OUT_OF_TIME(seconds=deadline.limit, least=least, units=problem.info)
        )
    raise budget_too_small(problem, budget, least, purpose)


def _with_losses(plan: Plan, losses: list[Scenarios]) -> Plan:
    """Each figure is that after its own worst loss. The loss named is the worst for the measure."""
    figures: dict[str, Any] = {}
    for measure in dict.fromkeys(["chance", plan.measure]):
        figures[f"protected_{measure}"], worst = plan.after_worst_loss(losses, measure)
    return replace(plan, **figures, loss=worst.loss)


def _with_bound(plan: Plan, known: float | None, deadline: Deadline) -> Plan:
    """Add the best lower bound on cost: for a target, and as the gap of a search that has none.

    `known` is the search's own. With a target, `gap`, `proven` and `lower_bound` all rest on it.
    """
    settings, cost, reached = plan.settings, plan.cost, plan.least_chance
    if settings.target is None and plan.gap is not None:
        return plan
    if plan.by_share:
        return replace(plan, lower_bound=known and min(known, cost))
    if settings.target is None and reached in (0, 1) and plan.status == "optimal":
        return plan  # the draws cannot tell how safe it is, so "the same safety" means nothing
    bound = known or 0.0
    if bound < cost * (1 - SOLVER_NOISE) and (known is None or plan.status == "time_limit"):
        bound = max(
            bound, lower_bound(plan.problem, settings, settings.target or reached, deadline)
        )
    if settings.target is not None and bound > cost * (1 + SOLVER_NOISE):
        plan = replace(plan, notes=(*plan.notes, Caveat.LUCKY()))
    # On draws the chance itself is an estimate, and proves nothing.
    exact = plan.score.exhaustive or known is not None or not plan.problem.demand.sd.any()
    if settings.target is not None and exact and bound >= cost * (1 - SOLVER_NOISE):
        return replace(plan, gap=0.0, proven=plan.status == "optimal", lower_bound=cost)
    plan = replace(plan, gap=max(1 - bound / cost, 0.0) if cost else 0.0, proven=False)
    return plan if settings.target is None else replace(plan, lower_bound=min(bound, cost))
