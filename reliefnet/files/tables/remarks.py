"""What the texts around a column say about its numbers: header, units, titles and footnotes."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile

from reliefnet.case.schema.columns import Column
from reliefnet.case.schema.headers import bracketed, named_within, own_phrases, unbracketed
from reliefnet.case.schema.qualifiers import (
    KINDS,
    Phrase,
    Qualifiers,
    mentions,
    phrases,
    qualifiers,
    tokens,
)

UNIT_LABEL = r"units?|unit[ée]s?|unidad(?:es)?|(?<![报制作])[单單]位"
_LABELLED = re.compile(rf"(?i)(?:{UNIT_LABEL}) ?[:：=] ?(.+?)(?= \S+ ?[:：]|[.。] |$)")
# "Unit: thousands" in any language. A name after a label would have a capital.
_ANY_LABEL = re.compile(r"^[^\W\d]+ ?: ?([^\W\dA-ZА-Я\u3400-\u9fff]+\.?)$")
_CREDIT = re.compile(r"(?i)(?:sources?|fuentes?|来源) ?[:：].*?(?=[.;。；] |$)")
_CLAUSES = re.compile(r"[;；，。]|[,.] | [-–—] |: |：")
_LEAD_IN = re.compile(r"(?i)\b(?:in|en)\b(?= (?:\D|1?[,.' ]?000))|以|(?=['’]000|[x×] ?10)")
# In running Chinese a multiplier is one only before a counter: 万人, but not the city 万宁.
_COUNTED = re.compile(r"(?<![\d.十百千万萬亿])[十百千万萬亿]+(?:人|户|件|套|个|份|吨|美?元)")
_MONEY_WORDS = phrases(
    [
        "cost",
        "costs",
        "price",
        "prices",
        "coût",
        "coûts",
        "prix",
        "costo",
        "costos",
        "coste",
        "成本",
        "费用",
    ]
)
_COUNTS = ("units", "people", "items")
_DISTANCE = ("length", "time", "timing")


@dataclass(frozen=True)
class Remarks:
    """`key` names the column in a question, and in its answer among the reading options."""

    key: str
    header: str = ""
    # Texts that are there to give the unit, such as the cell in a row of units.
    units: tuple[str, ...] = ()
    # Running text, the nearest first.
    titles: tuple[str, ...] = ()
    # The sheet's columns of numbers, any of which a title may mean.
    beside: tuple[Column, ...] = ()

    def about(self, column: Column, own: Collection[Phrase]) -> Qualifiers:
        """All that is said of the column. A title yields to what the header says itself."""
        own = {*own, *own_phrases(column)}
        said = _of_header(self.header, column, own)
        for text in self.units:
            said += _once(qualifiers(text, column.unit, own), said) + _people(text, column)
        for title in self.titles if column.unit != "degrees" else ():
            for found in _of_title(title, column, self.beside, own):
                if column.unit == "km" and said.of("length", "time"):
                    found = Qualifiers(tuple(t for t in found.terms if t[0] == "speed"))
                elif said.of("multiple"):
                    found = found.without("unknown", "suspect")
                said += _once(found, said)
        return said


def _once(found: Qualifiers, said: Qualifiers) -> Qualifiers:
    """A multiplier that is said twice counts once."""
    return found.without("multiple") if said.of("multiple") else found


def _people(text: str, column: Column, kind: str = "people") -> Qualifiers:
    """Words that name a column can still say that it counts people."""
    counted = column.unit == "units" and mentions(text, "units", "people")
    return Qualifiers(((kind, "people"),) if counted else ())


def _of_header(header: str, column: Column, own: Collection[Phrase]) -> Qualifiers:
    name = unbracketed(header)
    said = qualifiers(name, column.unit, own)
    if said.of("unknown"):
        sure_unit = set(said.of("length", "time")) - {"miles"}
        if column.unit == "degrees":
            # "Town's latitude" is not to the south.
            said = qualifiers(re.sub(r"['’]s\b", "", name), "degrees", own).without("unknown")
        elif sure_unit:
            said = said.without("unknown")
        elif not named_within(column, name) and column.unit != "km":
            # The planner chose this header, so its words are the column's name.
            said = _of_running_text(name, column, own)
    said += _people(header, column)
    for remark in bracketed(header):
        said += _once(qualifiers(remark, column.unit, own), said)
    return said


def _of_title(
    title: str, column: Column, beside: Collection[Column], own: Collection[Phrase]
) -> list[Qualifiers]:
    """What each part of a title says of this column, the most explicit first."""
    title = _CREDIT.sub("", title)
    rest = unbracketed(title)
    explicit = [*(_LABELLED.sub(r"\1", remark) for remark in bracketed(title))]
    explicit += _LABELLED.findall(rest) or _ANY_LABEL.findall(rest.strip())
    found = []
    for texts, read in ((explicit, _of_remark), ([_LABELLED.sub("", rest)], _of_running_text)):
        for clause in (clause for text in texts for clause in _CLAUSES.split(text)):
            meant = _meant(clause, {column, *beside})
            if column not in meant:
                continue
            said = read(clause, column, own)
            # A title that only speaks of people gives a topic, and no unit.
            as_unit = read is _of_remark or said.of("multiple")
            said = said.without("people") + _people(
                clause, column, "people" if as_unit else "topic"
            )
            # "In thousands" over both costs and amounts may mean either.
            if said.of("multiple") and len({c.unit in ("units", "people") for c in meant}) > 1:
                said = said.without("multiple") + Qualifiers((("suspect", clause.strip()),))
            found.append(said)
    return found


def _meant(clause: str, columns: Collection[Column]) -> list[Column]:
    """The columns that a clause may be about."""
    columns = [c for c in columns if c.unit in (*_COUNTS, "money", "km", "share")]
    said = "".join(tokens(clause))
    money = qualifiers(clause, "money").of("currency") or any(
        (word[0] in tokens(clause) if word[0].isascii() else "".join(word) in said)
        for word in _MONEY_WORDS
    )
    named = [c for c in columns if named_within(c, clause) and c.unit != "money"]
    if named or money:
        priced = [c for c in columns if c.unit == "money" and money]
        spread = [c for c in columns if c.name in ("sd", "low", "high")]
        own_cost = [c for c in priced if named_within(c, clause)]
        meant = [*named, *(own_cost or priced), *(spread if named else ())]
        if meant or qualifiers(clause, "money").of("currency"):
            return meant
    counted = [c for c in columns if c.unit in _COUNTS]
    if counted and qualifiers(clause, "units").of("people", "piece", "measure"):
        return counted
    return [c for c in columns if c.unit != "share" or len(columns) == 1]


def _of_remark(text: str, column: Column, own: Collection[Phrase]) -> Qualifiers:
    """A remark that is wholly understood as another kind of unit is not about this column."""
    said = qualifiers(text, column.unit, own)
    elsewhere = said.unread and any(not qualifiers(text, unit, own).unread for unit in KINDS)
    # Alone, "m" is as likely millions as metres.
    return Qualifiers() if elsewhere and "m" not in said.unread else said


def _of_running_text(text: str, column: Column, own: Collection[Phrase]) -> Qualifiers:
    """Only what is sure to qualify numbers. Other words are the text's subject."""
    whole = qualifiers(text, column.unit, own)
    if not whole.unread and not re.search(r"\d", text) and len(text.strip()) > 0:
        return whole
    tails = [text[lead.end() :] for lead in _LEAD_IN.finditer(text)] + _COUNTED.findall(text)
    said = Qualifiers(tuple(term for term in whole.terms if term[0] in ("suspect", "speed")))
    for terms in (qualifiers(tail, column.unit, own).terms for tail in tails):
        known = Qualifiers(tuple(takewhile(lambda term: term[0] != "unknown", terms)))
        if known.terms == terms:
            said += _once(known, said)
    # A word after a number belongs to that number: "2 million people", "within 24 hours".
    bare = re.sub(r"\d[\d.,]* ?(?:km ?/ ?h|公里/小时|[A-Za-zéó]+|[万亿千]|小时|公里)", " ", text)
    words = re.findall(r"[^\W\d_]{4,}|\bkm\b|\bhrs\b", bare, re.IGNORECASE)
    if column.unit == "km" and not said.of("length", "time"):
        terms = qualifiers(" ".join(words), "km").terms
        said += Qualifiers(tuple(t for t in terms if t[0] in _DISTANCE and t[1] != "days"))
    elif not said.of("multiple"):
        loose = (w for w in words if w.isascii() and qualifiers(w, column.unit).of("multiple"))
        said += Qualifiers(tuple(("suspect", word) for word in loose))
    return said
