"""Collecting what is wrong with a table, and what only the planner can decide."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.case.schema.text import tidy
from reliefnet.errors import InputIssue
from reliefnet.wording import count, listing

# The name of an index that holds the row numbers of the planner's own file.
ROW = "row"
_MOST_OF_A_KIND = 50


@dataclass(frozen=True)
class Question(InputIssue):
    """An ambiguity. Setting the reading option `option` to a key of `choices` settles it."""

    option: str = ""
    choices: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def prompt(self) -> str:
        """The place and the doubt, for a page that offers the choices in place of a cure."""
        return str(replace(self, cure=""))

    def without_option(self) -> InputIssue:
        """With only the first cure, for a file that has no `case.toml` beside it."""
        return replace(self, cure=self.cure.partition(", or ")[0].removesuffix(".") + ".")


@dataclass
class Findings:
    """Problems stop an import; notes say what was decided or left out."""

    problems: list[InputIssue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def flag(
        self,
        table: str,
        cells: pd.Series,
        where: Any,
        message: str,
        cure: str | Callable[[Any], str],
    ) -> None:
        """Add a problem for each of a column's cells where a condition holds."""
        positions = np.flatnonzero(where)
        column = str(cells.name)
        for position in positions[:_MOST_OF_A_KIND]:
            cell, row = cells.iloc[position], int(cells.index[position])
            advice = cure if isinstance(cure, str) else cure(cell)
            self.problems.append(
                InputIssue(message, advice, table, row, column, tidy(cell) or None)
            )
        if (more := len(positions) - _MOST_OF_A_KIND) > 0:
            again = f"From here on, the same goes for {count(more, 'more row')}."
            row = int(cells.index[positions[_MOST_OF_A_KIND]])
            self.problems.append(
                InputIssue(f"{message} {again}", "Mend them too.", table, row, column)
            )


def rows_text(rows: Iterable[int]) -> str:
    """As in "row 4" and "rows 2–9 and 12"."""
    numbers = np.unique(np.fromiter(rows, dtype=int))
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    spans = (f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"row{'s' if len(numbers) > 1 else ''} {listing(spans, most=20)}"
