"""The `Planner` protocol: what every approach implements."""

from pkgutil import resolve_name
from typing import Protocol

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import PlannerResult, Problem
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings


class Planner(Protocol):
    """Constructed from the arguments of `planner_for`."""

    def for_budget(self, budget: float) -> PlannerResult:
        """The best plan that costs at most `budget`."""

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        """The cheapest plan found that reaches `target` on the scenarios `test`."""


def planner_for(
    problem: Problem, settings: Settings, deadline: Deadline, rough: bool = False
) -> Planner:
    """The approach's planner. With `rough`, long searches settle for a near-optimal plan."""
    planner = resolve_name(f"{__package__}.{APPROACHES[settings.approach].planner}")
    return planner(problem, settings, deadline, rough)
