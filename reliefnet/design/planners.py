"""The `Planner` protocol, and the planner of each approach."""

from collections.abc import Callable
from typing import Protocol

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deadline import Deadline
from reliefnet.design.paper.deterministic import Deterministic
from reliefnet.design.paper.earmarked import Earmarking
from reliefnet.design.pooled.planner import Pooling
from reliefnet.design.problem import PlannerResult, Problem
from reliefnet.design.served.planner import Serving
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings


class Planner(Protocol):
    """What every approach can do."""

    def for_budget(self, budget: float) -> PlannerResult:
        """The best plan that costs at most `budget`."""

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        """The cheapest plan found that reaches `target` on the scenarios `test`."""


_POOLING: dict[str, Callable[..., Planner]] = {"pooled": Pooling, "served": Serving}


def planner_for(
    problem: Problem, settings: Settings, deadline: Deadline, rough: bool = False
) -> Planner:
    """With `rough`, long searches settle for a near-optimal plan."""
    if rule := APPROACHES[settings.approach].rule:
        return Earmarking(problem, rule, deadline)
    if settings.approach == "deterministic":
        return Deterministic(problem, deadline)
    return _POOLING[settings.approach](problem, settings, deadline, rough)
