"""Import options in `case.toml` that settle ambiguous files: encoding, decimal mark and so on."""

import re
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, field_validator

from reliefnet.case.schema.qualifiers import HOURS_PER, KM_PER
from reliefnet.case.schema.text import fold
from reliefnet.errors import InputError
from reliefnet.messages import About, StockQuestion
from reliefnet.settings import Frozen

SKIP = "skip"
# Prefixes of a `Question.option` that is an entry of a table of answers.
COLUMN, SOURCE, STOCK = "columns.", "sources.", "stock."
KeepOrDrop = Literal["keep", "drop"] | None


def _unset(description: str) -> Any:
    return Field(default=None, description=description)


class ReadingOptions(Frozen):
    """How to read the files. An unset option is inferred from them, or raises a `Question`."""

    encoding: str | None = _unset("Code page of files that are not Unicode.")
    decimal: Literal[".", ","] | None = _unset("Decimal mark, where in doubt.")
    total_rows: KeepOrDrop = _unset("Whether rows that look like totals are places or sums.")
    demand_in: Literal["units", "people"] | None = _unset(
        "What demand counts. People are divided by people_per_unit."
    )
    hidden_cells: KeepOrDrop = _unset("Whether a workbook's hidden rows and columns count.")
    merged_cells: Literal["each", "shared"] | None = _unset(
        "Whether an amount merged across places holds for each."
    )
    short_routes: KeepOrDrop = _unset("Whether routes that are too short to be true are routes.")
    stray_places: Literal["keep", "move"] | None = _unset(
        "Whether a far place that seems to lack a sign is moved."
    )
    columns: dict[str, Any] = Field(
        default={}, description="For a header: its multiplier, its unit of distance, or skip."
    )
    sources: dict[str, str] = Field(
        default={}, description="For a table, its sheet. For a table.column, its header."
    )
    stock: dict[str, Any] = Field(
        default={}, description="What an inventory's column, or a value in it, means."
    )
    date_order: Literal["dmy", "mdy"] | None = _unset("Whether a date's day or month comes first.")
    expired_lots: KeepOrDrop = _unset("Whether lots that are past their expiry date count.")
    other_files: Literal["use"] | None = _unset(
        "Whether files that are not named after a table are used."
    )

    @field_validator("columns")
    @classmethod
    def _known_answers(cls, answers: dict[str, Any]) -> dict[str, float | str]:
        words, checked = (*KM_PER, *HOURS_PER, SKIP), dict[str, float | str]()
        for header, answer in answers.items():
            try:
                checked[header] = answer if answer in words else float(answer)
            except (TypeError, ValueError):
                checked[header] = 0.0
            if answer not in words and not 0 < abs(float(checked[header])) < float("inf"):
                raise InputError(About.BAD_COLUMN(header=header, words=", ".join(words)))
        return checked

    @field_validator("stock")
    @classmethod
    def _factors(cls, answers: dict[str, Any]) -> dict[str, float | str]:
        """An answer about a value, as in "Status: Wet", is a number, and any other is text."""
        checked = dict[str, float | str]()
        for key, answer in answers.items():
            number = re.fullmatch(r"-1(\.0)?|\d{1,9}(\.\d+)?", text := str(answer))
            if isinstance(answer, str) and not (number and ": " in key):
                checked[key] = 0.0 if text == SKIP and ": " in key else text
            elif number and ": " in key:
                checked[key] = float(text)
            else:
                raise InputError(StockQuestion.BAD_ANSWER(key=key))
        return checked

    def for_stock(self, key: str) -> float | str | None:
        return next((a for own, a in self.stock.items() if fold(own) == fold(key)), None)

    def for_column(self, header: str) -> float | str | None:
        return next((a for key, a in self.columns.items() if fold(key) == fold(header)), None)

    def answered(self, answers: Mapping[str, str]) -> Self:
        """A copy with the answer to each `Question.option`."""
        changes = self.model_dump(include={"columns", "sources", "stock"})
        for key, answer in answers.items():
            option, _, entry = key.partition(".")
            (changes[option] if entry else changes)[entry or option] = answer
        return self.replace(**changes)
