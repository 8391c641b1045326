"""What to make of a workbook's hidden, merged and failed cells."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from reliefnet.case.schema.text import each, tidy
from reliefnet.case.validation.cells import SHEET_ERROR
from reliefnet.case.validation.findings import Findings, Question, row_ranges
from reliefnet.files.formats.sheet import Sheet
from reliefnet.messages import Ambiguity, BadCell, Reading


def ask_about_hidden(
    sheet: Sheet, header_row: int, rows: pd.Index, used: Iterable[str], found: Findings
) -> None:
    """A hidden row may be one that was struck out, or one that a filter happens to cover."""
    headers, used = sheet.headers(header_row), set(used)
    columns = [h for n, h in enumerate(headers) if n in sheet.hidden_columns and h in used]
    hidden = sheet.hidden_rows.intersection(rows) if sheet.hidden_rows else ()
    if hidden or columns:
        what = (
            Ambiguity.HIDDEN_ROWS(rows=row_ranges(hidden))
            if hidden
            else Ambiguity.HIDDEN_COLUMNS(headers=columns)
        )
        choices = {"keep": Ambiguity.USE_HIDDEN(), "drop": Ambiguity.SKIP_HIDDEN()}
        question = Question(
            Ambiguity.HIDDEN(cause=what),
            sheet.label,
            option="hidden_cells",
            choices=choices,
            without_toml=Ambiguity.HIDDEN_NO_TOML(cause=what),
        )
        found.problems.append(question)


def share_merged(
    label: str, values: pd.Series, shares: np.ndarray, answer: str | None, found: Findings
) -> pd.Series:
    """Amounts, of which each was merged across `shares` cells. Unlike a price, it may be a sum."""
    if not len(merged := values[(shares > 1) & (values.to_numpy() > 0)]):
        return values
    if answer is None:
        place = (label, int(merged.index[0]), str(values.name), tidy(merged.iloc[0]))
        choices = {"each": Ambiguity.FOR_EACH(), "shared": Ambiguity.SHARED()}
        alone = Ambiguity.MERGED_NO_TOML()
        found.problems.append(Question(Ambiguity.MERGED(), *place, "merged_cells", choices, alone))
    elif answer == "shared":
        found.note(Reading.SHARED(sheet=label, rows=row_ranges(merged.index)))
        return values / shares
    return values


def flag_failed(label: str, cells: pd.Series, found: Findings) -> None:
    """An error value in a column of text would otherwise pass for a name."""
    failed = each(lambda cell: bool(SHEET_ERROR.fullmatch(tidy(cell))), cells)
    found.flag(label, cells, failed.to_numpy(dtype=bool), BadCell.SHEET_ERROR())
