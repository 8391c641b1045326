"""`Planner`: the abstract base class that each optimisation method implements."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pkgutil import resolve_name

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import PlannerResult, Problem
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings


@dataclass(eq=False)
class Planner(ABC):
    """With `rough`, long searches settle for a near-optimal plan."""

    problem: Problem
    settings: Settings
    deadline: Deadline
    rough: bool = False

    def __post_init__(self) -> None:  # noqa: B027
        """Prepare what all budgets share."""

    @staticmethod
    def of(problem: Problem, settings: Settings, time: Deadline, rough: bool = False) -> "Planner":
        """The planner of the settings' approach."""
        planner = resolve_name(f"{__package__}.{APPROACHES[settings.approach].planner}")
        return planner(problem, settings, time, rough)

    @abstractmethod
    def for_budget(self, budget: float) -> PlannerResult:
        """The best plan that costs at most `budget`."""

    @abstractmethod
    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        """The cheapest plan found that reaches `target` on the scenarios `test`."""
