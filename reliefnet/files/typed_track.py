"""Read a cyclone track from a user's table of time, position and wind, converting its units."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from reliefnet.case.schema.text import tidy
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.numbers.notations import ascii_digits, degrees
from reliefnet.files.tables.stock.dates import parse_date, shows_day_first
from reliefnet.messages import BadTrack, Message

_HEADERS = {
    "time": r"^(?!.*(?:lead|tau|zone|issue)).*(?:time|date|valid|utc|fecha|hora|时间|时刻|日期)",
    "lat": r"(?<![a-z])lat|纬",
    "lon": r"(?<![a-z])(?:lon|lng)|经",
    "wind": r"^(?!.*(?:gust|radi|dir|units?$|阵|半径|风力))"
    r".*(?:wind|msw|vmax|intensity|v[ie]+nt|风速)",
}
# Knots in one of each unit.
_UNITS = {
    r"m ?/ ?s|mps|(?<![a-z])ms\b|m[ ·.]?s-1|met(?:er|re)s? per sec|米[/每]秒": ("m/s", 1.943846),
    r"km ?[/p]? ?h|kph|kilomet|(?:公里|千米)[/每]小?时": ("km/h", 0.539957),
    r"mph|miles": ("mph", 0.868976),
    r"(?<![a-z])k(?:ts?|n|nots?)(?![a-z])|nudos|节": ("kt", 1.0),
}
# A mean wind over so many minutes as a share of the 1-minute wind, as in `hazard.ibtracs`.
_MINUTES = {1: 1.0, 2: 1.0, 3: 1.0, 10: 0.88}
_PERIOD = r"(\d+|one|two|ten|十)[- _]?(?:mi?n|['′]|分钟?)"
_ZONES = {
    r"beijing|china|北京|bjt|phs?t|philippine|manila|hkt|hong kong|taipei|awst": 8.0,
    r"jst|japan|tokyo|kst|korea": 9.0,
    r"ict|vietnam|hanoi": 7.0,
    r"fjt|fiji": 12.0,
    r"aest": 10.0,
    r"india": 5.5,
    r"edt": -4.0,
    r"cdt": -5.0,
    r"utc|gmt|z|zulu|世界时": 0.0,
}
# Words of a header that say nothing of a unit or a zone.
_PLAIN = (
    r"wind|speed|max(imum)?|sustained|mean|average|(date)?(time)?(stamp)?|valid|forecast|fcst|obs\w*"
    r"|track|storm|point|position|fix|fecha|hora|standard|iso|and|of|at|in|[ymdhs]+|utes?"
)
_CLOCK = re.compile(r"(.+?)(?:t|,? |(?<=日))(\d\d?)(?:[:时h]?(\d\d)?(?::\d\d[.\d]*|分)?) ?([ap]m)?")
_OFFSET = r"(?:utc|gmt|(?<=:\d\d)|(?<=\()|^) ?([+-])(1[0-4]|0?\d)(?::?([0-5]\d))?(?![\d.])"


def typed_points(sheets: Iterable[RawSheet]) -> tuple[list[Any], Message]:
    """Rows of time (UTC), lat, lon and 1-minute knots, and a note on how they were understood."""
    for sheet in sheets:
        for row in sheet.cells.index[:20]:
            headers = sheet.headers(row)
            found = {
                name: [h for h in headers if re.search(pattern, h.lower())]
                for name, pattern in _HEADERS.items()
            }
            if all(found.values()) and len({own[0] for own in found.values()}) == len(found):
                return _points(sheet, row, found)
    raise InputError(BadTrack.UNKNOWN())


def _points(sheet: RawSheet, top: int, found: dict[str, list[str]]) -> tuple[list[Any], Message]:
    for name, headers in found.items():
        if len(headers) > 1 + (name == "time"):  # a date, and a time of day
            raise InputError(BadTrack.COLUMNS(names=headers))
    body = sheet.body(top).map(lambda cell: ascii_digits(tidy(cell)))
    own = [header for headers in found.values() for header in headers]
    rows = body.loc[[row for row, cells in body.iterrows() if _is_point(cells[own], cells)]]
    (lat,), (lon,), (wind,) = found["lat"], found["lon"], found["wind"]
    when, rest = " ".join(found["time"]), body.drop(rows.index)
    # Around the table, only a clause on times names their zone, and one on winds their unit.
    around = [*sheet.titles(top), *map(" ".join, rest.to_numpy())]
    for _, cells in rest[rest[wind] != ""].iterrows():  # a row of units
        around += [f"wind {cells[wind]}", " ".join(["time", *cells[found["time"]]])]
    clauses = re.split(r"[;。]|\. ", _plain("; ".join(around)).lower())
    clock, titles = (
        " ".join(c for c in clauses if re.search(on, c)) for on in ("time|时", "wind|风速")
    )
    # A word that is not known may name a zone, with or without brackets.
    unknown = _remark(re.sub(r"([A-Za-z]+|当地|\+\d)", r"(\1)", _plain(when)))
    zone = _zone(_plain(when)) or (None if unknown else _zone(clock) or UTC)
    measure = _measure(_plain(wind).lower(), titles)
    for header, meaning in ((when, zone), (wind, measure)):
        if meaning is None:
            raise InputError(InputIssue(BadTrack.HEADER(), sheet.label, top, header))

    def column(header: str, values: list[Any]) -> list[Any]:
        if None in values:
            row = rows.index[values.index(None)]
            cell = " ".join(rows.loc[row, found["time"] if header == when else [header]])
            raise InputError(InputIssue(BadTrack.CELL(), sheet.label, row, header, cell))
        return values

    def beside(pattern: str) -> pd.Series | str:
        """What a column of zones or of units adds to each point."""
        return next((" " + rows[h] for h in rows if re.search(pattern, h.lower())), "")

    texts = [" ".join(sorted(c, key=len, reverse=True)) for c in rows[found["time"]].to_numpy()]
    texts = list(pd.Series(texts, rows.index, str) + beside(r"^(?:time.?zone|tz|时区)$"))
    # 01/02 and 02/02 are a day apart or a month apart, and no forecast takes a month.
    readings = [[parse_time(text, zone, first) for text in texts] for first in (True, False)]
    whole: Any = [times for times in readings if times and None not in times] or readings[:1]
    spans = [max(times) - min(times) for times in whole] if len(whole) > 1 else [0]
    if whole[0] != whole[-1] and spans[0] == spans[-1] and not shows_day_first({*texts}):
        raise InputError(BadTrack.DAY_OR_MONTH(text=texts[0]))
    columns = [column(when, whole[spans.index(min(spans))])]
    for axis, header, other in (("lat", lat, r"\bs\b|south|南"), ("lon", lon, r"\bw\b|west|西")):
        plain = (
            f"{float(c):f}" if re.fullmatch(r"-?\d\.\d+E[+-]0\d", c) else c for c in rows[header]
        )
        values = column(header, [degrees(cell, axis) for cell in plain])
        flipped = re.search(other, header.lower()) and not re.search(r"neg|-|/|负", header)
        columns.append([-abs(value) if flipped else value for value in values])
    winds, context = rows[wind] + beside(r"^(?:wind.?)?units?$|^单位$"), _plain(wind).lower()
    cells = [re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(\D*)", cell.lower()) for cell in winds]
    measures = [cell and _measure(f"({cell[2]})", f"{context} {titles}") for cell in cells]
    pairs = zip(cells, column(wind, measures), strict=True)
    columns.append([float(cell[1].replace(",", ".")) * own[2] for cell, own in pairs if cell])
    unit, minutes, _ = next(filter(None, [*measures, measure]))
    note = BadTrack.UNDERSTOOD(unit=unit, minutes=minutes, zone=str(zone))
    return list(zip(*columns, strict=True)), note


def _is_point(own: pd.Series, row: pd.Series) -> bool:
    """Tags, remarks and repeated headers are no points, nor is a storm that has dissipated."""
    figures = sum(bool(re.search(r"\d", cell)) for header, cell in own.items() if cell != header)
    return figures > (3 if re.search("(?i)dissipat|消散", " ".join(row)) else 1)


def _measure(text: str, context: str) -> tuple[str, int, float] | None:
    """The unit of a wind, its averaging time, and the 1-minute knots in one."""
    both = text, context
    unit = next((_UNITS[p] for one in both for p in _UNITS if re.search(p, one)), None)
    period = next(iter(re.findall(_PERIOD, " ".join(both))), "1")
    minutes = int({"one": 1, "two": 2, "ten": 10, "十": 10}.get(period, period))
    named = any(re.search(pattern, both[0]) for pattern in _UNITS)
    if minutes not in _MINUTES or (not named and _remark(re.sub(_PERIOD, "", text))):
        return None
    name, knots = unit or ("kt", 1.0)
    return name, minutes, knots / _MINUTES[minutes]


def _remark(header: str) -> bool:
    """Whether a header says something more, which may be a unit or a zone that is not known."""
    inside = " ".join(re.findall(r"[(\[]([^)\]]*)", header))
    words = re.findall(r"[^\W\d]+|\+\d", inside) + re.findall("beaufort|bft", header)
    return any(not re.fullmatch(_PLAIN, word.lower()) for word in words)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(str.maketrans("_−–", " --"))


def _zone(text: str) -> tzinfo | None:
    if offset := re.search(_OFFSET, text.lower()):
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-shift if offset[1] == "-" else shift)
    if name := re.search(r"[A-Z][a-z]+/[A-Z][A-Za-z_]+", text):
        with suppress(KeyError, OSError):
            return ZoneInfo(name[0])
    alone = r"(?<![a-z])({})(?![a-z+-]| ?\d\d?\b(?![-/.:]))"  # "UTC 8" is not UTC
    named = (h for name, h in _ZONES.items() if re.search(alone.format(name), text.lower()))
    return next((timezone(timedelta(hours=hours)) for hours in named), None)


def parse_time(text: str, zone: tzinfo | None = UTC, day_first: bool = True) -> datetime | None:
    """A date and a time of day in `zone`, unless the text names its own, as naive UTC."""
    text = re.sub(r"^(\d{8})t?(\d\d)(\d\d)?(?:00)?(?=z?$)", r"\1 \2\3", text.strip().lower())
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):  # a spreadsheet's count of days
        minutes = round(float(text.replace(",", ".")) * 1440)
        text = f"{datetime(1899, 12, 30) + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"
    if own := re.search(rf" ?(?:{_OFFSET}|(?<![a-z])(?:{'|'.join(_ZONES)}))$", text):
        text, zone = text[: own.start()], _zone(own[0].strip())
    found = _CLOCK.fullmatch(text) or _CLOCK.fullmatch(f"{text} 0")
    if not found or not re.search(r"\d{8}|\w\W+\w+\W+\w|年.+月.+日", found[1]):
        return None
    day, hour, minute = parse_date(found[1], day_first), int(found[2]), int(found[3] or 0)
    if day is None or hour > (12 if found[4] else 24) or minute > 59:
        return None
    hour = hour % 12 + 12 * (found[4] == "pm") if found[4] else hour
    local = datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(
        0, 60 * minute, hours=hour
    )
    return local.astimezone(UTC).replace(tzinfo=None)
