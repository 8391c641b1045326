"""The object that plans for each approach."""

from typing import Protocol

from reliefnet.demand.draws import Draws
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.models.highs import Deadline
from reliefnet.design.paper.deterministic import Deterministic
from reliefnet.design.paper.earmarked import Earmarking
from reliefnet.design.pooled.planner import Pooling
from reliefnet.design.problem import PlannerResult, Problem
from reliefnet.settings import Settings


class Planner(Protocol):
    """What every approach can do."""

    def for_budget(self, budget: float) -> PlannerResult: ...

    def for_target(self, target: float, draws: Draws) -> PlannerResult: ...


def planner_for(problem: Problem, settings: Settings, deadline: Deadline) -> Planner:
    if rule := APPROACHES[settings.approach].rule:
        return Earmarking(problem, rule, deadline)
    if settings.approach == "pooled":
        return Pooling(problem, settings, deadline)
    return Deterministic(problem, deadline)
