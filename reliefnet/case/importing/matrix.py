"""Distances and scenarios laid out wide, with one name down the side and one along the top."""

import numpy as np
import pandas as pd

from reliefnet.case.importing.guessing import value_column
from reliefnet.case.importing.part import Part
from reliefnet.case.importing.recipe import Source
from reliefnet.case.importing.rows import says_total
from reliefnet.case.schema.columns import Table
from reliefnet.case.schema.text import each, fold
from reliefnet.case.validation.findings import Findings
from reliefnet.messages import Count, LeftOut, Reading

_NOTHING = ("", "-", "–", "—", "x", "X", "n/a", "N/A", "NA")


def stack(
    table: Table, part: Part, rows: pd.DataFrame, source: Source, keep_totals: bool, found: Findings
) -> pd.Series:
    """Unpivot (melt) the matrix: give `part` one row for each filled cell, and return the cells."""
    down = next(key for key in table.keys if key in source.columns)
    across = next(key for key in table.keys if key != down)
    after = rows.columns[rows.columns.get_loc(source.columns[down]) + 1 :]
    names = [
        header
        for header in after
        if header not in source.columns.values() and (keep_totals or not says_total(header))
    ]
    found.note(Reading.AS_MATRIX(sheet=part.label, down=down, across=across))
    if unused := [h for h in rows.columns if h not in names and h not in source.columns.values()]:
        found.note(LeftOut.COLUMNS(sheet=part.label, headers=unused))

    cells = rows[names].to_numpy(dtype=object, copy=True)
    blank = rows[names].isin(_NOTHING).to_numpy(dtype=bool)
    if table.name == "distances":
        side = each(fold, part.rows[down]).to_numpy(dtype=object)
        itself = side[:, None] == np.array([fold(name) for name in names], dtype=object)
        cells[blank & itself] = 0.0
        if (blank & itself).any():
            found.note(Reading.ZERO_TO_ITSELF(sheet=part.label))
        blank = blank & ~itself
        if blank.any():
            found.note(Reading.NO_ROUTE(sheet=part.label, pairs=Count.PAIRS(n=blank.sum())))
    else:
        # A scenario in which nobody needs anything still counts.
        cells[blank] = 0.0
        blank = np.zeros_like(blank)

    row, column = np.nonzero(~blank)
    part.rows = part.rows.iloc[row].assign(**{across: np.array(names, dtype=object)[column]})
    part.across = (across, source.header_row)
    return pd.Series(cells[row, column], part.rows.index, object, value_column(table))
