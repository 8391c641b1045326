"""`Plan`: the optimiser's result (warehouses, stock, routes, performance), and its JSON form."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from itertools import zip_longest
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import ConfigDict, Field, TypeAdapter, with_config

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.delivery import Delivered
from reliefnet.design.headline import chance_headline, share_headline
from reliefnet.design.problem import Allocation
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.i18n.languages import english
from reliefnet.messages import Basis, Caveat, Gap, Message, sentences
from reliefnet.messages.storage import from_json, to_json
from reliefnet.scenarios import SAME_CHANCE
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score

Share = Annotated[float, Field(ge=-10 * SAME_CHANCE, le=1 + 10 * SAME_CHANCE)]
Money = Annotated[float, Field(ge=0)]


@with_config(ConfigDict(allow_inf_nan=False))
@dataclass(frozen=True, eq=False, kw_only=True)
class Figures:
    """The figures that a plan stores, listed once: JSON, saved plans and the cache follow.

    A new field needs a default, which plans that were saved without it then get.

    Attributes:
        status: "optimal" if the search ran to its end, else "time_limit".
        proven: Whether no better plan exists.
        gap: The most that another plan could save for the same safety, as a share of the cost.
            Where a budget is spent on delivering the most, it is a share of the most deliverable,
            or for soonest of the most hours of waiting that could be saved.
        base_budget: The money that θ multiplies.
        budget: The money allowed. With a target, it is the cost.
        z: P2's safety factor.
        area_level: P2's promise for each single area, if the approach's assumption holds.
        guarantee: Its promise for all areas at once.
        assumption_holds: Whether the simulated demand is of the kind that these promises need.
        lower_bound: With a target: no plan at all reaches it for less.
        protected_chance: With protection: the chance after the worst of the losses planned for.
        protected_served_share: For the served approach: the same for the share of need met.
        protected_reached_share: For soonest: the same for the share met by the horizon.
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
    protected_chance: Share | None = None
    protected_served_share: Share | None = None
    protected_reached_share: Share | None = None


@dataclass(frozen=True)
class Review:
    """Results that take further solves, such as cross-validation. `hurried`: time ran out."""

    cross_validated_chance: Share | None = None
    cross_validated_served_share: Share | None = None
    cross_validated_reached_share: Share | None = None
    notes: tuple[Message, ...] = ()
    hurried: bool = False


VALIDATED = (
    "cross_validated_chance",
    "cross_validated_served_share",
    "cross_validated_reached_share",
)
_NO_REVIEW = Review()
_FIGURES, _REVIEW = TypeAdapter(Figures), TypeAdapter(Review)
_SINGLE_PLAN = (
    Caveat.UNSPENT,
    Caveat.UNPLACED,
    Caveat.SAFER_FOR_LESS,
    Caveat.NEVER_SERVED,
    Caveat.PASSED_OVER,
    Caveat.MOSTLY_LATE,
    Caveat.CHANCE_BOUND,
    Caveat.FAR_FOR_LITTLE,
    Caveat.FAR_FOR_SHELTER,
)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Figures, Delivered):
    """Sites, stock and links, with what they cost and how safe they are. `solve` makes one.

    Its attributes include those of `Figures`. Shares are fractions from 0 to 1, money is in the
    case's unit, and what does not apply is None.

    Cross-validation takes further solves. They run when `warnings`, `summary()`, `to_dict()` or a
    cross-validated figure is first asked for; `notes` and `answer()` never wait for them.
    """

    case: Case
    settings: Settings
    allocation: Allocation
    score: Score
    # The caveats that `warnings` puts into words, and the loss that `worst_loss` does.
    notes: tuple[Message, ...] = ()
    loss: Message | None = None
    reviewer: Review | Callable[["Plan"], Review] = _NO_REVIEW

    @property
    def review(self) -> Review:
        if not isinstance(self.reviewer, Review):
            object.__setattr__(self, "reviewer", self.reviewer(self))
        return self.known_review

    @property
    def known_review(self) -> Review:
        """The review if it has been made, and otherwise an empty one."""
        return self.reviewer if isinstance(self.reviewer, Review) else _NO_REVIEW

    @property
    def reviewed(self) -> bool:
        return isinstance(self.reviewer, Review)

    @property
    def cross_validated_chance(self) -> float | None:
        """With scenarios: the chance on those held out of the design."""
        return self.review.cross_validated_chance if self.score.exhaustive else None

    @property
    def cross_validated_served_share(self) -> float | None:
        """With scenarios: the share of need met in those held out of the design."""
        return self.review.cross_validated_served_share if self.score.exhaustive else None

    @property
    def cross_validated_reached_share(self) -> float | None:
        """For soonest with scenarios: the share met by the horizon in those held out."""
        return self.review.cross_validated_reached_share if self.score.exhaustive else None

    @property
    def measure(self) -> str:
        """The figure of the approach's goal: "chance", "served_share" or "reached_share"."""
        return APPROACHES[self.settings.approach].measure

    @property
    def by_share(self) -> bool:
        """Whether its goal is a share of the need, rather than a chance."""
        return APPROACHES[self.settings.approach].by_share

    @property
    def gap_note(self) -> Message | None:
        """What the gap proves."""
        if self.gap is None:
            return None
        settings, approach = self.settings, APPROACHES[self.settings.approach]
        short = self.stock.sum() < self.problem.demand.mean.sum() * (1 - SOLVER_NOISE)
        template = (
            Gap.SAFETY_FACTOR if approach.rule else Gap.COST if approach.pools else Gap.MEAN_DEMAND
        )
        bound, template = self.cost * (1 - self.gap), Gap.TARGET if settings.target else template
        note = template(bound=bound, gap=self.gap, units=self.case.info)
        if not settings.target and (self.by_share or (template is Gap.MEAN_DEMAND and short)):
            at_least = math.floor(round(1e4 * (1 - self.gap), 6)) / 1e4
            note = (Gap.SOONEST if approach.late else Gap.SERVED)(share=at_least)
        return Gap.ON_DRAWS(gap=note) if self.by_share and not self.score.exhaustive else note

    @property
    def stock(self) -> Floats:
        return self.allocation.stock.copy()

    @property
    def usable(self) -> Mask:
        return self.problem.usable(self.allocation).copy()

    @property
    def late_usable(self) -> Mask:
        return self.problem.late_usable(self.allocation)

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
        return sentences((*self.notes, *self.review.notes))

    @property
    def known_warnings(self) -> tuple[str, ...]:
        """`warnings`, without waiting for the review."""
        return sentences((*self.notes, *self.known_review.notes))

    @property
    def general_warnings(self) -> tuple[str, ...]:
        """The warnings known so far that matter to a whole curve of plans."""
        own = [template.code for template in _SINGLE_PLAN]
        return sentences(n for n in (*self.notes, *self.known_review.notes) if n.code not in own)

    @property
    def defaults(self) -> tuple[str, ...]:
        """One sentence for each default that stands in for missing data."""
        return sentences(self.problem.defaults)

    @property
    def facilities(self) -> pd.DataFrame:
        """The open sites: name and stock."""
        return pd.DataFrame(self._site_columns())

    @property
    def links(self) -> pd.DataFrame:
        """Who serves whom: facility, area, km, quantity and role ("serves" or "backup")."""
        return self.timed_links.drop(columns=["hours", "mode"])

    @property
    def timed_links(self) -> pd.DataFrame:
        """`links` with each one's hours and mode, as the tables and files give them."""
        return pd.DataFrame(self._link_columns())

    def _site_columns(self) -> dict[str, np.ndarray]:
        is_open = self.allocation.is_open
        return {"name": self.case.network.sites.names[is_open], "stock": self.stock[is_open]}

    def _link_columns(self) -> dict[str, np.ndarray]:
        network, (i, j) = self.case.network, np.nonzero(self.allocation.linked)
        quantity = self.allocation.quantity[i, j]
        ends = {"facility": network.sites.names[i], "area": network.areas.names[j]}
        role = np.where(quantity > 0, "serves", "backup")
        mode = np.select([network.by_road[i, j], network.by_air[i, j]], ["road", "air"], "sea")
        trip = {"hours": self.problem.hours[i, j], "mode": mode}
        return {**ends, "km": network.km[i, j], "quantity": quantity, "role": role, **trip}

    def summary(self) -> str:
        """The answer in a few plain sentences."""
        return str(
            self.answer(self.review if self.score.exhaustive and not self.by_share else None)
        )

    def answer(self, review: Review | None = None) -> Message:
        """`summary`, with the cross-validated chance only if it is known or given."""
        size = int(self.allocation.is_open.sum()), self.cost
        if self.by_share:
            return share_headline(self, *size, APPROACHES[self.settings.approach].late)
        if (fairer := (review or self.known_review).cross_validated_chance) is not None:
            return chance_headline(self, *size, fairer, Basis.UNSEEN())
        if self.score.exhaustive:
            return chance_headline(self, *size, self.chance, Basis.FITTED())
        return chance_headline(self, *size, self.least_chance, self.loss)

    def to_dict(self) -> dict[str, Any]:
        """The plan as JSON values, with the keys that `reliefnet plan --json` prints."""
        names = [*(f.name for f in fields(Figures)), *VALIDATED, "worst_loss", "theta", "cost"]
        return {
            "approach": self.settings.approach,
            **{name: getattr(self, name) for name in names},
            **self.delivery(),
            "in_sample": self.score.exhaustive,
            "facilities": _records(self._site_columns()),
            "links": _records(self._link_columns()),
            "warnings": list(self.warnings),
            "defaults": list(self.defaults),
            "settings": self.settings.model_dump(mode="json"),
        }

    def to_stored(self) -> dict[str, Any]:
        """The stored form: `to_dict` in English, and the messages behind its sentences."""
        messages = to_json((self.loss, *self.notes, *self.review.notes))
        with english():
            return {**self.to_dict(), "messages": messages}

    def to_cached(self) -> dict[str, Any]:
        """What `from_dict` needs besides the settings, and the mean trip. It works out no wait."""
        links = self._link_columns()
        return {
            **{field.name: getattr(self, field.name) for field in fields(Figures)},
            **self.score.to_dict(),
            "trip": [self.mean_km, self.mean_hours],
            "facilities": _records(self._site_columns()),
            "links": _records({name: links[name] for name in ("facility", "area", "quantity")}),
            "messages": to_json((self.loss, *self.notes)),
        }

    @classmethod
    def from_dict(cls, case: Case, values: dict[str, Any]) -> Self:
        """The plan that `to_dict` or `to_stored` described. It is not checked against the case."""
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
        texts = [values.get("worst_loss"), *values.get("warnings", ())]
        stored = zip_longest(values.get("messages", texts), texts)
        loss, *notes = ((m or t) and from_json(m, case.info, str(t)) for m, t in stored)
        return cls(
            case,
            Settings(**Settings(**values["settings"]).model_dump()),
            Allocation(is_open, stock, linked, quantity),
            Score.from_dict(values),
            tuple(filter(None, notes)),
            loss or None,
            _REVIEW.validate_python({name: values.get(name) for name in VALIDATED}),
            **vars(_FIGURES.validate_python(values)),
        )

    def __repr__(self) -> str:
        return f"<{APPROACHES[self.settings.approach].label} plan. {self.answer()}>"


def _records(columns: dict[str, np.ndarray]) -> list[dict[str, Any]]:
    """Rows as dictionaries. A DataFrame would add milliseconds to each cached plan."""
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
