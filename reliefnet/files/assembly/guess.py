"""Guess which sheet holds each table of a case, for the Data page and `load_case` alike."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import pandas as pd

from reliefnet.case.schema.columns import INVENTORY, ITEM_TABLES, ITEMS, REQUIRED, TABLES
from reliefnet.case.schema.definitions import Table
from reliefnet.case.schema.headers import header_key, known_headers
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import fold
from reliefnet.files.assembly import linking
from reliefnet.files.formats.bundle import Bundle
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.columns import header_candidates, is_numeric, unique_matches
from reliefnet.files.tables.matching import (
    KnownNames,
    guess_recipe,
    is_among,
    is_by_item,
    is_unfilled,
    sheets_like,
    sheets_named,
    unskipped,
    value_column,
)
from reliefnet.files.tables.recipe import EACH_AREA, Join, Recipe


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

    def choose(self, table: Table, known: KnownNames) -> Recipe | None:
        """The `Chooser` that accepts every guess."""
        if table.name == "facilities" and self.areas_are_sites:
            return EACH_AREA
        sheet = self.sheets.get(table.name)
        return self.recipe(table, sheet, known, sheet.header_row) if sheet else None

    def recipe(self, table: Table, sheet: RawSheet, known: KnownNames, header_row: int) -> Recipe:
        """`guess_recipe`, with the planner's answers and what the other sheets reveal."""
        rows = unskipped(sheet, header_row, self.options)
        recipe = guess_recipe(table, sheet, known, header_row, rows)
        columns, joins = dict(recipe.source.columns), tuple[Join, ...]()
        if len(table.keys) == 2 and not recipe.matrix and table.name not in ITEM_TABLES:
            _fill_by_elimination(table, rows, columns)
        if self.sheets.get(table.name) is sheet and header_row == sheet.header_row:
            if (name := self.names.get(table.name)) in rows:
                columns = {**{n: h for n, h in columns.items() if h != name}, "name": str(name)}
            joins = tuple(self.joins.get(table.name, ()))
        for name in table.by_name:
            if (header := self.options.sources.get(f"{table.name}.{name}")) in rows:
                columns[name] = str(header)
        return replace(recipe, source=replace(recipe.source, columns=columns), joins=joins)


def guess_case(
    bundle: Bundle, title: str, options: ReadingOptions, named_only: bool = False
) -> Guesses:
    """Match sheets to tables by name, then by headers, then by the values that they share.

    With `named_only`, sheets that are not named after a table are left unused.
    """
    guesses, chosen = (
        Guesses(bundle.info or CaseInfo(title=title), options),
        dict[str, linking.SheetProfile](),
    )
    # Sorted, so that the order of uploads or of a zip decides no tie.
    free = {sheet: linking.SheetProfile(sheet) for _, sheet in sorted(bundle.sheets.items())}
    fits = {name: _fitting(name, free, options, named_only) for name in TABLES}
    for name, fitting in fits.items():
        if fitting and not is_unfilled(TABLES[name], fitting[0]) and fitting[0] in free:
            chosen[name] = free.pop(fitting[0])
    free = {sheet: p for sheet, p in free.items() if len(p.rows) and not named_only}
    _link(guesses.names, chosen, free)

    named = [chosen.pop(name) for name in ITEM_TABLES if name in chosen]
    home = next((name for name in REQUIRED[::-1] if name in guesses.names), None)
    sites = chosen[home].values[guesses.names[home]] if home else set()
    spare = [*named, *free.values()]
    by_item = find_item_sheets([p.sheet for p in spare], sites, guesses.info)
    guesses.sheets = {name: profile.sheet for name, profile in chosen.items()} | by_item
    spare = [p for p in spare if p.sheet not in by_item.values() and not named_only]
    guesses.joins = linking.guess_joins(
        {n: chosen[n] for n in REQUIRED if n in guesses.names}, spare
    )

    joined = {join.source.sheet for joins in guesses.joins.values() for join in joins}
    for name, sheet in guesses.sheets.items():
        others = (other for other in fits[name] if other not in guesses.sheets.values())
        # A joined sheet adds to the table, and competes only if it repeats one of its figures.
        if rivals := [s for s in others if s.label not in joined or _overlap(name, sheet, s)]:
            guesses.rivals[name] = [s.label for s in (sheet, *rivals)]
    guesses.areas_are_sites = not bundle.problems and lacks_sites(bundle)
    if not guesses.info.people_per_unit and options.demand_in != "units" and _in_people(guesses):
        guesses.info, guesses.by_person = guesses.info.replace(people_per_unit=1), True
    return guesses


def _fitting(
    table: str, sheets: Collection[RawSheet], options: ReadingOptions, named_only: bool
) -> list[RawSheet]:
    """The sheets that could be a table, by the planner's answer, their name or their headers."""
    answered = [sheet for sheet in sheets if sheet.label == options.sources.get(table)]
    return (
        answered or sheets_named(table, sheets) or sheets_like(table, () if named_only else sheets)
    )


def _link(
    names: dict[str, str],
    chosen: dict[str, linking.SheetProfile],
    free: dict[RawSheet, linking.SheetProfile],
) -> None:
    """Move to `chosen` the `free` sheets that shared values identify, and fill in `names`."""
    lists = [p for p in (*free.values(), *(chosen[n] for n in REQUIRED if n in chosen)) if p.keys]
    if "distances" not in chosen and (
        found := next(linking.pair_tables(free.values(), lists), None)
    ):
        chosen["distances"] = free.pop(found.sheet)
    # Scenarios tell the areas from the sites. Without them, routes start from the sites.
    order = REQUIRED if "scenarios" in chosen and "facilities" not in chosen else REQUIRED[::-1]
    for name in sorted(order, key=lambda name: name not in chosen):
        options = [chosen[name]] if name in chosen else list(free.values())
        if place := linking.best_place_list(name, options, chosen, names, list(free.values())):
            chosen[name], names[name] = place
            free.pop(place[0].sheet, None)
    if "scenarios" not in chosen and "areas" in names:
        areas = chosen["areas"].values[names["areas"]]
        if found := next(
            (p for p in free.values() if linking.looks_like_scenarios(p, areas, chosen)), None
        ):
            chosen["scenarios"] = free.pop(found.sheet)


def _headers(table: str, sheet: RawSheet | None) -> dict[str, list[str]]:
    return header_candidates(TABLES[table], sheet.body(sheet.header_row)) if sheet else {}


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


def lacks_sites(bundle: Bundle) -> bool:
    """Whether the files have areas but no sheet that could list sites, whatever its name."""
    sheets = [s for s in bundle.sheets.values() if s.cells.index[-1] > s.header_row or s.separator]
    areas = sheets_named("areas", sheets) or sheets_like("areas", sheets)
    others = {s for name in TABLES if name not in REQUIRED for s in sheets_named(name, sheets)}
    rest = [s for s in sheets if s not in (*areas, *others) and s.cells.shape[1] > 1]
    sites = sheets_named("facilities", sheets) or sheets_like("facilities", sheets)
    return len(areas) == 1 and not (rest or sites or bundle.unopened)


def find_item_sheets(
    sheets: list[RawSheet], sites: Collection[str], info: CaseInfo
) -> dict[str, RawSheet]:
    """Find the sheets of "items" and "inventory", if any. `sites` are folded site names."""
    found, known = {}, {"facilities": sites, "items": {fold(one.item) for one in info.contents}}
    sheets = [sheet for sheet in sheets if not is_unfilled(ITEMS, sheet)]
    for sheet in sheets_named("items", sheets) or filter(_lists_items, sheets):
        found["items"], columns = sheet, guess_recipe(ITEMS, sheet, {}).source.columns
        known["items"] = set(map(fold, sheet.body(sheet.header_row).get(columns.get("item"), ())))
        break
    named = sheets_named("inventory", sheets)
    for sheet in (s for s in named or sheets if s is not found.get("items")):
        recipe, rows = guess_recipe(INVENTORY, sheet, known), sheet.body(sheet.header_row)
        columns = recipe.source.columns
        if recipe.matrix:
            fits = "item" in columns or any(is_among(header, known["items"]) for header in rows)
        else:
            held_at = set(map(fold, rows.get(columns.get("facility"), ())))
            fits = len(columns) == len(INVENTORY.columns) and not held_at.isdisjoint(sites)
        if fits or (named and is_by_item(sheet, known)):
            return {**found, "inventory": sheet}
    # Without sizes or an inventory, a list of items is only somebody's notes.
    return (
        found if {"count", "people_per_item"} & set(_headers("items", found.get("items"))) else {}
    )


def _lists_items(sheet: RawSheet) -> bool:
    columns = unique_matches(ITEMS, sheet.body(sheet.header_row))
    if "people_per_item" in columns:
        return True
    # Beside a site's name, a "count" is what it holds.
    placed = "facility" in header_candidates(INVENTORY, sheet.body(sheet.header_row))
    return {"item", "count"} <= set(columns) and not placed


def _fill_by_elimination(table: Table, rows: pd.DataFrame, columns: dict[str, str]) -> None:
    """Assign a still unmatched column to the only header that is left for it."""

    def left() -> list[str]:
        unknown = (h for h in rows if header_key(h) not in known_headers(ITEM_TABLES))
        return [header for header in unknown if header not in columns.values()]

    first, second = table.keys
    value = value_column(table)
    figures = [h for h in left() if is_numeric(rows[h])]
    if first == "scenario" and first not in columns and second in columns:
        apart = [h for h in left() if not rows.duplicated([h, columns[second]]).any()]
        if apart := sorted(apart, key=lambda header: (rows[header].nunique(), header in figures)):
            columns[first] = apart[0]
    figures = [header for header in figures if header in left()]
    if value not in columns and len(figures) == 1 and value not in header_candidates(table, rows):
        columns[value] = figures[0]
