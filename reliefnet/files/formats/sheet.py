"""`RawSheet`, a file's grid of unparsed cells, with detection of its header row."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import pandas as pd

from reliefnet.case.schema import limits
from reliefnet.case.schema.headers import header_key, known_headers
from reliefnet.case.schema.text import LETTERED, tidy
from reliefnet.case.validation.findings import ROW
from reliefnet.messages import Message

# How much of a sheet is searched for its header, so that a large one costs no more.
_HEADER_ROWS, _HEADER_COLUMNS = 40, 200
_LOOKS_NUMERIC = re.compile(r"[+-]?[\d.,\s]*\d[\d.,\s]*")


@dataclass(frozen=True, eq=False)
class RawSheet:
    """One sheet or text file. `cells` holds text, or floats for typed numbers; blank is "".

    It is indexed by the row numbers that the planner sees, and has no blank rows. `label` names
    the sheet in messages, and `names` are the sheet's and file's names, which may tell its table.
    """

    label: str
    names: tuple[str, ...]
    cells: pd.DataFrame
    # None for workbooks and maps.
    separator: str | None = None
    notes: tuple[Message, ...] = ()
    fixed_header: int | None = None
    hidden: bool = False
    # Columns count from 0.
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    # For the row and column of each cell of a merged number: how many cells share it.
    merged: Mapping[tuple[int, int], int] = field(default_factory=dict)
    # A map's polygons as GeoJSON geometries in degrees, by row.
    shapes: Mapping[int, dict[str, Any]] = field(default_factory=dict)
    # Whether it is a routing service's table, which has points in place of names.
    routed: bool = False
    # Whether it is a table of a case, rather than a planner's file.
    checked: bool = False
    # The name of its workbook.
    book: str = ""

    @classmethod
    def of(cls, label: str, names: tuple[str, ...], rows: list[list[Any]], **more: Any) -> Self:
        width = max(map(len, rows), default=0)
        limits.refuse_large_sheet(label, len(rows), width)
        padded = [row if len(row) == width else row + [""] * (width - len(row)) for row in rows]
        cells = pd.DataFrame(padded, dtype=object)
        cells.index = pd.RangeIndex(1, len(cells) + 1, name=ROW)
        return cls(label, names, cells[(cells.to_numpy() != "").any(axis=1)], **more)

    @classmethod
    def of_table(cls, label: str, name: str, table: pd.DataFrame, **more: Any) -> Self:
        rows = table.astype(object).where(table.notna(), "").to_numpy().tolist()
        return cls.of(label, (name,), [list(table.columns), *rows], fixed_header=1, **more)

    def as_shown(self) -> Self:
        """The sheet without its hidden rows and columns."""
        cells = self.cells[~self.cells.index.isin(self.hidden_rows)].copy()
        cells.loc[:, cells.columns.isin(self.hidden_columns)] = ""
        cells = cells[(cells.to_numpy() != "").any(axis=1)]
        return replace(self, cells=cells, hidden_rows=frozenset(), hidden_columns=frozenset())

    @cached_property
    def header_row(self) -> int:
        """The likeliest header; the lower of its rows, if it has two."""
        if self.fixed_header or self.cells.empty:
            return self.fixed_header or 1
        row = self._likeliest_row()
        return row + 1 if self._is_stacked(row + 1) else row

    def _is_stacked(self, row: int) -> bool:
        """Whether `row` is the lower half of a two-row header, as years are under "Demand"."""
        pairs = list(zip(self._row(row - 1), self._row(row), strict=True))
        pairs = [(over, cell) for over, cell in pairs if over or cell]
        spanned = any(cell and not over for over, cell in pairs)
        return spanned and pairs[0][1] in ("", pairs[0][0]) and sum(bool(o) for o, _ in pairs) > 1

    def _likeliest_row(self) -> int:
        """The row that names the most known columns, or the fullest one."""
        top = {
            row: [tidy(cell) for cell in cells if cell != ""]
            for row, *cells in self.cells.head(_HEADER_ROWS).itertuples(name=None)
        }
        known = {
            row: len({header_key(cell) for cell in cells[:_HEADER_COLUMNS]} & known_headers())
            for row, cells in top.items()
            if not is_tag_row(cells)
        }
        width, scores = max(map(len, top.values())), {}
        for row in known:
            words = sum(not _LOOKS_NUMERIC.fullmatch(cell) for cell in top[row])
            if len(top[row]) > width / 2:
                scores[row] = (known[row], words)
                if words < len(top[row]):
                    break
        if known and max(known.values()) >= 2:
            return max(known, key=lambda row: (known[row], len(top[row])))
        return max(scores, key=scores.__getitem__, default=next(iter(top)))

    def headers(self, row: int) -> list[str]:
        """A unique name for each column. Blank or repeated ones borrow from the row above."""
        own, above = self._row(row), self._row(row - 1)
        if sum(map(bool, above)) < 2:
            above = [""] * len(own)
        repeats, group, headers = Counter(own), "", []
        mostly_words = sum(bool(_LOOKS_NUMERIC.fullmatch(cell)) for cell in own) < len(own) / 3
        stacked = self._is_stacked(row)
        for cell, over in zip(own, above, strict=True):
            group = over or group
            figure = _LOOKS_NUMERIC.fullmatch(cell)
            known = known_headers() & {header_key(group + cell), header_key(cell + group)}
            if stacked and cell and cell != over and (figure or known):
                cell = f"{group} {cell}".strip()
            elif over and over != cell and (not cell or (mostly_words and figure)):
                cell = f"{over} {cell}".strip()
            elif cell and group and repeats[cell] > 1:
                cell = f"{cell} ({group})"
            headers.append(cell)
        repeats = Counter(headers)
        for position, cell in enumerate(headers):
            if not cell or repeats[cell] > 1:
                letters = f"{LETTERED} {column_letters(position)}"
                headers[position] = f"{cell} ({letters})" if cell else letters
        return headers

    def titles(self, header_row: int, header: str | None = None) -> list[str]:
        """The texts above a header row that bear on one column, or on all of them."""
        headers, texts = self.headers(header_row), list[str]()
        for row in self.cells.index[self.cells.index < header_row][::-1]:
            cells = self._row(row)
            # Several texts right above the header each head the columns up to the next.
            if header in headers and row == header_row - 1 and sum(map(bool, cells)) > 1:
                group = [cell for cell in cells[: headers.index(header) + 1] if cell][-1:]
                cells = [cell for cell in cells if cell in group or re.search("[:：]", cell)]
            elif 1 < sum(map(bool, cells)) <= 2 and cells[0] and not re.search("[:：]", cells[0]):
                cells = [": ".join(filter(None, cells))]
            texts += [" ".join(filter(None, cells))]
        return [text for text in texts if text]

    def body(self, header_row: int | None = None) -> pd.DataFrame:
        """The rows below a header, by default the likeliest, without wholly blank columns."""
        header_row = self.header_row if header_row is None else header_row
        rows = self.cells.loc[header_row + 1 :].set_axis(self.headers(header_row), axis=1)
        own = self._row(header_row)
        return rows.loc[:, [bool(own[i]) or rows.iloc[:, i].ne("").any() for i in range(len(own))]]

    def overflowing(self, header_row: int) -> pd.Index:
        """The rows of a text file with cells to the right of the last header."""
        above, own = self._row(header_row - 1), self._row(header_row)
        width = max((i + 1 for i, cell in enumerate(own) if cell or above[i]), default=0)
        beyond = self.cells.loc[header_row + 1 :].iloc[:, width:]
        return beyond.index[beyond.ne("").any(axis=1) & (self.separator is not None)]

    def _row(self, row: int) -> list[str]:
        if row not in self.cells.index:
            return [""] * self.cells.shape[1]
        return [tidy(cell) for cell in self.cells.loc[row]]


def is_tag_row(cells: list[str]) -> bool:
    """Whether filled cells are HXL hashtags, such as #adm1+name."""
    tags = (re.fullmatch(r"(?!#N/A)#[A-Za-z]\w*(\s*[+/]\s*[\w-]+)*", cell) for cell in cells)
    return len(cells) > 1 and all(tags)


def column_letters(position: int) -> str:
    """A spreadsheet's name for a column: A for 0, AA for 26."""
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)
