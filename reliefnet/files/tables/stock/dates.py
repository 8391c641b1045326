"""Parse dates as stock reports write them, down to a bare month or year."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache, lru_cache
from itertools import pairwise

from reliefnet.case.schema.text import plain_text, tidy
from reliefnet.files.tables.numbers.notations import ascii_digits

# Stands in for the year of a bare month.
NO_YEAR = 1904
# Months further apart than this many days are no regular series of reports.
HALF_YEAR = 186
# Other years are of another calendar, or slips.
_YEARS = range(1990, 2100)
_SPREADSHEET_DAYS, _DAY_ZERO = range(10_000, 73_051), date(1899, 12, 30)
_LANGUAGES = ("en", "fr", "es", "pt", "de", "it", "ru", "uk", "tr", "id", "sw", "ar")
# A month and a number that may be its day or its year: 15-Mar, Mar 15, 11/03.
_SHORT = re.compile(r"\D*[0-3]?\d(\D+[0-3]?\d)?\D*")
_CLOCK = re.compile(r"[t ]\d{1,2}:\d\d.*")


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {"sept": 9} | {
        plain_text(name).rstrip("."): number
        for language in reversed(_LANGUAGES)
        for width in ("abbreviated", "wide")
        for context in ("format", "stand-alone")
        for number, name in get_month_names(width, context, language).items()
    }


@lru_cache(maxsize=8192)
def parse_date(cell: object, day_first: bool = True) -> date | None:
    """The date in a cell, or the last day of its month or year. `day_first` settles 01/02/2027."""
    parts = date_parts(cell, day_first)
    known = parts and (parts[0] in _YEARS or (parts[0] == NO_YEAR and "1904" not in tidy(cell)))
    return _day(*parts) if known else None


def date_parts(cell: object, day_first: bool = True) -> tuple[int, ...]:
    """As many of the year, month and day as a cell gives, unchecked; none if it is no date."""
    text = _CLOCK.sub("", plain_text(ascii_digits(tidy(cell))))
    if re.fullmatch(r"\d{5}(\.\d+)?", text) and int(text[:5]) in _SPREADSHEET_DAYS:
        return (_DAY_ZERO + timedelta(int(text[:5]))).timetuple()[:3]
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)?$", r"\1-\2-\3", text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(de|of|г|thang)\b|[年月日号]", " ", text)
    numbers, names = [int(n) for n in re.findall(r"\d+", text)], re.findall(r"[^\W\d_]+", text)
    if len(names) > 1 or (names and names[0] not in _months()) or len(numbers + names) > 3:
        return ()
    if len(numbers + names) == 1 and (names or numbers[0] <= 12):
        return NO_YEAR, _months()[names[0]] if names else numbers[0]
    if not numbers:
        return ()
    year_first = numbers[0] > 99
    year = numbers.pop(0 if year_first else -1)
    year += 2000 * (year < 100 and bool(numbers or names))
    if names:
        numbers.insert(0, _months()[names[0]])
    elif len(numbers) == 2 and not year_first and numbers[1] <= 12:
        numbers = numbers[::-1] if day_first or numbers[0] > 12 else numbers
    return year, *numbers


def _day(year: int, month: int = 12, day: int | None = None) -> date | None:
    try:
        return date(year, month, calendar.monthrange(year, month)[1] if day is None else day)
    except (ValueError, OverflowError):
        return None


def has_doubtful_years(texts: Iterable[str]) -> bool:
    """Whether dates such as 15-Mar and 02-Apr lie so far apart that their "years" may be days."""
    short = (parse_date(text) for text in texts if _SHORT.fullmatch(_CLOCK.sub("", text)))
    days = sorted(day for day in short if day and day.year != NO_YEAR)
    # With the same month or the same "year", both readings give the same order.
    apart = ((a, b) for a, b in pairwise(days) if a.month != b.month and a.year != b.year)
    return any((b - a).days > HALF_YEAR for a, b in apart)


def shows_day_first(texts: set[str]) -> set[bool]:
    """The orders that dates such as 31/03/2027 and 03/31/2027 prove.

    Short of proof, dates that all have points put the day first, as nearly everyone's do.
    """
    starts = [m for text in texts if (m := re.match(r"(\d\d?)([-/.]) ?(\d\d?)[-/.] ?\d\d", text))]
    pairs = ((int(start[1]), int(start[3])) for start in starts)
    proven = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}
    return proven or ({True} if {start[2] for start in starts} == {"."} else set())
