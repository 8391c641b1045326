"""Parse coordinates (degrees and minutes, lat/lon pairs) and durations (2h30) from text."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd

from reliefnet.case.schema.headers import header_key
from reliefnet.case.schema.qualifiers import HOURS_PER, qualifiers, tokens
from reliefnet.case.schema.text import each, fold, tidy

_SIDES = {"lat": {"north": 1, "south": -1}, "lon": {"east": 1, "west": -1}}
_NUMBER = r"\d+(?:[.,]\d+)?"
_MARKS = re.compile(
    r"[°º˚'′’‘´\"″”“:度分秒]|(?<=\d) ?(?:deg|d|m|min|sec)(?![a-z])|(?<=\d)o(?= ?\d)"
)
_POINT = re.compile(r"point ?z? ?\( ?(\S+) (\S+?)(?: \S+?)? ?\)", re.IGNORECASE)
# Where a pair may divide, the surest first.
_DIVIDERS = (r"[;/|]", r", ", r"(?<=[NSEWO]),? ?", r",? ?(?=[NSEWO东西])", r",", r" ")
_SIGNS = str.maketrans({"−": "-", "’": "'", "٫": ".", "٬": "'", "،": ",", "٪": "%"})
_LON_FIRST = re.compile(r"\b(lon\w*|lng|x|经)\b.*\b(lat\w*|y|纬)\b")


def ascii_digits(text: str) -> str:
    """Text with the digits and number signs of any script as ASCII."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°"))
    letters = (str(unicodedata.decimal(c, c)) for c in text if unicodedata.category(c) != "Cf")
    return "".join(letters).translate(_SIGNS)


def degrees(text: str, axis: str) -> float | None:
    """A latitude or longitude such as 10°06'00"N, S 18 30.5 or 东经110.3度."""
    text = re.sub(r"(\dm ?[\d.]+)s", r"\1 ", ascii_digits(text).strip())
    numbers = re.findall(_NUMBER, text)
    rest = re.sub(_NUMBER, " ", _MARKS.sub(" ", text))
    parsed = qualifiers(rest, "degrees")
    sides = parsed.of("side")
    if parsed.unrecognised or len(sides) > 1 or not set(sides) <= set(_SIDES[axis]):
        return None
    if not 1 <= len(numbers) <= 3 or not all(map(str.isdecimal, numbers[:-1])):
        return None
    # 18-30-36 is an angle, but 18-19 a range.
    dashed = re.search(r"\d ?[-–]", text) and len(numbers) < 3 and not sides
    if dashed or re.search(r"[^\w\s]", rest.lstrip("+-– ").removesuffix(".")):
        return None
    parts = [float(number.replace(",", ".")) for number in numbers]
    sign, negative = _SIDES[axis][sides[0]] if sides else 1, text.startswith(("-", "–"))
    if any(part > 60 for part in parts[1:]) or (negative and sides and sign > 0):
        return None
    return round(sum(p / 60**n for n, p in enumerate(parts)), 9) * (-1 if negative else sign)


def position(text: str, lon_first: bool = False) -> tuple[float, float] | None:
    """The latitude and longitude in one cell. Letters for the hemispheres overrule the order."""
    text = ascii_digits(text).strip()
    if point := _POINT.fullmatch(text):
        text, lon_first = f"{point[1]}; {point[2]}", True
    # Survey apps add the height and the precision.
    text = re.sub(r"^(-?\d+\.\d+ -?\d+\.\d+) -?[\d.]+ [\d.]+$", r"\1", text.strip("()[] "))
    for divider in _DIVIDERS:
        cuts = [cut for cut in re.finditer(divider, text) if 0 < cut.start() < len(text)]
        if len(cuts) != 1:
            continue
        halves = [text[: cuts[0].start()], text[cuts[0].end() :]]
        # "10,5" and "10 30" are one number.
        if divider in (",", " ") and any(half.lstrip("-").isdecimal() for half in halves):
            continue
        for north, east in (halves[::-1], halves) if lon_first else (halves, halves[::-1]):
            lat, lon = degrees(north, "lat"), degrees(east, "lon")
            if lat is not None and lon is not None:
                return lat, lon
    return None


def duration(cell: object, short_clock: bool) -> object:
    """A time in several parts, such as 2:30:00, 2h30 or "1 hour 20 mins", in seconds.

    Anything else stays as it is. With `short_clock`, 2:30 is hours and minutes.
    """
    if not isinstance(cell, str) or not re.search(r"\d[^\d.,]+\d|^P", cell):
        return cell
    text = ascii_digits(cell)
    if clock := re.fullmatch(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?", text):
        days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
        return f"{total} seconds" if short_clock or clock[4] else cell
    text = re.sub(r"(?i)(h ?[0-5]\d)$", r"\1m", re.sub(r"^PT?|(?<=D)T", "", text))
    if not re.fullmatch(r"(\d+ ?[^\W\d]+[ .,]*)+", text):
        return cell
    length = 0.0
    for number, word in re.findall(r"(\d+) ?([^\W\d]+)", text):
        short = {"m": ["minutes"], "mn": ["minutes"], "d": ["days"], "j": ["days"]}
        if not (units := short.get(word.lower()) or qualifiers(word, "km").of("time")):
            return cell
        length += int(number) * HOURS_PER[units[0]]
    return f"{round(length * 3600)} seconds"


def holds_positions(cells: pd.Series) -> bool:
    """Whether most of a column's first cells are a latitude and a longitude together."""
    texts = [tidy(cell) for cell in cells[cells != ""].head(20)]
    return 2 * sum(position(text) is not None for text in texts) > len(texts) > 0


def split_positions(cells: pd.Series, axis: str) -> pd.Series:
    """Extract one axis from cells of coordinate pairs. Other cells stay text, for the error."""
    lon_first = bool(_LON_FIRST.search(" ".join(tokens(str(cells.name)))))

    def coordinate(cell: object) -> object:
        pair = position(tidy(cell), lon_first)
        return pair[axis == "lon"] if pair else f"({tidy(cell)})" if cell != "" else np.nan

    return map_cells(cells, coordinate)


def cell_degrees(axis: str, factor: float, cell: object) -> object:
    if not isinstance(cell, str) or (angle := degrees(cell, axis)) is None:
        return cell
    # A cell's own hemisphere must outlast the header's.
    has_side = angle < 0 or bool(re.search("[NE北东]", cell))
    return angle / factor if has_side else angle


def map_cells(cells: pd.Series, rewrite: Callable[[object], object]) -> pd.Series:
    rewritten = each(rewrite, cells).astype(object).rename(cells.name)
    return rewritten.infer_objects() if set(map(type, rewritten.unique())) == {float} else rewritten


def with_hemispheres(cells: pd.Series, rows: pd.DataFrame, axis: str) -> pd.Series:
    """Append the hemisphere letter to coordinates, if the next column holds such letters."""
    letters = {"lat": {"n", "s"}, "lon": {"e", "w", "o"}}.get(axis)
    after = rows.columns.get_loc(cells.name) + 1
    if not letters or after == len(rows.columns):
        return cells
    sides = rows.iloc[:, after]
    # S and N are also yes and no in Spanish, so the header must speak of sides too.
    headed = re.search(r"hemis|dir|lat|lon|半球|^column|^(ns|ew|eo)$", header_key(str(sides.name)))
    if not headed or not set() < set(map(fold, sides.unique())) - {""} <= letters:
        return cells
    joined = each(tidy, cells) + " " + each(tidy, sides)
    return joined.str.strip().astype(object).rename(cells.name)
