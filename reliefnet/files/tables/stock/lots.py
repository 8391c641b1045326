"""`Lots`: an inventory spreadsheet's rows during import, with helpers to filter and query them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.case.schema.text import each, fold
from reliefnet.case.validation.findings import Findings
from reliefnet.files.formats.options import STOCK, ReadingOptions
from reliefnet.messages import Ambiguity, BadItems, Message, StockQuestion, Template

_MOST_OFFERED = 3
_ANSWERS = {
    "add": StockQuestion.ADD,
    "latest": StockQuestion.LATEST,
    "lots": StockQuestion.LATEST_OF_LOTS,
    "last": StockQuestion.LAST,
    "expiry": StockQuestion.EXPIRY,
    "each": StockQuestion.EACH,
    "subtract": StockQuestion.SUBTRACT,
    "movements": StockQuestion.MOVEMENTS,
    "balances": StockQuestion.ARE_BALANCES,
    "multiply": StockQuestion.MULTIPLY,
    "ignore": StockQuestion.IGNORE,
    "1": StockQuestion.COUNT,
    "0": StockQuestion.LEAVE_OUT,
    "-1": StockQuestion.TAKE_AWAY,
}


@dataclass
class Lots:
    """The rows that still count, indexed by position, since a matrix has several on one row.

    `rows` has the sheet's `row`, a number for each `pair` of site and item, `item`, `quantity`
    (NaN if unreadable) and `expiry`. `cells` has the text of the sheet's other columns.
    """

    label: str
    rows: pd.DataFrame
    cells: pd.DataFrame
    roles: dict[str, str]
    # The header of the quantities, and its role.
    header: str
    role: str
    # Parses a column of `cells` as quantities, with 0 for a blank.
    figures: Callable[[str], pd.Series]
    options: ReadingOptions
    day_first: bool = True
    found: Findings = field(default_factory=Findings)
    # Columns whose meaning is now in the quantities. Kept, they would apply twice on a new import.
    spent: set[str] = field(default_factory=set)

    def headers(self, *roles: str) -> list[str]:
        return [header for header, role in self.roles.items() if role in roles]

    def text(self, header: str) -> pd.Series:
        return self.cells.loc[self.rows.index, header]

    def groups(self, *roles: str) -> pd.Series:
        """A number for each site and item, told apart further by the columns of these roles."""
        keys = [self.rows["pair"], *(each(fold, self.text(h)) for h in self.headers(*roles))]
        keys += [self.rows["expiry"]] if "expiry" in roles else []
        return self.rows.groupby(keys, dropna=False).ngroup()

    def differing(self, header: str) -> pd.Series:
        """The rows of the sites and items that have several values in a column."""
        return each(fold, self.text(header)).groupby(self.rows["pair"]).transform("nunique") > 1

    def note(self, why: Template, where: Any, **values: object) -> None:
        self.found.note_rows(why, self.label, self.rows.loc[where, "row"], **values)

    def leave_out(self, why: Template, where: Any, **values: object) -> None:
        self.note(why, where, **values)
        self.rows = self.rows[~where]

    def answer(self, key: str) -> float | str | None:
        return self.options.for_stock(key)

    def ask(self, header: str, cause: Message, answers: list[str], where: Any) -> None:
        """Ask what a column means. With "each", any of its few values may alone be the stock."""
        if self.found.problems:  # an earlier answer may settle this too
            return
        choices = {answer: _ANSWERS[answer]() for answer in answers}
        values = [*filter(None, self.text(header).unique())] if "each" in answers else []
        if len(values) <= _MOST_OFFERED:
            choices |= {value: StockQuestion.ONLY(value=value) for value in values}
        offers = [StockQuestion.OFFER(answer=a, meaning=label) for a, label in choices.items()]
        what = StockQuestion.CHOOSE(cause=cause, key=header, offers=offers)
        self.found.ask(STOCK + header, choices, what, self.label, self._first(where), header)

    def factor(
        self, header: str, value: str, where: Any, unit_of: str = "", mixed: bool = False
    ) -> float:
        """What the quantity counts for on rows with this value, or NaN while that is being asked.

        With `unit_of`, it is a pack of that item, whose rows may be `mixed` with other units.
        """
        key = f"{header}: {value or '-'}" + (f", {unit_of}" if unit_of else "")
        if isinstance(answer := self.answer(key), float):
            return answer
        if unit_of:
            question = BadItems.TWO_UNITS if mixed else StockQuestion.PACK
            what = question(item=unit_of, unit=value, key=key)
            choices = {"1": Ambiguity.AS_WRITTEN()}
        else:
            what = StockQuestion.VALUE(key=key) if value else StockQuestion.BLANK(key=key)
            answers = ("1", "0") if self.roles[header] in ("owner", "lot") else ("1", "0", "-1")
            choices = {answer: _ANSWERS[answer]() for answer in answers}
        place = (self.label, self._first(where), header, None if unit_of else value or None)
        self.found.ask(STOCK + key, choices, what, *place)
        return np.nan

    def _first(self, where: Any) -> int:
        return int(self.rows.loc[where, "row"].iloc[0])
