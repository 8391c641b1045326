"""Responsiveness against budget."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from reliefnet.analysis.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.demand.draws import extreme
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import require_reach
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.design.search.base_budget import bare_plan, least_cost
from reliefnet.design.solve import base_budget
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.messages import Infeasible, Message, Request
from reliefnet.settings import ApproachName, Settings

POINTS = 21
MOST_POINTS = 500
_PAPERS_TOP_THETA = 1.16
# Counted into every rise, so that flat stretches are split too, the widest first.
_LEAST_RISE = 1e-3


def curve(
    case: Case, settings: Settings | None = None, budgets: Iterable[float] | None = None
) -> list[Plan]:
    """The plans of the settings' approach at several budgets, all tested on the same draws.

    Args:
        case: The sites, areas and demand.
        settings: As for `solve`. Their own θ, budget or target is not used.
        budgets: Money in the case's unit. By default, 21 are chosen from the base budget up to
            where the chance levels off.

    Returns:
        One plan for each budget: in the order given, or else from the least up.

    Raises:
        ReliefnetError: As `solve` does, if some budget has no plan.
    """
    case = case.refreshed()
    settings = case.settings(settings)
    if budgets is None:
        return sorted(trace(case, settings), key=lambda plan: plan.budget)
    return [plan_for(case, settings.replace(budget=float(budget))) for budget in budgets]


def trace(
    case: Case, settings: Settings, points: int = POINTS, top: float | None = None
) -> Iterator[Plan]:
    """Yield a curve's plans as they are solved: half evenly spaced, then where it is steepest."""
    if not 2 <= points <= MOST_POINTS:
        raise InputError(Request.POINTS(n=points, limit=MOST_POINTS))
    settings = settings.replace(budget=0.0)
    low, high = budget_range(case, settings)
    plans: list[Plan] = []
    for budget in np.unique(np.linspace(min(low, top or low), top or high, points // 2 + 1)):
        plans.append(plan_for(case, settings.replace(budget=float(budget))))
        yield plans[-1]
    while 1 < len(plans) < points:
        plans.sort(key=lambda plan: plan.budget)
        left, right = max(pairwise(plans), key=_roughness)
        plans.append(plan_for(case, settings.replace(budget=(left.budget + right.budget) / 2)))
        yield plans[-1]


def trace_all(
    case: Case,
    settings: Settings,
    approaches: Sequence[ApproachName],
    note: Callable[[Message], None],
    points: int = POINTS,
    ends_at_budget: bool = False,
) -> Iterator[Plan]:
    """Several approaches' curves. They take turns, but the slow pooled and served come last.

    An approach with no plan is left out with a `note`, unless none has any.
    """
    obstacles: dict[ApproachName, ImpossibleError] = {}

    def one(name: ApproachName) -> Iterator[Plan]:
        own = for_approach(settings, name)
        try:
            yield from trace(
                case, own, points, plan_for(case, own).budget if ends_at_budget else None
            )
        except ImpossibleError as error:
            obstacles[name] = error

    curves = {name: one(name) for name in approaches}
    slow = [curves.pop(name) for name in approaches if APPROACHES[name].pools]
    for _ in range(points):
        yield from filter(None, (next(plans, None) for plans in curves.values()))
    yield from chain(*slow)
    if len(obstacles) == len(approaches):
        raise obstacles[approaches[0]]
    for name, obstacle in obstacles.items():
        note(Infeasible.NO_CURVE(approach=APPROACHES[name].name, reason=obstacle.reason))


def for_approach(settings: Settings, approach: ApproachName) -> Settings:
    """The same settings for another approach, without the protection that it may lack."""
    if APPROACHES[approach].pools:
        return settings.replace(approach=approach)
    return settings.replace(approach=approach, survive=0, self_sufficient=())


def budget_range(case: Case, settings: Settings) -> tuple[float, float]:
    """From where the approach starts to work, to where its chance has surely levelled off."""
    problem, deadline = Problem.of(case, settings), Deadline(settings.time_limit)
    require_reach(problem)
    bare, problem = bare_plan(problem, deadline).cost, problem.within_reach
    network, demand = problem.network, problem.demand

    def cost_or_all(need: np.ndarray) -> float:
        try:
            return least_cost(problem, need, deadline).cost
        except ImpossibleError:
            return problem.everything.cost(network, problem.useful_stock(need))

    high = cost_or_all(extreme(demand) * (2 if settings.protected else 1))
    if APPROACHES[settings.approach].rule:
        low = base_budget(case, settings)
        return low, max(high, _PAPERS_TOP_THETA * low)
    low = cost_or_all(np.maximum(demand.mean - 3 * demand.sd, 0.0))
    low = bare if settings.approach == "served" else max(low, bare)
    return low, max(high, _PAPERS_TOP_THETA * cost_or_all(demand.mean))


def curve_row(plan: Plan, wait: bool = True) -> dict[str, Any]:
    """One point of a curve, as JSON values. Without `wait`, it is not cross-validated for this."""
    review = plan.review if wait and plan.score.exhaustive else plan.known_review
    figures = ("theta", "budget", "cost", "z", "area_level", "guarantee", "chance", "fill_rate")
    return {
        "approach": plan.settings.approach,
        **{name: getattr(plan, name) for name in figures},
        "chance_interval": list(plan.score.chance_interval),
        "cross_validated_chance": review.cross_validated_chance,
        "protected_chance": plan.protected_chance,
        "open_sites": int(plan.allocation.is_open.sum()),
        "status": plan.status,
        **{name: getattr(plan, name) for name in ("served", "served_share", "mean_km")},
        "cross_validated_served_share": review.cross_validated_served_share,
    }


def _roughness(pair: tuple[Plan, Plan]) -> float:
    left, right = pair
    figures = ("chance", "protected_chance", "area_level", "guarantee", "fill_rate")
    rise = sum(abs((getattr(right, f) or 0) - (getattr(left, f) or 0)) for f in figures)
    # The width counts too, or every point would pile up at one jump.
    return (
        rise + abs(getattr(right, right.measure) - getattr(left, left.measure)) + _LEAST_RISE
    ) * (right.budget - left.budget) ** 0.5
