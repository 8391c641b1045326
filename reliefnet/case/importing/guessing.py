"""Schema matching: inferring which sheet is which table, and which header is which column."""

from collections.abc import Collection, Iterable, Mapping

import pandas as pd

from reliefnet.case.files.sheet import Sheet
from reliefnet.case.importing.recipe import Join, Recipe, Source
from reliefnet.case.schema.columns import NAMED_IN, TABLES, Table
from reliefnet.case.schema.headers import header_key, match_columns, words
from reliefnet.case.schema.text import fold

# The folded names of the sites and areas, by table.
Known = Mapping[str, Collection[str]]

# Columns that only one table has, the most telling first.
_TELLING = {
    "damage": {"lost", "scenario", "facility"},
    "scenarios": {"scenario"},
    "distances": {"km"},
    "facilities": {"fixed_cost", "unit_cost", "capacity"},
    "areas": {"demand", "population"},
}
_SAMPLE_ROWS = 20_000
_SAMPLE_COLUMNS = 40


def table_named(name: str) -> str | None:
    """The table that a file's or sheet's name stands for."""
    return next((t.name for t in TABLES.values() if header_key(name) in _table_keys(t)), None)


def sheets_named(table: str, sheets: Iterable[Sheet]) -> list[Sheet]:
    """The sheets that carry a table's own name, or else one of its synonyms."""
    named = [s for s in sheets if next(filter(None, map(table_named, s.names)), None) == table]
    return [s for s in named if table in (name.strip().lower() for name in s.names)] or named


def sheets_like(table: str, sheets: Iterable[Sheet]) -> list[Sheet]:
    """The sheets that are named after no table, but look like this one."""
    return [s for s in sheets if not any(map(table_named, s.names)) and _resembles(s) == table]


def guess_recipe(table: Table, sheet: Sheet, known: Known, header_row: int | None = None) -> Recipe:
    """A recipe with the columns that match unambiguously, by header or (for names) by content."""
    header_row = header_row or sheet.header_row
    rows = sheet.body(header_row)
    columns = _told(table, rows.columns)
    if len(table.keys) == 2:
        value = value_column(table)
        if value not in columns and (matrix := _matrix_key(table, rows, columns, known)):
            return Recipe(Source(sheet.label, header_row, matrix), matrix=True)
        for key in (key for key in table.keys if key in NAMED_IN and key not in columns):
            free = rows.drop(columns=list(columns.values()))
            if header := _naming(free, known.get(NAMED_IN[key], ()), exactly=True):
                columns[key] = header
    return Recipe(Source(sheet.label, header_row, columns))


def guess_join(
    table: Table, main: pd.DataFrame, taken: Collection[str], sheet: Sheet, header_row: int
) -> Join:
    """A left join of `sheet` onto `main`, on the pair of columns that share the most values."""
    rows = sheet.body(header_row)
    ours, theirs = _distinct(main), _distinct(rows)
    on, key = max(
        ((on, key) for on in ours for key in theirs),
        key=lambda pair: len(ours[pair[0]] & theirs[pair[1]]),
        default=("", ""),
    )
    told = _told(table, rows.columns).items()
    columns = {name: header for name, header in told if name not in (*taken, *table.keys)}
    return Join(Source(sheet.label, header_row, columns), key, on)


def value_column(table: Table) -> str:
    """The column that fills the cells when a table of pairs is laid out as a matrix."""
    return table.columns[len(table.keys)].name


def _table_keys(table: Table) -> set[str]:
    return {header_key(name) for name in (table.name, *table.synonyms.split(", ")) if name}


def _told(table: Table, headers: Iterable[str]) -> dict[str, str]:
    return {
        name: found[0] for name, found in match_columns(table, headers).items() if len(found) == 1
    }


def _resembles(sheet: Sheet) -> str | None:
    headers = sheet.headers(sheet.header_row)
    for table, telling in _TELLING.items():
        matched = telling & set(match_columns(TABLES[table], headers))
        if matched == telling or (matched and table != "damage"):
            return table
    said = {word for name in sheet.names for word in words(name)}
    return next((table for table in _TELLING if said & _table_keys(TABLES[table])), None)


def _distinct(rows: pd.DataFrame) -> dict[str, set[str]]:
    sample = rows.iloc[:_SAMPLE_ROWS, :_SAMPLE_COLUMNS]
    return {str(h): set(map(fold, cells.unique())) - {""} for h, cells in sample.items()}


def _naming(rows: pd.DataFrame, names: Collection[str], exactly: bool = False) -> str | None:
    """The column that holds the most of these names; with `exactly`, only if it alone does."""
    hits = {header: len(cells.intersection(names)) for header, cells in _distinct(rows).items()}
    best = [header for header, n in hits.items() if n and n == max(hits.values())]
    return best[0] if len(best) == 1 or (best and not exactly) else None


def _matrix_key(
    table: Table, rows: pd.DataFrame, told: dict[str, str], known: Known
) -> dict[str, str] | None:
    """The row key of a matrix, if the headers are names of places."""
    headers = {fold(header) for header in rows.columns}
    first, second = table.keys

    def fit(row_key: str, across: str) -> tuple[int, str | None]:
        down, along = (known.get(NAMED_IN.get(key, ""), ()) for key in (row_key, across))
        header = _naming(rows.iloc[:, :5], down) if row_key in NAMED_IN else None
        if row_key not in NAMED_IN and len(rows.columns):
            header = told.get(row_key, rows.columns[0])
        across_hits = len(headers.intersection(along))
        if header is None or (across in NAMED_IN and not across_hits):
            return 0, None
        return across_hits + len(set(map(fold, rows[header])).intersection(down)), header

    layouts = {first: fit(first, second)}
    # A long table whose demand column cannot be told is not a matrix of scenarios.
    if first in NAMED_IN or first not in told:
        layouts[second] = fit(second, first)
    row_key = max(layouts, key=lambda key: layouts[key][0])
    if (header := layouts[row_key][1]) is None or set(table.keys) <= set(told):
        return None
    chance: dict[str, str] = {name: told[name] for name in ("probability", "event") if name in told}
    return {row_key: header, **(chance if row_key == first else {})}
