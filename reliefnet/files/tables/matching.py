"""Schema matching: infer which input table a user's sheet is, and how its columns map to ours."""

import re
from collections.abc import Collection, Iterable

import pandas as pd

from reliefnet.case.schema.columns import MEASURES, NAMED_IN, REQUIRED, TABLES, Table
from reliefnet.case.schema.headers import candidates, header_key, match_columns, table_keys
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import fold, tidy, unbracketed, words
from reliefnet.files.formats.options import SKIP, ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.columns import distinct, is_numeric, unique_matches
from reliefnet.files.tables.items import inventory_columns
from reliefnet.files.tables.recipe import Headers, Join, KnownNames, Recipe, Source

OF_A_SCENARIO = ("probability", "event", "frequency", "variant", "hazard")
# Columns that only one table has, the most telling first.
_DISTINCTIVE = {
    "damage": {"lost", "scenario", "facility"},
    "scenarios": {"scenario"},
    "distances": set(MEASURES),
    "facilities": {"fixed_cost", "unit_cost", "capacity"},
    "areas": {"demand", "population"},
}


def table_named(name: str) -> str | None:
    """The table that a file's or sheet's name stands for."""
    name_words = words(name)
    # As in hours, durations and "drive time (min)", but not m or days.
    parsed = qualifiers(" ".join(name_words), "km")
    units = set(parsed.of("length", "time")) & {"km", "miles", "hours", "minutes", "seconds"}
    if (units or parsed.of("timing")) and not parsed.unrecognised and len(name) > 1:
        return "distances"
    # As in routes_km.
    if len(name_words) > 1 and qualifiers(name_words[-1], "km").of("length", "time"):
        rest = "".join(word for word in name_words[:-1] if word not in ("in", "en"))
        if rest in table_keys(TABLES["distances"]):
            return "distances"
    return next((t.name for t in TABLES.values() if header_key(name) in table_keys(t)), None)


def sheets_named(table: str, sheets: Iterable[RawSheet]) -> list[RawSheet]:
    """The sheets that carry a table's own name, or else one of its synonyms."""
    named = [s for s in sheets if next(filter(None, map(table_named, s.names)), None) == table]
    return [s for s in named if table in (name.strip().lower() for name in s.names)] or named


def sheets_like(table: str, sheets: Iterable[RawSheet]) -> list[RawSheet]:
    """The sheets that are named after no table, but look like this one."""
    unnamed = (sheet for sheet in sheets if not any(map(table_named, sheet.names)))
    return [sheet for sheet in unnamed if _table_by_headers(sheet) == table]


def is_unfilled(table: Table, sheet: RawSheet) -> bool:
    """Whether this is a workbook's sheet for an optional table, left as the template has it."""
    optional = table.name not in REQUIRED and sheet.separator is None
    return optional and bool(sheet.cells.index[-1] <= sheet.header_row)


def unskipped(sheet: RawSheet, header_row: int, options: ReadingOptions) -> pd.DataFrame:
    """The sheet's data, without the columns that the reading options skip."""
    rows = sheet.body(header_row)
    return rows.drop(columns=[header for header in rows if options.for_column(header) == SKIP])


def guess_recipe(table: Table, sheet: RawSheet, known: KnownNames) -> Recipe:
    columns, matrix = guess_columns(table, sheet.body(), known)
    return Recipe(Source(sheet.label, sheet.header_row, columns), matrix=matrix)


def guess_columns(table: Table, rows: pd.DataFrame, known: KnownNames) -> tuple[Headers, bool]:
    """The columns that match unambiguously, by header or content, and whether it is a matrix."""
    columns = unique_matches(table, rows)
    if table.name == "items":
        # Under an unknown header, the first text is the name.
        texts = [h for h in rows if h not in columns.values() and not is_numeric(rows[h])]
        columns = {"item": texts[0], **columns} if texts else columns
    elif table.name == "inventory":
        return inventory_columns(rows, columns, known)
    elif len(table.keys) == 2:
        # A header such as "km", "Mean" or "Demand 2019" may be the corner or a label of a matrix.
        headed = match_columns(table, rows.columns)
        value = headed.get(value_column(table), headed.get("hours", ["mean"]))
        listed = header_key(value[0]) != "mean"
        places = {name for home in NAMED_IN.values() for name in known.get(home, ())}
        wide = not listed or any(is_among(header, places) for header in rows.columns)
        if wide and _is_square(table, rows, known):
            return {}, True
        if wide and (matrix := _matrix_key(table, rows, columns, known)):
            return matrix, True
        for key in (key for key in table.keys if key in NAMED_IN and key not in columns):
            free = rows.drop(columns=list(columns.values()))
            if len(best := _columns_holding(free, known.get(NAMED_IN[key], ()))) == 1:
                columns[key] = best[0]
        if _is_reversed(rows, columns, known):
            columns["facility"], columns["area"] = columns["area"], columns["facility"]
    return columns, False


def is_by_item(sheet: RawSheet, known: KnownNames) -> bool:
    """Whether a sheet could be an inventory, rather than one figure for each site."""
    recipe = guess_recipe(TABLES["inventory"], sheet, known)
    headers = sheet.headers(sheet.header_row)
    named = any(is_among(header, known.get("items", ())) for header in headers)
    if recipe.matrix or named or "item" in recipe.source.columns:
        return True
    return len(headers) > 2 and "stock" not in match_columns(TABLES["facilities"], headers)


def guess_join(
    table: Table, main: pd.DataFrame, taken: Collection[str], sheet: RawSheet, header_row: int
) -> Join:
    """A left join of `sheet` onto `main`, on the pair of columns that share the most values."""
    rows = sheet.body(header_row)
    ours, theirs = distinct(main), distinct(rows)
    shared = {(on, key): len(ours[on] & theirs[key]) for on in ours for key in theirs}
    on, key = max(shared, key=shared.__getitem__, default=("", ""))
    matches = unique_matches(table, rows).items()
    columns = {name: header for name, header in matches if name not in (*taken, *table.keys)}
    return Join(Source(sheet.label, header_row, columns), key, on)


def value_column(table: Table) -> str:
    """The column that fills the cells when a table of pairs is laid out as a matrix."""
    return table.columns[len(table.keys)].name


def _table_by_headers(sheet: RawSheet) -> str | None:
    headers = sheet.headers(sheet.header_row)
    for table, distinctive in _DISTINCTIVE.items():
        matched = distinctive & set(match_columns(TABLES[table], headers))
        if matched == distinctive or (matched and table != "damage"):
            return table
    name_words = {word for name in sheet.names for word in words(name)}
    return next((table for table in _DISTINCTIVE if name_words & table_keys(TABLES[table])), None)


def _columns_holding(rows: pd.DataFrame, names: Collection[str]) -> list[str]:
    """The columns that hold the most of these names."""
    hits = {header: len(cells.intersection(names)) for header, cells in distinct(rows).items()}
    return [header for header, n in hits.items() if n and n == max(hits.values())]


def _is_reversed(rows: pd.DataFrame, columns: Headers, known: KnownNames) -> bool:
    """Whether the column taken for sites holds areas, and the other way round."""
    if not set(NAMED_IN) <= set(columns):
        return False
    held = distinct(rows[[columns[key] for key in NAMED_IN]])

    def fit(*keys: str) -> int:
        homes = zip(keys, NAMED_IN.values(), strict=True)
        return sum(len(held[columns[key]].intersection(known.get(home, ()))) for key, home in homes)

    return fit("area", "facility") > fit("facility", "area")


def is_among(label: str, places: Collection[str]) -> bool:
    """Whether a matrix's label names a place, with or without a unit in brackets."""
    return fold(label) in places or fold(unbracketed(label)) in places


def _is_square(table: Table, rows: pd.DataFrame, known: KnownNames) -> bool:
    """Whether this is a matrix from each place to each, as a diagonal of zeros shows."""
    if table.name != "distances" or len(rows) != len(rows.columns):
        return False
    named = all(fold(header) in known.get("areas", ()) for header in rows.columns)
    return named and all(re.fullmatch(r"[-0.,]*", tidy(c)) for c in rows.to_numpy().diagonal())


def _matrix_key(
    table: Table, rows: pd.DataFrame, matched: Headers, known: KnownNames
) -> Headers | None:
    """The row key of a matrix, if the headers are names of places."""
    first, second = table.keys

    def fit(row_key: str, across: str) -> tuple[int, str | None]:
        down, along = (known.get(NAMED_IN.get(key, ""), ()) for key in (row_key, across))
        header = next(iter(_columns_holding(rows.iloc[:, :5], down)), None)
        if row_key not in NAMED_IN and len(rows.columns):
            header = matched.get(row_key, rows.columns[0])
        across_hits = sum(is_among(header, along) for header in rows.columns)
        if header is None or (across in NAMED_IN and not across_hits):
            return 0, None
        return across_hits + len(set(map(fold, rows[header])).intersection(down)), header

    layouts = {first: fit(first, second)}
    # A long table whose demand column cannot be matched is not a matrix of scenarios.
    if first in NAMED_IN or first not in matched:
        layouts[second] = fit(second, first)
    row_key = max(layouts, key=lambda key: layouts[key][0])
    if (header := layouts[row_key][1]) is None or set(table.keys) <= set(matched):
        return None
    # A matrix has one row for each name, whereas a list repeats its names.
    names = rows[header][rows[header] != ""]
    regions = candidates(TABLES["areas"].by_name["region"], rows.columns)
    if row_key != first and first not in NAMED_IN and names.duplicated().any() and not regions:
        return None
    chance = {n: header for n, header in matched.items() if n in OF_A_SCENARIO}
    return {row_key: header, **(chance if row_key == first else {})}
