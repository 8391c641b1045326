"""The object that plans for each approach."""

from typing import Protocol

from reliefnet.demand.draws import Draws
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deterministic import Deterministic
from reliefnet.design.earmarked import Earmarking
from reliefnet.design.pooled.pooling import Pooling
from reliefnet.design.problem import Design, Problem
from reliefnet.design.solver import Clock
from reliefnet.settings import Settings


class Planner(Protocol):
    """What every approach can do."""

    def for_budget(self, budget: float) -> Design: ...

    def for_target(self, target: float, draws: Draws) -> Design: ...


def planner_for(problem: Problem, settings: Settings, clock: Clock) -> Planner:
    if rule := APPROACHES[settings.approach].rule:
        return Earmarking(problem, rule, clock)
    if settings.approach == "pooled":
        return Pooling(problem, settings, clock)
    return Deterministic(problem, clock)
