"""Matching a file's headers to the schema's columns, and detecting the units that they name."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

from reliefnet.case.schema.columns import AREAS, TABLES, Column, Table

KM_PER = {"km": 1.0, "metres": 0.001, "miles": 1.609344}
HOURS_PER = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600}
SOME_TIME = "time"
# Leads the letter that tells repeated headers apart. It ends up in data, so is never translated.
LETTERED = "column"

_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_UNIT_WORDS = {
    "km": "km kms kilometres kilometers kilometre kilometer 公里 千米",
    "metres": "m metres meters metre meter 米",
    "miles": "mi miles mile",
    "hours": "h hr hrs hours hour 小时",
    "minutes": "min mins minutes 分钟",
    "seconds": "sec secs seconds 秒",
}
_TIME_WORDS = "time duration"
_MULTIPLE_WORDS = "thousand thousands 000 000s 1000 million millions 万 千"
_PEOPLE_WORDS = "people persons affected population pop 受灾人口 人"


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """The lower-case words of a header, without accents: "gglLat" has ggl and lat."""
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", header) if not unicodedata.combining(c)
    )
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()))


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """A header without case, spacing, punctuation, accents and remarks in brackets."""
    return "".join(words(_BRACKETS.sub("", unicodedata.normalize("NFKC", header))))


def is_plainly(header: str, name: str) -> bool:
    """Whether a header differs from a name only in case, spacing or punctuation."""
    return "".join(words(header)) == "".join(words(name))


def candidates(column: Column, headers: Iterable[str]) -> list[str]:
    """The headers that could be this column. More than one means an ambiguous match."""
    headers = list(headers)
    if plain := [h for h in headers if is_plainly(h, column.name) or _is_repeat(h, column.name)]:
        return plain
    ranked = [
        matches
        for key in dict.fromkeys(map(header_key, column.headers))
        if (matches := [header for header in headers if header_key(header) == key])
    ]
    if not ranked and column.unit in ("degrees", "km"):
        endings = {"lat": {"lat"}, "lon": {"lon", "long", "lng"}, "km": {"km", "hrs", "hours"}}
        ranked = [[h for h in headers if set(words(h)[-1:]) & endings[column.name]]]
    # Names and distances come in several forms, of which the first is best. Two figures that
    # could both be the demand are a real choice.
    if column.numeric and column.unit != "km":
        return [header for matches in ranked for header in matches]
    return ranked[0] if ranked else []


def match_columns(table: Table, headers: Iterable[str]) -> dict[str, list[str]]:
    """The candidates for each of a table's columns. No header stands for two columns."""
    headers, matches = list(headers), dict[str, list[str]]()
    own = {h: c.name for c in table.columns for h in headers if is_plainly(h, c.name)}
    # Without another name for the disaster, "event" is that name.
    if "event" in own.values() and not candidates(table.columns[0], set(headers) - set(own)):
        own = {h: n for h, n in own.items() if n != "event" or "scenario" in own.values()}
    for column in table.columns:
        taken = {header for found in matches.values() for header in found}
        free = [h for h in headers if h not in taken and own.get(h, column.name) == column.name]
        if found := candidates(column, free):
            matches[column.name] = found
    return matches


def coordinate_headers(headers: Collection[str]) -> list[str]:
    return [h for axis in ("lat", "lon") for h in candidates(AREAS.by_name[axis], headers)]


def names_a_number(header: str) -> bool:
    columns = (column for table in TABLES.values() for column in table.columns if column.numeric)
    return any(candidates(column, [header]) for column in columns)


def distance_unit(*texts: str) -> str | None:
    """The first unit of distance or time named in `texts`; `SOME_TIME` for a time without one."""
    for text in texts:
        for unit, spellings in _UNIT_WORDS.items():
            if _mentions(text, spellings):
                return unit
    return SOME_TIME if any(_mentions(text, _TIME_WORDS) for text in texts) else None


def counts_people(header: str) -> bool:
    return _mentions(header, _PEOPLE_WORDS)


def names_multiple(header: str) -> bool:
    return _mentions(header, _MULTIPLE_WORDS)


def has_remark(header: str) -> bool:
    return bool(_BRACKETS.search(unicodedata.normalize("NFKC", header)))


def _mentions(text: str, vocabulary: str) -> bool:
    return not set(vocabulary.split()).isdisjoint(words(text))


def _is_repeat(header: str, name: str) -> bool:
    stem, lettered, _ = header.rpartition(f" ({LETTERED} ")
    return bool(lettered) and is_plainly(stem, name)
