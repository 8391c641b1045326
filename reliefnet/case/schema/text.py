"""Text helpers for cells and headers: normalise, compare, and escape CSV formula injection."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u200b\ufeff\ufffe\uffff\ud800-\udfff]"
)
_FORMULA = re.compile(r"'*[=+\-@]")
_BRACKETS = re.compile(r"[(（\[【〔{](.*?)(?:[)）\]】〕}]|$)")
# Leads the letter that tells repeated headers apart. It ends up in data, so is never translated.
LETTERED = "column"


def tidy(cell: Any) -> str:
    """A cell as one line of text, with single spaces and composed accents. Blank is ""."""
    if isinstance(cell, float):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", str(cell)).split()))


def fold(cell: Any) -> str:
    """A name's comparison key: NFKC-normalised, case-folded and without spaces."""
    folded = unicodedata.normalize("NFKC", tidy(cell)).casefold().replace(" ", "")
    # Turkish has two letters i, whose capitals do not fold back to them.
    return folded.replace("i\u0307", "i").replace("ı", "i")


def each(function: Callable[[Any], Any], cells: pd.Series) -> pd.Series:
    """Apply a function once for each distinct cell, as long tables repeat a few names."""
    codes, distinct = pd.factorize(cells.array, use_na_sentinel=False)
    results = pd.Index([function(cell) for cell in np.asarray(distinct, dtype=object)])
    return pd.Series(results.array.take(codes), cells.index)


def guard(text: str) -> str:
    """Text for a CSV file, with an apostrophe where a spreadsheet would see a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def plain_text(text: str) -> str:
    """Text in lower case and without accents, with a space before each capital inside a word."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """The lower-case words of a header, without accents: "gglLat" has ggl and lat."""
    return tuple(re.findall(r"[^\W_]+", plain_text(header)))


def unbracketed(header: str) -> str:
    return _BRACKETS.sub(" ", header)


def bracketed(header: str) -> list[str]:
    """The remarks in a header's brackets, but for the letter of a repeated one."""
    return [remark for remark in _BRACKETS.findall(header) if not remark.startswith(f"{LETTERED} ")]
