"""One of a case's tables as it came from the planner's sheets, and the way back to its cells."""

from dataclasses import dataclass, field, replace

import pandas as pd

from reliefnet.case.text import tidy
from reliefnet.errors import Problem


@dataclass
class Part:
    """`rows` has the case's column names and the sheet's row numbers, and is not yet checked."""

    rows: pd.DataFrame
    label: str
    headers: dict[str, str] = field(default_factory=dict)
    # For a joined column: its sheet, and that sheet's row for each of ours.
    joined: dict[str, tuple[str, pd.Series]] = field(default_factory=dict)
    # For a matrix: the key column that runs along its header, and that header's row.
    across: tuple[str, int] | None = None
    skip_unknown: bool = False

    def locate(self, problem: Problem) -> Problem:
        """The problem with the sheet, row and header under which the planner will find it."""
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
