"""Apply a column mapping to a user's sheets, with joins, giving one table in our schema."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd

from reliefnet.case.schema.columns import AREAS, DISTANCES, INVENTORY, MEASURES, UNUSED, Table
from reliefnet.case.schema.headers import candidates, header_key, is_same_name, match_columns
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.cells import numbers
from reliefnet.case.validation.findings import Findings
from reliefnet.files.formats.options import SKIP, ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables import routes
from reliefnet.files.tables.columns import is_numeric
from reliefnet.files.tables.disasters import by_disaster
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.matrix import WideTable
from reliefnet.files.tables.reader import SheetReader
from reliefnet.files.tables.recipe import Join, KnownNames, Recipe, Source
from reliefnet.files.tables.stock.counting import count_stock, filled_down
from reliefnet.messages import LeftOut, Matching, Reading, StockReading
from reliefnet.messages.values import suggestion

# The difflib similarity above which an unused header is reported as a likely misspelling.
_NEAR_HEADER = 0.8


@dataclass
class Extractor:
    """Applies recipes to sheets, and collects notes, questions and defects in `found`."""

    sheets: Mapping[str, RawSheet]
    options: ReadingOptions
    info: CaseInfo
    found: Findings = field(default_factory=Findings)

    def extract(
        self, table: Table, recipe: Recipe, others: Mapping[str, ExtractedTable], known: KnownNames
    ) -> ExtractedTable:
        """Extract a table. `others` are the tables read before it, and `known` their names."""
        part = self._extract(table, recipe, others, known)
        if recipe.times:
            routes.add_times(part, self._extract(table, recipe.times, others, known), self.found)
        return part

    def _extract(
        self, table: Table, recipe: Recipe, others: Mapping[str, ExtractedTable], known: KnownNames
    ) -> ExtractedTable:
        reader = self._reader(table, recipe, recipe.source)
        source, label = reader.source, reader.sheet.label
        keys = [source.columns[key] for key in table.keys if key in source.columns]
        # An inventory's totals are told by their names, once the sites and items are known.
        rows = reader.select(keys, "keep" if table is INVENTORY else self.options.total_rows)
        if table is INVENTORY:
            rows = filled_down(rows, source.columns, label, self.found)
        if reader.sheet.routed and table is DISTANCES:
            rows = routes.name_points(rows, label, others, self.found)
        if measures := [source.columns[name] for name in MEASURES if name in source.columns]:
            rows = routes.open_routes(rows, measures, label, self.found)
        part = ExtractedTable(reader.columns(rows), label, dict(source.columns))
        if table.name == "scenarios" and "scenario" in source.columns:
            part.rows = by_disaster(part.rows, rows, label, self.found)
        part.scales, part.skip_unknown = reader.scales, recipe.skip_unknown
        if len(table.keys) > 1 and (regions := candidates(AREAS.by_name["region"], rows.columns)):
            part.regions = rows[regions[0]]
        if recipe.matrix and (keys or len(rows) == len(rows.columns)):
            matrix = WideTable(table, part, source, known, others, self.options, self.found)
            cells = matrix.stack(rows)
            stacked = set(part.rows[part.across[0]]) if part.across else set()
            part.rows[cells.name] = reader.matrix_cells(cells, part).to_numpy()
            routes.file_by_unit(part)
            if table is INVENTORY:
                labels = {*source.columns.values(), *stacked}
                count_stock(part, rows[[h for h in rows if h not in labels]], reader)
            return part
        routes.file_by_unit(part)
        self._note_headers(replace(source, columns=part.headers))
        for join in recipe.joins:
            self._join(table, recipe, part, rows, join)
        rest = rows.drop(columns=list(source.columns.values()))
        if table is INVENTORY:
            spent = count_stock(part, rest, reader)
            rest = rest.loc[part.rows.index, [header for header in rest if header not in spent]]
        self._keep_the_rest(table, part, rest)
        ranks = numbers(part.rows, "priority") if "priority" in source.columns else ()
        if len(set(ranks)) > 1 and set(ranks) == set(range(1, len(set(ranks)) + 1)):
            self.found.note(StockReading.RANKS(sheet=label))
        place = {header: position for position, header in enumerate(rows.columns)}
        own = {name: header for name, header in part.headers.items() if name not in part.joined}
        order = sorted(part.rows, key=lambda c: place.get(own.get(c, c), len(place)))
        part.rows = part.rows[order]
        return part

    def _reader(self, table: Table, recipe: Recipe, source: Source) -> SheetReader:
        used = {n: h for n, h in source.columns.items() if self.options.for_column(h) != SKIP}
        source = replace(source, columns=used)
        return SheetReader(table, recipe, source, self.sheets, self.options, self.info, self.found)

    def _note_headers(self, source: Source) -> None:
        others = {name: h for name, h in source.columns.items() if not is_same_name(h, name)}
        if renamed := [Reading.HEADER_AS(header=h, name=name) for name, h in others.items()]:
            self.found.note(Reading.RENAMED(sheet=source.sheet, pairs=renamed))

    def _keep_the_rest(self, table: Table, part: ExtractedTable, rest: pd.DataFrame) -> None:
        """Keep the unmatched columns, renaming any that reimport would mistake for ours."""
        missing = {header_key(c.name): c.name for c in table.columns if c.name not in part.headers}
        matches = match_columns(table, rest.columns).items()
        claimed = {h for n, hs in matches for h in hs if n not in part.rows or is_same_name(h, n)}
        unrecognised = []
        for header, cells in rest.items():
            ours = header in claimed or header in table.by_name
            part.rows[f"{UNUSED}{header}" if ours else header] = cells
            if near := difflib.get_close_matches(header_key(str(header)), missing, 1, _NEAR_HEADER):
                name = missing[near[0]]
                self.found.note(Reading.NEAR_HEADER(sheet=part.label, header=header, name=name))
            elif is_numeric(cells):
                unrecognised.append(header)
        # A cost or capacity in another language would otherwise go missing unseen.
        if unrecognised and table.name == "facilities" and {"fixedcost", "capacity"} & set(missing):
            self.found.note(LeftOut.FIGURES(sheet=part.label, headers=unrecognised))
        elif unrecognised and table is DISTANCES and "hours" in missing:
            self.found.note(LeftOut.TIMES(sheet=part.label, headers=unrecognised))

    def _join(
        self, table: Table, recipe: Recipe, part: ExtractedTable, main: pd.DataFrame, join: Join
    ) -> None:
        """Left-join another sheet's columns onto `part`. Its keys must be unique."""
        reader = self._reader(table, recipe, join.source)
        sheet, rows = reader.sheet, reader.select([join.key], "keep")
        ours, theirs = each(fold, main[join.on]), each(fold, rows[join.key])
        matched = theirs.isin(ours) & (theirs != "")
        flag = partial(self.found.flag, sheet.label, rows[join.key])
        flag(matched & theirs.duplicated(), Matching.REPEATED_KEY())
        # Unused coordinates do no harm, but stock or demand that goes astray changes the answer.
        amounts = {"stock", "demand"} & set(join.source.columns)
        if amounts and not part.skip_unknown:
            known = [tidy(cell) for cell in main[join.on]]
            lost = partial(Matching.UNKNOWN_KEY, main=part.label, header=join.on)
            flag(~matched, lambda key: lost(amount=min(amounts), cure=suggestion(tidy(key), known)))
        else:
            lone = rows.index[~matched]
            self.found.note_rows(LeftOut.UNMATCHED, sheet.label, lone, main=part.label)
        if not matched.any():
            what = Matching.NO_COMMON_KEY(header=join.on, main=part.label)
            self.found.problem(what, sheet.label, column=join.key)

        first = theirs[matched & ~theirs.duplicated()]
        their_row = ours.map(dict(zip(first, first.index, strict=True))).dropna().astype(int)
        for name, cells in reader.columns(rows.loc[first.index]).items():
            part.rows[name] = cells.loc[their_row].set_axis(their_row.index)
            part.joined[str(name)] = (sheet.label, their_row)
        part.headers |= reader.source.columns
        part.scales |= reader.scales
        names = list(reader.source.columns)
        self.found.note(Reading.JOINED(sheet=sheet.label, names=names, main=part.label, on=join.on))
        self._note_headers(reader.source)
        if len(alone := main.loc[main.index.difference(their_row.index), join.on]):
            self.found.note(Reading.NO_ROW(sheet=sheet.label, names=[*map(tidy, alone)]))
