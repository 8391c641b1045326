"""Define the research paper's four Monte Carlo experiments, and the options for running one."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Literal, NamedTuple, get_args

from pydantic import Field

from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.i18n.wording import mark
from reliefnet.settings import MAX_SAMPLES, ApproachName, Frozen, Settings, Sharing
from reliefnet.study.instances import (
    CASE_RADIUS_KM,
    SQUARE_RADIUS_KM,
    Means,
    case_instance,
    square_instance,
)

TableName = Literal["budget", "deterministic", "radius", "large"]

MAX_INSTANCES = 10_000

_THETAS = (1.0, 1.04, 1.08, 1.12, 1.16)


@dataclass(frozen=True)
class Experiment:
    """`number` is that of the paper's table. Every θ is tried at every radius."""

    number: int
    title: str
    instance: Callable[[int, int], Case]
    thetas: tuple[float, ...]
    radii: tuple[float, ...]
    # Approaches that get the budget of each of the paper's four in turn.
    rivals: tuple[ApproachName, ...] = ()


EXPERIMENTS: dict[TableName, Experiment] = {
    "budget": Experiment(2, mark("Budgets"), case_instance, _THETAS, (CASE_RADIUS_KM,)),
    "deterministic": Experiment(
        3, mark("Against no reserve"), case_instance, (1.16,), (CASE_RADIUS_KM,), ("deterministic",)
    ),
    "radius": Experiment(
        4, mark("Rescue radius"), case_instance, (1.08,), (450.0, 500.0, 550.0, 600.0)
    ),
    "large": Experiment(
        5, mark("80 sites × 120 areas"), square_instance, _THETAS, (SQUARE_RADIUS_KM,)
    ),
}


class Reading(NamedTuple):
    """An interpretation of the paper's simulation: the true mean demand, and who may help."""

    means: Means
    sharing: Sharing


READINGS = tuple(Reading(*pair) for pair in product(get_args(Means), ("assigned", "reach")))


class Trial(NamedTuple):
    """One row of a table. It has θ × the base budget of `money_of`, and faces the same demands."""

    approach: ApproachName
    money_of: ApproachName
    theta: float
    radius_km: float


class Study(Frozen):
    """The options of one Monte Carlo experiment: all that its figures depend on.

    `table` chooses the experiment: "budget", "deterministic", "radius" or "large", the paper's
    Tables 2 to 5. Each other field has a default and a description. Pass it to `run_study`.

    Raises:
        InputError: An option is unknown or out of range.
    """

    table: TableName = "budget"
    instances: int = Field(
        default=100, ge=1, le=MAX_INSTANCES, description="Random instances to average over."
    )
    samples: int = Field(
        default=10_000, ge=1, le=MAX_SAMPLES, description="Demands to simulate for each plan."
    )
    seed: int = Field(default=2014, ge=0, description="Seed of the instances and their demands.")
    means: Means = Field(
        default="fresh",
        description="Simulated demand has a mean drawn afresh, or the forecast's own.",
    )
    sharing: Sharing = Field(
        default="assigned", description=Settings.model_fields["sharing"].description
    )
    every_reading: bool = Field(
        default=False, description="Score each plan under both kinds of mean and of sharing."
    )
    pooled: bool = Field(
        default=False,
        description="Add pooled plans, with the Normal approach's money, forecast and demands.",
    )
    time_limit: float = Field(default=60.0, gt=0, description="Seconds allowed for each plan.")

    @property
    def experiment(self) -> Experiment:
        return EXPERIMENTS[self.table]

    @property
    def readings(self) -> tuple[Reading, ...]:
        return READINGS if self.every_reading else (Reading(self.means, self.sharing),)

    @property
    def trials(self) -> list[Trial]:
        """In the order of the table. An approach comes before those that get its money."""
        experiment, trials = self.experiment, []
        four = [name for name, approach in APPROACHES.items() if approach.rule]
        for theta, radius, name in product(experiment.thetas, experiment.radii, four):
            approaches = [name, *experiment.rivals]
            if self.pooled and name == "normal":
                approaches.append("pooled")
            trials += [Trial(approach, name, theta, radius) for approach in approaches]
        return trials

    @property
    def command(self) -> str:
        """The command line that runs this study."""
        words = ["reliefnet study", self.table]
        for name, value in self.model_dump(exclude={"table"}).items():
            changed = value != Study.model_fields[name].default
            if changed or name in ("instances", "samples", "seed"):
                words.append(f"--{name.replace('_', '-')}" + ("" if value is True else f" {value}"))
        return " ".join(words)
