"""Reading one column of numbers: its spelling, its unit, and what stands for no value."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import Column
from reliefnet.case.schema.qualifiers import KINDS, Qualifiers, tokens
from reliefnet.case.schema.text import each, tidy
from reliefnet.files.tables.conversion import Converter, Scale, affix_qualifiers
from reliefnet.files.tables.numerals import NumberReader, Numerals
from reliefnet.files.tables.remarks import Remarks
from reliefnet.files.tables.spellings import degrees, duration, position
from reliefnet.messages import Conversion

_LON_FIRST = re.compile(r"\b(lon\w*|lng|x|经)\b.*\b(lat\w*|y|纬)\b")


@dataclass
class ColumnReader:
    numbers: NumberReader
    converter: Converter

    def __call__(
        self, cells: pd.Series, column: Column, remarks: Remarks
    ) -> tuple[pd.Series, Scale]:
        """The numbers as written, with text where a cell is none, and how to convert them."""
        info, found = self.converter.info, self.converter.found
        numerals = Numerals(cells, column.unit)
        if column.unit == "km" and numerals.worded:
            # Under "minutes", 2:30 may as well be minutes and seconds.
            short = not {"minutes", "seconds"} & set(remarks.about(column, ()).of("time"))
            cells = _rewritten(cells, partial(duration, short_clock=short))
            numerals = Numerals(cells, column.unit)
        if column.unit not in KINDS:  # only drawn, never planned with
            mark = self.numbers.mark(numerals, column)
            return numerals.values(mark, column, lambda _: np.nan), Scale(column, remarks.key)
        affixes = [affix_qualifiers(affix, column.unit, info) for affix in numerals.affixes]
        said = sum(filter(None, affixes), Qualifiers())
        for kind in ("measure", "currency"):
            if len(mixed := [meaning for meaning in said.of(kind) if meaning != "any"]) > 1:
                what = Conversion.MIXED(units=mixed)
                found.problem(what, self.converter.sheet, column=remarks.header or None)
        mark = self.numbers.mark(numerals, column)
        scale = self.converter.scale(column, remarks, said, numerals.bare(mark))
        values = numerals.values(mark, column, partial(scale.worth, own=info))
        if column.unit == "degrees" and values.dtype != float:
            values = _rewritten(values, partial(_angle, column.name, scale.factor))
        return values, scale


def holds_positions(cells: pd.Series) -> bool:
    """Whether most of a column's first cells are a latitude and a longitude together."""
    texts = [tidy(cell) for cell in cells[cells != ""].head(20)]
    return 2 * sum(position(text) is not None for text in texts) > len(texts) > 0


def split_positions(cells: pd.Series, axis: str) -> pd.Series:
    """One coordinate of each such cell. Other cells stay as they are, to be quoted."""
    lon_first = bool(_LON_FIRST.search(" ".join(tokens(str(cells.name)))))

    def coordinate(cell: object) -> object:
        pair = position(tidy(cell), lon_first)
        return pair[axis == "lon"] if pair else f"({tidy(cell)})" if cell != "" else np.nan

    return _rewritten(cells, coordinate)


def _angle(axis: str, factor: float, cell: object) -> object:
    if not isinstance(cell, str) or (angle := degrees(cell, axis)) is None:
        return cell
    # A cell's own hemisphere must outlast the header's.
    has_side = angle < 0 or bool(re.search("[NE北东]", cell))
    return angle / factor if has_side else angle


def _rewritten(cells: pd.Series, rewrite: Callable[[object], object]) -> pd.Series:
    rewritten = each(rewrite, cells).astype(object).rename(cells.name)
    return rewritten.infer_objects() if set(map(type, rewritten.unique())) == {float} else rewritten
