"""Following a recipe: from sheets to one table with the case's column names and units."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from reliefnet.case.files.options import ReadingOptions
from reliefnet.case.files.sheet import Sheet
from reliefnet.case.importing.conversion import convert_demand, convert_distance
from reliefnet.case.importing.guessing import value_column
from reliefnet.case.importing.matrix import stack
from reliefnet.case.importing.numerals import NumberReader
from reliefnet.case.importing.part import Part
from reliefnet.case.importing.recipe import Join, Recipe, Source
from reliefnet.case.importing.rows import DataRows
from reliefnet.case.schema.columns import Table
from reliefnet.case.schema.headers import has_remark, header_key, is_plainly, match_columns
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import Findings
from reliefnet.messages import Conversion, LeftOut, Matching, Reading
from reliefnet.messages.values import suggestion

# The difflib similarity above which an unused header is reported as a likely misspelling.
_NEAR_HEADER = 0.8


@dataclass
class Extractor:
    """Applies recipes to sheets, and collects notes, questions and defects in `found`."""

    sheets: Mapping[str, Sheet]
    options: ReadingOptions
    info: CaseInfo
    found: Findings = field(default_factory=Findings)

    def part(self, table: Table, recipe: Recipe) -> Part:
        source = recipe.source
        sheet = self.sheets[source.sheet]
        self.found.notes += sheet.notes
        data = DataRows(sheet, source, self.found)
        keys = [source.columns[key] for key in table.keys if key in source.columns]
        rows = data.select(table, keys, self.options.total_rows)
        part = Part(self._columns(table, source, rows), sheet.label, dict(source.columns))
        part.skip_unknown = recipe.skip_unknown
        if recipe.matrix and keys:
            cells = stack(table, part, rows, source, self.options.total_rows == "keep", self.found)
            value = table.by_name[value_column(table)]
            part.rows[value.name] = self._numbers(sheet)(cells, value).to_numpy()
        else:
            self._note_headers(table, source)
            for join in recipe.joins:
                self._join(table, part, rows, join)
            self._keep_the_rest(table, part, rows.drop(columns=list(source.columns.values())))
            place = {header: position for position, header in enumerate(rows.columns)}
            order = sorted(part.rows, key=lambda c: place.get(source.columns.get(c, c), len(place)))
            part.rows = part.rows[order]

        # A header, the row of units below it or a matrix's title may each name the unit.
        def remarks(column: str) -> list[str]:
            header = part.headers.get(column)
            if header is None:
                titles = sheet.cells.loc[: source.header_row - 1].to_numpy().ravel()
                return [*keys, *filter(None, map(tidy, titles)), *sheet.names]
            return [data.units.get(header, ""), header]

        if "km" in table.by_name and "km" in part.rows:
            convert_distance(part, recipe, remarks("km"), self.info, self.found)
        if "demand" in table.by_name and "demand" in part.rows:
            convert_demand(part, recipe, remarks("demand"), self.options, self.info, self.found)
        return part

    def _numbers(self, sheet: Sheet) -> NumberReader:
        siblings = [other for other in self.sheets.values() if other is not sheet]
        return NumberReader(sheet, siblings, self.options.decimal, self.found)

    def _columns(self, table: Table, source: Source, rows: pd.DataFrame) -> pd.DataFrame:
        numbers, columns = self._numbers(self.sheets[source.sheet]), {}
        for name, header in source.columns.items():
            column, cells = table.by_name[name], rows[header]
            # A template's unused columns are not part of the case.
            if column.default is not None and cells.eq("").all():
                continue
            columns[name] = numbers(cells, column) if column.numeric else each(tidy, cells)
        return pd.DataFrame(columns, index=rows.index)

    def _note_headers(self, table: Table, source: Source) -> None:
        renamed = [
            Reading.HEADER_AS(header=header, name=name)
            for name, header in source.columns.items()
            if not is_plainly(header, name)
        ]
        if renamed:
            self.found.note(Reading.RENAMED(sheet=source.sheet, pairs=renamed))
        for name, header in source.columns.items():
            column = table.by_name[name]
            if has_remark(header) and column.unit in ("units", "money") and name != "demand":
                unit = column.unit_in(self.info)
                self.found.note(Conversion.NOT_MADE(sheet=source.sheet, header=header, unit=unit))

    def _keep_the_rest(self, table: Table, part: Part, rest: pd.DataFrame) -> None:
        """Add the other columns, under names that no later reading will take for the case's."""
        missing = {header_key(c.name): c.name for c in table.columns if c.name not in part.headers}
        claimed = {
            header
            for name, headers in match_columns(table, rest.columns).items()
            for header in headers
            if name not in part.rows or is_plainly(header, name)
        }
        for header, cells in rest.items():
            part.rows[f"unused {header}" if header in claimed else header] = cells
            if near := difflib.get_close_matches(header_key(str(header)), missing, 1, _NEAR_HEADER):
                name = missing[near[0]]
                self.found.note(Reading.NEAR_HEADER(sheet=part.label, header=header, name=name))

    def _join(self, table: Table, part: Part, main: pd.DataFrame, join: Join) -> None:
        """Left-join another sheet's columns onto `part`. Its keys must be unique."""
        sheet = self.sheets[join.source.sheet]
        self.found.notes += sheet.notes
        data = DataRows(sheet, join.source, self.found)
        rows = data.select(table, [join.key], "keep")
        ours, theirs = each(fold, main[join.on]), each(fold, rows[join.key])
        matched = theirs.isin(ours) & (theirs != "")
        flag = partial(self.found.flag, sheet.label, rows[join.key])
        flag(matched & theirs.duplicated(), Matching.REPEATED_KEY())
        # Unused coordinates do no harm, but stock or demand that goes astray changes the answer.
        amounts = {"stock", "demand"} & set(join.source.columns)
        if amounts and not part.skip_unknown:
            known = [tidy(cell) for cell in main[join.on]]
            lost = partial(
                Matching.UNKNOWN_KEY, main=part.label, header=join.on, amount=min(amounts)
            )
            flag(~matched, lambda key: lost(cure=suggestion(tidy(key), known)))
        else:
            data.report(rows.index[~matched], LeftOut.UNMATCHED, main=part.label)
        if not matched.any():
            what = Matching.NO_COMMON_KEY(header=join.on, main=part.label)
            self.found.problem(what, sheet.label, column=join.key)

        first = theirs[matched & ~theirs.duplicated()]
        their_row = ours.map(dict(zip(first, first.index, strict=True))).dropna().astype(int)
        added = self._columns(table, join.source, rows.loc[first.index])
        for name, cells in added.items():
            part.rows[name] = cells.loc[their_row].set_axis(their_row.index)
            part.joined[str(name)] = (sheet.label, their_row)
        part.headers |= join.source.columns
        self._note_headers(table, join.source)
        if len(alone := main.loc[main.index.difference(their_row.index), join.on]):
            self.found.note(Reading.NO_ROW(sheet=sheet.label, names=[*map(tidy, alone)]))
