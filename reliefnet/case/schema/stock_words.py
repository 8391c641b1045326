"""Classify the words of an inventory spreadsheet (received, issued, damaged…) by a word list."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path

from reliefnet.case.schema.qualifiers import Phrase, tokens

# The kinds of word that may name a column of quantities.
FIGURES = ("quantity", "level", "closing", "opening", "available", "in")
_LONGEST_PHRASE = 4


@cache
def stock_phrases() -> dict[Phrase, str]:
    lists = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return {tokens(word): kind for kind, words in lists.items() for word in words.split()}


@lru_cache(maxsize=4096)
def kinds(text: str) -> frozenset[str]:
    """The kinds of a text's words, among which are "number" and "unknown"."""
    words, known, found, at = tokens(text), stock_phrases(), set(), 0
    while at < len(words):
        longest_first = (words[at : at + n] for n in range(_LONGEST_PHRASE, 0, -1))
        phrase = next((p for p in longest_first if p in known), words[at : at + 1])
        at += len(phrase)
        # "Stock in" is a receipt, but "Stock in pieces" is not.
        if phrase != ("in",) or words[at:] in ((), ("qty",), ("quantity",), ("/", "out")):
            found.add(known.get(phrase, "number" if phrase[0].isdecimal() else "unknown"))
    return frozenset(found - {"filler"})
