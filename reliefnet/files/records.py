"""Read past disasters (EM-DAT, DesInventar or a list) into a table of date, place and people."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import AREAS, Column, Table
from reliefnet.case.schema.headers import header_key, is_same_name
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.records import vocabulary
from reliefnet.case.schema.text import each, tidy, words
from reliefnet.case.validation.findings import Findings, Question
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats import bundle
from reliefnet.files.formats.desinventar import CENTRE, desinventar_sheet
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.load import read_files
from reliefnet.files.tables.columns import is_numeric
from reliefnet.files.tables.disasters import described, roles_in, roles_of
from reliefnet.files.tables.reader import SheetReader
from reliefnet.files.tables.recipe import Recipe, Source
from reliefnet.files.tables.rows import is_total_label
from reliefnet.messages import BadCell, BadRecords, Common, LeftOut, Message, Reading, Recorded

# Where a record counts households or houses.
HOUSEHOLD = 5
_HEADER_ROWS = 40
_CODE = re.compile(r"code|^level\d$")
_UNIT_NAME = re.compile(r"adm(\d)_name|name_(\d)")
_LEVEL = re.compile(r"^adm(?:in)?(\d)")
_HOMES = {"household", "family", "houses", "homes", "dwellings"}
_NOT_PEOPLE = {"ha", "hectares", "acres", "km", "km2", "usd", "公顷", "千公顷", "亩", "万亩"}
# A count is passed over if it has under this share of the entries of another count of people.
_SELDOM = 0.1
# A place as (kind, text) at each level, the widest first. The kind is "code", "province" or "".
Place = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class Records:
    """A file's rows: the columns of `described`, and people, country, place, lat, lon and `rough`.

    A rough position, such as an epicentre, counts only where the names say too little. `count` is
    the header that gave the people, and `counts` are all that could.
    """

    file: str
    rows: pd.DataFrame
    count: str
    counts: tuple[str, ...]
    notes: tuple[Message, ...]


def load_records(source: str | Path | Records, count: str | None = None) -> Records:
    if isinstance(source, Records):
        return source
    return read_records(*read_files([Path(source).expanduser()]).popitem(), count)


def read_records(name: str, data: bytes, count: str | None = None, ask: bool = False) -> Records:
    """Every sheet with dates and counts. Raises an `InputError` that lists all defects.

    A caller that will `ask` which column counts gets the first figure where none is known to.
    """
    found, parts, counts = Findings(), [], list[str]()
    sheets = _sheets(name, data, found)
    dated = {sheet: row for sheet in sheets if (row := _header_row(sheet))}
    if not dated and not found.problems:
        found.problem(BadRecords.NO_DATES(), name)
    for sheet, row in dated.items():
        known, others = _counts(sheet.body(row))
        counts += [*known, *others]
        fitting = (
            [h for h in sheet.body(row) if is_same_name(h, count)]
            if count
            else known + others * ask
        )
        if fitting:
            parts.append(_rows(sheet, row, count := fitting[0], found))
        else:
            found.note(Reading.UNUSED(name=sheet.label))
    if dated and not parts:
        what = BadRecords.NO_SUCH_COUNT if count else BadRecords.NO_COUNT
        found.problem(what(name=count, headers=counts or [Common.NONE()]), name)
    if problems := [p.without_option() if isinstance(p, Question) else p for p in found.problems]:
        raise InputError(problems)
    assert count is not None
    rows, counts = pd.concat(parts, ignore_index=True), list(dict.fromkeys([*counts, count]))
    return Records(name, rows, count, tuple(counts), tuple(found.notes))


def _sheets(name: str, data: bytes, found: Findings) -> list[RawSheet]:
    if cards := desinventar_sheet(name, data):
        return [cards]
    # DesInventar's "Excel" export is text with tabs.
    if bundle.suffix_of(name) == ".xls" and b"\t" in data[:500] and b"\0" not in data[:500]:
        name = f"{PurePosixPath(name).stem}.tsv"
    opened = bundle.open_files(bundle.unzipped({name: data}))
    found.problems += opened.problems
    found.notes += opened.notes
    return list(opened.sheets.values())


def _header_row(sheet: RawSheet) -> int | None:
    """The row that names a date and the most other columns, if any does."""
    scores = {}
    for row, *cells in sheet.cells.head(_HEADER_ROWS).itertuples(name=None):
        roles = roles_of([tidy(cell) for cell in cells])
        if (roles["date"] or roles["year"]) and sum(cell != "" for cell in cells) > 2:
            scores[row] = sum(map(bool, roles.values()))
    return max(scores, key=scores.__getitem__, default=None)


def _counts(rows: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The headers that are known to count people in need, the best first, and other figures."""
    roles = roles_of(list(rows.columns))
    people = [header for header in roles["people"] if not _NOT_PEOPLE & set(words(header))]
    filled = {h: (~each(tidy, rows[h]).isin(["", "0", "0.0"])).sum() for h in people}
    # Many countries never fill in DesInventar's "directly affected".
    people.sort(key=lambda h: filled[h] < _SELDOM * max(filled.values()))
    known = [*people, *roles["households"]]
    taken = {*CENTRE, *(header for headers in roles.values() for header in headers)}
    others = [h for h in rows if h not in taken and not _is_code(h) and is_numeric(rows[h])]
    # As in "Number of people affected".
    near = [h for h in others if {"affected", "displaced"} & set(words(h))]
    if not known and len(near) == 1 and _is_about_people(near[0]):
        return near, [header for header in others if header not in near]
    return known, [] if {"disno", "serial"} & set(map(header_key, rows)) and known else others


def _is_about_people(header: str) -> bool:
    return set(qualifiers(header, "people").unrecognised) <= {"affected", "displaced"}


def _is_code(header: str) -> bool:
    return bool(_CODE.search(header_key(header)))


def _rows(sheet: RawSheet, header_row: int, count: str, found: Findings) -> pd.DataFrame:
    roles, headers = roles_in(body := sheet.body(header_row)), list(body.columns)
    located = {axis: roles[axis][0] for axis in ("lat", "lon") if roles["lat"] and roles["lon"]}
    # The header's own words need no explaining, but "thousands" among them still multiplies.
    own = ", ".join(qualifiers(count, "people").of("unknown"))
    people = Column("people", "", "people", default="none", synonyms=own)
    table = Table("records", "", "", (), (people, *(AREAS.by_name[axis] for axis in located)))
    source = Source(sheet.label, header_row, {"people": count, **located})
    options = ReadingOptions(hidden_cells="keep")
    reader = SheetReader(
        table, Recipe(source), source, {sheet.label: sheet}, options, CaseInfo(), found
    )
    cells = reader.select((roles["date"] or roles["year"])[:1], "keep")
    levels = _levels(headers, roles)
    if not (set(levels.values()) - {"code"} or located or roles["units"]):  # as under "Woreda"
        free = cells.drop(columns=[*levels, *(h for some in roles.values() for h in some)])
        levels |= {str(header): "" for header, own in free.items() if not is_numeric(own)}
    labels = cells[[*headers[:1], *levels, *roles["date"], *roles["year"], *roles["hazard"]]]
    totals = np.any([each(_is_total, column) for _, column in labels.items()], axis=0)
    found.note_rows(LeftOut.TOTALS, sheet.label, cells.index[totals])
    again = cells.duplicated() & ~totals
    found.note_rows(Recorded.REPEATED, sheet.label, cells.index[again])
    cells = cells[~totals & ~again & (cells[count] != count)]
    if cells.empty:
        raise InputError(InputIssue(BadRecords.EMPTY(), sheet.label))

    rows = described(cells, sheet.label, found)
    read = reader.columns(cells).reindex(columns=["people", "lat", "lon"])
    rows[list(read)] = read.apply(pd.to_numeric, errors="coerce").astype(float)
    unread = read["people"].notna() & ~np.isfinite(rows["people"])
    found.flag(sheet.label, cells[count], unread, BadCell.NOT_A_NUMBER(example="1250"))
    found.flag(sheet.label, cells[count], rows["people"] < 0, BadCell.NEGATIVE())
    rows["people"] = rows["people"].fillna(0)
    for name, scale in reader.scales.items():
        rows[name] *= scale.factor
    if sheet.merged:  # one figure for several rows
        column = sheet.headers(header_row).index(count)
        rows["people"] /= [sheet.merged.get((row, column), 1) for row in rows.index]
    homes = pd.Series(count in roles["households"] or _is_homes(count), rows.index)
    for header in roles["unit"]:
        homes |= each(_is_homes, each(tidy, cells[header]))
    if homes.any():
        rows.loc[homes, "people"] *= HOUSEHOLD
        found.note(Recorded.HOUSEHOLDS(count=count, size=HOUSEHOLD))

    rows.loc[(rows["lat"] == 0) & (rows["lon"] == 0), ["lat", "lon"]] = np.nan
    rows["rough"] = bool(roles["group"] or roles["units"])
    if CENTRE[0] in cells:
        rows["rough"] = rows["lat"].isna()
        centres = cells[list(CENTRE)].apply(pd.to_numeric, errors="coerce")
        rows.loc[rows["rough"], ["lat", "lon"]] = centres[rows["rough"]].to_numpy(float)
    rows["country"] = each(tidy, cells[roles["country"][0]]) if roles["country"] else ""
    rows["place"] = _places(cells, levels, roles["units"])

    undated = (rows["date"] == "") & (rows["people"] > 0)
    if roles["hazard"] and "serial" in map(header_key, headers) and undated.mean() < 0.1:
        # A national database has a few slips, which the planner cannot mend.
        lost = rows.loc[undated, "people"].sum()
        found.note_rows(Recorded.UNDATED, sheet.label, rows.index[undated], people=lost)
    else:
        dates = cells[(roles["date"] or roles["year"])[0]]
        found.flag(sheet.label, dates, undated, BadRecords.BAD_DATE())
    return rows[rows["date"] != ""]


def _is_homes(text: str) -> bool:
    """As in "Affected (HH)" and "Houses flooded"."""
    known = {words(word) for word in (*vocabulary("columns")["households"], *_HOMES)}
    return any((word.removeprefix("万"),) in known for word in words(text))


def _is_total(cell: object) -> bool:
    return is_total_label(cell) and len(words(str(cell))) <= 3


def _levels(headers: list[str], roles: dict[str, list[str]]) -> dict[str, str]:
    """The kind of each column of places, from the widest to the narrowest."""
    taken = {header for some in roles.values() for header in some}
    codes = [header for header in headers if _is_code(header) and header not in taken]
    # DesInventar calls its levels as the country does: "Code Upazila" stands beside "Upazila".
    paired = [h for h in headers if f"code{header_key(h)}" in map(header_key, codes)]
    # In EM-DAT, a region is a continent.
    emdat = roles["group"] and {"subregion", "continent"} & set(map(header_key, headers))
    # As in ADM1_FR and admin2Name_es.
    depth = {
        h: m[1] for h in headers if h not in (*taken, *codes) and (m := _LEVEL.match(header_key(h)))
    }
    wide = [] if emdat else roles["province"] or [h for h in depth if depth[h] == "1"]
    narrow = roles["place"] or sorted((h for h in depth if depth[h] > "1"), key=depth.__getitem__)
    kinds = dict.fromkeys(codes, "code") | dict.fromkeys([*paired, *wide, *narrow], "")
    return kinds | dict.fromkeys(paired[:1] or wide, "province")


def _places(cells: pd.DataFrame, levels: dict[str, str], units: list[str]) -> list[Place]:
    texts = {header: each(tidy, cells[header]).tolist() for header in levels}
    if units:
        last = [*levels][-1] if levels else units[0]
        named = zip(texts.get(last, [""] * len(cells)), cells[units[0]], strict=True)
        texts[last] = [_with_units(location, tidy(listed)) for location, listed in named]
    kinds = [levels.get(header, "") for header in texts]
    rows = zip(*texts.values(), strict=True) if texts else [()] * len(cells)
    return [tuple(pair for pair in zip(kinds, row, strict=True) if pair[1]) for row in rows]


def _with_units(location: str, listed: str) -> str:
    """EM-DAT's free text, and after it what its list of administrative units adds."""
    names = [location]
    for some, level in re.findall(r"([^.(]+)\(Adm(\d)\)", listed):  # before 2023
        names.append(f"{some.strip()} {'provinces' if level == '1' else 'districts'}")
    with suppress(ValueError, TypeError, AttributeError, RecursionError):
        for unit in json.loads(listed):
            levels = {m[1] or m[2]: str(unit[k]) for k in unit if (m := _UNIT_NAME.fullmatch(k))}
            if (level := max(levels)) == "1":
                names.append(f"{levels[level]} province")
            elif levels[level] not in location:
                names.append(f"{levels[level]} district")
    return "; ".join(filter(None, names))
