"""A data set's metadata in `case.toml` (title, units, credits), and formatting of its amounts."""

import math
from collections.abc import Callable
from typing import Any, Literal

from pydantic import Field, field_serializer, field_validator, model_validator

from reliefnet.case.schema.records import RecordModel
from reliefnet.case.schema.storms import StormModel
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import aside, mark_term, number, scaled, scales, term
from reliefnet.messages import Message, Recorded, tr
from reliefnet.settings import Frozen, Settings

FORMAT_VERSION = 2
PLACEHOLDER_CURRENCY = "kits' worth"


class PackageItem(Frozen):
    """One kind of item in a unit of stock. `price` is for one item, in plain currency."""

    item: str
    count: float = Field(gt=0)
    volume_m3: float | None = Field(default=None, ge=0)
    price: float | None = Field(default=None, ge=0)


class CaseInfo(Frozen):
    """A case's title, units and credits. Costs are in `money_scale` × `currency` per `period`."""

    format_version: int = Field(
        default=FORMAT_VERSION,
        ge=1,
        le=FORMAT_VERSION,
        description="The version of the case format.",
    )
    title: str = Field(
        default=mark_term("Untitled case"), description="The name shown on every page."
    )
    unit: str = Field(
        default=mark_term("packages"), description="What stock and demand count, in the plural."
    )
    people_per_unit: float | None = Field(
        default=None, gt=0, description="People served by one unit."
    )
    currency: str = Field(default="", description="The currency of the costs, such as USD.")
    money_scale: float = Field(default=1.0, gt=0, description="1000 if the costs are in thousands.")
    period: str = Field(default="", description="The time that the costs cover, such as “a year”.")
    detour: float = Field(
        default=1.32,
        ge=1,
        description="Road length ÷ straight line, used if there are no distances.",
    )
    routes: Literal["land", "straight"] = Field(
        default="land",
        description="Without distances: whether roads keep to the land, or go straight over water.",
    )
    speed_kmh: float | None = Field(
        default=None, gt=0, description="Average speed, which turns km into hours and back."
    )
    forecast: str | None = Field(
        default=None,
        description="The latest storm forecast: a name, then each point's UTC, lat, lon and knots.",
    )
    credits: tuple[str, ...] = ()
    contents: tuple[PackageItem, ...] = ()
    start: Settings | None = Field(
        default=None, description="Settings that stand in for the defaults."
    )
    storms: StormModel | None = Field(
        default=None, description="How the scenarios were modelled from cyclones."
    )
    records: RecordModel | None = Field(
        default=None, description="Which records the scenarios came from."
    )
    invented: float | None = Field(
        default=None,
        gt=0,
        le=1,
        description="The share of the people in need in each invented disaster.",
    )

    @model_validator(mode="before")
    @classmethod
    def _straight_in_format_1(cls, given: Any) -> Any:
        """Format 1 knew only straight roads, and its plans rest on them."""
        old = isinstance(given, dict) and given.get("format_version") in (1, "1")
        return {"routes": "straight", **given} if old else given

    @field_validator("start")
    @classmethod
    def _none_if_default(cls, start: Settings | None) -> Settings | None:
        return start if start and start.model_dump(exclude_defaults=True) else None

    @field_serializer("start")
    def _without_defaults(self, start: Settings | None) -> dict[str, Any] | None:
        return start.model_dump(mode="json", exclude_defaults=True) if start else None

    @property
    def modelled(self) -> bool:
        """Whether reliefnet estimated each area's need, so that figures deserve few digits."""
        return bool(self.storms or self.records or self.invented)

    def caveats(self) -> tuple[Message, ...]:
        """Where the scenarios come from, if reliefnet made them."""
        notes = (note for model in (self.records, self.storms) if model for note in model.caveats())
        return (Recorded.INVENTED(share=self.invented),) if self.invented else tuple(notes)

    @property
    def plain_currency(self) -> str:
        """The unit of costs, without scale or period. A starter case counts them in its stock."""
        if self.currency == PLACEHOLDER_CURRENCY:
            return term(self.unit)
        return term(self.currency) or tr("cost units")

    @property
    def money_unit(self) -> str:
        """The unit of the costs in the tables, such as "thousand CNY a year"."""
        return self._currency_at(self.money_scale)

    def money(self, cost: float) -> str:
        """A cost in words, such as "298.96 million CNY a year"."""
        amount = cost * self.money_scale
        digits, size = scaled(amount)
        if in_english():
            size = next((size for size in scales() if abs(amount) >= size), 1.0)
            digits = f"{amount / size:,.2f}" if size > 1 else number(amount)
        return _counted(digits, self._currency_at(size))

    def readable_unit(self, cost: float) -> tuple[float, str]:
        """(factor, unit) for showing costs of about this size: multiply them by the factor."""
        size = next((size for size in scales() if cost * self.money_scale >= 10 * size), 1.0)
        return self.money_scale / size, self._currency_at(size)

    def column_unit(self) -> tuple[float, str]:
        """(factor, unit) for tables of results. Thousands give way to a language's own scale."""
        own = self.money_scale == 1 or in_english() or self.money_scale in scales()
        size = self.money_scale if own else min(scales())
        return self.money_scale / size, self._currency_at(size)

    def money_figure(self, cost: float, size: float | None = None) -> tuple[str, str]:
        """A cost and its unit, apart. The unit suits costs of `size`, or this one."""
        if size is None and not in_english():  # as the sentence beside it has it
            digits, size = scaled(cost * self.money_scale)
            return digits, self._currency_at(size)
        size = cost if size is None else size
        factor, unit = self.readable_unit(size)
        return f"{cost * factor:,.{2 if size * factor < 1000 else 0}f}", unit

    def least_money(self, cost: float) -> str:
        """A cost in the tables' unit, rounded up so that typing it as a budget is enough."""
        return self._in_both_units(cost, _rounded_up)

    def typed_money(self, cost: float) -> str:
        """A cost in the tables' unit, in which a budget is given."""
        return self._in_both_units(cost, number)

    def quantity(self, amount: float) -> str:
        """An amount of stock in words, such as "1,200 packages"."""
        return _counted(number(amount), term(self.unit))

    def _in_both_units(self, cost: float, digits: Callable[[float], str]) -> str:
        (factor, unit), typed = self.column_unit(), _counted(digits(cost), self.money_unit)
        return typed if factor == 1 else aside(_counted(digits(cost * factor), unit), typed)

    def _currency_at(self, scale: float) -> str:
        money = self.plain_currency
        if word := {1e3: tr("thousand"), 1e6: tr("million"), **scales()}.get(scale):
            money = tr("{scale} {money}", scale=word, money=money)
        elif scale != 1:
            money = tr("× {scale:g} {money}", scale=scale, money=money)
        if not self.period:
            return money
        if (period := term(self.period)) != self.period:
            return tr("{money} {period}", money=money, period=period)
        return f"{money} {period}"


def _counted(digits: str, unit: str) -> str:
    return tr("{digits} {unit}", digits=digits, unit=unit)


def _rounded_up(cost: float) -> str:
    places = 0 if cost >= 1000 else 2
    return f"{math.ceil(round(cost * 10**places, 6)) / 10**places:,.{places}f}"
