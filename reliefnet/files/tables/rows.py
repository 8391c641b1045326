"""Separate a sheet's data rows from titles, HXL tags, units, totals and footnotes."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import NAMED_IN, Table
from reliefnet.case.schema.headers import coordinate_headers
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.doubts import ROUNDING
from reliefnet.case.validation.findings import Findings
from reliefnet.files.formats.sheet import RawSheet, is_tag_row
from reliefnet.files.tables.numbers.annotations import UNIT_LABEL
from reliefnet.files.tables.numbers.parsing import ParsedNumbers
from reliefnet.files.tables.recipe import Source
from reliefnet.messages import Ambiguity, BadFile, LeftOut, Reading, Template

_TOTAL = re.compile(
    r"\b((sub)?-?total[se]?|totaux|sum|gesamt|summe|toplam|итого|всего|всього|totale|jumlah|jumla"
    r"|zwischensumme|tổng|المجموع|الإجمالي)\b|[合总小共]计",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(
    rf"(sources?|notes?|notas?|fuentes?|\w{{0,2}}来源|备?注|说明|{UNIT_LABEL})\s*[:：]"
    r"|\*.* |# |```",
    re.IGNORECASE,
)
_NO_NAME = re.compile(rf"|-|[(\[（].*[)\]）]|{UNIT_LABEL}", re.IGNORECASE)
# Bounds on the rows searched for footnotes, and on the overlong rows that are reported.
_FOOTNOTE_ROWS = _MOST_OVERLONG = 20


def is_total_label(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(cell))


def _is_figure(text: str) -> bool:
    """Whether a cell has digits other than those of a unit, as in m3, '000 and x1000."""
    return bool(re.search(r"\d", re.sub(r"m[23]|^[('’x× ]+1?[,. ]?000s?|^000s?|10\^\d", "", text)))


@dataclass
class DataRows:
    """The rows of a source that hold data. `units` has the text of a row of units, by header."""

    sheet: RawSheet
    source: Source
    found: Findings

    def __post_init__(self) -> None:
        self.rows = self.sheet.body(self.source.header_row)
        self.units: dict[str, str] = {}
        self.footnotes: list[str] = []

    def select(self, table: Table, keys: Collection[str], total_rows: str | None) -> pd.DataFrame:
        """Drop all but the rows of data. `keys` are the headers that every such row fills."""
        above = self.sheet.cells.index[self.sheet.cells.index < self.source.header_row]
        self.found.note_rows(LeftOut.TITLES, self.sheet.label, above)
        numeric = [h for c, h in self.source.columns.items() if table.by_name[c].numeric]
        self._below_header(keys, numeric)
        self._footnotes()
        overlong = self.sheet.overflowing(self.source.header_row).intersection(self.rows.index)
        for row in overlong[:_MOST_OVERLONG]:
            what = BadFile.LONG_ROW(separator=self.sheet.separator)
            self.found.problem(what, self.sheet.label, row=int(row))
        own_keys = set(table.keys) - set(NAMED_IN)
        own_names = [header for name, header in self.source.columns.items() if name in own_keys]
        self._totals(keys, own_names, numeric, total_rows)
        if self.source.keep:
            header, value = self.source.keep
            other = each(fold, self.rows[header]) != fold(value)
            self._leave_out(self.rows.index[other], LeftOut.FILTERED, header=header, value=value)
        return self.rows

    def _leave_out(self, rows: pd.Index, why: Template, **values: object) -> None:
        self.found.note_rows(why, self.sheet.label, rows, **values)
        if len(rows):
            self.rows = self.rows.drop(index=rows)

    def _below_header(self, keys: Collection[str], numeric: list[str]) -> None:
        for row, cells in self.rows.head(2).iterrows():
            text = {str(header): tidy(cell) for header, cell in cells.items() if tidy(cell)}
            if is_tag_row(list(text.values())):
                self._leave_out(pd.Index([row]), LeftOut.TAGS)
                continue
            units = [text[header] for header in numeric if header in text]
            non_numeric = bool(units) and not any(map(_is_figure, units))
            unnamed = all(_NO_NAME.fullmatch(text.get(key, "")) for key in keys)
            if non_numeric and unnamed:
                self.units = text
                self._leave_out(pd.Index([row]), LeftOut.UNITS, units=", ".join(units))
            return

    def _footnotes(self) -> None:
        notes = []
        for row, *cells in self.rows.tail(_FOOTNOTE_ROWS).iloc[::-1].itertuples(name=None):
            filled = [tidy(cell) for cell in cells if cell != ""]
            if len(filled) > 1 or not _FOOTNOTE.match("".join(filled)):
                break
            notes.append(row)
            self.footnotes += filled
        # In a bare list of names, a lone cell is nothing unusual.
        if notes and self.rows.head(1).ne("").to_numpy().sum() > 1:
            self._leave_out(pd.Index(notes), LeftOut.FOOTNOTES)

    def _totals(
        self, keys: Collection[str], own_names: list[str], numeric: list[str], answer: str | None
    ) -> None:
        """Drop rows labelled as totals that lack a key or sum the others. Ask if in doubt."""
        labels = self.rows[list(dict.fromkeys([*keys, *self.rows.columns[:2]]))]
        is_total = pd.DataFrame({h: each(is_total_label, labels[h]) for h in labels}, dtype=bool)
        labelled = is_total.any(axis=1)
        if not labelled.any():
            return
        drop = labelled & self.rows[list(keys)].eq("").any(axis=1)
        named = is_total[own_names].any(axis=1) & ~drop
        if answer != "keep":
            coordinates = coordinate_headers(self.rows.columns)
            placed = self.rows[coordinates].ne("").any(axis=1)
            # A total of the coordinates is no position.
            placed &= ~self._sums(coordinates, labelled)
            suspect = (named | ~is_total[list(keys)].any(axis=1)) & labelled & ~placed
            drop |= suspect & (self._sums(numeric, labelled) | (named & (answer == "drop")))
            for row in self.rows.index[named & ~drop & ~placed][:1]:
                header = next(h for h in own_names if is_total.at[row, h])
                place = (self.sheet.label, int(row), header, tidy(self.rows.at[row, header]))
                choices = {"drop": Ambiguity.IS_TOTAL(), "keep": Ambiguity.IS_NAME()}
                self.found.ask("total_rows", choices, Ambiguity.TOTAL(), *place)
            kept = self.rows.index[named & placed]
            self.found.note_rows(Reading.TOTAL_KEPT, self.sheet.label, kept)
        self._leave_out(self.rows.index[drop], LeftOut.TOTALS)

    def _sums(self, headers: list[str], labelled: pd.Series) -> np.ndarray:
        """Which labelled rows hold, in some column, the sum of all other rows or of their group."""
        marked, matches = labelled.to_numpy(), np.zeros(len(labelled), dtype=bool)
        group = np.cumsum(marked) - marked
        for numerals in (ParsedNumbers(self.rows[header]) for header in headers):
            for mark in ".,":
                values = np.nan_to_num(numerals.floats(mark))
                parts = np.where(marked, 0.0, values)
                for ids in (group, np.zeros_like(group)):
                    several = np.bincount(ids, parts != 0)[ids] > 1
                    matches |= several & np.isclose(values, np.bincount(ids, parts)[ids], ROUNDING)
        return matches & marked
