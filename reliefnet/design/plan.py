"""A finished plan, with its test results."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.demand.draws import Draws
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.problem import Allocation, Problem
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, Scored
from reliefnet.wording import count, percent

UNSPENT = "is left unspent"


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Scored):
    """Sites, stock and links, with what they cost and how safe they are.

    Shares are fractions from 0 to 1, money is in the case's unit, and what does not apply is None.
    """

    case: Case
    settings: Settings
    allocation: Allocation
    score: Score
    # "optimal" says that the search ran to its end; `proven` says that no better plan exists.
    status: Literal["optimal", "time_limit"]
    proven: bool
    # The most that another plan could save for the same safety, as a share of the cost.
    gap: float | None
    base_budget: float | None
    budget: float
    z: float | None = None
    # The promise for each single area, and for all at once. Both rest on the approach's assumption.
    area_level: float | None = None
    guarantee: float | None = None
    assumption_holds: bool | None = None
    # With a target: no plan at all reaches it for less.
    lower_bound: float | None = None
    # With scenarios: the chance on scenarios that were held out of the design.
    cross_validated_chance: float | None = None
    # With protection: the chance after the worst of the losses planned for, and that loss in words.
    protected_chance: float | None = None
    worst_loss: str | None = None
    # What the reader must know before acting on the figures.
    warnings: tuple[str, ...] = ()

    @property
    def problem(self) -> Problem:
        """The case and the settings as arrays."""
        return Problem.of(self.case, self.settings)

    @property
    def draws(self) -> Draws:
        """The demands that the plan is tested on."""
        return Draws(self.problem.demand, self.settings.samples, self.settings.seed)

    @property
    def stock(self) -> Floats:
        """Stock at every site, in the order of `case.network.sites`."""
        return self.allocation.stock

    @property
    def usable(self) -> Mask:
        """The site-area pairs that may carry stock under the sharing rule."""
        return self.problem.usable(self.allocation)

    @property
    def cost_split(self) -> dict[str, float]:
        """The cost of "sites", "stock" and "links"."""
        return self.allocation.cost_split(self.case.network)

    @property
    def cost(self) -> float:
        return self.allocation.cost(self.case.network)

    @property
    def theta(self) -> float | None:
        return self.budget / self.base_budget if self.base_budget else None

    @property
    def least_chance(self) -> float:
        """The chance after the worst loss planned for, or else the plain chance."""
        return self.chance if self.protected_chance is None else self.protected_chance

    @property
    def defaults(self) -> tuple[str, ...]:
        """One sentence for each default that stands in for missing data."""
        return self.problem.defaults

    @property
    def general_warnings(self) -> tuple[str, ...]:
        """The warnings that matter to a whole curve of plans: all but that of money left over."""
        return tuple(text for text in self.warnings if UNSPENT not in text)

    @property
    def facilities(self) -> pd.DataFrame:
        """The open sites: name and stock."""
        is_open = self.allocation.is_open
        names = self.case.network.sites.names
        return pd.DataFrame({"name": names[is_open], "stock": self.stock[is_open]})

    @property
    def links(self) -> pd.DataFrame:
        """Who serves whom: facility, area, km, quantity, and role ("serves" or "backup")."""
        network = self.case.network
        sites, areas = np.nonzero(self.allocation.linked)
        quantity = self.allocation.quantity[sites, areas]
        return pd.DataFrame(
            {
                "facility": network.sites.names[sites],
                "area": network.areas.names[areas],
                "km": network.km[sites, areas],
                "quantity": quantity,
                "role": np.where(quantity > 0, "serves", "backup"),
            }
        )

    def summary(self) -> str:
        """The answer in plain words."""
        info = self.case.info
        sentence = (
            f"Open {count(int(self.allocation.is_open.sum()), 'site')} with "
            f"{info.quantity(self.stock.sum())}, for {info.money(self.cost)}: "
            f"{self.score.verdict}"
        )
        if self.score.exhaustive:
            sentence += " that it was designed on"
            if self.cross_validated_chance is not None:
                sentence += f" ({percent(self.cross_validated_chance)} when cross-validated)"
        if self.protected_chance is not None:
            sentence += f". The chance is {percent(self.protected_chance)} {self.worst_loss}"
        return sentence + "."

    def to_dict(self) -> dict[str, Any]:
        """The plan as JSON values."""
        return {
            "approach": self.settings.approach,
            **{name: getattr(self, name) for name in _FIGURES},
            "theta": self.theta,
            "cost": self.cost,
            **self.score.to_dict(),
            "in_sample": self.score.exhaustive,
            "facilities": self.facilities.to_dict("records"),
            "links": self.links.to_dict("records"),
            "warnings": list(self.warnings),
            "defaults": list(self.defaults),
            "settings": self.settings.model_dump(mode="json"),
        }

    @classmethod
    def from_dict(cls, case: Case, values: dict[str, Any]) -> Self:
        """The plan that `to_dict` described, without solving it again."""
        network = case.network
        site = {name: i for i, name in enumerate(network.sites.names)}
        area = {name: j for j, name in enumerate(network.areas.names)}
        is_open, stock = np.zeros(len(site), bool), np.zeros(len(site))
        linked, quantity = np.zeros(network.km.shape, bool), np.zeros(network.km.shape)
        for row in values["facilities"]:
            is_open[site[row["name"]]], stock[site[row["name"]]] = True, row["stock"]
        for row in values["links"]:
            pair = site[row["facility"]], area[row["area"]]
            linked[pair], quantity[pair] = True, row["quantity"]
        return cls(
            case,
            Settings(**values["settings"]),
            Allocation(is_open, stock, linked, quantity),
            Score.from_dict(values),
            warnings=tuple(values["warnings"]),
            **{name: values[name] for name in _FIGURES},
        )

    def __repr__(self) -> str:
        return f"<{APPROACHES[self.settings.approach].label} plan. {self.summary()}>"


_FIGURES = (
    "status",
    "proven",
    "gap",
    "base_budget",
    "budget",
    "z",
    "area_level",
    "guarantee",
    "assumption_holds",
    "lower_bound",
    "cross_validated_chance",
    "protected_chance",
    "worst_loss",
)
