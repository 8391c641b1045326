"""A table read from the user's sheets, with each cell's origin so that errors can point to it."""

import re
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from reliefnet.case.schema.text import each, tidy
from reliefnet.case.validation.cells import PLAIN_NUMBER
from reliefnet.errors import InputIssue
from reliefnet.files.tables.numbers.conversion import ColumnScale
from reliefnet.files.tables.numbers.parsing import rounded


@dataclass
class ExtractedTable:
    """An unvalidated table. `rows` has the schema's column names and the sheet's row numbers."""

    rows: pd.DataFrame
    label: str
    headers: dict[str, str] = field(default_factory=dict)
    # For a joined column: its sheet, and that sheet's row for each of ours.
    joined: dict[str, tuple[str, pd.Series]] = field(default_factory=dict)
    # For a matrix: the key column that runs along its header, and that header's row.
    across: tuple[str, int] | None = None
    skip_unknown: bool = False
    # Changes of unit wait until the end, so that a mended cell is converted like its neighbours.
    scales: dict[str, ColumnScale] = field(default_factory=dict)
    # The region on each row of a table that refers to places, which tells namesakes apart.
    regions: pd.Series | None = None
    # The rows after this number are those of a second sheet.
    below: "tuple[int, ExtractedTable] | None" = None
    # The folded pairs that a matrix marks as having no route, rather than leaving blank.
    closed: list[tuple[str, str]] = field(default_factory=list)

    def converted(self) -> pd.DataFrame:
        """A copy of the rows in the case's units. Mistakes stay as written, to be quoted."""
        rows = self.rows.copy()
        for name, scale in self.scales.items():
            if name in rows and scale.factor != 1:
                rows[name] = each(partial(_convert, scale), rows[name])
        times = self.scales.get("hours") if "hours" in rows and "km" not in rows else None
        if times and times.speed_kmh:
            to_km = partial(_convert, replace(times, factor=times.factor * times.speed_kmh))
            km = pd.to_numeric(each(to_km, self.rows["hours"]), errors="coerce")
            rows.insert(rows.columns.get_loc("hours"), "km", km.where(km >= 0))
        return rows

    def label_of(self, column: str) -> str:
        """The sheet that a column comes from."""
        return self.joined[column][0] if column in self.joined else self.label

    def locate(self, problem: InputIssue) -> InputIssue:
        """Translate a problem's location to the original sheet, row and header."""
        if self.below and (problem.row or 0) > self.below[0]:
            return self.below[1].locate(replace(problem, row=(problem.row or 0) - self.below[0]))
        column, row, label = problem.column or "", problem.row, self.label
        header = self.headers.get(column, problem.column)
        if column in self.joined:
            other, rows = self.joined[column]
            if row in rows.index:
                label, row = other, int(rows[row])
        elif self.across and column == self.across[0]:
            row, header = self.across[1], None
        elif self.across and column not in self.headers and row in self.rows.index:
            cells = self.rows.loc[[row]]
            names = cells.loc[cells[column].map(tidy) == problem.value, self.across[0]]
            header = next(iter(names), header)
        return replace(problem, table=label, row=row, column=header)


def _convert(scale: ColumnScale, cell: Any) -> Any:
    numeric = re.fullmatch(PLAIN_NUMBER, cell.strip()) if isinstance(cell, str) else pd.notna(cell)
    sound = numeric and (float(cell) > 0 or scale.column.least < 0)
    return rounded(float(cell) * scale.factor) if sound else cell
