"""Unpivot wide tables (matrices) of distances, scenarios, damage or inventory into rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import AREAS, FACILITIES, NAMED_IN, SPREAD, Table
from reliefnet.case.schema.headers import header_key, match_columns
from reliefnet.case.schema.text import each, fold, tidy, unbracketed
from reliefnet.case.validation.findings import Findings
from reliefnet.files.formats.options import COLUMN, SKIP, ReadingOptions
from reliefnet.files.tables.columns import is_numeric
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.matching import is_among, value_column
from reliefnet.files.tables.numbers.parsing import DASHES, ParsedNumbers
from reliefnet.files.tables.recipe import KnownNames, Source
from reliefnet.files.tables.routes import no_route
from reliefnet.files.tables.rows import is_total_label
from reliefnet.files.tables.stock.roles import WHEN, role_of
from reliefnet.messages import Ambiguity, Count, LeftOut, Reading

_ZERO_MARKS = ("", *DASHES, "x", "n/a", "na")
_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")
_CODE = re.compile(r"(adm(in)?\d)?p?code|id|no|序号|编号|代码|código")
_SUMMARY = re.compile(
    r"\b(average|avg|mean|median|max(imum)?|min(imum)?|moyenne|promedio|media)\b|平均|均值|最大",
    re.IGNORECASE,
)
# A column this many times all the others, in every row, is more like a population than a disaster.
_POPULATION_RATIO = 10


@dataclass
class WideTable:
    """A matrix to unpivot. `others` are earlier tables, used to spot attribute columns."""

    table: Table
    part: ExtractedTable
    source: Source
    known: KnownNames
    others: Mapping[str, ExtractedTable]
    options: ReadingOptions
    found: Findings

    def stack(self, rows: pd.DataFrame) -> pd.Series:
        """Unpivot (melt) it: give the part one row for each filled cell, and return the cells."""
        part, columns = self.part, self.source.columns
        down = next((key for key in self.table.keys if key in columns), self.table.keys[0])
        across = next(key for key in self.table.keys if key != down)
        start = rows.columns.get_loc(columns[down]) + 1 if down in columns else 0
        # An inventory's names may stand on either side of the figures.
        by_item = "item" in self.table.keys
        listed = self.known.get(NAMED_IN.get(across, "items"), ()) if by_item else ()
        before = [
            header
            for header in rows.columns[:start]
            if is_among(header, listed) or get_close_matches(fold(header), list(listed), 1, 0.8)
        ]
        grid = rows[[h for h in (*before, *rows.columns[start:]) if h not in columns.values()]]
        if down not in columns:
            part.rows[down] = list(grid.columns)
        self.found.note(Reading.AS_MATRIX(sheet=part.label, down=down, across=across))
        if across == "scenario":
            grid = grid.loc[:, self._scenario_columns(grid.set_axis(list(part.rows[down])), down)]
        else:
            grid = grid[[header for header in grid if self._is_place(header, grid[header], across)]]
        if unused := [h for h in rows.columns if h not in grid and h not in columns.values()]:
            self.found.note(LeftOut.COLUMNS(sheet=part.label, headers=unused))
        if down == "scenario":
            kept = self._scenario_columns(grid.set_axis(list(part.rows[down])).T, across)
            if not kept.all():
                facts = list(part.rows.loc[~kept, down])
                self.found.note(LeftOut.NOT_DISASTERS(sheet=part.label, names=facts))
            grid, part.rows = grid[kept], part.rows[kept]

        cells, names = grid.to_numpy(dtype=object, copy=True), np.array(grid.columns, dtype=object)
        flat = pd.Series(cells.ravel(), dtype=object)
        if self.table.name == "distances":
            blank = no_route(flat).reshape(cells.shape)
            side = each(fold, part.rows[down]).to_numpy(dtype=object)
            top = np.array([fold(name) for name in names], dtype=object)
            itself = side[:, None] == top
            i, j = np.nonzero(no_route(flat, blanks=False).reshape(cells.shape) & ~itself)
            ends = (side[i], top[j]) if down == "facility" else (top[j], side[i])
            part.closed = list(zip(*ends, strict=True))
            cells[blank & itself] = 0.0
            if (blank & itself).any():
                self.found.note(Reading.ZERO_TO_ITSELF(sheet=part.label))
            if (blank := blank & ~itself).any():
                pairs = Count.PAIRS(n=blank.sum())
                self.found.note(Reading.NO_ROUTE(sheet=part.label, pairs=pairs))
        else:
            # A scenario in which nobody needs anything still counts.
            # In an inventory, an x is as often a tick for "held".
            nothing = set(_ZERO_MARKS) - ({"x"} if by_item else set())
            cells[each(fold, flat).isin(nothing).to_numpy().reshape(cells.shape)] = 0.0
            blank = np.zeros(cells.shape, dtype=bool)

        row, column = np.nonzero(~blank)
        part.rows = part.rows.iloc[row].assign(**{across: names[column]})
        part.across = (across, self.source.header_row)
        return pd.Series(cells[row, column], part.rows.index, object, value_column(self.table))

    def _is_place(self, header: str, cells: pd.Series, key: str) -> bool:
        """Whether a column is a place or item. Unknown names over numbers may be typos."""
        if is_among(header, self.known.get(NAMED_IN.get(key, "items"), ())):
            return self.options.total_rows == "keep" or not is_total_label(header)
        attribute = _is_attribute(header) or _SUMMARY.search(header) or _is_text(cells)
        dated = header_key(header) in ("year", "date", "annee", "ano", "年份")
        dated |= self.table.name == "inventory" and role_of(header, cells) in WHEN
        skipped = self.options.for_column(header) == SKIP
        return not (attribute or dated or is_total_label(header) or skipped)

    def _scenario_columns(self, grid: pd.DataFrame, key: str) -> np.ndarray:
        """A mask of the columns of places × labels that are scenarios, not attributes or totals."""
        labels = [str(label) for label in grid.columns]
        flat = pd.Series(grid.to_numpy(dtype=object).ravel(), dtype=object)
        numerals = ParsedNumbers(flat)
        values = numerals.floats(numerals.votes.most_common(1)[0][0]).reshape(grid.shape)
        copied = self._copied_attributes(values, [*map(fold, grid.index)], key)
        keep_totals = self.options.total_rows == "keep"
        non_numeric: Any = np.isnan(values).all(axis=0)

        def is_scenario(n: int, label: str) -> bool:
            if (answer := self.options.for_column(label)) is not None:
                return answer != SKIP
            text = non_numeric[n] and _is_text(grid.iloc[:, n])
            fact = copied[n] or _is_attribute(label) or text
            return not fact and (keep_totals or not is_total_label(label))

        kept: Any = np.array([is_scenario(n, label) for n, label in enumerate(labels)], dtype=bool)
        values = np.nan_to_num(values)
        summary = np.array([bool(_SUMMARY.search(label)) for label in labels], dtype=bool)
        if (plain := kept & ~summary).sum() > 1 and not keep_totals:
            for summarise in (np.mean, np.median, np.max, np.min):
                result = summarise(values[:, plain], axis=1)[:, None]
                kept &= ~(summary & np.isclose(values, result, rtol=0.002, atol=0.5).all(axis=0))
        dated = np.array([bool(_YEAR.search(label)) for label in labels], dtype=bool)
        doubtful = kept & ~dated & ((kept & dated).sum() >= max(2, (kept & ~dated).sum()))
        years = np.array([bool(_YEAR.fullmatch(unbracketed(h).strip())) for h in labels], bool)
        doubtful |= kept & ~years & ((kept & years).sum() > 1)
        # A column of years shows a list whose headers were not recognised.
        if len(values) > 1:
            doubtful |= kept & ~dated & np.isin(values, np.arange(1950, 2051)).all(axis=0)
        if kept.sum() > 2 and len(values) > 1:
            second = np.sort(values[:, kept], axis=1)[:, [-2]]
            dominant = second.any() & (values > _POPULATION_RATIO * second).all(axis=0)
            doubtful |= kept & ~dated & dominant
        for label in np.array(labels, dtype=object)[doubtful]:
            if self.options.for_column(label) is None:
                choices = {"1": Ambiguity.IS_DISASTER(), SKIP: Ambiguity.SKIP()}
                what = Ambiguity.NOT_LIKE_A_DISASTER(header=label)
                self.found.ask(COLUMN + label, choices, what, self.part.label, value=label)
        return kept

    def _copied_attributes(self, values: np.ndarray, places: list[str], key: str) -> np.ndarray:
        """Which columns repeat the places' coordinates or population, whatever their headers."""
        copied = np.zeros(values.shape[1], dtype=bool)
        home = self.others.get(NAMED_IN[key])
        if home is None or "name" not in home.rows or len(places) < 2:
            return copied
        facts = home.rows.set_axis(each(fold, home.rows["name"]))
        facts = facts[~facts.index.duplicated()].reindex(places)
        for name in {"lat", "lon", "population"} & set(facts):
            fact = pd.to_numeric(facts[name], errors="coerce").to_numpy(dtype=float)
            copied |= np.isclose(values, fact[:, None]).all(axis=0)
        return copied


def _is_attribute(header: str) -> bool:
    """Whether a header is that of a fact about a place, such as its population or code."""
    named = {n for t in (AREAS, FACILITIES) for n in match_columns(t, [header], [header])}
    # "Demand 2019" is a disaster, and "Max" or "Mean" are told by their numbers.
    facts = named - {"demand", *SPREAD}
    return bool(facts or _CODE.fullmatch(header_key(header)))


def _is_text(cells: pd.Series) -> bool:
    """Whether a column holds names or remarks. Errors and marks for no value are neither."""
    filled = cells[~no_route(cells)]
    return len(filled) > 0 and not any(
        is_numeric(filled.iloc[[n]]) or tidy(cell).startswith(("#", "=", "Err:"))
        for n, cell in enumerate(filled.head(20))
    )
