"""Solve one planning method at many budgets in parallel, to plot performance against cost."""

from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from reliefnet.analysis.budget.first_plan import ENOUGH, SAFE_CHANCE
from reliefnet.cache import disk
from reliefnet.cache.memory import memoize
from reliefnet.cache.plans import plan_for, with_own_case
from reliefnet.case.case import Case
from reliefnet.demand.draws import extreme
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import require_reach
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.design.search.base_budget import bare_plan, least_cost
from reliefnet.design.search.cover import cheapest_cover
from reliefnet.design.solve import base_budget
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.jobs.threads import first_done, thread_pool
from reliefnet.messages import Infeasible, Message, Request
from reliefnet.settings import ApproachName, Settings

POINTS = 21
MOST_POINTS = 500
_PAPERS_TOP_THETA = 1.16
# Counted into every rise, so that flat stretches are split too, the widest first.
_LEAST_RISE = 1e-3
# Added to the rise that crosses `SAFE_CHANCE`, since the headline says what that costs.
_CROSSING = 0.5
_ROUND = 2
# When focused, one point in so many is evenly spaced, and one in so many follows the other figures.
_EVEN, _FOR_THE_REST = 4, 5
# The first budgets of a curve near one, as multiples of it. The far end, which the headline is
# about, comes early.
_NEAR = (1.0, 2.0, 0.0, 0.5, 1.5)
# Gives the budget at which the curve of some settings ends, or None for where it levels off.
Top = Callable[[Settings], float | None]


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
        plans = sorted(trace(case, settings), key=lambda plan: plan.budget)
    else:
        plans = [plan_for(case, settings.replace(budget=float(budget))) for budget in budgets]
    return [with_own_case(plan) for plan in plans]


def trace(
    case: Case, settings: Settings, points: int = POINTS, top: float | None = None
) -> Generator[Plan, None, None]:
    """Yield a curve's plans as they are solved: half evenly spaced, then where it is steepest."""
    only = _Curve(case, settings, points, False, lambda _: top)
    yield from _solved([only])
    if only.obstacle:
        raise only.obstacle


def trace_all(
    case: Case,
    settings: Settings,
    approaches: Sequence[ApproachName],
    note: Callable[[Message], None],
    points: int = POINTS,
    top: Top = lambda _: None,
    focused: bool = True,
    near: float | None = None,
) -> Generator[Plan, None, None]:
    """Several approaches' curves, coarse first and in no set order. Closing it stops the work.

    Most points lie where the answer changes, or without `focused` as for `trace`. An approach with
    no plan is left out with a `note`, unless none has any. A curve `near` a budget ends at twice
    that, and has only five points unless it levels off or reaches 95%.
    """
    shape = points, focused, top, near
    curves = {n: _Curve(case, for_approach(settings, n), *shape) for n in approaches}
    yield from _solved([curves[n] for n in sorted(curves, key=lambda n: APPROACHES[n].pools)])
    obstacles = {name: one.obstacle for name, one in curves.items() if one.obstacle}
    if len(obstacles) == len(curves):
        raise obstacles[approaches[0]]
    for name, obstacle in obstacles.items():
        note(Infeasible.NO_CURVE(approach=APPROACHES[name].name, reason=obstacle.reason))


@dataclass(eq=False)
class _Curve:
    """Its points come in rounds, so the budgets never depend on which parallel solve ends first."""

    case: Case
    settings: Settings
    points: int
    focused: bool
    top: Top
    near: float | None = None
    plans: list[Plan] = field(default_factory=list)
    obstacle: ImpossibleError | None = None
    _first_round: list[float] = field(default_factory=list)

    def start(self) -> Plan:
        """Find the range, and solve the first point."""
        if not 2 <= self.points <= MOST_POINTS:
            raise InputError(Request.POINTS(n=self.points, limit=MOST_POINTS))
        top, (low, high) = self.top(self.settings), budget_range(self.case, self.settings)
        n = max(self.points // _EVEN, 2) if self.focused else self.points // 2 + 1
        budgets = np.linspace(min(low, top or low), top or high, n)
        if self.near is not None:
            budgets = np.clip(np.multiply(_NEAR, max(self.near, low)), low, high)
        first, *self._first_round = dict.fromkeys(budgets.tolist())
        return self.at(first)

    def at(self, budget: float) -> Plan:
        return plan_for(self.case, self.settings.replace(budget=budget))

    def next_round(self) -> list[float]:
        """The next budgets; none once the curve is complete."""
        if len(self.plans) == 1:
            return self._first_round
        gaps = list(pairwise(sorted(self.plans, key=lambda plan: plan.budget)))
        before, last = map(objective, gaps[-1])
        if self.near and len(self.plans) >= len(_NEAR) and before / ENOUGH < last < SAFE_CHANCE:
            return []
        left = self.points - len(self.plans)
        if self.focused and (for_goal := left - self.points // _FOR_THE_REST) > 0:
            return _split(gaps, _rise_of_goal, min(for_goal, _ROUND))
        return _split(gaps, _rise_of_all, min(left, _ROUND if self.focused else 1))


def _solved(curves: Sequence[_Curve]) -> Generator[Plan, None, None]:
    """A curve's next round joins the queue when its last is done, so the curves take turns."""
    with thread_pool() as submit:
        pending: dict[Future[Plan], _Curve] = {submit(one.start): one for one in curves}
        while pending:
            one = pending.pop(done := first_done(pending))
            try:
                one.plans.append(plan := done.result())
            except ImpossibleError as error:
                one.obstacle = one.obstacle or error
                continue
            if not one.obstacle and one not in pending.values():
                pending |= {submit(one.at, budget): one for budget in one.next_round()}
            yield plan


def objective(plan: Plan) -> float:
    """What the approach maximises: after the worst loss, if it is protected."""
    return getattr(plan, f"protected_{plan.measure}" if plan.loss else plan.measure)


def for_approach(settings: Settings, approach: ApproachName) -> Settings:
    """The same settings for another approach, without the protection that it may lack."""
    if APPROACHES[approach].pools:
        return settings.replace(approach=approach)
    return settings.replace(approach=approach, survive=0, self_sufficient=())


def budget_range(case: Case, settings: Settings) -> tuple[float, float]:
    """From where the approach starts to work, to where its chance has surely levelled off."""
    return _range(case.refreshed(), settings.replace(budget=0.0))[:2]


@memoize(256, key=lambda case, settings: (case.fingerprint, settings), shareable=lambda r: r[2])
def _range(case: Case, settings: Settings) -> tuple[float, float, bool]:
    """The two ends, and whether their searches finished in time."""
    question = "range", case.fingerprint, settings.model_dump_json()
    if ends := disk.recall(*question):
        return ends[0], ends[1], True
    ends = _ends(case, settings, deadline := Deadline(settings.time_limit))
    if not deadline.cut_short:
        disk.remember(ends, *question)
    return *ends, not deadline.cut_short


def _ends(case: Case, settings: Settings, deadline: Deadline) -> tuple[float, float]:
    problem = Problem.of(case, settings)
    require_reach(problem)
    bare = bare_plan(problem, deadline).cost
    if settings.cover:
        sites, stock = cheapest_cover(problem)
        bare = sites.cost(problem.network, stock) * (1 + SOLVER_NOISE)
    problem = problem.within_reach.with_any_sites
    network, demand = problem.network, problem.demand

    def cost_or_all(need: np.ndarray) -> float:
        try:
            return least_cost(problem, need, deadline).cost
        except ImpossibleError:
            return problem.everything.cost(network, problem.useful_stock(need))

    high = cost_or_all(extreme(demand) * (2 if settings.protected else 1))
    if APPROACHES[settings.approach].rule:
        low = base_budget(case, settings, Deadline(settings.time_limit, deadline))
        return low, max(high, _PAPERS_TOP_THETA * low)
    low = cost_or_all(np.maximum(demand.mean - 3 * demand.sd, 0.0))
    low = bare if APPROACHES[settings.approach].by_share else max(low, bare)
    return low, max(high, _PAPERS_TOP_THETA * max(low, cost_or_all(demand.mean)))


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
        "cross_validated_reached_share": review.cross_validated_reached_share,
        **{name: getattr(plan, name) for name in ("reached_share", "mean_wait_hours")},
    }


def _split(
    gaps: Sequence[tuple[Plan, Plan]], rise: Callable[[Plan, Plan], float], n: int
) -> list[float]:
    """Deal `n` budgets to the gaps, each to the one whose parts would be roughest."""
    # The width counts too, or every point would pile up at one jump.
    rough = np.array([(rise(a, b) + _LEAST_RISE) * (b.budget - a.budget) ** 0.5 for a, b in gaps])
    parts = np.ones(len(gaps), int)
    for _ in range(n):
        parts[np.argmax(rough / parts**1.5)] += 1
    return [
        (left.budget * (count - k) + right.budget * k) / count
        for (left, right), count in zip(gaps, parts.tolist(), strict=True)
        for k in range(1, count)
    ]


def _rise_of_all(left: Plan, right: Plan) -> float:
    figures = ("chance", "protected_chance", "area_level", "guarantee", "fill_rate", left.measure)
    return sum(abs((getattr(right, f) or 0) - (getattr(left, f) or 0)) for f in figures)


def _rise_of_goal(left: Plan, right: Plan) -> float:
    before, after = objective(left), objective(right)
    return abs(after - before) + _CROSSING * (before < SAFE_CHANCE <= after)
