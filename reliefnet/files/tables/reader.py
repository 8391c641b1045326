"""Read a sheet's chosen columns into text and numbers, with each column's unit."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import QUANTITY, SPREAD, Column, Table
from reliefnet.case.schema.headers import header_key
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import KINDS, Qualifiers, qualifiers, tokens
from reliefnet.case.schema.text import bracketed, each, tidy, unbracketed
from reliefnet.case.validation.cells import SHEET_ERROR
from reliefnet.case.validation.findings import Findings, row_ranges
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.columns import STATUS_WORDS
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.numbers import conversion, notations
from reliefnet.files.tables.numbers.annotations import UNIT_LABEL, Annotations
from reliefnet.files.tables.numbers.conversion import ColumnScale, Converter, ask_unit
from reliefnet.files.tables.numbers.parsing import DASHES, DecimalMarkDetector, ParsedNumbers
from reliefnet.files.tables.recipe import Recipe, Source
from reliefnet.files.tables.routes import mode_of
from reliefnet.files.tables.rows import DataRows
from reliefnet.messages import Ambiguity, BadCell, Conversion, Reading

# A spread within this many times the demand as written is in the same multiple.
_COMPARABLE = 10


@dataclass
class SheetReader:
    """Reads one source. `scales` collects the unit conversion of each numeric column."""

    table: Table
    recipe: Recipe
    source: Source
    sheets: Mapping[str, RawSheet]
    options: ReadingOptions
    info: CaseInfo
    found: Findings
    scales: dict[str, ColumnScale] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.sheet = sheet = self.sheets[self.source.sheet]
        self.found.notes += sheet.notes
        # A route's length and time are parsed alike, since either may turn out to be the other.
        chosen = (self.table.by_name[name] for name in self.source.columns)
        self._chosen = {c.name: replace(c, unit="km") if c.name == "hours" else c for c in chosen}
        self._numeric = tuple(column for column in self._chosen.values() if column.numeric)
        self.data = DataRows(sheet, self.source, self.found)
        siblings = [other for other in self.sheets.values() if other is not sheet]
        self.decimals = DecimalMarkDetector(sheet, siblings, self.options.decimal, self.found)
        self.converter = Converter(sheet.label, self.recipe, self.options, self.info, self.found)

    def select(self, keys: Collection[str], total_rows: str | None) -> pd.DataFrame:
        """The rows of data. `keys` are the headers that each of them fills."""
        rows = self.data.select(self.table, keys, total_rows)
        if not self.options.hidden_cells:
            self._ask_about_hidden(rows)
        return rows

    def columns(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The chosen columns under the case's names."""
        columns, chosen = {}, self.source.columns
        for name, header in chosen.items():
            column, cells = self._chosen[name], rows[header]
            # A template's unused columns are not part of the case.
            if column.default is not None and cells.eq("").all():
                continue
            if not column.numeric:
                # An error value would otherwise pass for a name.
                failed = each(lambda cell: bool(SHEET_ERROR.fullmatch(tidy(cell))), cells)
                self.found.flag(self.sheet.label, cells, failed.astype(bool), BadCell.SHEET_ERROR())
                columns[name] = each({"status": _status, "mode": mode_of}.get(name, tidy), cells)
            elif column.unit == "degrees" and chosen.get("lat") == chosen.get("lon"):
                columns[name] = notations.split_positions(cells, name)
            else:
                starred = [n.lstrip("*") for n in self.data.footnotes if n[0] == header[-1] == "*"]
                beside = self._unit_beside(rows, column)
                units = (self.data.units.get(header, ""), *beside, *starred)
                context = Annotations(header, header, units, self._titles(header), self._numeric)
                cells = notations.with_hemispheres(cells, rows, name)
                values, self.scales[name] = self._numbers(cells, column, context)
                columns[name] = self._unmerged(values, column, [header] * len(values))
        for name in (name for name in SPREAD if {name, "demand"} <= set(self.scales)):
            self._inherit_demand_scale(name, columns[name], columns["demand"])
        return pd.DataFrame(columns, index=rows.index)

    def matrix_cells(self, cells: pd.Series, part: ExtractedTable) -> pd.Series:
        """Parse an unpivoted matrix's cells. The unit is in its corner or on all labels."""
        assert part.across is not None
        column, across = self.table.by_name[str(cells.name)], part.across[0]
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
        elif len(labels) < 2:
            shared = []
        else:
            # Labels such as "People affected 2019" may say what they count.
            common = set.intersection(*(set(re.split(r"\d+", unbracketed(h))) for h in labels))
            titles = (*sorted(common), *titles)
        if len(stated) > 1:
            self.found.problem(Conversion.MIXED(units=sorted(stated)), self.sheet.label)
        units = (*shared, *stated, *self._unit_beside(self.data.rows, column))
        context = Annotations(self.sheet.label, "", units, titles, (column,))
        values, scale = self._numbers(cells, column, context)
        self.scales[column.name] = scale
        above = self.sheet.titles(self.source.header_row)
        scale.foreign_title = next((title for title in above if _is_foreign(title)), None)
        if "scenario" in part.rows and values.dtype == float:
            names = part.rows["scenario"]
            values *= each(lambda name: self._own_multiple(name, scale), names).to_numpy(float)
        return self._unmerged(values, column, headers)

    def quantities(self, header: str) -> pd.Series:
        """Another column of an inventory's amounts, in which a blank or a dash is 0."""
        cells = self.data.rows[header]
        cells = cells.mask(cells.isin(["", *DASHES]), "0")
        cells = cells.replace(r"^\((.*)\)$", r"-\1", regex=True)
        numerals, scale = ParsedNumbers(cells, QUANTITY.unit), ColumnScale(QUANTITY, header)
        mark = self.decimals.mark(numerals, QUANTITY)
        values = numerals.values(mark, QUANTITY, partial(scale.affix_multiplier, own=self.info))
        values = pd.to_numeric(values, errors="coerce").astype(float)
        what = BadCell.NOT_A_NUMBER(example="1250")
        self.found.flag(self.sheet.label, cells, values.isna(), what)
        return values.fillna(0.0)

    def _numbers(
        self, cells: pd.Series, column: Column, context: Annotations
    ) -> tuple[pd.Series, ColumnScale]:
        """Parse a column, leaving invalid cells as text, and find its unit conversion."""
        numerals = ParsedNumbers(cells, column.unit)
        if column.unit == "km" and numerals.non_numeric:
            # Under "minutes", 2:30 may as well be minutes and seconds.
            short = not {"minutes", "seconds"} & set(context.about(column, ()).of("time"))
            cells = notations.map_cells(cells, partial(notations.duration, short_clock=short))
            numerals = ParsedNumbers(cells, column.unit)
        if column.unit not in KINDS:  # only drawn, never planned with
            mark = self.decimals.mark(numerals, column)
            return numerals.values(mark, column, lambda _: np.nan), ColumnScale(column, context.key)
        affixes = [conversion.affix_qualifiers(a, column.unit, self.info) for a in numerals.affixes]
        parsed = sum(filter(None, affixes), Qualifiers())
        for kind in ("measure", "currency"):
            if len(mixed := [meaning for meaning in parsed.of(kind) if meaning != "any"]) > 1:
                what = Conversion.MIXED(units=mixed)
                self.found.problem(what, self.sheet.label, column=context.header or None)
        mark = self.decimals.mark(numerals, column)
        scale = self.converter.scale(column, context, parsed, numerals.without_affix(mark))
        values = numerals.values(mark, column, partial(scale.affix_multiplier, own=self.info))
        if column.unit == "degrees" and values.dtype != float:
            as_degrees = partial(notations.cell_degrees, column.name, scale.factor)
            values = notations.map_cells(values, as_degrees)
        return values, scale

    def _ask_about_hidden(self, rows: pd.DataFrame) -> None:
        """Ask whether hidden data counts: it may be struck out, or merely filtered from view."""
        sheet, used = self.sheet, set(rows if self.recipe.matrix else self.source.columns.values())
        headers = enumerate(sheet.headers(self.source.header_row))
        if sheet.hidden_rows and (hidden := sheet.hidden_rows.intersection(rows.index)):
            cause = Ambiguity.HIDDEN_ROWS(rows=row_ranges(hidden))
        elif columns := [h for n, h in headers if n in sheet.hidden_columns and h in used]:
            cause = Ambiguity.HIDDEN_COLUMNS(headers=columns)
        else:
            return
        choices = {"keep": Ambiguity.USE_HIDDEN(), "drop": Ambiguity.SKIP_HIDDEN()}
        what, alone = Ambiguity.HIDDEN(cause=cause), Ambiguity.HIDDEN_NO_TOML(cause=cause)
        self.found.ask("hidden_cells", choices, what, sheet.label, without_toml=alone)

    def _own_multiple(self, label: str, scale: ColumnScale) -> float:
        """The factor for one scenario's numbers, if its label has a multiplier of its own."""
        parsed = qualifiers(" ".join(bracketed(label)), scale.column.unit)
        answer = self.options.for_column(label)
        # "Flood (severe)" is a name, whereas a remark on a year is more likely about its numbers.
        is_year = unbracketed(label).strip().isdecimal()
        doubted = parsed.of("suspect") or (parsed.unrecognised and is_year)
        if answer is None and doubted and not scale.parsed.unrecognised and not scale.answered:
            what = Ambiguity.UNREAD(words=parsed.unrecognised, name=scale.column.name)
            ask_unit(scale.column, label, what, self.sheet.label, self.found)
        if not isinstance(answer, float) and (parsed.unrecognised or not parsed.of("multiple")):
            return 1.0
        if (factor := answer if isinstance(answer, float) else parsed.factor / scale.multiple) != 1:
            self.found.note(Conversion.SCALED(sheet=self.sheet.label, name=label, by=factor))
        return factor

    def _titles(self, header: str | None) -> tuple[str, ...]:
        above = self.sheet.titles(self.source.header_row, header)
        return (*above, *self.data.footnotes, *(n.replace("_", " ") for n in self.sheet.names))

    def _unit_beside(self, rows: pd.DataFrame, column: Column) -> list[str]:
        """The unit stated in a column headed "unit". Note that 单位 can also mean an agency."""
        main = [c for c in self._numeric if c.unit in ("units", "km")] or [column]
        main = [c for c in main if c.name != "hours"] or main
        headers = [h for h in rows if re.fullmatch(UNIT_LABEL, header_key(h))]
        if not headers or column not in main or column.unit not in ("units", "km"):
            return []
        texts = sorted(set(map(tidy, rows[headers[0]].unique())) - {""})
        meanings = {qualifiers(text, column.unit) for text in texts}
        may_be_agencies = len(texts) > 1 or not headers[0].isascii()
        if may_be_agencies and all(parsed.unrecognised for parsed in meanings):
            return []
        if len(meanings) > 1:
            self.found.problem(Conversion.MIXED(units=texts), self.sheet.label, column=headers[0])
        return texts[:1]

    def _unmerged(self, values: pd.Series, column: Column, headers: list[str]) -> pd.Series:
        """Ask about, or split, amounts merged across cells. Unlike a price, one may be a sum."""
        if not self.sheet.merged or column.unit not in ("units", "items") or values.dtype != float:
            return values
        place = {h: n for n, h in enumerate(self.sheet.headers(self.source.header_row))}
        cells = zip(values.index, headers, strict=True)
        shares = np.array([self.sheet.merged.get((row, place[h]), 1) for row, h in cells])
        merged, answer = values[(shares > 1) & (values.to_numpy() > 0)], self.options.merged_cells
        if len(merged) and answer is None:
            at = (self.sheet.label, int(merged.index[0]), str(values.name), tidy(merged.iloc[0]))
            choices = {"each": Ambiguity.FOR_EACH(), "shared": Ambiguity.SHARED()}
            alone = Ambiguity.MERGED_NO_TOML()
            self.found.ask("merged_cells", choices, Ambiguity.MERGED(), *at, without_toml=alone)
        elif len(merged) and answer == "shared":
            self.found.note_rows(Reading.SHARED, self.sheet.label, merged.index)
            return values / shares
        return values

    def _inherit_demand_scale(self, name: str, spread: pd.Series, demand: pd.Series) -> None:
        """Give sd, low or high the demand's multiplier, unless it states its own."""
        scale, theirs = self.scales[name], self.scales["demand"]
        if scale.answered or scale.factor != 1:
            return
        sizes = [pd.to_numeric(cells, errors="coerce").max() for cells in (spread, demand)]
        alike = not scale.parsed.of("multiple") and sizes[0] <= _COMPARABLE * sizes[1]
        factor = theirs.factor if alike else theirs.factor / theirs.multiple
        self.scales[name] = replace(scale, factor=factor)
        if alike and theirs.multiple != 1:
            what = Conversion.SCALED(sheet=self.sheet.label, name=name, by=theirs.multiple)
            self.found.note(what)


def _is_foreign(title: str) -> bool:
    """Whether a title seems to be in an unsupported language: none of its words is known."""
    words = [word for word in tokens(title) if word.isalpha()]
    known = qualifiers(title, "km").without("unknown").terms
    return 1 < len(words) == len(qualifiers(" ".join(words), "km").terms) and not known


def _status(cell: object) -> str:
    return STATUS_WORDS.get(header_key(tidy(cell)), tidy(cell))
