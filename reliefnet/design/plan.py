"""A finished plan, with its test results."""

from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.problem import Allocation, Problem
from reliefnet.messages import Answer, Basis, Caveat, Message, sentences
from reliefnet.messages.storage import from_json, to_json
from reliefnet.scenarios import SAME_CHANCE, Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, Scored

Share = Annotated[float, Field(ge=-10 * SAME_CHANCE, le=1 + 10 * SAME_CHANCE)]
Money = Annotated[float, Field(ge=0)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Figures:
    """The figures that a plan stores, listed once: JSON and project files follow from these fields.

    Attributes:
        status: "optimal" if the search ran to its end, else "time_limit".
        proven: Whether no better plan exists.
        gap: The most that another plan could save for the same safety, as a share of the cost.
        base_budget: The money that θ multiplies.
        budget: The money allowed. With a target, it is the cost.
        z: P2's safety factor.
        area_level: P2's promise for each single area, if the approach's assumption holds.
        guarantee: Its promise for all areas at once.
        assumption_holds: Whether the simulated demand is of the kind that these promises need.
        lower_bound: With a target: no plan at all reaches it for less.
        cross_validated_chance: With scenarios: the chance on those held out of the design.
        protected_chance: With protection: the chance after the worst of the losses planned for.
    """

    status: Literal["optimal", "time_limit"]
    proven: bool
    gap: float | None
    base_budget: Money | None
    budget: Money
    z: float | None = None
    area_level: Share | None = None
    guarantee: Share | None = None
    assumption_holds: bool | None = None
    lower_bound: float | None = None
    cross_validated_chance: Share | None = None
    protected_chance: Share | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Figures, Scored):
    """Sites, stock and links, with what they cost and how safe they are. `solve` makes one.

    Its attributes include those of `Figures`. Shares are fractions from 0 to 1, money is in the
    case's unit, and what does not apply is None.
    """

    case: Case
    settings: Settings
    allocation: Allocation
    score: Score
    # The caveats that `warnings` puts into words, and the loss that `worst_loss` does.
    notes: tuple[Message, ...] = ()
    loss: Message | None = None

    @property
    def problem(self) -> Problem:
        """The case and the settings as arrays."""
        return Problem.of(self.case, self.settings)

    @property
    def scenarios(self) -> Scenarios:
        """The disasters that the plan is tested on."""
        return self.problem.test_scenarios(self.settings)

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
        """The money spent."""
        return self.allocation.cost(self.case.network)

    @property
    def theta(self) -> float | None:
        """The budget as a multiple of the base budget."""
        return self.budget / self.base_budget if self.base_budget else None

    @property
    def least_chance(self) -> float:
        """The chance after the worst loss planned for, or else the plain chance."""
        return self.chance if self.protected_chance is None else self.protected_chance

    @property
    def worst_loss(self) -> str | None:
        """With protection: the loss behind `protected_chance`, such as "after losing Haikou"."""
        return str(self.loss) if self.loss else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader must know before acting on the figures."""
        return sentences(self.notes)

    @property
    def general_warnings(self) -> tuple[str, ...]:
        """The warnings that matter to a whole curve of plans: all but that of money left over."""
        return sentences(note for note in self.notes if note.code != Caveat.UNSPENT.code)

    @property
    def defaults(self) -> tuple[str, ...]:
        """One sentence for each default that stands in for missing data."""
        return sentences(self.problem.defaults)

    @property
    def facilities(self) -> pd.DataFrame:
        """The open sites: name and stock."""
        is_open, names = self.allocation.is_open, self.case.network.sites.names
        return pd.DataFrame({"name": names[is_open], "stock": self.stock[is_open]})

    @property
    def links(self) -> pd.DataFrame:
        """Who serves whom: facility, area, km, quantity, and role ("serves" or "backup")."""
        network, (sites, areas) = self.case.network, np.nonzero(self.allocation.linked)
        quantity = self.allocation.quantity[sites, areas]
        ends = {"facility": network.sites.names[sites], "area": network.areas.names[areas]}
        role = np.where(quantity > 0, "serves", "backup")
        return pd.DataFrame(ends).assign(km=network.km[sites, areas], quantity=quantity, role=role)

    def summary(self) -> str:
        """The answer in one or two plain sentences."""
        basis, fairer = self.score.basis, self.cross_validated_chance
        if fairer is not None:
            basis = Basis.CROSS_VALIDATED(basis=basis, chance=fairer)
        elif self.score.exhaustive:
            basis = Basis.IN_SAMPLE(basis=basis)
        size = {"n": self.allocation.is_open.sum(), "stock": self.stock.sum(), "cost": self.cost}
        answer = Answer.PLAN(**size, verdict=self.score.verdict(basis), units=self.case.info)
        if self.loss:
            answer = Answer.PROTECTED(answer=answer, chance=self.protected_chance, loss=self.loss)
        return str(answer)

    def to_dict(self) -> dict[str, Any]:
        """The plan as JSON values, with the keys that `reliefnet plan --json` prints."""
        names = [*(field.name for field in fields(Figures)), "worst_loss", "theta", "cost"]
        return {
            "approach": self.settings.approach,
            **{name: getattr(self, name) for name in names},
            **self.score.to_dict(),
            "in_sample": self.score.exhaustive,
            "facilities": self.facilities.to_dict("records"),
            "links": self.links.to_dict("records"),
            "warnings": list(self.warnings),
            "defaults": list(self.defaults),
            "settings": self.settings.model_dump(mode="json"),
        }

    def to_stored(self) -> dict[str, Any]:
        """`to_dict`, and the messages behind its sentences, for a project file."""
        return {**self.to_dict(), "messages": to_json((self.loss, *self.notes))}

    @classmethod
    def from_dict(cls, case: Case, values: dict[str, Any]) -> Self:
        """The plan that `to_dict` or `to_stored` described, unchecked and without solving."""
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
        texts = [values["worst_loss"], *values["warnings"]]
        stored = zip(values.get("messages", texts), texts, strict=True)
        loss, *notes = (from_json(message, case.info, text) for message, text in stored)
        return cls(
            case,
            Settings(**values["settings"]),
            Allocation(is_open, stock, linked, quantity),
            Score.from_dict(values),
            tuple(notes),
            loss if values["worst_loss"] else None,
            **{field.name: values[field.name] for field in fields(Figures)},
        )

    def __repr__(self) -> str:
        return f"<{APPROACHES[self.settings.approach].label} plan. {self.summary()}>"
