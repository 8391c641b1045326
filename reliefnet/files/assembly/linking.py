"""Guessing a whole case from files in any layout, for the planner to confirm on the Data page.

Columns that share values across files are the names that join them (inclusion dependencies).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import pandas as pd

from reliefnet.case.schema.columns import ITEM_TABLES, NAMED_IN, REQUIRED, TABLES, Table
from reliefnet.case.schema.headers import header_key, known_headers
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import each, fold
from reliefnet.files.assembly.item_sheets import find_item_sheets
from reliefnet.files.formats.sheet import Sheet
from reliefnet.files.tables.contents import distinct, is_figures, matches, told
from reliefnet.files.tables.guessing import (
    Known,
    guess_join,
    guess_recipe,
    is_unfilled,
    sheets_like,
    sheets_named,
    value_column,
)
from reliefnet.files.tables.recipe import Join, Recipe

# The tables that refer to each list of places, and the column in which they do.
_REFERRING = {
    "areas": ("area", "scenarios", "distances"),
    "facilities": ("facility", "distances", "damage"),
}


@dataclass(frozen=True, eq=False)
class _Profile:
    """A sheet's columns as sets of values."""

    sheet: Sheet

    @cached_property
    def rows(self) -> pd.DataFrame:
        rows = self.sheet.body(self.sheet.header_row)
        return rows[~rows.iloc[:, :1].map(str).sum(axis=1).astype(str).str.startswith("#")]

    @cached_property
    def values(self) -> dict[str, set[str]]:
        """The columns that could hold names or codes. The header of a matrix is one too."""
        values = {
            header: cells
            for header, cells in distinct(self.rows).items()
            if cells and not (is_figures(self.rows[header]) and self._is_amount(header, cells))
        }
        return {**values, "": set(map(fold, self.rows.columns))}

    def _is_amount(self, header: str, cells: set[str]) -> bool:
        measured = any(found == [header] for found in self._numbers)
        return measured or any(
            cell.replace("-", "").replace(".", "", 1).isdigit() and "." in cell for cell in cells
        )

    @cached_property
    def _numbers(self) -> list[list[str]]:
        found = ((t, matches(t, self.rows)) for t in TABLES.values() if t.name not in ITEM_TABLES)
        return [
            headers for t, own in found for name, headers in own.items() if t.by_name[name].numeric
        ]

    @cached_property
    def keys(self) -> list[str]:
        """The columns whose rows nearly all differ. A total or a namesake may spoil a few."""
        return [h for h, cells in self.values.items() if h and len(cells) >= 0.9 * len(self.rows)]

    def link(self, names: set[str], among: Iterable[str] | None = None) -> tuple[float, str]:
        """The Jaccard similarity of `names` to the column most like them, and that column."""
        best = (0.0, "")
        for header in self.values if among is None else among:
            cells = self.values.get(header, set())
            common = len(cells & names)
            if common and 2 * common >= min(len(cells), len(names)):
                best = max(best, (common / len(cells | names), header), key=lambda b: b[0])
        return best


@dataclass
class Guesses:
    """Each table's sheet, the column that names the places, and the sheets to join to them."""

    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    joins: dict[str, list[Join]] = field(default_factory=dict)

    def recipe(self, table: Table, sheet: Sheet, known: Known, header_row: int) -> Recipe:
        """`guess_recipe`, with what the other files add to it."""
        recipe = guess_recipe(table, sheet, known, header_row)
        columns, rows = dict(recipe.source.columns), sheet.body(header_row)
        if len(table.keys) == 2 and not recipe.matrix and table.name not in ITEM_TABLES:
            _complete(table, rows, columns)
        if self.sheets.get(table.name) is not sheet or header_row != sheet.header_row:
            return replace(recipe, source=replace(recipe.source, columns=columns))
        if name := self.names.get(table.name):
            columns = {**{n: h for n, h in columns.items() if h != name}, "name": name}
        joins = tuple(self.joins.get(table.name, ()))
        return replace(recipe, source=replace(recipe.source, columns=columns), joins=joins)


def guess_case(sheets: Iterable[Sheet]) -> Guesses:
    """Names of files and headers come first, and shared values settle the rest."""
    sheets, chosen = list(sheets), dict[str, _Profile]()
    free = {sheet: _Profile(sheet) for sheet in sheets}
    for table in TABLES.values():
        fitting = sheets_named(table.name, sheets) or sheets_like(table.name, sheets)
        if fitting and not is_unfilled(table, fitting[0]):
            chosen[table.name] = free.pop(fitting[0])
    free = {sheet: profile for sheet, profile in free.items() if len(profile.rows)}
    lists = [p for p in (*free.values(), *(chosen[n] for n in REQUIRED if n in chosen)) if p.keys]
    if "distances" not in chosen and (found := next(_of_pairs(free.values(), lists), None)):
        chosen["distances"] = free.pop(found.sheet)

    guesses = Guesses()
    # Scenarios tell the areas from the sites. Without them, routes start from the sites.
    order = REQUIRED if "scenarios" in chosen and "facilities" not in chosen else REQUIRED[::-1]
    for name in sorted(order, key=lambda name: name not in chosen):
        options = [chosen[name]] if name in chosen else list(free.values())
        if place := _best_list(name, options, chosen, guesses.names, list(free.values())):
            chosen[name], guesses.names[name] = place
            free.pop(place[0].sheet, None)
    if "scenarios" not in chosen and "areas" in guesses.names:
        areas = chosen["areas"].values[guesses.names["areas"]]
        if found := next((p for p in free.values() if _is_history(p, areas, chosen)), None):
            chosen["scenarios"] = free.pop(found.sheet)
    named = {name: chosen.pop(name) for name in ITEM_TABLES if name in chosen}
    free = {**{profile.sheet: profile for profile in named.values()}, **free}
    home = next((name for name in REQUIRED[::-1] if name in guesses.names), None)
    sites = chosen[home].values[guesses.names[home]] if home else set()
    by_item = find_item_sheets(list(free), sites)
    guesses.sheets = {name: profile.sheet for name, profile in chosen.items()} | by_item
    _add_joins(guesses, chosen, [p for sheet, p in free.items() if sheet not in by_item.values()])
    return guesses


def _of_pairs(sheets: Iterable[_Profile], lists: list[_Profile]) -> Iterator[_Profile]:
    """The sheets in which one column names the rows of one list, and another those of another."""
    for profile in sheets:
        ends = {
            (other.sheet.label, header)
            for other in lists
            for key in other.keys
            for score, header in [profile.link(other.values[key])]
            if other is not profile and score >= 0.5
        }
        repeated = not profile.keys or "" in {header for _, header in ends}
        if repeated and any(a[0] != b[0] and a[1] != b[1] for a, b in combinations(ends, 2)):
            yield profile


def _best_list(
    name: str,
    options: list[_Profile],
    chosen: dict[str, _Profile],
    names: dict[str, str],
    free: list[_Profile],
) -> tuple[_Profile, str] | None:
    """The sheet and column whose values the other tables use for these places."""
    key, *tables = _REFERRING[name]
    rival = next(home for home in NAMED_IN.values() if home != name)
    referring = []
    for table in (table for table in tables if table in chosen):
        profile, among = chosen[table], list(chosen[table].values)
        if table == "distances" and rival in names:
            among.remove(profile.link(chosen[rival].values[names[rival]])[1] or among[-1])
        elif header := told(TABLES[table], profile.rows).get(key):
            among = [header, ""]
        elif table == "distances":
            # Of two columns of names, the first is where routes start.
            linked = [h for h in among if any(p.link(profile.values[h], p.keys)[0] for p in free)]
            among = linked[: max(1, len(linked) // 2)] if name == "facilities" else linked
        referring.append((profile, among))

    def score(option: tuple[_Profile, str]) -> tuple[float, bool, float]:
        profile, header = option
        cells, own = profile.values[header], told(TABLES[name], profile.rows)
        used = sum(other.link(cells, among)[0] for other, among in referring)
        joined = sum(other.link(cells)[0] for other in free if other is not profile)
        return round(used, 1), own.get("name") == header, joined + len(own) / 100

    def named(profile: _Profile) -> list[str]:
        header = told(TABLES[name], profile.rows).get("name")
        return [header] if header in profile.values else []

    pairs = [(p, header) for p in options for header in dict.fromkeys([*named(p), *p.keys])]
    best = max(pairs, key=score, default=None)
    return best if best and (name in chosen or score(best)[0]) else None


def _is_history(profile: _Profile, areas: set[str], chosen: dict[str, _Profile]) -> bool:
    """Whether a sheet has several figures for each area, where the areas have no demand."""
    if matches(TABLES["areas"], chosen["areas"].rows).get("demand"):
        return False
    score, header = profile.link(areas)
    return score > 0 and (not header or header not in profile.keys)


def _complete(table: Table, rows: pd.DataFrame, columns: dict[str, str]) -> None:
    """Fill in a column that only one header is left for."""

    def left() -> list[str]:
        return [
            h
            for h in rows
            if h not in columns.values() and header_key(h) not in known_headers(ITEM_TABLES)
        ]

    first, second = table.keys
    value = value_column(table)
    figures = [h for h in left() if is_figures(rows[h])]
    if first == "scenario" and first not in columns and second in columns:
        apart = [h for h in left() if not rows.duplicated([h, columns[second]]).any()]
        if apart := sorted(apart, key=lambda header: (rows[header].nunique(), header in figures)):
            columns[first] = apart[0]
    figures = [header for header in figures if header in left()]
    if value not in columns and len(figures) == 1 and value not in matches(table, rows):
        columns[value] = figures[0]


def _add_joins(guesses: Guesses, chosen: dict[str, _Profile], free: list[_Profile]) -> None:
    """Join each other sheet to the places that it shares most values with, if it adds columns."""
    mains = {name: chosen[name] for name in REQUIRED if name in guesses.names}
    for profile in free:
        fit = {
            n: max((profile.link(p.values[k]) for k in p.keys), default=(0, ""))
            for n, p in mains.items()
        }
        name = max(fit, key=lambda name: fit[name][0], default=None)
        if name is None or not fit[name][0] or not fit[name][1]:
            continue
        table, main, joins = TABLES[name], mains[name], guesses.joins.setdefault(name, [])
        taken = {*matches(table, main.rows), *(n for join in joins for n in join.source.columns)}
        join = guess_join(table, main.rows, taken, profile.sheet, profile.sheet.header_row)
        columns, rows = join.source.columns, profile.rows
        repeated = each(fold, rows[join.key]).duplicated().any()
        figures = [h for h in rows if h != join.key and is_figures(rows[h])]
        # A bare "Total" or "Quantity" at each site is what it holds.
        bare = len(figures) == 1 and not qualifiers(figures[0], "units").unread
        if name == "facilities" and not columns and "stock" not in taken and bare:
            columns["stock"] = figures[0]
        if columns and not repeated:
            joins.append(join)
