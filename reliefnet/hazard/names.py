"""Match what a planner types to a country, a province or a storm, in any language."""

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import TypeVar

from reliefnet.case.schema.text import plain_text
from reliefnet.i18n.languages import codes, language
from reliefnet.paths import DATA

K = TypeVar("K")

_HAN = "\u3400-\u9fff"
# A number stays with what it counts, or "category 5" would pass for the fifth of the month.
_WORD = re.compile(rf"\d{{7}}[ns]\d{{5}}|category \d|\d+[月日级]|\d+|[{_HAN}]+|[^\W\d_{_HAN}]+")
_SHORT = {
    "st": "saint",
    "rep": "republic",
    "dem": "democratic",
    "fed": "federated",
    "sts": "states",
}
# Words that say what kind of thing is named, which people add or leave out at will.
_KINDS = re.compile(
    r"\b(?:the|of|and|republic|democratic|peoples|kingdom|states?|federal|federated|federation|"
    r"islamic|plurinational|bolivarian|socialist|commonwealth|independent|union|sar|province|"
    r"prefecture|region|division|department|super|typhoon|hurricane|tropical|cyclone|storm)\b"
    r"|超?强?台风|飓风|热带风暴|(?:热带)?气旋|(?:民主|人民|社会主义|联邦)*共和国|王国"
    r"|(?:壮族|回族|维吾尔)?自治区|特别行政区|(?<=..)[省市县州府都]\b"
)


def matches(wanted: str, spellings: Callable[[], Mapping[K, Iterable[str]]]) -> list[K]:
    """The keys that fit best: none if the name is unknown, and several if it is ambiguous.

    `spellings` gives each key's names in the current language. The best fit has the same letters;
    the next has the same words in any order; the last has these words among others.
    """
    typed = _Name(wanted)
    # English comes first and usually suffices, which saves compiling a catalogue.
    for code in codes() if typed.letters.isascii() else reversed(codes()):
        with language(code):
            known = {key: [_Name(name) for name in names] for key, names in spellings().items()}
        fits = {key: max(map(typed.fit, names), default=0) for key, names in known.items()}
        if best := max(fits.values(), default=0):
            return [key for key, fit in fits.items() if fit == best]
    return []


@cache
def aliases(kind: str) -> dict[str, list[str]]:
    """Other names in common use: one table of `data/aliases.toml`."""
    return tomllib.loads((DATA / "aliases.toml").read_text("utf-8")).get(kind, {})


class _Name:
    def __init__(self, text: str) -> None:
        text = plain_text(text.casefold()).replace("đ", "d")
        text = re.sub(r"(?<=\d)年", " ", re.sub(r"['’ʻ]| (?=[月日级])", "", text))
        words = [_SHORT.get(word, word) for word in _WORD.findall(text)]
        self.letters, self.words = "".join(words), set(words) - {"the", "of", "and"}
        self.core = set(_WORD.findall(_KINDS.sub(" ", " ".join(words))))

    def fit(self, other: "_Name") -> int:
        """From 5 for the same letters down to 0 for no match."""
        tests = (
            self.letters and self.letters == other.letters,
            self.words and self.words == other.words,
            self.core and self.core == other.core,
            self.core and self.words <= other.words,
            self.core and self.core <= other.words | other.core,
        )
        return next((len(tests) - n for n, passed in enumerate(tests) if passed), 0)
