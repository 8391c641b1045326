"""Extract a column's unit and multiplier from its header, unit row, titles and footnotes."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile

from reliefnet.case.schema.columns import SPREAD, Column
from reliefnet.case.schema.headers import has_phrase, named_within, own_phrases
from reliefnet.case.schema.qualifiers import KINDS, Phrase, Qualifiers, phrases, qualifiers, tokens
from reliefnet.case.schema.text import bracketed, unbracketed

UNIT_LABEL = r"units?|unit[ée]s?|unidad(?:es)?|(?<![报制作])[单單]位"
_LABELLED = re.compile(rf"(?i)(?:{UNIT_LABEL}) ?[:：=] ?(.+?)(?= \S+ ?[:：]|[.。] |$)")
# "Unit: thousands" in any language. A name after a label would have a capital.
_ANY_LABEL = re.compile(r"^[^\W\d]+ ?: ?([^\W\dA-ZА-Я\u3400-\u9fff]+\.?)$")
_CREDIT = re.compile(r"(?i)(?:sources?|fuentes?|来源) ?[:：].*?(?=[.;。；] |$)")
_CLAUSES = re.compile(r"[;；，。]|[,.] | [-–—] |: |：")
_LEAD_IN = re.compile(r"(?i)\b(?:in|en)\b(?= (?:\D|1?[,.' ]?000))|以|(?=['’]000|[x×] ?10)")
# In running Chinese a multiplier is one only before a counter: 万人, but not the city 万宁.
_COUNTED = re.compile(r"(?<![\d.十百千万萬亿])[十百千万萬亿]+(?:人|户|件|套|个|份|吨|美?元)")
_MONEY = "cost, costs, price, prices, coût, coûts, prix, costo, costos, coste, 成本, 费用"
_MONEY_WORDS = phrases(_MONEY.split(", "))
_COUNTS = ("units", "people", "items")
_DISTANCE = ("length", "time", "timing")


@dataclass(frozen=True)
class Annotations:
    """The texts around one column. `key` identifies it in questions and reading options."""

    key: str
    header: str = ""
    # Texts that are there to give the unit, such as the cell in a row of units.
    units: tuple[str, ...] = ()
    # Running text, the nearest first.
    titles: tuple[str, ...] = ()
    # The sheet's columns of numbers, any of which a title may mean.
    beside: tuple[Column, ...] = ()

    def about(self, column: Column, own: Collection[Phrase]) -> Qualifiers:
        """The column's qualifiers from all the texts. The header takes precedence over titles."""
        own = {*own, *own_phrases(column)}
        parsed = _of_header(self.header, column, own)
        for text in self.units:
            found = _without_second_multiplier(qualifiers(text, column.unit, own), parsed)
            parsed += found + _people(text, column)
        for title in self.titles if column.unit != "degrees" else ():
            for found in _of_title(title, column, self.beside, own):
                # Over both a length and a time, a title's unit is that of one of them.
                if sum(other.unit == "km" for other in self.beside) > 1:
                    other = ("length",) if column.name == "hours" else ("time", "timing")
                    found = found.without(*other)
                if column.unit == "km" and parsed.of("length", "time"):
                    found = Qualifiers(tuple(t for t in found.terms if t[0] == "speed"))
                elif parsed.of("multiple"):
                    found = found.without("unknown", "suspect")
                parsed += _without_second_multiplier(found, parsed)
        return parsed


def _without_second_multiplier(found: Qualifiers, parsed: Qualifiers) -> Qualifiers:
    """Drop a multiplier that an earlier text already gave, so that it counts once."""
    return found.without("multiple") if parsed.of("multiple") else found


def _people(text: str, column: Column, kind: str = "people") -> Qualifiers:
    """A qualifier if the text counts people, even in words that also name the column."""
    counted = column.unit == "units" and qualifiers(text, "units").of("people")
    return Qualifiers(((kind, "people"),) if counted else ())


def _of_header(header: str, column: Column, own: Collection[Phrase]) -> Qualifiers:
    name = unbracketed(header)
    parsed = qualifiers(name, column.unit, own)
    if parsed.of("unknown"):
        sure_unit = set(parsed.of("length", "time")) - {"miles"}
        if column.unit == "degrees":
            # "Town's latitude" is not to the south.
            parsed = qualifiers(re.sub(r"['’]s\b", "", name), "degrees", own).without("unknown")
        elif sure_unit:
            parsed = parsed.without("unknown")
        elif not named_within(column, name) and column.unit != "km":
            # The planner chose this header, so its words are the column's name.
            parsed = _of_running_text(name, column, own)
    parsed += _people(header, column)
    for remark in bracketed(header):
        parsed += _without_second_multiplier(qualifiers(remark, column.unit, own), parsed)
    return parsed


def _of_title(
    title: str, column: Column, beside: Collection[Column], own: Collection[Phrase]
) -> list[Qualifiers]:
    """The qualifiers in each clause of a title that applies to the column, explicit ones first."""
    title = _CREDIT.sub("", title)
    rest = unbracketed(title)
    explicit = [*(_LABELLED.sub(r"\1", remark) for remark in bracketed(title))]
    explicit += _LABELLED.findall(rest) or _ANY_LABEL.findall(rest.strip())
    found = []
    for texts, read in ((explicit, _of_remark), ([_LABELLED.sub("", rest)], _of_running_text)):
        for clause in (clause for text in texts for clause in _CLAUSES.split(text)):
            meant = _columns_meant(clause, {column, *beside})
            if column not in meant:
                continue
            parsed = read(clause, column, own)
            # A title that only speaks of people gives a topic, and no unit.
            kind = "people" if read is _of_remark or parsed.of("multiple") else "topic"
            parsed = parsed.without("people") + _people(clause, column, kind)
            # "In thousands" over both costs and amounts may mean either.
            if parsed.of("multiple") and len({c.unit in ("units", "people") for c in meant}) > 1:
                parsed = parsed.without("multiple") + Qualifiers((("suspect", clause.strip()),))
            found.append(parsed)
    return found


def _columns_meant(clause: str, columns: Collection[Column]) -> list[Column]:
    """The columns that a clause may be about."""
    columns = [c for c in columns if c.unit in (*_COUNTS, "money", "km", "share")]
    currency = qualifiers(clause, "money").of("currency")
    money = currency or any(has_phrase(tokens(clause), word) for word in _MONEY_WORDS)
    named = [c for c in columns if named_within(c, clause) and c.unit != "money"]
    if named or money:
        priced = [c for c in columns if c.unit == "money" and money]
        spread = [c for c in columns if c.name in SPREAD]
        own_cost = [c for c in priced if named_within(c, clause)]
        meant = [*named, *(own_cost or priced), *(spread if named else ())]
        if meant or currency:
            return meant
    counted = [c for c in columns if c.unit in _COUNTS]
    if counted and qualifiers(clause, "units").of("people", "piece", "measure"):
        return counted
    return [c for c in columns if c.unit != "share" or len(columns) == 1]


def _of_remark(text: str, column: Column, own: Collection[Phrase]) -> Qualifiers:
    """The qualifiers of a bracketed or labelled remark, unless it is a unit of another kind."""
    parsed = qualifiers(text, column.unit, own)
    others = (qualifiers(text, unit, own) for unit in KINDS)
    elsewhere = parsed.unrecognised and any(not other.unrecognised for other in others)
    # Alone, "m" is as likely millions as metres.
    return Qualifiers() if elsewhere and "m" not in parsed.unrecognised else parsed


def _of_running_text(text: str, column: Column, own: Collection[Phrase]) -> Qualifiers:
    """The unambiguous qualifiers in prose. Unknown words are ignored as its subject."""
    whole = qualifiers(text, column.unit, own)
    if not whole.unrecognised and not re.search(r"\d", text) and len(text.strip()) > 0:
        return whole
    tails = [text[lead.end() :] for lead in _LEAD_IN.finditer(text)] + _COUNTED.findall(text)
    parsed = Qualifiers(tuple(term for term in whole.terms if term[0] in ("suspect", "speed")))
    for terms in (qualifiers(tail, column.unit, own).terms for tail in tails):
        known = Qualifiers(tuple(takewhile(lambda term: term[0] != "unknown", terms)))
        if known.terms == terms:
            parsed += _without_second_multiplier(known, parsed)
    # A word after a number belongs to that number: "2 million people", "within 24 hours".
    bare = re.sub(r"\d[\d.,]* ?(?:km ?/ ?h|公里/小时|[A-Za-zéó]+|[万亿千]|小时|公里)", " ", text)
    words = re.findall(r"[^\W\d_]{4,}|\bkm\b|\bhrs\b", bare, re.IGNORECASE)
    if column.unit == "km" and not parsed.of("length", "time"):
        terms = qualifiers(" ".join(words), "km").terms
        parsed += Qualifiers(tuple(t for t in terms if t[0] in _DISTANCE and t[1] != "days"))
    elif not parsed.of("multiple"):
        loose = (w for w in words if w.isascii() and qualifiers(w, column.unit).of("multiple"))
        parsed += Qualifiers(tuple(("suspect", word) for word in loose))
    return parsed


def bundle_words(header: str) -> list[str]:
    """The words of a header that make a price or volume that of several items."""
    return [word for word in tokens(header) if word in ("kit", "pack", "package", "total")]
