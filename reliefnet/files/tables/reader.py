"""Reading the chosen columns of one sheet, with all that the sheet says about them."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import Column, Table
from reliefnet.case.schema.headers import bracketed, header_key, unbracketed
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import qualifiers, tokens
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import Findings
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.formats.sheet import Sheet
from reliefnet.files.tables.columns import ColumnReader, split_positions
from reliefnet.files.tables.contents import STATUS_WORDS
from reliefnet.files.tables.conversion import Converter, Scale, ask_meaning
from reliefnet.files.tables.guessing import value_column
from reliefnet.files.tables.numerals import NumberReader
from reliefnet.files.tables.part import Part
from reliefnet.files.tables.recipe import Recipe, Source
from reliefnet.files.tables.remarks import UNIT_LABEL, Remarks
from reliefnet.files.tables.rows import DataRows
from reliefnet.files.tables.workbook_cells import (
    ask_about_hidden,
    flag_failed,
    share_merged,
)
from reliefnet.messages import Ambiguity, Conversion

_SPREAD = ("sd", "low", "high")
# A spread within this many times the demand as written is in the same multiple.
_COMPARABLE = 10


@dataclass
class SheetReader:
    """`scales` gathers how each column that it has read is to be converted."""

    table: Table
    recipe: Recipe
    source: Source
    sheets: Mapping[str, Sheet]
    options: ReadingOptions
    info: CaseInfo
    found: Findings
    scales: dict[str, Scale] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.sheet = sheet = self.sheets[self.source.sheet]
        self.found.notes += sheet.notes
        self.data = DataRows(sheet, self.source, self.found)
        siblings = [other for other in self.sheets.values() if other is not sheet]
        self.read = ColumnReader(
            NumberReader(sheet, siblings, self.options.decimal, self.found),
            Converter(sheet.label, self.recipe, self.options, self.info, self.found),
        )

    def select(self, keys: Collection[str], total_rows: str | None) -> pd.DataFrame:
        """The rows of data. `keys` are the headers that each of them fills."""
        rows = self.data.select(self.table, keys, total_rows)
        used = rows.columns if self.recipe.matrix else self.source.columns.values()
        if not self.options.hidden_cells:
            ask_about_hidden(self.sheet, self.source.header_row, rows.index, used, self.found)
        return rows

    def columns(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The chosen columns under the case's names."""
        columns, chosen = {}, self.source.columns
        for name, header in chosen.items():
            column, cells = self.table.by_name[name], rows[header]
            # A template's unused columns are not part of the case.
            if column.default is not None and cells.eq("").all():
                continue
            if not column.numeric:
                flag_failed(self.sheet.label, cells, self.found)
                columns[name] = each(_status if name == "status" else tidy, cells)
            elif column.unit == "degrees" and chosen.get("lat") == chosen.get("lon"):
                columns[name] = split_positions(cells, name)
            else:
                starred = [n.lstrip("*") for n in self.data.footnotes if n[0] == header[-1] == "*"]
                units = (
                    self.data.units.get(header, ""),
                    *self._unit_beside(rows, column),
                    *starred,
                )
                remarks = Remarks(header, header, units, self._titles(header), self._numeric)
                values, self.scales[name] = self.read(
                    _with_sides(cells, rows, name), column, remarks
                )
                columns[name] = self._unmerged(values, column, [header] * len(values))
        for name in (name for name in _SPREAD if {name, "demand"} <= set(self.scales)):
            self._follow_demand(self.scales[name], columns[name], columns["demand"])
        return pd.DataFrame(columns, index=rows.index)

    def matrix_cells(self, cells: pd.Series, part: Part) -> pd.Series:
        """The numbers of a stacked matrix. Its corner, and a remark on every label, give a unit."""
        assert part.across is not None
        column, across = self.table.by_name[value_column(self.table)], part.across[0]
        headers = list(part.rows[across])
        keyed = [h for name, h in self.source.columns.items() if name in self.table.keys]
        labels = list(dict.fromkeys(headers))
        shared = [r for r in bracketed("".join(labels[:1])) if all(r in h for h in labels)]
        stated = {self.data.units.get(label, "") for label in labels} - {""}
        titles = (*keyed, *self._titles(labels[0] if labels else None))
        if across != "scenario":
            kinds = ("multiple", "piece") if column.unit == "items" else ("length", "time")
            shared = [r for r in shared if qualifiers(r, column.unit).of(*kinds)]
            if shared:
                part.rows[across] = each(lambda name: tidy(unbracketed(name)), part.rows[across])
        elif len(labels) == 1:
            shared = []
        else:
            # Labels such as "People affected 2019" may say what they count.
            common = set.intersection(*(set(re.split(r"\d+", unbracketed(h))) for h in labels))
            titles = (*sorted(common), *titles)
        if len(stated) > 1:
            self.found.problem(Conversion.MIXED(units=sorted(stated)), self.sheet.label)
        units = (*shared, *stated, *self._unit_beside(self.data.rows, column))
        remarks = Remarks(self.sheet.label, "", units, titles, (column,))
        values, scale = self.read(cells, column, remarks)
        self.scales[column.name] = scale
        above = self.sheet.titles(self.source.header_row)
        scale.foreign_title = next((title for title in above if _is_foreign(title)), None)
        if "scenario" in part.rows and values.dtype == float:
            names = part.rows["scenario"]
            values *= each(lambda name: self._own_multiple(name, scale), names).to_numpy(float)
        return self._unmerged(values, column, headers)

    def _own_multiple(self, label: str, scale: Scale) -> float:
        """What one scenario's numbers are worth in the others', if its label has a multiplier."""
        said = qualifiers(" ".join(bracketed(label)), scale.column.unit)
        answer = self.options.for_column(label)
        # "Flood (severe)" is a name, whereas a remark on a year is more likely about its numbers.
        doubted = said.of("suspect") or (said.unread and unbracketed(label).strip().isdecimal())
        if answer is None and doubted and not scale.said.unread and not scale.answered:
            what = Ambiguity.UNREAD(words=said.unread, name=scale.column.name)
            ask_meaning(scale.column, label, what, self.sheet.label, self.found)
        if not isinstance(answer, float) and (said.unread or not said.of("multiple")):
            return 1.0
        if (factor := answer if isinstance(answer, float) else said.factor / scale.multiple) != 1:
            self.found.note(Conversion.SCALED(sheet=self.sheet.label, name=label, by=factor))
        return factor

    @property
    def _numeric(self) -> tuple[Column, ...]:
        return tuple(c for c in self.table.columns if c.numeric and c.name in self.source.columns)

    def _titles(self, header: str | None) -> tuple[str, ...]:
        above = self.sheet.titles(self.source.header_row, header)
        return (*above, *self.data.footnotes, *(n.replace("_", " ") for n in self.sheet.names))

    def _unit_beside(self, rows: pd.DataFrame, column: Column) -> list[str]:
        """The unit that a column headed "unit" gives on every row. 单位 is also an agency."""
        main = [c for c in self._numeric if c.unit in ("units", "km")] or [column]
        headers = [h for h in rows if re.fullmatch(UNIT_LABEL, header_key(h))]
        if not headers or column not in main or column.unit not in ("units", "km"):
            return []
        texts = sorted(set(map(tidy, rows[headers[0]].unique())) - {""})
        meanings = {qualifiers(text, column.unit) for text in texts}
        if all(said.unread for said in meanings) and (len(texts) > 1 or not headers[0].isascii()):
            return []
        if len(meanings) > 1:
            self.found.problem(Conversion.MIXED(units=texts), self.sheet.label, column=headers[0])
        return texts[:1]

    def _unmerged(self, values: pd.Series, column: Column, headers: list[str]) -> pd.Series:
        if not self.sheet.merged or column.unit not in ("units", "items") or values.dtype != float:
            return values
        place = {h: n for n, h in enumerate(self.sheet.headers(self.source.header_row))}
        cells = zip(values.index, headers, strict=True)
        shares = np.array([self.sheet.merged.get((row, place[h]), 1) for row, h in cells])
        answer = self.options.merged_cells
        return share_merged(self.sheet.label, values, shares, answer, self.found)

    def _follow_demand(self, scale: Scale, spread: pd.Series, demand: pd.Series) -> None:
        """A spread is in the demand's unit, unless it names its own."""
        if scale.answered or scale.factor != 1:
            return
        theirs = self.scales["demand"]
        sizes = [pd.to_numeric(cells, errors="coerce").max() for cells in (spread, demand)]
        alike = not scale.said.of("multiple") and sizes[0] <= _COMPARABLE * sizes[1]
        factor = theirs.factor if alike else theirs.factor / theirs.multiple
        self.scales[scale.column.name] = replace(scale, factor=factor)
        if alike and theirs.multiple != 1:
            name, by = scale.column.name, theirs.multiple
            self.found.note(Conversion.SCALED(sheet=self.sheet.label, name=name, by=by))


def _is_foreign(title: str) -> bool:
    """Whether a title has several words, and none that is known."""
    words = [word for word in tokens(title) if word.isalpha()]
    return 1 < len(words) == len(qualifiers(" ".join(words), "km").terms) and (
        not qualifiers(title, "km").without("unknown").terms
    )


def _status(cell: object) -> str:
    return STATUS_WORDS.get(header_key(tidy(cell)), tidy(cell))


def _with_sides(cells: pd.Series, rows: pd.DataFrame, axis: str) -> pd.Series:
    """Coordinates with the letter from the next column, if that holds their hemispheres."""
    letters = {"lat": {"n", "s"}, "lon": {"e", "w", "o"}}.get(axis)
    after = rows.columns.get_loc(cells.name) + 1
    if not letters or after == len(rows.columns):
        return cells
    sides = rows.iloc[:, after]
    # S and N are also yes and no in Spanish, so the header must speak of sides too.
    headed = re.search(r"hemis|dir|lat|lon|半球|^column|^(ns|ew|eo)$", header_key(str(sides.name)))
    if not headed or not set() < set(map(fold, sides.unique())) - {""} <= letters:
        return cells
    return (
        (each(tidy, cells) + " " + each(tidy, sides)).str.strip().astype(object).rename(cells.name)
    )
