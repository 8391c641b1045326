"""What `case.toml` holds: title, units and credits."""

import math
from typing import Any

from pydantic import Field, field_serializer, field_validator

from reliefnet.case.schema.storms import StormModel
from reliefnet.messages import tr
from reliefnet.settings import Frozen, Settings
from reliefnet.wording import number

FORMAT_VERSION = 1

# Message ids for a currency at each scale.
_SCALED = {1e9: "billion {money}", 1e6: "million {money}", 1e3: "thousand {money}", 1: "{money}"}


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
    title: str = Field(default="Untitled case", description="The name shown on every page.")
    unit: str = Field(default="packages", description="What stock and demand count, in the plural.")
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
    speed_kmh: float | None = Field(
        default=None, gt=0, description="Average speed, which turns km into hours and back."
    )
    credits: tuple[str, ...] = ()
    contents: tuple[PackageItem, ...] = ()
    start: Settings | None = Field(
        default=None, description="Settings that stand in for the defaults."
    )
    storms: StormModel | None = Field(
        default=None, description="How the scenarios were modelled from cyclones."
    )

    @field_validator("start")
    @classmethod
    def _none_if_default(cls, start: Settings | None) -> Settings | None:
        return start if start and start.model_dump(exclude_defaults=True) else None

    @field_serializer("start")
    def _without_defaults(self, start: Settings | None) -> dict[str, Any] | None:
        return start.model_dump(mode="json", exclude_defaults=True) if start else None

    @property
    def money_unit(self) -> str:
        """The unit of the costs in the tables, such as "thousand CNY a year"."""
        return self._currency_at(self.money_scale)

    def money(self, cost: float) -> str:
        """A cost in words, such as "298.96 million CNY a year"."""
        amount = cost * self.money_scale
        for size in (1e9, 1e6):
            if abs(amount) >= size:
                return f"{amount / size:,.2f} {self._currency_at(size)}"
        return f"{number(amount)} {self._currency_at(1)}"

    def readable_unit(self, cost: float) -> tuple[float, str]:
        """(factor, unit) for showing costs of about this size: multiply them by the factor."""
        size = next((size for size in (1e9, 1e6) if cost * self.money_scale >= 10 * size), 1.0)
        return self.money_scale / size, self._currency_at(size)

    def money_figure(self, cost: float, size: float | None = None) -> tuple[str, str]:
        """A cost and its unit, apart. The unit suits costs of `size`, or this one."""
        size = cost if size is None else size
        factor, unit = self.readable_unit(size)
        return f"{cost * factor:,.{2 if size * factor < 1000 else 0}f}", unit

    def least_money(self, cost: float) -> str:
        """A cost in the tables' unit, rounded up so that typing it as a budget is enough."""
        places = 0 if cost >= 1000 else 2
        enough = math.ceil(round(cost * 10**places, 6)) / 10**places
        return f"{enough:,.{places}f} {self.money_unit}"

    def quantity(self, amount: float) -> str:
        """An amount of stock in words, such as "1,200 packages"."""
        return f"{number(amount)} {self.unit}"

    def _currency_at(self, scale: float) -> str:
        money = self.currency or tr("cost units")
        money = tr(_SCALED.get(scale, "× {scale:g} {money}"), scale=scale, money=money)
        return tr("{money} {period}", money=money, period=self.period) if self.period else money
