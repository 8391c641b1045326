"""Numbers as people write them: 1,234.5, 1.234,5, 1 234,5, $40 and 25%."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliefnet.case.files.sheet import Sheet
from reliefnet.case.schema.columns import Column
from reliefnet.case.schema.headers import coordinate_headers, names_a_number
from reliefnet.case.validation.cells import PLAIN_NUMBER, to_floats
from reliefnet.case.validation.findings import Findings, Question, row_ranges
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
_UNLIMITED = ("inf", "infinity", "unlimited", "no limit", "∞")
_EVIDENCE_ROWS = 2000
_EVIDENCE_COLUMNS = 60
# Fewer cells than this that agree on a mark may be slips of typing.
_ENOUGH_CELLS = 3


class Numerals:
    """The distinct texts of a column, read with either decimal mark."""

    def __init__(self, cells: pd.Series) -> None:
        self.cells = cells
        self.codes, distinct = pd.factorize(cells.to_numpy(dtype=object))
        self.distinct = distinct
        self.is_text = np.array([isinstance(cell, str) for cell in distinct], dtype=bool)
        text = pd.Series(distinct[self.is_text], dtype="str")
        if not text.str.isascii().all():
            text = text.str.normalize("NFKC").str.replace("−", "-").str.replace("’", "'")
        self.text = text.str.replace(r"^[$€£¥₹] ?| ?[$€£¥₹]$", "", regex=True)
        self.read = {mark: _read(self.text, mark) for mark in _OTHER}
        point, comma = (~np.isnan(values) for values in self.read.values())
        self.doubtful = point & comma & (self.read["."] != self.read[","])
        self.votes = Counter({".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())})

    @property
    def doubts(self) -> pd.Series:
        """The cells that have two readings."""
        return self.cells[self.cells.isin(self.distinct[self.is_text][self.doubtful])]

    @property
    def looks_grouped(self) -> bool:
        """Whether every unmarked integer is below 1,000, which suggests thousands separators."""
        whole = self.read["."][self.text.str.fullmatch(r"[0-9]+").to_numpy()]
        return (
            self.doubtful.sum() >= _ENOUGH_CELLS
            and (whole > 0).any()
            and bool((whole < 1000).all())
        )

    def floats(self, mark: str) -> np.ndarray:
        """Each cell's number, or NaN."""
        numbers = np.where(self.is_text, np.nan, self.distinct).astype(float)
        numbers[self.is_text] = self.read[mark]
        return numbers[self.codes]

    def values(self, mark: str, column: Column) -> pd.Series:
        """Floats, NaN for blanks, and the original text where it is no number."""
        numbers, word = self.read[mark].copy(), self.text.str.lower()
        if column.unit == "share":
            percent = _read(self.text.str.removesuffix("%").str.strip(), mark) / 100
            numbers = np.where(self.text.str.endswith("%"), percent, numbers)
        if column.name == "capacity":
            numbers[word.isin(_UNLIMITED)] = np.inf
        failed = (
            np.isnan(numbers) & ~word.isin(("", *_MISSING) if column.default else ("",)).to_numpy()
        )
        results = self.distinct.copy()
        results[self.is_text] = np.where(failed, results[self.is_text], numbers.astype(object))
        typed = results if failed.any() else results.astype(float)
        return pd.Series(typed[self.codes], index=self.cells.index, dtype=typed.dtype)

    def marked_missing(self) -> pd.Series:
        """The cells that say "n/a" or the like."""
        said = self.distinct[self.is_text][self.text.str.lower().isin(_MISSING)]
        return self.cells[self.cells.isin(said)]


def _read(text: pd.Series, mark: str) -> np.ndarray:
    """Each text's number if `mark` is the decimal mark, or NaN if that makes it none."""
    group = f"[{_OTHER[mark]} ']"
    # Groups of two are the Indian way: 12,34,567.
    groups = rf"[1-9][0-9]{{0,2}}({group}[0-9]{{3}})+|[1-9][0-9]?(,[0-9]{{2}})+{group}[0-9]{{3}}"
    grouped = text.str.fullmatch(rf"[+-]?({groups})([{mark}][0-9]*)?")
    plain = text.str.fullmatch(PLAIN_NUMBER.replace(r"\.", f"[{mark}]"))
    digits = text.str.replace(group, "", regex=True).str.replace(",", ".")
    return to_floats(digits.where((grouped | plain) & digits.str.fullmatch(PLAIN_NUMBER)))


@dataclass
class NumberReader:
    """Parses one sheet's numbers, inferring the decimal mark where a cell has two readings.

    The evidence is taken in order: the column, the `decimal` option, the sheet, then other sheets.
    """

    sheet: Sheet
    siblings: Iterable[Sheet]
    stated: str | None
    found: Findings

    def __call__(self, cells: pd.Series, column: Column) -> pd.Series:
        numerals, where = Numerals(cells), {"sheet": self.sheet.label, "header": cells.name}
        if column.default and len(missing := numerals.marked_missing()):
            rows = row_ranges(missing.index)
            self.found.note(Reading.AS_BLANK(text=missing.iloc[0], rows=rows, **where))
        if not numerals.doubtful.any():
            return numerals.values(numerals.votes.most_common(1)[0][0], column)

        doubts = numerals.doubts
        example = doubts.iloc[0]
        written = "," if "," in example else "."
        readings = {mark: Numerals(doubts.head(1)).floats(mark)[0] for mark in _OTHER}
        mark = self._mark(numerals, column, written)
        if mark is None:
            self._ask(doubts, readings)
        elif note := _NOTES.get((written, mark)):
            self.found.note(note(text=example, value=readings[mark], **where))
        return numerals.values(mark or written, column)

    def _mark(self, numerals: Numerals, column: Column, written: str) -> str | None:
        if column.unit in ("degrees", "share"):
            return written
        leader, votes = numerals.votes.most_common(1)[0]
        if votes >= min(numerals.doubtful.sum(), _ENOUGH_CELLS) and len(+numerals.votes) == 1:
            return leader
        if self.stated:
            return self.stated
        if own := self._own_marks | set(+numerals.votes):
            # One odd cell among grouped ones may be a slip, such as 12,34 for 12,345.
            slip = votes == 1 and leader == written == "," == self.sheet.separator
            return own.pop() if len(own) == 1 and not slip else None
        if column.unit == "people":
            return _OTHER[written]
        if self.sheet.separator == "," and written == ".":
            return "."
        kin = [s for s in self.siblings if s.separator == self.sheet.separator]
        if len(theirs := set().union(*map(_marks, kin))) == 1:
            return theirs.pop()
        if self.sheet.separator == ",":
            return "."
        return _OTHER[written] if numerals.looks_grouped else None

    @cached_property
    def _own_marks(self) -> set[str]:
        return _marks(self.sheet)

    def _ask(self, doubts: pd.Series, readings: dict[str, float]) -> None:
        low, high = sorted(readings.values())
        what = Ambiguity.DECIMAL(low=low, high=high, point=readings["."], comma=readings[","])
        place = (self.sheet.label, int(doubts.index[0]), str(doubts.name), doubts.iloc[0])
        choices = {mark: as_message(f"{value:g}") for mark, value in readings.items()}
        plain = Ambiguity.DECIMAL_NO_TOML(low=low, high=high)
        self.found.problems.append(Question(what, *place, "decimal", choices, plain))


def _marks(sheet: Sheet) -> set[str]:
    """The decimal marks that a sheet's columns of numbers prove."""
    marks: set[str] = set()
    rows = sheet.body(sheet.header_row).iloc[:_EVIDENCE_ROWS, :_EVIDENCE_COLUMNS]
    coordinates = coordinate_headers(rows.columns)
    if sheet.separator == ",":
        # Here a comma in a column of unknown meaning is more likely part of a list or a code.
        rows = rows[[header for header in rows if names_a_number(header)]]
    for header, cells in rows.items():
        numerals = Numerals(cells[cells != ""])
        readable = ~(np.isnan(numerals.read["."]) & np.isnan(numerals.read[","]))
        # Coordinates are often pasted with points into files that otherwise use commas.
        pasted = sheet.separator == ";" and header in coordinates
        if readable.sum() * 2 > len(readable):
            marks |= set(+numerals.votes) - ({"."} if pasted else set())
    return marks
