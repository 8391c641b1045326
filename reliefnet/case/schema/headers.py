"""Match the column headers of a user's spreadsheet to our column names, by synonym and unit."""

from collections.abc import Collection, Iterable
from functools import cache, lru_cache

from reliefnet.case.schema.columns import AREAS, MEASURES, SPREAD, TABLES, Column, Table
from reliefnet.case.schema.qualifiers import KINDS, Phrase, phrases, qualifiers, tokens
from reliefnet.case.schema.stock_words import FIGURES, stock_phrases
from reliefnet.case.schema.synonyms import OF_TABLES
from reliefnet.case.schema.text import LETTERED, bracketed, unbracketed, words

# Headers such as "max" and "weight" mean something else with any unknown word beside them.
_GENERIC = phrases(["mean", "long", "people", "loss", "damage", "inventory", "dist", "affected"])
# Columns whose absence changes a plan unseen, so that a near match is worth a question.
_CRITICAL = (
    "demand",
    "fixed_cost",
    "unit_cost",
    "capacity",
    "stock",
    "link_cost",
    "lost",
    *MEASURES,
)
# Times that are not those of a trip.
_NOT_TRAVEL = {"opening", "loading", "unloading", "handling", "waiting", "delay", "lead", "updated"}


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """A header without case, spacing, punctuation, accents and remarks in brackets."""
    return "".join(words(unbracketed(header)))


def is_same_name(header: str, name: str) -> bool:
    """Whether a header differs from a name only in case, spacing or punctuation."""
    return "".join(words(header)) == "".join(words(name))


@cache
def known_headers(but: tuple[str, ...] = ()) -> frozenset[str]:
    """The `header_key` of every column's name and synonyms, `but` for some tables."""
    tables = (table for table in TABLES.values() if table.name not in but)
    return frozenset(header_key(h) for t in tables for c in t.columns for h in c.headers)


def table_keys(table: Table) -> set[str]:
    """The `header_key` of a table's name and synonyms."""
    synonyms = OF_TABLES.get(table.name, "").split(", ")
    return {header_key(name) for name in (table.name, *synonyms) if name}


@cache
def own_phrases(column: Column) -> frozenset[Phrase]:
    """The phrases of a column's names and synonyms, which are not to be parsed as units."""
    if column.name in MEASURES:
        return frozenset()
    names = [*column.headers, *(header_key(name) for name in column.headers)]
    named = phrases([*names, *(AREAS.by_name["demand"].headers if column.name in SPREAD else ())])
    named |= {(word,) for phrase in named for word in phrase if len(word) > 3}
    if column.name == "quantity":
        named |= {phrase for phrase, kind in stock_phrases().items() if kind in FIGURES}
    # 南纬 names the latitude, and its side too.
    return frozenset(p for p in named if not qualifiers("".join(p), column.unit).of("side"))


@lru_cache(maxsize=4096)
def measure_of(header: str) -> str | None:
    """ "km" or "hours", if a header speaks of only a length or only a time."""
    parsed = qualifiers(header, "km")
    # Beside "time", m is minutes. In a name, a lone letter is no unit.
    lengths = set(parsed.of("length")) - ({"metres"} if parsed.of("timing") else set())
    timed = parsed.of("time", "timing")
    if bool(lengths) == bool(timed) or (parsed.unrecognised and not _states_unit(header)):
        return None
    return "km" if lengths else "hours"


def _states_unit(header: str) -> bool:
    last = [*bracketed(header), *words(header)[-1:]]
    return any(qualifiers(text, "km").of("length", "time", "timing") for text in last)


def _may_be(column: Column, header: str) -> bool:
    if column.name == "hours" and _NOT_TRAVEL.intersection(words(header)):
        return False
    return column.name not in MEASURES or measure_of(header) in (None, column.name)


def candidates(column: Column, headers: Iterable[str]) -> list[str]:
    """The headers that are this column's name or a synonym. Several mean an ambiguous match."""
    headers = [header for header in headers if _may_be(column, header)]
    if plain := [h for h in headers if is_same_name(h, column.name) or _is_repeat(h, column.name)]:
        return plain
    keys = dict.fromkeys(map(header_key, column.headers))
    ranked = [found for key in keys if (found := [h for h in headers if header_key(h) == key])]
    if not ranked and column.name in MEASURES:
        ranked = [[h for h in headers if len(h) > 1 and measure_of(h) and _is_trip(h)]]
    elif not ranked and column.unit == "degrees":
        endings = {"lat": {"lat"}, "lon": {"lon", "long", "lng"}}
        ranked = [[h for h in headers if set(words(h)[-1:]) & endings[column.name]]]
    # Names and distances come in several forms, of which the first is best. Two figures that
    # could both be the demand are a real choice.
    if column.numeric and column.name not in MEASURES:
        return [header for matches in ranked for header in matches]
    return ranked[0] if ranked else []


def _is_trip(header: str) -> bool:
    """Whether a length or time is a route's, unlike "Altitude (m)" and "Cost per km"."""
    parsed = qualifiers(header, "km")
    sure = set(parsed.of("length", "time")) & {"km", "hours"} or parsed.of("timing")
    return not parsed.unrecognised or bool(sure and not qualifiers(header, "money").of("per"))


def has_phrase(words: Phrase, phrase: Phrase) -> bool:
    """Whether tokens hold a phrase's words in any order, or its Chinese characters in a row."""
    return set(phrase) <= set(words) if phrase[0].isascii() else "".join(phrase) in "".join(words)


def named_within(column: Column, header: str) -> list[Phrase]:
    """The column's names whose words are all in a longer header."""
    header_words = tokens(unbracketed(header))
    return [name for name in phrases(column.headers) if has_phrase(header_words, name)]


def match_columns(
    table: Table, headers: Iterable[str], figures: Collection[str] = ()
) -> dict[str, list[str]]:
    """The candidates for each of a table's columns. No header stands for two columns.

    `figures` are the headers over numbers, which may match with further words beside the name.
    """
    headers, matches = list(headers), dict[str, list[str]]()
    own = {h: c.name for c in table.columns for h in headers if is_same_name(h, c.name)}
    # Without another name for the disaster, "event" is that name.
    if "event" in own.values() and not candidates(table.columns[0], set(headers) - set(own)):
        own = {h: n for h, n in own.items() if n != "event" or "scenario" in own.values()}

    def free(column: Column) -> list[str]:
        taken = {header for found in matches.values() for header in found}
        return [h for h in headers if h not in taken and own.get(h, column.name) == column.name]

    for column in table.columns:
        if found := candidates(column, free(column)):
            matches[column.name] = found
    # Dated rows of a hazard become disasters, and need no other name.
    if "hazard" in matches and {"date", "startdate", "year"} & set(map(header_key, headers)):
        matches = (
            matches if "scenario" in matches else {"scenario": matches.pop("hazard"), **matches}
        )
    # "Maximum demand" is the highest demand before it is a demand.
    numeric = sorted((c for c in table.columns if c.numeric), key=lambda c: c.name not in SPREAD)
    for understood in (True, False):
        for column in (column for column in numeric if column.name not in matches):
            near = [h for h in free(column) if h in figures and _is_near(column, h, understood)]
            if near:
                matches[column.name] = near
    return {c.name: matches[c.name] for c in table.columns if c.name in matches}


def _is_near(column: Column, header: str, understood: bool) -> bool:
    """Whether a header names the column among other words: known ones only, or any."""
    names = named_within(column, header)
    if not names or column.unit not in KINDS or not _may_be(column, header):
        return False
    if column.unit == "degrees":
        other = AREAS.by_name["lon" if column.name == "lat" else "lat"]
        vague = _GENERIC.issuperset(names) and qualifiers(header, "degrees", names).unrecognised
        return not (named_within(other, header) or understood or vague)
    if not understood:
        return column.name in _CRITICAL and not _GENERIC.issuperset(names)
    if column.name in SPREAD and set(names) <= phrases(["min", "max", "minimum", "maximum"]):
        names = named_within(AREAS.by_name["demand"], header)
    parsed = qualifiers(unbracketed(header), column.unit, own_phrases(column))
    return bool(names) and not parsed.unrecognised


def coordinate_headers(headers: Collection[str]) -> list[str]:
    return [h for axis in ("lat", "lon") for h in candidates(AREAS.by_name[axis], headers)]


def names_a_number(header: str) -> bool:
    columns = (column for table in TABLES.values() for column in table.columns if column.numeric)
    return any(candidates(column, [header]) for column in columns)


def _is_repeat(header: str, name: str) -> bool:
    stem, lettered, _ = header.rpartition(f" ({LETTERED} ")
    return bool(lettered) and is_same_name(stem, name)
