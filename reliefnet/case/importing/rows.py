"""Telling a sheet's data from its titles, tags, totals and footnotes, and reporting the rest."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.case.files.sheet import Sheet, is_tag_row
from reliefnet.case.importing.numerals import Numerals
from reliefnet.case.importing.recipe import Source
from reliefnet.case.schema.columns import NAMED_IN, Table
from reliefnet.case.schema.headers import coordinate_headers
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import Findings, Question, rows_text
from reliefnet.errors import InputIssue
from reliefnet.wording import count

_TOTAL = re.compile(
    r"\b((sub)?-?total[se]?|totaux|sum|gesamt|summe|toplam|итого|всего|всього)\b|[合总小共]计",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"(sources?|notes?|fuente|来源|注)\s*[:：]|\*.* |# |```", re.IGNORECASE)
_ROUNDING = 0.002


def says_total(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(cell))


@dataclass
class DataRows:
    """The rows of a source that hold data. `units` has the text of a row of units, by header."""

    sheet: Sheet
    source: Source
    found: Findings

    def __post_init__(self) -> None:
        self.rows = self.sheet.body(self.source.header_row)
        self.units: dict[str, str] = {}

    def select(self, table: Table, keys: Collection[str], total_rows: str | None) -> pd.DataFrame:
        """`keys` are the headers that every row of data fills."""
        above = self.sheet.cells.index[self.sheet.cells.index < self.source.header_row]
        self._report(above, "above the header")
        numeric = [h for c, h in self.source.columns.items() if table.by_name[c].numeric]
        self._below_header(keys, numeric)
        self._footnotes()
        for row in self.sheet.overflowing(self.source.header_row).intersection(self.rows.index)[
            :20
        ]:
            cure = f"Put quotation marks around cells that contain “{self.sheet.separator}”."
            message = "The row has more cells than the header."
            self.found.problems.append(InputIssue(message, cure, self.sheet.label, int(row)))
        own_names = [
            h for c, h in self.source.columns.items() if c in table.keys and c not in NAMED_IN
        ]
        self._totals(keys, own_names, numeric, total_rows)
        if self.source.keep:
            header, value = self.source.keep
            other = each(fold, self.rows[header]) != fold(value)
            self._leave_out(self.rows.index[other], f"as {header} is not “{value}”")
        return self.rows

    def _report(self, rows: pd.Index, why: str) -> None:
        if len(rows):
            self.found.notes.append(
                f"{self.sheet.label}: left out {count(len(rows), 'row')} {why} ({rows_text(rows)})."
            )

    def _leave_out(self, rows: pd.Index, why: str) -> None:
        self._report(rows, why)
        if len(rows):
            self.rows = self.rows.drop(index=rows)

    def _below_header(self, keys: Collection[str], numeric: list[str]) -> None:
        for row, cells in self.rows.head(2).iterrows():
            text = {str(header): tidy(cell) for header, cell in cells.items() if tidy(cell)}
            if is_tag_row(list(text.values())):
                self._leave_out(pd.Index([row]), "of HXL tags")
                continue
            units = [text[header] for header in numeric if header in text]
            worded = bool(units) and not any(re.search(r"\d", unit) for unit in units)
            unnamed = all(re.fullmatch(r"|-|[(\[].*[)\]]", text.get(key, "")) for key in keys)
            if worded and unnamed:
                self.units = text
                self._leave_out(pd.Index([row]), f"of units, which says “{', '.join(units)}”")
            return

    def _footnotes(self) -> None:
        notes = []
        for row, *cells in self.rows.tail(20).iloc[::-1].itertuples(name=None):
            filled = [tidy(cell) for cell in cells if cell != ""]
            if len(filled) > 1 or not _FOOTNOTE.match("".join(filled)):
                break
            notes.append(row)
        # In a bare list of names, a lone cell is nothing unusual.
        if notes and self.rows.head(1).ne("").to_numpy().sum() > 1:
            self._leave_out(pd.Index(notes), "of footnotes")

    def _totals(
        self, keys: Collection[str], own_names: list[str], numeric: list[str], answer: str | None
    ) -> None:
        labels = self.rows[list(dict.fromkeys([*keys, *self.rows.columns[:2]]))]
        said = pd.DataFrame({h: each(says_total, cells) for h, cells in labels.items()}, dtype=bool)
        labelled = said.any(axis=1)
        if not labelled.any():
            return
        drop = labelled & self.rows[list(keys)].eq("").any(axis=1)
        named = said[own_names].any(axis=1) & ~drop
        if answer != "keep":
            coordinates = coordinate_headers(self.rows.columns)
            placed = self.rows[coordinates].ne("").any(axis=1)
            # A total of the coordinates is no position.
            placed &= ~self._sums(coordinates, labelled)
            suspect = (named | ~said[list(keys)].any(axis=1)) & labelled & ~placed
            drop |= suspect & (self._sums(numeric, labelled) | (named & (answer == "drop")))
            for row in self.rows.index[named & ~drop & ~placed][:1]:
                self._ask(int(row), next(h for h in own_names if said.at[row, h]))
            if (kept := named & placed).any():
                self.found.notes.append(
                    f"{self.sheet.label}: kept {rows_text(self.rows.index[kept])} as a place with "
                    "coordinates of its own, though its name suggests a total."
                )
        self._leave_out(self.rows.index[drop], "of totals")

    def _sums(self, headers: list[str], labelled: pd.Series) -> np.ndarray:
        """Which labelled rows hold, in some column, the sum of all other rows or of their group."""
        marked, matches = labelled.to_numpy(), np.zeros(len(labelled), dtype=bool)
        group = np.cumsum(marked) - marked
        for numerals in (Numerals(self.rows[header]) for header in headers):
            for mark in ".,":
                values = np.nan_to_num(numerals.floats(mark))
                parts = np.where(marked, 0.0, values)
                for ids in (group, np.zeros_like(group)):
                    several = np.bincount(ids, parts != 0)[ids] > 1
                    matches |= several & np.isclose(values, np.bincount(ids, parts)[ids], _ROUNDING)
        return matches & marked

    def _ask(self, row: int, header: str) -> None:
        question = Question(
            "This looks like a total, but is not the sum of the other rows.",
            'Delete the row if it is a total. If not, put total_rows = "keep" in case.toml.',
            self.sheet.label,
            row,
            header,
            tidy(self.rows.at[row, header]),
            option="total_rows",
            choices={"drop": "It is a total: leave it out", "keep": "It is a name: keep it"},
        )
        self.found.problems.append(question)
