"""Re-optimise over a grid of budgets and maximum delivery distances, to show their effect."""

import math
from collections.abc import Generator, Iterable
from dataclasses import dataclass

import numpy as np

from reliefnet.cache.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.diagnosis.infeasibility import require_reach
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.errors import ImpossibleError, SolverError
from reliefnet.jobs.threads import first_done, thread_pool
from reliefnet.messages import Message
from reliefnet.settings import Settings


@dataclass(frozen=True)
class Limit:
    """Below `length`, in the radius's own unit, no site that may be used reaches `areas`."""

    length: float
    areas: tuple[str, ...]

    @property
    def least_radius(self) -> float:
        """The limit rounded up, so that typing it is enough."""
        return float(math.ceil(self.length))


@dataclass(frozen=True, eq=False)
class Cell:
    """The plan for some settings, or else why there is none."""

    settings: Settings
    plan: Plan | None = None
    obstacle: Message | None = None


def radius_field(settings: Settings) -> str:
    """The setting that gives the radius: in km, or in hours."""
    return "radius_km" if settings.radius_hours is None else "radius_hours"


def radius_of(settings: Settings) -> float:
    return getattr(settings, radius_field(settings))


def with_radius(settings: Settings, radius: float) -> Settings:
    return settings.replace(**{radius_field(settings): radius})


def measure_of(settings: Settings) -> str:
    """The figure that the radius decides. The soonest help goes beyond it, but arrives late."""
    return "served_share" if APPROACHES[settings.approach].by_share else "chance"


def reach_limit(case: Case, settings: Settings) -> Limit:
    """The least radius that reaches every required area. No route is an `ImpossibleError`."""
    problem = Problem.of(case, settings)
    if settings.reachable_only or not problem.required.any():
        return Limit(0.0, ())
    nearest = np.where(problem.required, problem.nearest, 0.0)
    if np.isinf(nearest).any():
        require_reach(problem)
    return Limit(float(nearest.max()), tuple(case.network.areas.names[nearest == nearest.max()]))


def radii_around(case: Case, settings: Settings, about: int) -> list[float]:
    """The least radius, the settings' own, and round ones up to where more would add nothing."""
    least, length = reach_limit(case, settings).least_radius, Problem.of(case, settings).length
    least = least or float(math.ceil(radius_of(settings) / 4))  # no radius is too short
    own = max(radius_of(settings), least)
    longest = math.ceil(length[np.isfinite(length)].max())
    top = min(max(1.6 * own, 2 * least), longest)
    step = _round_step(max(top - least, 1.0) / (about - 1))
    rounds = step * np.arange(math.ceil(least / step), math.floor(top / step) + 1)
    apart = [float(r) for r in rounds if min(abs(r - least), abs(r - own)) > step / 3]
    return sorted({least, own, *apart})


def budgets_around(case: Case, settings: Settings, budget: float, n: int) -> list[float]:
    """`budget` and its neighbours, in steps of the size at which the chance changes."""
    demand, price = Problem.of(case, settings).demand, float(case.network.unit_cost.mean())
    reserve = abs(budget - price * demand.mean.sum())
    span = min(max(1.5 * price * demand.sd.sum(), reserve, budget / 500), budget)
    if not span:
        return [budget]
    step = _round_step(span / n)
    budgets = (float(budget + step * k) for k in range(-(n // 2), n - n // 2))
    return [money for money in budgets if money > 0]


def sweep(
    case: Case, questions: Iterable[Settings], validate: bool = False
) -> Generator[Cell, None, None]:
    """The answers, in order. One without a plan does not stop the rest. Closing it stops all."""

    def answer(settings: Settings) -> Cell:
        try:
            plan = plan_for(case, settings)
        except (ImpossibleError, SolverError) as error:
            return Cell(settings, obstacle=error.reason)
        _ = validate and plan.cross_validated_chance
        return Cell(settings, plan)

    with thread_pool() as submit:
        for cell in [submit(answer, settings) for settings in questions]:
            yield first_done([cell]).result()


def _round_step(rough: float) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return power * min((1, 2, 2.5, 5, 10), key=lambda m: abs(math.log(m * power / rough)))
