"""The `Column` and `Table` classes in which the schema is written."""

from dataclasses import dataclass

from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.limits import MAGNITUDE
from reliefnet.i18n.wording import term
from reliefnet.messages import tr


@dataclass(frozen=True)
class Column:
    """One column's definition. With a `unit` it is numeric; "units" and "money" are the case's.

    `meaning`, `unit` and `default` are gettext message ids: pass them through `tr` to show them.
    """

    name: str
    meaning: str
    unit: str = ""
    # What a blank stands for. A column without a default must be filled in.
    default: str | None = None
    # Other headers that mean the same, the likeliest first.
    synonyms: str = ""
    least: float = 0.0
    most: float = MAGNITUDE

    @property
    def numeric(self) -> bool:
        return bool(self.unit)

    def unit_in(self, info: CaseInfo) -> str:
        """The unit in a case's own words."""
        own = {"": "", "units": term(info.unit), "money": info.money_unit}
        own["currency"] = info.plain_currency
        return own[self.unit] if self.unit in own else tr(self.unit)

    @property
    def headers(self) -> list[str]:
        return [self.name, *filter(None, self.synonyms.split(", "))]


@dataclass(frozen=True)
class Table:
    """One table's definition. `keys` is its primary key; `label` and `meaning` are message ids."""

    name: str
    label: str
    meaning: str
    keys: tuple[str, ...]
    columns: tuple[Column, ...]
    synonyms: str = ""

    @property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}
