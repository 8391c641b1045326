"""Guess which uploaded sheet holds which input table (areas, warehouses, distances and so on)."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import pandas as pd

from reliefnet.case.schema.columns import (
    ADDED,
    INVENTORY,
    ITEM_TABLES,
    ITEMS,
    REQUIRED,
    TABLES,
    Table,
)
from reliefnet.case.schema.headers import header_key, known_headers
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import fold
from reliefnet.files.assembly.linking import SheetProfile, guess_joins, link_sheets
from reliefnet.files.formats.bundle import Bundle
from reliefnet.files.formats.options import SKIP, ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables import matching
from reliefnet.files.tables.columns import header_candidates, is_numeric, unique_matches
from reliefnet.files.tables.matching import guess_columns, sheets_like, sheets_named
from reliefnet.files.tables.recipe import EACH_AREA, Join, KnownNames, Recipe, Source
from reliefnet.files.tables.routes import gives_times

# Among the tables' names in `sources`: the sheet of travel times beside a sheet of lengths.
TIMES = "times"


@dataclass
class Guesses:
    """How a set of files seems to form a case. The dictionaries are by table name."""

    info: CaseInfo = field(default_factory=CaseInfo)
    options: ReadingOptions = field(default_factory=ReadingOptions)
    sheets: dict[str, RawSheet] = field(default_factory=dict)
    # The labels of the sheets that fit a table equally well, if there are several.
    rivals: dict[str, list[str]] = field(default_factory=dict)
    # The header of the column by which other tables refer to these places.
    names: dict[str, str] = field(default_factory=dict)
    joins: dict[str, list[Join]] = field(default_factory=dict)
    areas_are_sites: bool = False
    # Whether `info.people_per_unit` was set to 1 because demand and items both count people.
    by_person: bool = False
    # Whether to guess as releases of format 1 did, for an import that was begun in one.
    format_1: bool = False

    def choose(self, table: Table, known: KnownNames) -> Recipe | None:
        """The `Chooser` that accepts every guess."""
        if table.name == "facilities" and self.areas_are_sites:
            return EACH_AREA
        sheet = self.sheets.get(table.name)
        if sheet is None:
            return None
        recipe = self.recipe(table, sheet, known, sheet.header_row)
        if table.name == "distances" and (times := self.times_beside(sheet)):
            return replace(recipe, times=self.recipe(table, times, known, times.header_row))
        return recipe

    def times_beside(self, sheet: RawSheet) -> RawSheet | None:
        guessed = sheet is self.sheets.get("distances") and not self.format_1
        return self.sheets.get(TIMES) if guessed else None

    def recipe(self, table: Table, sheet: RawSheet, known: KnownNames, header_row: int) -> Recipe:
        """`guess_columns`, with the planner's answers and what the other sheets reveal."""
        rows = matching.unskipped(sheet, header_row, self.options)
        columns, matrix = guess_columns(table, rows, known)
        joins: tuple[Join, ...] = ()
        if len(table.keys) == 2 and not matrix and table.name not in ITEM_TABLES:
            _fill_by_elimination(table, rows, columns)
        if self.sheets.get(table.name) is sheet and header_row == sheet.header_row:
            if (name := self.names.get(table.name)) in rows:
                columns = {**{n: h for n, h in columns.items() if h != name}, "name": str(name)}
            joins = tuple(self.joins.get(table.name, ()))
        if self.format_1:
            columns = {"km": columns["hours"], **columns} if "hours" in columns else columns
            columns = {n: h for n, h in columns.items() if n not in ADDED.get(table.name, ())}
        for name in table.by_name:
            if (header := self.options.sources.get(f"{table.name}.{name}")) in rows:
                columns[name] = str(header)
            elif header == SKIP and name in ADDED.get(table.name, ()):
                columns.pop(name, None)
        return Recipe(Source(sheet.label, header_row, columns), joins, matrix)


def guess_case(
    bundle: Bundle, title: str, options: ReadingOptions, named_only: bool = False
) -> Guesses:
    """Match sheets to tables by name, then by headers, then by the values that they share.

    With `named_only`, sheets that are not named after a table are left unused.
    """
    guesses = Guesses(bundle.info or CaseInfo(title=title), options)
    chosen: dict[str, SheetProfile] = {}
    # Sorted, so that the order of uploads or of a zip decides no tie.
    free = {sheet: SheetProfile(sheet) for _, sheet in sorted(bundle.sheets.items())}
    fits, unnamed = dict[str, list[RawSheet]](), () if named_only else free
    for name in TABLES:
        answered = [sheet for sheet in free if sheet.label == options.sources.get(name)]
        fits[name] = answered or sheets_named(name, free) or sheets_like(name, unnamed)
    fits |= _lengths_and_times(fits["distances"], list(free), unnamed, options)
    for name, fitting in fits.items():
        table = TABLES.get(name, TABLES["distances"])
        if fitting and fitting[0] in free and not matching.is_unfilled(table, fitting[0]):
            chosen[name] = free.pop(fitting[0])
    # A workbook that is named after the inventory holds it, whatever its sheets are called.
    nameless = (p for s, p in free.items() if not any(map(matching.table_named, s.names)))
    booked = [p for p in nameless if matching.table_named(p.sheet.book) == "inventory"]
    free = {sheet: p for sheet, p in free.items() if len(p.rows) and not named_only}
    link_sheets(guesses.names, chosen, free)
    if (main := chosen.get("distances")) and not (fits["distances"] or fits[TIMES]):
        # Under any names, two matrices of the same places of which one is titled as times.
        headers = set(main.rows)
        twins = (p for p in free.values() if len(set(p.rows) ^ headers) <= 2 < len(set(p.rows)))
        for twin in [p for p in twins if gives_times(p.sheet) != gives_times(main.sheet)][:1]:
            pair = sorted((main, free.pop(twin.sheet)), key=lambda p: gives_times(p.sheet))
            chosen["distances"], chosen[TIMES] = pair

    named = [chosen.pop(name) for name in ITEM_TABLES if name in chosen]
    home = next((name for name in REQUIRED[::-1] if name in guesses.names), None)
    sites = chosen[home].values[guesses.names[home]] if home else set()
    spare = list(dict.fromkeys([*named, *booked, *free.values()]))
    by_item, fitting = _find_item_sheets([p.sheet for p in spare], sites, guesses.info, options)
    fits["inventory"] = fits["inventory"] or fitting
    guesses.sheets = {name: profile.sheet for name, profile in chosen.items()} | by_item
    spare = [p for p in spare if p.sheet not in by_item.values() and not named_only]
    guesses.joins = guess_joins({n: chosen[n] for n in REQUIRED if n in guesses.names}, spare)

    joined = {join.source.sheet for joins in guesses.joins.values() for join in joins}
    for name, sheet in guesses.sheets.items():
        others = (other for other in fits[name] if other not in guesses.sheets.values())
        # A joined sheet adds to the table, and competes only if it repeats one of its figures.
        if rivals := [s for s in others if s.label not in joined or _overlap(name, sheet, s)]:
            guesses.rivals[name] = [s.label for s in (sheet, *rivals)]
    guesses.areas_are_sites = not bundle.problems and _lacks_sites(bundle)
    if not guesses.info.people_per_unit and options.demand_in != "units" and _in_people(guesses):
        guesses.info, guesses.by_person = guesses.info.replace(people_per_unit=1), True
    return guesses


def _lengths_and_times(
    fitting: list[RawSheet],
    sheets: list[RawSheet],
    unnamed: Collection[RawSheet],
    options: ReadingOptions,
) -> dict[str, list[RawSheet]]:
    """The sheets that fit the distances, with those of times apart if they complete the others."""
    named = [s for s in sheets if "distances" in map(matching.table_named, s.names)]
    routes = [s for s in (*named, *sheets_like("distances", unnamed)) if len(s.cells) > 1]
    times = [sheet for sheet in routes if gives_times(sheet)]
    lengths = [s for s in fitting if s not in times] or [s for s in routes if s not in times]
    answered = [sheet for sheet in sheets if sheet.label == options.sources.get(TIMES)]
    # An answer that chose between the lengths and the times still means only that sheet.
    between = fitting[:1] != lengths[:1] or len(routes) - len(times) < 2
    chose = "distances" in options.sources and between
    whole = lengths and "hours" in _headers("distances", lengths[0])
    if not answered and (chose or whole or not lengths or options.sources.get(TIMES) == SKIP):
        return {TIMES: []}
    return {"distances": lengths, TIMES: answered or times}


def _headers(table: str, sheet: RawSheet | None) -> dict[str, list[str]]:
    return header_candidates(TABLES[table], sheet.body()) if sheet else {}


def _overlap(table: str, one: RawSheet, other: RawSheet) -> bool:
    """Whether two sheets both give a demand, a cost or a capacity."""
    both = _headers(table, one).keys() & _headers(table, other).keys()
    return not both.isdisjoint(("demand", "fixed_cost", "unit_cost", "capacity"))


def _in_people(guesses: Guesses) -> bool:
    """Whether both the items' sizes and the demand count people."""
    if "people_per_item" not in _headers("items", guesses.sheets.get("items")):
        return False
    needs = (_headers(table, guesses.sheets.get(table)) for table in ("scenarios", "areas"))
    demand = (qualifiers(header, "units") for found in needs for header in found.get("demand", ()))
    return any(parsed.counts_people for parsed in demand)


def _lacks_sites(bundle: Bundle) -> bool:
    """Whether the files have areas but no sheet that could list sites, whatever its name."""
    sheets = [s for s in bundle.sheets.values() if s.cells.index[-1] > s.header_row or s.separator]
    areas = sheets_named("areas", sheets) or sheets_like("areas", sheets)
    others = {s for name in TABLES if name not in REQUIRED for s in sheets_named(name, sheets)}
    # A map of boundaries is no list of sites, and nor is a census at another level.
    lists = (sheet for sheet in sheets if sheet.cells.shape[1] > 1 and not sheet.shapes)
    rest = set(lists) - {*areas, *others}
    one = len(areas) == 1 or all(
        {*_headers("areas", s)} & {"population", "demand"} == {"population"} for s in areas
    )
    sites = sheets_named("facilities", sheets) or sheets_like("facilities", sheets)
    return bool(areas) and one and not (rest or sites or bundle.unopened)


def _find_item_sheets(
    sheets: list[RawSheet], sites: Collection[str], info: CaseInfo, options: ReadingOptions
) -> tuple[dict[str, RawSheet], list[RawSheet]]:
    """The sheets of "items" and "inventory", and the latter's rivals. `sites` are folded names."""
    found, known = {}, {"facilities": sites, "items": {fold(one.item) for one in info.contents}}
    sheets = [sheet for sheet in sheets if not matching.is_unfilled(ITEMS, sheet)]
    for sheet in sheets_named("items", sheets) or filter(_lists_items, sheets):
        found["items"], columns = sheet, guess_columns(ITEMS, sheet.body(), {})[0]
        known["items"] = set(map(fold, sheet.body().get(columns.get("item"), ())))
        break
    named = [s for s in sheets if s.label == options.sources.get("inventory")]
    named, fitting = named or sheets_named("inventory", sheets), []
    for sheet in (s for s in named or sheets if s is not found.get("items")):
        columns, matrix = guess_columns(INVENTORY, rows := sheet.body(), known)
        if matrix:
            fits = "item" in columns or any(matching.is_among(h, known["items"]) for h in rows)
        else:
            held_at = set(map(fold, rows.get(columns.get("facility"), ())))
            fits = {"item", "quantity"} <= set(columns) and not held_at.isdisjoint(sites)
        if fits or (named and matching.is_by_item(sheet, known)):
            fitting.append(sheet)
    if fitting:
        # A workbook's other sheets may be other months, or other sites.
        twins = [sheet for sheet in fitting if sheet.book and sheet.book == fitting[0].book]
        return {**found, "inventory": fitting[0]}, twins
    # Without sizes or an inventory, a list of items is only somebody's notes.
    sized = {"count", "people_per_item"} & set(_headers("items", found.get("items")))
    return found if sized else {}, []


def _lists_items(sheet: RawSheet) -> bool:
    columns = unique_matches(ITEMS, sheet.body())
    # Beside a site's name, a "count" is what it holds.
    placed = "facility" in _headers("inventory", sheet)
    return "people_per_item" in columns or ({"item", "count"} <= set(columns) and not placed)


def _fill_by_elimination(table: Table, rows: pd.DataFrame, columns: dict[str, str]) -> None:
    """Assign a still unmatched column to the only header that is left for it."""

    def left() -> list[str]:
        unknown = (h for h in rows if header_key(h) not in known_headers(ITEM_TABLES))
        return [header for header in unknown if header not in columns.values()]

    first, second = table.keys
    value = matching.value_column(table)
    figures = [h for h in left() if is_numeric(rows[h])]
    if first == "scenario" and first not in columns and second in columns:
        apart = [h for h in left() if not rows.duplicated([h, columns[second]]).any()]
        if apart := sorted(apart, key=lambda header: (rows[header].nunique(), header in figures)):
            columns[first] = apart[0]
    figures = [header for header in figures if header in left()]
    if len(figures) == 1 and not {value, "hours"} & {*columns, *header_candidates(table, rows)}:
        columns[value] = figures[0]
