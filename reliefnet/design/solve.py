"""From a case and settings to a checked and tested plan."""

from dataclasses import replace

from reliefnet.case.case import Case
from reliefnet.demand.draws import Draws
from reliefnet.design.approaches import APPROACHES, guarantee
from reliefnet.design.cross_validation import cross_validate
from reliefnet.design.diagnosis.caveats import assumption_holds, caveats
from reliefnet.design.diagnosis.infeasibility import budget_too_small, require_reach
from reliefnet.design.losses import Loss, losses_of, relevant_losses
from reliefnet.design.models.highs import Deadline
from reliefnet.design.plan import Plan
from reliefnet.design.planners import planner_for
from reliefnet.design.pooled.bound import lower_bound
from reliefnet.design.problem import Problem
from reliefnet.design.search.base_budget import bare_plan, base_plan
from reliefnet.design.search.sites import TIE
from reliefnet.design.search.targets import require_reachable
from reliefnet.design.verify import verify
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.settings import DEFAULT_THETA, Settings
from reliefnet.simulation.score import simulate


def solve(case: Case, settings: Settings | None = None) -> Plan:
    """Design a plan, check it, and test it on simulated demand.

    Raises `InputError` for bad settings and `ImpossibleError` when no plan can do what is asked.
    """
    settings = settings or Settings()
    problem, deadline = _checked_problem(case, settings), Deadline(settings.time_limit)
    draws = Draws(problem.demand, settings.samples, settings.seed)
    losses = losses_of(problem, settings)
    base = _base_cost(problem, settings, deadline)
    if settings.target is not None:
        require_reachable(problem, settings.target, draws, losses)
        design = planner_for(problem, settings, deadline).for_target(settings.target, draws)
        budget = design.allocation.cost(problem.network)
    else:
        if settings.protected:
            require_reachable(problem, None, draws, losses)
        budget = _budget(problem, settings, base, deadline)
        design = planner_for(problem, settings, deadline).for_budget(budget)
    allocation = design.allocation
    verify(problem, allocation, budget)

    usable = problem.usable(allocation)
    plan = Plan(
        case,
        settings,
        allocation,
        simulate(allocation.stock, usable, draws),
        status="time_limit" if deadline.cut_short else "optimal",
        proven=design.proven and not deadline.cut_short,
        gap=design.gap,
        base_budget=base,
        budget=budget,
        z=design.z,
        warnings=design.warnings,
    )
    if rule := APPROACHES[settings.approach].rule:
        level = 1.0 if design.z is None else rule.level(design.z)
        plan = replace(
            plan,
            area_level=level,
            guarantee=guarantee(level, len(problem.demand.mean)),
            assumption_holds=assumption_holds(rule, problem.demand),
        )
    if settings.protected:
        chance, phrase = min(
            (simulate(allocation.stock, loss.apply(usable), draws).chance, loss.phrase)
            for loss in relevant_losses(losses, allocation.stock)[1:] or losses[:1]
        )
        plan = replace(plan, protected_chance=chance, worst_loss=phrase)
    plan = _with_bound(plan, problem, losses)
    if draws.exhaustive:
        plan = _with_cross_validation(plan, problem)
    return replace(plan, warnings=plan.warnings + caveats(plan, problem))


def base_budget(case: Case, settings: Settings) -> float:
    """The approach's base budget: the money that θ multiplies."""
    rule = APPROACHES[settings.approach].rule
    return base_plan(_checked_problem(case, settings), rule, Deadline(settings.time_limit)).cost


def _checked_problem(case: Case, settings: Settings) -> Problem:
    if settings.protected and settings.approach != "pooled":
        raise InputError(
            "Only the pooled approach can plan for a lost site or a cut-off region, since stock "
            "earmarked for one area cannot stand in elsewhere. Choose the pooled approach."
        )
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
            purpose = f"the base budget of the {approach.label} approach (θ = 1)"
            raise budget_too_small(problem, budget, base, purpose)
        if budget < (bare := bare_plan(problem, deadline).cost) * (1 - TIE):
            purpose = "the cost of having a site in reach of every area, before any stock"
            raise budget_too_small(problem, budget, bare, purpose)
    return budget


def _with_bound(plan: Plan, problem: Problem, losses: list[Loss]) -> Plan:
    """Add what no plan can undercut: for a target, and as the gap of a search that has none."""
    settings, cost = plan.settings, plan.cost
    if settings.target is None and plan.gap is not None:
        return plan
    reached = plan.least_chance
    if settings.target is None and reached in (0, 1) and plan.status == "optimal":
        return plan  # the draws cannot tell how safe it is, so "the same safety" means nothing
    bound = cost
    if not (settings.approach == "pooled" and plan.proven):
        deadline = Deadline(settings.time_limit / 4)
        bound = lower_bound(problem, settings, settings.target or reached, losses, deadline)
    if settings.target is not None and bound > cost * (1 + 1e-6):
        lucky = (
            "This plan costs less than any that truly reaches the target, so its simulated chance "
            "is partly luck. Simulate more disasters."
        )
        plan = replace(plan, warnings=(*plan.warnings, lucky))
    bound = min(bound, cost)
    if plan.gap is None:
        plan = replace(plan, gap=1 - bound / cost if cost else 0.0)
    return plan if settings.target is None else replace(plan, lower_bound=bound)


def _with_cross_validation(plan: Plan, problem: Problem) -> Plan:
    deadline = Deadline(plan.settings.time_limit)
    chance = cross_validate(problem, plan.settings, plan.budget, deadline)
    hurried = (
        "Cross-validation ran out of time, so the cross-validated chance rests on unfinished plans "
        "and may be wrong. Raise the time limit."
    )
    warnings = (*plan.warnings, hurried) if deadline.cut_short else plan.warnings
    return replace(plan, cross_validated_chance=chance, warnings=warnings)
