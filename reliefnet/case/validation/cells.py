"""Validate single cells, and convert each column to its type."""

import re
from functools import partial

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.schema.columns import CHOICES, Column, Table
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import ROW, Findings, numbered
from reliefnet.messages import BadCell, BadItems, BadTable, Common, Message

PLAIN_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"
# A spreadsheet's error values in any language, such as #DIV/0!, #¡REF!, #NOM? and Err:502.
SHEET_ERROR = re.compile(r"#(N/[AD]|NV|¡?¿?[A-ZÉÚ/0_]{3,}[!?])|Err:\d{3}")
_NOT_A_CHOICE = {"status": BadCell.NOT_A_STATUS(), "mode": BadCell.NOT_A_MODE()}


def typed_table(
    table: Table, given: pd.DataFrame, needed: set[str], found: Findings
) -> pd.DataFrame:
    """A copy with floats and tidy text, indexed by row number. Other columns become text."""
    if given.index.name != ROW:
        given = numbered(given)
    headers = [tidy(header) for header in given.columns]
    for name in (column.name for column in table.columns):
        if name in needed and name not in headers:
            present = headers if any(headers) else [Common.NONE()]
            found.problem(BadTable.NO_COLUMN(name=name, headers=present), table.name, column=name)

    columns, known = {}, table.by_name
    for position, header in enumerate(headers):
        cells = given.iloc[:, position].rename(header)
        if not header or header in columns:
            found.problem(BadTable.NO_HEADER(position=position + 1), table.name)
            continue
        if header in known and known[header].numeric:
            columns[header], blank = _numbers(table.name, known[header], cells, found)
        else:
            words = CHOICES.get(header) if header in known else None
            text = each(fold if words else tidy, cells).astype("str")
            if words:
                found.flag(table.name, cells, ~text.isin(["", *words]), _NOT_A_CHOICE[header])
            if header == "expiry" and header in known:
                text = text.str.removesuffix(" 00:00:00")
                days = pd.to_datetime(text, format="%Y-%m-%d", errors="coerce")
                found.flag(table.name, cells, days.isna() & (text != ""), BadItems.NOT_A_DATE())
            blank = text == ""
            columns[header] = text.mask(blank)
        if header in needed:
            found.flag(table.name, cells, blank, BadCell.BLANK())
    return pd.DataFrame(columns, index=given.index)


def _numbers(
    table: str, column: Column, cells: pd.Series, found: Findings
) -> tuple[pd.Series, np.ndarray]:
    """The numbers, with NaN for those refused, and which cells were blank."""
    if cells.dtype.kind in "fiu":
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        blank = np.isnan(values)
    else:
        text = cells.astype("str").fillna("").str.strip()
        values = _to_floats(text.where(text.str.fullmatch(f"{PLAIN_NUMBER}|-?inf")))
        if column.unit == "share":
            percent = _to_floats(text.str.extract(f"^({PLAIN_NUMBER}) ?%$")[0]) / 100
            values = np.where(np.isnan(percent), values, percent)
        blank = (text == "").to_numpy()
        example = "-18.25" if column.unit == "degrees" else "1250.5"
        found.flag(table, cells, np.isnan(values) & ~blank, partial(_not_a_number, example))

    # Latitude and longitude are judged together, since they may be swapped.
    if column.unit != "degrees":
        low, high = values < column.least, values > column.most
        huge = BadCell.HUGE(most=column.most)
        if column.name == "capacity":
            high &= np.isfinite(values)
            huge = BadCell.HUGE_CAPACITY(most=column.most)
        elif column.most == 1:
            huge = BadCell.NOT_A_SHARE()
        found.flag(table, cells, low, BadCell.NEGATIVE())
        found.flag(table, cells, high, huge)
        values = np.where(low | high, np.nan, values)
    return pd.Series(values + 0.0, index=cells.index), blank


def _not_a_number(example: str, cell: object) -> Message:
    if tidy(cell).startswith("="):
        return BadCell.UNCALCULATED()
    if SHEET_ERROR.fullmatch(tidy(cell)):
        return BadCell.SHEET_ERROR()
    return BadCell.NOT_A_NUMBER(example=example)


def _to_floats(text: pd.Series) -> np.ndarray:
    """Plain numbers to the last digit, which `pandas.to_numeric` does not promise."""
    return text.to_numpy(dtype=object, na_value=np.nan).astype(float)


def numbers(table: pd.DataFrame, column: str) -> Floats:
    """A copy of a column as floats, with NaN for an absent column and for text."""
    if column not in table:
        return np.full(len(table), np.nan)
    return pd.to_numeric(table[column], errors="coerce").to_numpy(float, na_value=np.nan, copy=True)
