"""From a case and settings to a checked and tested plan."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from reliefnet.case.case import Case
from reliefnet.demand.draws import Draws, Stream
from reliefnet.demand.model import scenario_demand
from reliefnet.design.approaches import APPROACHES, guarantee
from reliefnet.design.base_budget import bare_plan, base_plan
from reliefnet.design.caveats import assumption_holds, caveats
from reliefnet.design.deterministic import Deterministic
from reliefnet.design.earmarked import Earmarking
from reliefnet.design.losses import Loss, losses_of, that_matter
from reliefnet.design.obstacles import budget_too_small, require_reach
from reliefnet.design.plan import Plan
from reliefnet.design.pooled.bound import lower_bound
from reliefnet.design.pooled.pooling import Pooling
from reliefnet.design.problem import Design, Problem
from reliefnet.design.siting import TIE
from reliefnet.design.solver import Clock
from reliefnet.design.targets import require_reachable
from reliefnet.design.verify import verify
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.settings import DEFAULT_THETA, Settings
from reliefnet.simulation.score import simulate

_FOLDS = 5


class Planner(Protocol):
    """What every approach can do."""

    def for_budget(self, budget: float) -> Design: ...

    def for_target(self, target: float, draws: Draws) -> Design: ...


def solve(case: Case, settings: Settings | None = None) -> Plan:
    """Design a plan, check it, and test it on simulated demand.

    Raises `InputError` for bad settings and `ImpossibleError` when no plan can do what is asked.
    """
    settings = settings or Settings()
    problem, clock = _checked_problem(case, settings), Clock(settings.time_limit)
    draws = Draws(problem.demand, settings.samples, settings.seed)
    losses = losses_of(problem, settings)
    base = _base_cost(problem, settings, clock)
    search = clock.share(0.6) if draws.exhaustive else clock
    if settings.target is not None:
        require_reachable(problem, settings.target, draws, losses)
        design = _planner(problem, settings, search).for_target(settings.target, draws)
        budget = design.layout.cost(problem.network)
    else:
        if settings.protected:
            require_reachable(problem, None, draws, losses)
        budget = _budget(problem, settings, base, clock)
        design = _planner(problem, settings, search).for_budget(budget)
    layout = design.layout
    verify(problem, layout, budget)

    usable = problem.usable(layout)
    plan = Plan(
        case,
        settings,
        layout,
        simulate(layout.stock, usable, draws),
        status="time_limit" if clock.cut_short else "optimal",
        proven=design.proven and not clock.cut_short,
        gap=design.gap,
        base_budget=base,
        budget=budget,
        z=design.z,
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
            (simulate(layout.stock, loss.apply(usable), draws).chance, loss.phrase)
            for loss in that_matter(losses, layout.stock)[1:] or losses[:1]
        )
        plan = replace(plan, protected_chance=chance, worst_loss=phrase)
    plan = _with_bound(plan, problem, losses)
    if draws.exhaustive:
        chance_held_out = _cross_validate(problem, settings, budget, Clock(clock.left))
        plan = replace(plan, cross_validated_chance=chance_held_out)
    return replace(plan, warnings=design.warnings + caveats(plan, problem))


def base_budget(case: Case, settings: Settings) -> float:
    """The approach's base budget: the money that θ multiplies."""
    rule = APPROACHES[settings.approach].rule
    return base_plan(_checked_problem(case, settings), rule, Clock(settings.time_limit)).cost


def _checked_problem(case: Case, settings: Settings) -> Problem:
    if settings.protected and settings.approach != "pooled":
        raise InputError(
            "Only the pooled approach can plan for a lost site or a cut-off region, since stock "
            "earmarked for one area cannot stand in elsewhere. Choose the pooled approach."
        )
    problem = Problem.of(case, settings)
    require_reach(problem)
    return problem


def _base_cost(problem: Problem, settings: Settings, clock: Clock) -> float | None:
    rule = APPROACHES[settings.approach].rule
    try:
        return base_plan(problem, rule, clock).cost
    except ImpossibleError:
        # Too little capacity for mean demand need not stop an approach that can fall short of it.
        if rule or (settings.budget is None and settings.target is None):
            raise
        return None


def _budget(problem: Problem, settings: Settings, base: float | None, clock: Clock) -> float:
    budget = settings.budget
    if budget is None:
        assert base is not None
        budget = (settings.theta or DEFAULT_THETA) * base
    approach = APPROACHES[settings.approach]
    if base is None or budget < base * (1 - TIE):
        if approach.rule and base is not None:
            purpose = f"the base budget of the {approach.label} approach (θ = 1)"
            raise budget_too_small(problem, budget, base, purpose)
        if budget < (bare := bare_plan(problem, clock).cost) * (1 - TIE):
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
        clock = Clock(settings.time_limit / 4)
        bound = min(cost, lower_bound(problem, settings, settings.target or reached, losses, clock))
    if plan.gap is None:
        plan = replace(plan, gap=1 - bound / cost if cost else 0.0)
    return plan if settings.target is None else replace(plan, lower_bound=bound)


def _planner(problem: Problem, settings: Settings, clock: Clock) -> Planner:
    if rule := APPROACHES[settings.approach].rule:
        return Earmarking(problem, rule, clock)
    if settings.approach == "pooled":
        return Pooling(problem, settings, clock)
    return Deterministic(problem, clock)


def _cross_validate(
    problem: Problem, settings: Settings, budget: float, clock: Clock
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
            planner = _planner(known, settings, clock.share(1 / (folds - fold)))
            if settings.target is None:
                layout = planner.for_budget(budget).layout
            else:
                draws = Draws(known.demand, 1, settings.seed)
                require_reachable(known, settings.target, draws, losses_of(known, settings))
                layout = planner.for_target(settings.target, draws).layout
        except ImpossibleError:
            return None
        unseen = Draws(scenario_demand(table, held_out), 1, settings.seed)
        met = simulate(layout.stock, problem.usable(layout), unseen).chance
        chance += met * table.probability[held_out].sum()
    return round(float(chance), 12)
