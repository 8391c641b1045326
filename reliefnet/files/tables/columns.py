"""Match a sheet's headers to a table's columns, using the cells as well as the header text."""

import re

import pandas as pd

from reliefnet.case.schema.columns import ADDED, MODES, Table
from reliefnet.case.schema.headers import header_key, is_same_name, match_columns
from reliefnet.case.schema.text import bracketed, fold, tidy
from reliefnet.files.tables.numbers.notations import holds_positions
from reliefnet.files.tables.routes import mode_of, no_route

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 20_000, 40
_FIGURE_ROWS = 50
_FIGURE = re.compile(r"(?:[A-Z]{0,3}[$€£¥₹]|[NSEW] ?(?=\d+[°.,])|[北南东西][纬经])? ?[-+−]?[.,]?\d")
# A date, a range such as opening hours, or "1 in 10".
_NO_FIGURE = re.compile(r"[\d:h]+ ?(?:[-–/]|to|in) ?\d")
_ADMIN_NAME = re.compile(
    r"adm(?:in)?(\d)(?:name|(?:name)?(?:en|fr|es|pt|ar|ru|zh|vi|id))|name([1-4])"
)
_DEGREES = re.compile(r"-?\d{1,3}[.,]\d{3,}")
_STATUSES = {
    "open": "open ouvert ouverte abierto abierta 开放 启用 在用",
    "closed": "closed fermé fermée cerrado cerrada 关闭 停用",
    "candidate": "candidate candidat candidato candidata 候选 备选",
}
STATUS_WORDS = {header_key(w): status for status, texts in _STATUSES.items() for w in texts.split()}


def is_numeric(cells: pd.Series) -> bool:
    """Whether most of a column's first filled cells are numbers, in any spelling."""
    filled = [tidy(cell) for cell in cells[cells.to_numpy() != ""].head(_FIGURE_ROWS)]
    return 2 * sum(bool(_FIGURE.match(text)) for text in filled) >= len(filled) > 0


def distinct(rows: pd.DataFrame) -> dict[str, set[str]]:
    """The distinct folded values of each column, from a bounded sample of the sheet."""
    sample = rows.iloc[:_SAMPLE_ROWS, :_SAMPLE_COLUMNS]
    return {str(h): set(map(fold, cells.unique())) - {""} for h, cells in sample.items()}


def header_candidates(table: Table, rows: pd.DataFrame) -> dict[str, list[str]]:
    """The candidates for each of a table's columns."""
    headers, rows = rows.columns, rows.iloc[:_SAMPLE_ROWS, : 2 * _SAMPLE_COLUMNS]
    figures = {str(header) for header, cells in rows.items() if is_numeric(cells)}
    found = match_columns(table, headers, figures)
    # "Area" over 412.5 and 96 is a surface, and no name.
    names = [h for key in ("name", "area") for h in found.get(key, ()) if h in figures]
    if sizes := [h for h in names if not is_same_name(h, "name") and _is_measurement(rows[h])]:
        others = match_columns(table, headers.drop(sizes), figures)
        found = others if {"name", "area"} & set(others) or bracketed(sizes[0]) else found
    if table.name == "areas":
        found |= _admin_levels(list(headers), found)
    # Under the header of a newer column, older files have remarks.
    for name in set(ADDED.get(table.name, ())) & set(found):
        alone = name == "hours" and "km" not in found
        found[name] = [h for h in found[name] if alone or h not in rows or _fits(name, rows[h])]
    found = {name: headers for name, headers in found.items() if headers}
    free = [h for h in rows if not any(h in headers for headers in found.values())]
    if "lat" in table.by_name:
        found |= _coordinates(rows, found, free)
    if "status" in table.by_name and "status" not in found:
        for header in free:
            texts = {header_key(tidy(cell)) for cell in rows[header].unique()} - {""}
            if texts and texts <= set(STATUS_WORDS):
                found["status"] = [header]
    return found


def unique_matches(table: Table, rows: pd.DataFrame) -> dict[str, str]:
    """The header of each column that has exactly one candidate."""
    found = header_candidates(table, rows)
    return {name: headers[0] for name, headers in found.items() if len(headers) == 1}


def _admin_levels(headers: list[str], found: dict[str, list[str]]) -> dict[str, list[str]]:
    """The name and region among headers such as HDX's ADM2_EN: the lowest level, and the first."""
    matches = ((header, _ADMIN_NAME.fullmatch(header_key(header))) for header in headers)
    # English first, since a table may have each name in several languages.
    ranked = sorted((not h.lower().endswith("en"), int(m[1] or m[2]), h) for h, m in matches if m)
    by_level = {level: header for _, level, header in reversed(ranked) if level}
    named = {"name": [by_level[max(by_level)]]} if by_level else {}
    if not set(found.get("name", ())) <= {header for *_, header in ranked}:
        named = {}
    if (first := by_level.get(1)) and [first] != named.get("name"):
        named["region"] = found.get("region", [first])
    elif named and found.get("region") == named["name"]:
        named["region"] = []
    return named


def _fits(name: str, cells: pd.Series) -> bool:
    if name == "mode":
        return any(mode_of(cell) in MODES for cell in cells.unique())
    filled = cells[~no_route(cells)]
    return is_numeric(filled) and not _NO_FIGURE.match(tidy(filled.iloc[0]))


def _is_measurement(cells: pd.Series) -> bool:
    """Whether numbers are measurements. Codes are whole, and consecutive or of one length."""
    texts = {tidy(cell) for cell in cells} - {""}
    if not all(text.isdecimal() for text in texts):
        return all(re.fullmatch(r"[\d., ]+", text) for text in texts)
    spread = max(map(int, texts)) - min(map(int, texts))
    return spread >= 2 * len(texts) and (len(set(map(len, texts))) > 1 or len(min(texts)) < 4)


def _coordinates(
    rows: pd.DataFrame, found: dict[str, list[str]], free: list[str]
) -> dict[str, list[str]]:
    """Headers for lat and lon: one column of pairs, or x and y columns of decimal degrees."""
    if "lat" in found and "lon" in found:
        return {}
    for header in (*found.get("lat", ()), *found.get("lon", ()), *free):
        if header in rows and holds_positions(rows[header]):
            return {"lat": [header], "lon": [header]}
    axes: dict[str, list[str]] = {}
    for name, axis in (("lat", "y"), ("lon", "x")):
        pattern = f"(point|coord[a-z]*)?{axis}(coord[a-z]*)?"
        named = (header for header in free if re.fullmatch(pattern, header_key(header)))
        axes[name] = [h for h in named if any(_DEGREES.fullmatch(tidy(cell)) for cell in rows[h])]
    return axes if all(axes.values()) else {}
