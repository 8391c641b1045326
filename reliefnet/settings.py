"""`Settings`: the validated options of an optimisation (method, budget, radius, demand model)."""

from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from reliefnet.errors import InputError, InputIssue
from reliefnet.messages import Common, Message, Radius, Setting
from reliefnet.messages.values import chained

ApproachName = Literal[
    "soonest", "served", "pooled", "uniform", "normal", "hoeffding", "chebyshev", "deterministic"
]
# These may pass an area over, and so can be made to promise it a cover. The rest never do.
TAKE_COVER: tuple[ApproachName, ...] = ("soonest", "served")
Shape = Literal["normal", "uniform", "triangular", "lognormal"]
Sharing = Literal["reach", "assigned"]

DEFAULT_THETA, DEFAULT_RADIUS_KM = 1.04, 500.0
MAX_SAMPLES = 1_000_000

_T = TypeVar("_T")
_IS_CONDITION = object()
# Marks the settings that decide how a given plan scores, rather than how it is designed.
Condition = Annotated[_T, _IS_CONDITION]
# By the type of pydantic's error. Any other is explained in its own words, in English.
_REASONS = {
    "greater_than": Setting.ABOVE,
    "greater_than_equal": Setting.AT_LEAST,
    "less_than_equal": Setting.AT_MOST,
    "finite_number": Setting.FINITE,
    "string_type": Setting.TEXT,
    **dict.fromkeys(["float_parsing", "float_type"], Setting.NUMBER),
    **dict.fromkeys(["int_parsing", "int_type", "int_from_float"], Setting.WHOLE),
}
_ALTERNATIVES = (("theta", "budget", "target"), ("sd", "cv"))


class Frozen(BaseModel):
    """Immutable options that refuse unknown keys and report bad values as an `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InputError([InputIssue(self._explain(item)) for item in error.errors()]) from None

    @classmethod
    def _explain(cls, item: Any) -> Message:
        """One of pydantic's errors as a message."""
        name = ".".join(str(part) for part in item["loc"])
        if item["type"] == "extra_forbidden":
            return Setting.UNKNOWN(name=name, known=", ".join(cls.model_fields))
        if item["type"] == "missing":
            return Setting.MISSING(name=name)
        reason, context = item["msg"], item.get("ctx", {})
        if item["type"] == "literal_error":
            reason = Setting.ONE_OF(choices=context["expected"].replace(" or ", ", "))
        elif template := _REASONS.get(item["type"]):
            reason = template(**{key: f"{value:,.15g}" for key, value in context.items()})
        return Setting.INVALID(name=name, value=repr(item["input"]), reason=reason)

    def replace(self, **changes: Any) -> Self:
        """A copy with some values changed. Raises `InputError` if the result is not valid."""
        return type(self)(**{**self.model_dump(exclude_unset=True), **changes})


class Settings(Frozen):
    """The approach, budget, demand model and solver options for `solve` and its kin.

    Takes keyword arguments only, all optional; each field's description says what it does. Give at
    most one of `theta`, `budget` and `target`, of `sd` and `cv`, and of the two radii. Instances
    are immutable and hashable: use `replace` for a changed copy.

    Raises `InputError` for an unknown key, a value out of range, exclusive settings given together,
    or a site that is both open and closed.
    """

    approach: ApproachName = Field(
        default="normal", description="How the safety reserve is placed."
    )
    theta: float | None = Field(
        default=None,
        gt=0,
        le=1e6,
        description="Budget as a multiple of the approach's base budget.",
    )
    budget: float | None = Field(
        default=None, ge=0, le=1e15, description="Budget in the case's money."
    )
    target: float | None = Field(
        default=None,
        gt=0,
        le=1,
        description="Chance to reach at least cost, such as 0.95, or else a share of need.",
    )
    radius_km: Condition[float] = Field(
        default=DEFAULT_RADIUS_KM, ge=0, description="Farthest a site may be from an area, in km."
    )
    radius_hours: Condition[float | None] = Field(
        default=None, ge=0, description="The rescue radius as hours of travel, instead of km."
    )
    horizon_hours: Condition[float] = Field(
        default=72.0, gt=0, le=1e5, description="Hours until outside aid arrives."
    )
    max_sites: int | None = Field(default=None, ge=1, description="The most sites to open.")
    cover: float | None = Field(
        default=None,
        ge=0,
        le=1e15,
        description="Units that every area must have within the radius (soonest or served).",
    )
    cover_by_risk: bool = Field(
        default=False, description="Promise areas at less risk as little as a tenth of the cover."
    )
    sd: Condition[float | None] = Field(
        default=None,
        ge=0,
        le=1e12,
        description="Standard deviation of every area's demand, in units.",
    )
    cv: Condition[float | None] = Field(
        default=None, ge=0, le=5, description="Standard deviation as a fraction of the mean: 0.1."
    )
    scale: Condition[float] = Field(
        default=1.0, gt=0, le=1e6, description="Multiplies the case's demand."
    )
    correlation: Condition[float] = Field(
        default=0.0,
        ge=0,
        le=1,
        description="How far the areas' demands move together, from 0 to 1.",
    )
    shape: Condition[Shape] = Field(
        default="normal", description="Distribution of each area's demand."
    )
    sharing: Condition[Sharing] = Field(
        default="reach",
        description="Who may help: any open site in reach, or only the assigned ones.",
    )
    samples: Condition[int] = Field(
        default=10_000, ge=1, le=MAX_SAMPLES, description="Demands to simulate."
    )
    seed: Condition[int] = Field(default=2014, ge=0, description="Seed of the simulated demands.")
    survive: int = Field(
        default=0,
        ge=0,
        le=1,
        description="1 plans for the loss of any one site (pooled or served).",
    )
    self_sufficient: tuple[str, ...] = Field(
        default=(), description="Regions that must hold out when cut off (pooled or served)."
    )
    open_sites: tuple[str, ...] = Field(default=(), description="Sites that must be open.")
    closed_sites: tuple[str, ...] = Field(default=(), description="Sites that must not be used.")
    time_limit: float = Field(
        default=60.0, gt=0, description="Seconds after which the search stops."
    )
    reachable_only: Condition[bool] = Field(
        default=False, description="Plan for the areas in reach, and list the rest."
    )
    speed_kmh: Condition[float | None] = Field(
        default=None, gt=0, description="Average speed of trucks, for routes that have no hours."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for names in _ALTERNATIVES:
            given = [name for name in names if getattr(self, name) is not None]
            if len(given) > 1:
                raise InputError(Setting.EXCLUSIVE(names=chained(Common.AND, given)))
        if self.radius_hours is not None and self.radius_km != DEFAULT_RADIUS_KM:
            radii = chained(Common.AND, ["radius_km", "radius_hours"])
            raise InputError(Setting.EXCLUSIVE(names=radii))
        if both := sorted(set(self.open_sites) & set(self.closed_sites)):
            raise InputError(Setting.OPEN_AND_CLOSED(site=both[0]))
        return self

    @property
    def conditions(self) -> dict[str, Any]:
        """The settings that decide how a given plan scores: demand, draws, radius and sharing."""
        fields = type(self).model_fields
        return {name: value for name, value in self if _IS_CONDITION in fields[name].metadata}

    @property
    def radius(self) -> Message:
        """The rescue radius with its unit."""
        if self.radius_hours is None:
            return Radius.KM(km=self.radius_km)
        return Radius.HOURS(hours=self.radius_hours)

    @property
    def protected(self) -> bool:
        """Whether the plan must withstand a lost site or a cut-off region."""
        return bool(self.survive or self.self_sufficient)

    def replace(self, **changes: Any) -> Self:
        """A validated copy. A setting clears those that it excludes, as a budget does theta."""
        if changes.get("radius_hours") is not None:
            changes = {"radius_km": DEFAULT_RADIUS_KM, **changes}
        elif "radius_km" in changes:
            changes = {"radius_hours": None, **changes}
        if self.cover and changes.get("approach", self.approach) not in TAKE_COVER:
            changes = {"cover": None, **changes}
        for names in _ALTERNATIVES:
            if any(changes.get(name) is not None for name in names):
                changes = {**dict.fromkeys(names), **changes}
        return super().replace(**changes)
