"""Collect an import's errors, questions and notes, so that all are reported at once."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema.text import tidy
from reliefnet.errors import InputIssue
from reliefnet.messages import BadTable, Common, Count, Message, Template
from reliefnet.messages.values import Cause

# The name of an index that holds the row numbers of the planner's own file.
ROW = "row"
_MOST_OF_A_KIND = 50
Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Question(InputIssue):
    """An ambiguity. Setting the reading option `option` to a key of `choices` settles it."""

    option: str = ""
    choices: dict[str, Message] = field(default_factory=dict, compare=False)
    # The same question with a cure that needs no `case.toml`.
    without_toml: Message | None = None

    @property
    def prompt(self) -> Message:
        """The location and cause, without the remedy, for a page that offers the choices."""
        return self.placed(Cause(self.what))

    def without_option(self) -> InputIssue:
        """The issue for a lone file, which has no `case.toml` to set the option in."""
        return replace(self, what=self.without_toml or self.what)


@dataclass
class Findings:
    """Problems stop an import; notes say what was decided or left out."""

    problems: list[InputIssue] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def note(self, what: Message) -> None:
        self.notes.append(what)

    def note_rows(self, why: Template, sheet: str, rows: Iterable[int], **values: object) -> None:
        """Note what was done with these rows of a sheet, if there are any."""
        if at := set(rows):
            self.note(why(sheet=sheet, count=Count.ROWS(n=len(at)), rows=row_ranges(at), **values))

    def reported(self, rows: pd.DataFrame, table: str, *columns: str) -> Mask:
        """Which rows already have a problem, in one of `columns` or else in any."""
        own = (p for p in self.problems if p.table == table)
        return rows.index.isin([p.row for p in own if not columns or p.column in columns])

    def problem(self, what: Message, table: str | None = None, **place: Any) -> None:
        self.problems.append(InputIssue(what, table, **place))

    def ask(self, option: str, choices: dict[str, Message], *issue: Any, **more: Any) -> None:
        """Add a `Question`. `issue` is its message, table, row, column and value."""
        self.problems.append(replace(Question(*issue, **more), option=option, choices=choices))

    def flag(
        self, table: str, cells: pd.Series, where: Any, what: Message | Callable[[Any], Message]
    ) -> None:
        """Add a problem for each of `cells` in the mask `where`. `what` may depend on the cell."""
        positions, column = np.flatnonzero(where), str(cells.name)
        for listed, position in enumerate(positions[: _MOST_OF_A_KIND + 1]):
            cell, row = cells.iloc[position], int(cells.index[position])
            message, value = what(cell) if callable(what) else what, tidy(cell) or None
            if listed == _MOST_OF_A_KIND:
                message = BadTable.MORE_ROWS(cause=Cause(message), n=len(positions) - listed)
                value = None
            self.problem(message, table, row=row, column=column, value=value)


def numbered(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows under the numbers that a spreadsheet gives them below a header."""
    return rows.set_axis(pd.RangeIndex(2, len(rows) + 2, name=ROW))


def row_ranges(rows: Iterable[int]) -> Message:
    """As in "row 4" and "rows 2–9 and 12"."""
    numbers = np.unique(np.fromiter(rows, dtype=int))
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    ranges = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return Common.ROW_RANGES(ranges=ranges, n=len(numbers))


@dataclass(frozen=True)
class Anomaly:
    """Rows of a table that the rest of the case contradicts. `kind` names the check."""

    kind: str
    table: str
    rows: Mask
    what: Message
    # Whether no other reading is likely enough to ask about.
    certain: bool = False
    # The lat and lon of the rows as they would fit.
    corrected: Floats | None = None
    # For a table in the wrong unit, the units that would fit.
    units: list[str] = field(default_factory=list)
