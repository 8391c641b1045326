"""Parse numbers in any locale: 1,234.5, 1.234,5, 1 234,5, $40, 1.2M, 5万 and 25%."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import Column
from reliefnet.case.schema.headers import coordinate_headers, names_a_number
from reliefnet.case.validation.cells import PLAIN_NUMBER
from reliefnet.case.validation.findings import Findings, row_ranges
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.numbers.notations import ascii_digits
from reliefnet.messages import Ambiguity, Reading
from reliefnet.messages.values import as_message

_OTHER = {".": ",", ",": "."}
# The note for each (mark as written, decimal mark). A decimal point needs none.
_NOTES = {
    (",", ","): Reading.DECIMAL_COMMA,
    (",", "."): Reading.GROUPING_COMMA,
    (".", ","): Reading.GROUPING_POINT,
}
_MISSING = ("na", "n/a", "n.a.", "nan", "null")
_UNLIMITED = "inf, infinity, unlimited, no limit, ∞, illimité, ilimitado, 不限, 无限"
DASHES = ("-", "–", "—", "--", "——")
# Accounts write 0 as a dash. For a capacity or a unit cost it may as well mean the default.
_DASH_IS_ZERO = ("demand", "stock", "fixed_cost", "link_cost", "lost")
_BARE = r"[+-]?[0-9][0-9.,' ]*"
# pandas matches many texts faster than a loop does, but takes milliseconds to start.
_MANY_TEXTS = 2000
# Spanish for a thousand, but after a decimal point also English for a million.
_MIL = re.compile(r"\d+\.\d\d? ?mil")
_AFFIXED = re.compile(
    r"^((?:[A-Z]{0,3}[$€£¥₹]|[A-Z]{3})?) ?([+-]?[0-9.,' ]*[0-9](?:[eE][+-]?[0-9]+)?)"
    r" ?((?:[^\W\d_]|[$€£¥₹%]|(?<=[^\W\d])[ ./]|(?<=m)[23])*)$"
)
_EVIDENCE_ROWS = 2000
_EVIDENCE_COLUMNS = 60
# Fewer cells than this that agree on a mark may be slips of typing.
_ENOUGH_CELLS = 3


class ParsedNumbers:
    """The distinct texts of a column, read with either decimal mark.

    Words around a number, such as a multiplier or a unit, are set apart in `affixes`.
    """

    def __init__(self, cells: pd.Series, unit: str = "units") -> None:
        self.cells = cells
        self.codes, distinct = pd.factorize(cells.to_numpy(dtype=object), use_na_sentinel=False)
        self.distinct = distinct
        self.is_text = np.array([isinstance(cell, str) for cell in distinct], dtype=bool)
        self.text: list[str] = distinct[self.is_text].tolist()
        if not "".join(self.text).isascii():
            self.text = [ascii_digits(text) for text in self.text]
        # The texts that are more than digits and marks, in lower case, by position.
        worded = np.flatnonzero(~_match(_BARE, self.text))
        self.non_numeric = {int(n): self.text[n].lower() for n in worded}
        self.affixes: dict[str, list[int]] = {}
        for n in self.non_numeric if unit != "degrees" else ():
            if parts := _AFFIXED.fullmatch(self.text[n]):
                self.text[n] = parts[2]
                if affix := f"{parts[1]} {parts[3]}".strip():
                    self.affixes.setdefault(affix, []).append(n)
        self.read = {mark: _read(self.text, mark) for mark in _OTHER}
        point, comma = (~np.isnan(values) for values in self.read.values())
        self.ambiguous = point & comma & (self.read["."] != self.read[","])
        self.votes = Counter({".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())})

    @property
    def looks_grouped(self) -> bool:
        """Whether every unmarked integer is below 1,000, which suggests thousands separators."""
        whole = self.read["."][[text.isdecimal() for text in self.text]]
        enough = self.ambiguous.sum() >= _ENOUGH_CELLS
        return bool(enough and (whole > 0).any() and (whole < 1000).all())

    def floats(self, mark: str) -> np.ndarray:
        """Each cell's number, or NaN. Words around it are not read."""
        numbers = np.where(self.is_text, np.nan, self.distinct).astype(float)
        numbers[self.is_text] = self.read[mark]
        return numbers[self.codes]

    def without_affix(self, mark: str) -> np.ndarray:
        """The distinct numbers that have no words around them."""
        written = np.delete(self.read[mark], [n for some in self.affixes.values() for n in some])
        numbers = np.concatenate([self.distinct[~self.is_text].astype(float), written])
        return numbers[~np.isnan(numbers)]

    def values(
        self, mark: str, column: Column, affix_multiplier: Callable[[str], float]
    ) -> pd.Series:
        """Floats, NaN for blanks, and the original text where it is no number."""
        numbers, blank = self.read[mark].copy(), np.zeros(len(self.text), dtype=bool)
        for affix, some in self.affixes.items():
            numbers[some] = [rounded(number) for number in numbers[some] * affix_multiplier(affix)]
        blanks: tuple[str, ...] = ("", *_MISSING) if column.default else ("",)
        meanings = dict.fromkeys(DASHES, 0.0) if column.name in _DASH_IS_ZERO else {}
        if column.name == "capacity":
            meanings = dict.fromkeys(_UNLIMITED.split(", "), np.inf)
        elif column.default and column.name != "unit_cost":
            blanks += DASHES
        for n, word in self.non_numeric.items():
            blank[n] = word in blanks
            numbers[n] = np.nan if _MIL.fullmatch(word) else meanings.get(word, numbers[n])
        failed = np.isnan(numbers) & ~blank
        results = self.distinct.copy()
        results[self.is_text] = np.where(failed, results[self.is_text], numbers.astype(object))
        typed = results if failed.any() else results.astype(float)
        return pd.Series(typed[self.codes], self.cells.index, typed.dtype, self.cells.name)

    def cells_equal_to(self, words: Collection[str]) -> pd.Series:
        """The cells that are one of these words."""
        texts = [n for n, word in self.non_numeric.items() if word in words]
        return self.cells[np.isin(self.codes, np.flatnonzero(self.is_text)[texts])]


def rounded(number: float) -> float:
    """Round to 15 digits after a conversion, so that 500,000 m is within 500 km."""
    return float(f"{number:.15g}")


def _read(texts: list[str], mark: str) -> np.ndarray:
    """Each text's number if `mark` is the decimal mark, or NaN if that makes it none."""
    group = f"[{_OTHER[mark]} ']"
    # Groups of two are the Indian way: 12,34,567.
    groups = rf"[1-9][0-9]{{0,2}}({group}[0-9]{{3}})+|[1-9][0-9]?(,[0-9]{{2}})+{group}[0-9]{{3}}"
    numbers, cells = np.full(len(texts), np.nan), np.array(texts, dtype=object)
    plain = _match(PLAIN_NUMBER.replace(r"\.", f"[{mark}]"), texts)
    numbers[plain] = [float(text.replace(",", ".")) for text in cells[plain]]
    for n in np.flatnonzero(_match(rf"[+-]?({groups})([{mark}][0-9]*)?", texts) & ~plain):
        digits = re.sub(group, "", texts[n]).replace(",", ".")
        numbers[n] = float(digits) if re.fullmatch(PLAIN_NUMBER, digits) else np.nan
    return numbers


def _match(pattern: str, texts: list[str]) -> np.ndarray:
    if len(texts) > _MANY_TEXTS:
        return pd.Series(texts, dtype="str").str.fullmatch(pattern).to_numpy(dtype=bool)
    return np.array([bool(re.fullmatch(pattern, text)) for text in texts], dtype=bool)


@dataclass
class DecimalMarkDetector:
    """Infers the decimal mark of one sheet's columns where a cell has two readings.

    The evidence is taken in order: the column, the `decimal` option, the sheet, then other sheets.
    """

    sheet: RawSheet
    siblings: Iterable[RawSheet]
    stated: str | None
    found: Findings

    def mark(self, numerals: ParsedNumbers, column: Column) -> str:
        """The column's decimal mark."""
        where = {"sheet": self.sheet.label, "header": numerals.cells.name}
        if column.name in _DASH_IS_ZERO and len(dashes := numerals.cells_equal_to(DASHES)):
            self.found.note(Reading.AS_ZERO(rows=row_ranges(dashes.index), **where))
        if column.default and len(missing := numerals.cells_equal_to(_MISSING)):
            rows = row_ranges(missing.index)
            self.found.note(Reading.AS_BLANK(text=missing.iloc[0], rows=rows, **where))
        if not numerals.ambiguous.any():
            return numerals.votes.most_common(1)[0][0]

        ambiguous = numerals.distinct[numerals.is_text][numerals.ambiguous]
        first = numerals.cells[numerals.cells.isin(ambiguous)].head(1)
        example = first.iloc[0]
        written = "," if "," in example else "."
        readings = {mark: ParsedNumbers(first).floats(mark)[0] for mark in _OTHER}
        if (mark := self._mark(numerals, column, written)) is None:
            low, high = sorted(readings.values())
            what = Ambiguity.DECIMAL(low=low, high=high, point=readings["."], comma=readings[","])
            place = self.sheet.label, int(first.index[0]), str(first.name), example
            choices = {mark: as_message(f"{value:g}") for mark, value in readings.items()}
            alone = Ambiguity.DECIMAL_NO_TOML(low=low, high=high)
            self.found.ask("decimal", choices, what, *place, without_toml=alone)
        elif note := _NOTES.get((written, mark)):
            self.found.note(note(text=example, value=readings[mark], **where))
        return mark or written

    def _mark(self, numerals: ParsedNumbers, column: Column, written: str) -> str | None:
        if column.unit in ("degrees", "share"):
            return written
        leader, votes = numerals.votes.most_common(1)[0]
        if votes >= min(numerals.ambiguous.sum(), _ENOUGH_CELLS) and len(+numerals.votes) == 1:
            return leader
        if self.stated:
            return self.stated
        if own := self._own_marks | set(+numerals.votes):
            # One odd cell among grouped ones may be a slip, such as 12,34 for 12,345.
            typo = votes == 1 and leader == written == "," == self.sheet.separator
            return own.pop() if len(own) == 1 and not typo else None
        if column.unit == "people":
            return _OTHER[written]
        if self.sheet.separator == "," and written == ".":
            return "."
        same_separator = [s for s in self.siblings if s.separator == self.sheet.separator]
        if len(theirs := set().union(*map(_marks, same_separator))) == 1:
            return theirs.pop()
        if self.sheet.separator == ",":
            return "."
        return _OTHER[written] if numerals.looks_grouped else None

    @cached_property
    def _own_marks(self) -> set[str]:
        return _marks(self.sheet)


def _marks(sheet: RawSheet) -> set[str]:
    """The decimal marks for which a sheet's numeric columns give unambiguous evidence."""
    marks: set[str] = set()
    rows = sheet.body().iloc[:_EVIDENCE_ROWS, :_EVIDENCE_COLUMNS]
    coordinates = coordinate_headers(rows.columns)
    if sheet.separator == ",":
        # Here a comma in a column of unknown meaning is more likely part of a list or a code.
        rows = rows[[header for header in rows if names_a_number(header)]]
    for header, cells in rows.items():
        unit = "units" if names_a_number(str(header)) else "degrees"
        numerals = ParsedNumbers(cells[cells != ""], unit)
        readable = ~(np.isnan(numerals.read["."]) & np.isnan(numerals.read[","]))
        # Coordinates are often pasted with points into files that otherwise use commas.
        pasted = sheet.separator == ";" and header in coordinates
        if readable.sum() * 2 > len(readable):
            marks |= set(+numerals.votes) - ({"."} if pasted else set())
    return marks
