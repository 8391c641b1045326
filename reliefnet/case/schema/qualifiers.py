"""Recognise units, multipliers, currencies and periods in headers such as "Cost (USD '000)"."""

import math
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from reliefnet.case.schema.text import plain_text

KM_PER = {
    "km": 1.0,
    "metres": 0.001,
    "miles": 1.609344,
    "nautical miles": 1.852,
    "feet": 0.0003048,
    "yards": 0.0009144,
}
HOURS_PER = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600, "days": 24.0}

# The kinds of word that can qualify each unit of the schema. The first that knows a word has it.
KINDS = {
    "km": ("length", "time", "timing", "plain", "multiple"),
    "hours": ("length", "time", "timing", "plain", "multiple"),
    "times a year": ("period", "per", "plain"),
    "degrees": ("side", "angle", "plain", "per"),
    "share": ("percent", "plain"),
    "money": ("multiple", "currency", "period", "piece", "measure", "per", "plain"),
    "units": ("multiple", "people", "piece", "measure", "plain"),
    "people": ("multiple", "people", "plain"),
    "items": ("multiple", "piece", "measure", "plain"),
    "items a unit": ("piece", "per", "plain"),
    "currency": ("multiple", "currency", "piece", "per", "plain"),
    "m³": ("measure", "piece", "per", "plain"),
}
Phrase = tuple[str, ...]

_LONGEST_PHRASE = 6
_TOKEN = re.compile(r"[\u3400-\u9fff]|k?m[23](?!\d)|\d+|[^\W\d_\u3400-\u9fff]+|[%‰÷°$€£¥₹/#]")
_SPEED = re.compile(
    r"(?:(\d+(?:[.,]\d+)?) ?)?(?:(mph|mi/h|miles (?:per|an) hour)|km ?/ ?hr?|kmh|kph"
    r"|(?:km|kilom\w+) (?:per|par|por|an) h\w+|(?:公里|千米)[/每]小?时)"
    r"|时速 ?(\d+) ?(?:公里|千米)?",
    re.IGNORECASE,
)
_OF = (("of",), ("de",), ("x",))
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|(?:19|20)\d\d[-/]\d{1,4}|\d{1,2} ?[月日]")


@dataclass(frozen=True)
class Qualifiers:
    """`terms` has the (kind, meaning) of each phrase in order, and "unknown" is a kind."""

    terms: tuple[tuple[str, str], ...] = ()

    def __add__(self, other: "Qualifiers") -> "Qualifiers":
        return Qualifiers(self.terms + other.terms)

    def of(self, *kinds: str) -> list[str]:
        """The distinct meanings of these kinds."""
        return list(dict.fromkeys(meaning for kind, meaning in self.terms if kind in kinds))

    def without(self, *kinds: str) -> "Qualifiers":
        return Qualifiers(tuple(term for term in self.terms if term[0] not in kinds))

    @property
    def unrecognised(self) -> list[str]:
        return self.of("unknown", "suspect")

    @property
    def counts_people(self) -> bool:
        """True of "People affected", but not of "Kits for people affected"."""
        return bool(self.of("people")) and not self.of("piece", "measure")

    @property
    def factor(self) -> float:
        """The product of the multipliers. Those after "per" divide."""
        factor, power = 1.0, 1
        for kind, meaning in self.terms:
            if kind == "multiple":
                factor *= float(meaning) ** power
            else:
                power = -1 if kind == "per" else 1
        return factor


@lru_cache(maxsize=8192)
def tokens(text: str) -> Phrase:
    """Words without case or accents, numbers, signs, and Chinese characters one by one."""
    text = re.sub(f"10([{_SUPERSCRIPTS}])", lambda m: f"10^{_SUPERSCRIPTS.index(m[1])}", text)
    text = plain_text(text.replace("×", " x"))
    text = re.sub(r"(?:10\^|10\*\*|1e\+?)(\d)\b", lambda m: f" {10 ** int(m[1])} ", text)
    text = re.sub(r"(?<=\d)[,.' ’](?=000)", "", text)
    text = re.sub(r"(?<!\d)(?:x ?)?1?((?:000)+)(?:'?s\b)?(?!\d)", r" 1\1 ", text)
    return tuple(_TOKEN.findall(re.sub(r"\bx ?(?=10)", " ", text)))


def qualifiers(text: str, unit: str, own: Collection[Phrase] = ()) -> Qualifiers:
    """Parse `text` for a column of the schema's `unit`, ignoring the phrases in `own`."""
    terms: list[tuple[str, str]] = []
    if unit == "km":
        text = unicodedata.normalize("NFC", text)
        for written, imperial, chinese in _SPEED.findall(text):
            if speed := float((written or chinese or "0").replace(",", ".")):
                terms.append(("speed", str(speed * (KM_PER["miles"] if imperial else 1))))
        text = _SPEED.sub(" ", text).replace("/", " ")
        text = re.sub(r"(?i)\b(miles|milliers) de\b", "thousand", text)
    elif unit != "money":
        # Chinese headers give their unit after a stroke: 需求量/万件.
        text = re.sub(r"/(?=[十百千万亿吨件套人])", " ", text)
    words, known, at = tokens(_DATE.sub(" ", text)), _vocabulary(unit), 0
    while at < len(words):
        longest_first = (words[at : at + n] for n in range(_LONGEST_PHRASE, 0, -1))
        phrase = next((p for p in longest_first if p in known or p in own), words[at : at + 1])
        before, at = words[at - 1 : at], at + len(phrase)
        after_counter = terms and terms[-2:][0][0] in ("piece", "measure")
        if phrase[0].isdecimal() and before in _OF and after_counter:
            terms.append(("unknown", phrase[0]))  # "packs of 5"
        elif phrase not in own:
            terms += [known[phrase]] if phrase in known else _unlisted_word(phrase[0], unit, words)
    return Qualifiers(tuple(term for term in terms if term[0] != "plain"))


def phrases(texts: Iterable[str]) -> frozenset[Phrase]:
    return frozenset(filter(None, map(tokens, texts)))


def _unlisted_word(word: str, unit: str, words: Phrase) -> list[tuple[str, str]]:
    """Classify a number, or a word outside the vocabulary, by its neighbours."""
    scalable, money = "multiple" in KINDS[unit], _vocabulary("money")
    if word.isdecimal():
        # A year, a day of the month or the mark of a footnote.
        dated = any(re.fullmatch(r"(19|20)\d\d", other) for other in words)
        if re.fullmatch(r"(19|20)\d\d|0?[1-9]", word) or (dated and 0 < int(word) <= 31):
            return []
        if scalable and int(word) > 1 and math.log10(int(word)).is_integer():
            return [("multiple", word)]
    elif scalable and word == "miles":  # Spanish, since this is no distance
        return [("multiple", "1000")]
    elif unit == "money":
        priced = any(money.get((other,), ("",))[0] == "currency" for other in words)
        currency = money.get((word[1:],), ("", ""))
        if word[0] in "km" and (currency[0] == "currency" or (word == "m" and priced)):
            return [("multiple", "1000" if word[0] == "k" else "1000000"), currency][: len(word)]
    return [("unknown", word)]


@cache
def _vocabulary(unit: str) -> dict[Phrase, tuple[str, str]]:
    lists = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
    return {
        tokens(word): (kind, {"code": word.upper(), "suspect": word}.get(meaning, meaning))
        for kind in reversed((*KINDS[unit], "suspect"))
        for meaning, words in lists[kind].items()
        for word in words.split()
    }
