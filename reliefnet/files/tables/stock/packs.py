"""Turn a stock report's bales and boxes into single items, or ask how many they hold."""

import re

import numpy as np
import pandas as pd

from reliefnet.case.schema.qualifiers import qualifiers, tokens
from reliefnet.case.schema.stock_words import kinds
from reliefnet.case.schema.text import each, fold
from reliefnet.files.tables.numbers.notations import ascii_digits
from reliefnet.files.tables.stock.lots import Lots
from reliefnet.files.tables.stock.roles import is_unit
from reliefnet.messages import BadItems, ItemReading, StockQuestion, StockReading

# A weight, a volume or a size says what one item is, and not how many there are.
_MEASURED = re.compile(
    r"(?i)\d ?(k?g|mg|m?l|lt?rs?|lit\w+|[cm]?m2?|lbs?|gal\w*|公斤|千克|克|升|米)\b|\d ?[x×*] ?\d"
)


def unpack(lots: Lots) -> None:
    """Turn packs into single items. An item that is counted in one unit only may stay in it."""
    units = lots.headers("unit") + [h for h in lots.headers("unknown") if _has_packs(lots.text(h))]
    lots.roles |= dict.fromkeys(units, "unit")
    # Under "Quantity (pcs)", or beside "pcs", a pack only says how the pieces are stored.
    counted = pd.Series(_is_piece(lots.header, alone=False), lots.rows.index)
    for header in units:
        counted |= each(_is_piece, lots.text(header)).astype(bool)
    for header in lots.headers("size"):
        size, answer = lots.figures(header), lots.answer(header)
        if not (packed := (size > 1) & ~counted).any():
            continue
        named = any(kinds(c) & {"container", "bulk"} for h in units for c in lots.text(h)[packed])
        if answer == "multiply" or (answer is None and named):
            _multiply(lots, header, size.where(packed, 1.0))
        elif answer != "ignore":
            cause = StockQuestion.SIZES(header=lots.header)
            lots.ask(header, cause, ["multiply", "ignore"], packed)
        counted |= packed
    for header in units:
        text = lots.text(header)
        sizes = each(_pack_size, text).astype(float).where(~counted)
        _multiply(lots, header, sizes.fillna(1.0))
        counted |= sizes.notna()
    for header in lots.headers("remark"):
        text = lots.text(header)
        _ask_packs(lots, header, each(_mentions_pack, text).astype(bool) & ~counted)
    for header in units[:1]:
        _ask_sizes(lots, header, counted)
    lots.spent |= set(units) if lots.spent & {*units, *lots.headers("size")} else set()


def _ask_sizes(lots: Lots, header: str, counted: pd.Series) -> None:
    text, items = lots.text(header), lots.rows["item"]
    multiples = each(lambda c: bool(qualifiers(c, "items").of("multiple")), text) & ~counted
    cells = text.set_axis(lots.rows["row"])
    lots.found.flag(lots.label, cells, multiples.astype(bool), BadItems.MULTIPLE_AS_UNIT())
    unit = each(lambda cell: fold(cell).rstrip("s.") or None, text).mask(counted, "piece")
    mixed = unit.groupby(each(fold, items)).transform("nunique") > 1
    # Nobody hands out a bale, and a number in an unknown phrase may be the size of a pack.
    bulky = each(lambda c: "bulk" in kinds(c) or _is_numbered(c), text).astype(bool)
    others = unit.notna() & ~counted & ~multiples.astype(bool)
    doubted = others & (mixed | bulky)
    _ask_packs(lots, header, doubted, unit)
    if names := sorted(set(text[others & ~doubted])):
        lots.found.note(ItemReading.UNITS(sheet=lots.label, units=names))


def _ask_packs(lots: Lots, header: str, doubted: pd.Series, unit: pd.Series | None = None) -> None:
    """Ask the size of each item's packs. `unit` has the units, if the item may have several."""
    text, items, sizes = lots.text(header), lots.rows["item"], pd.Series(1.0, doubted.index)
    for (value, item), some in text[doubted].groupby([text, items], sort=False):
        # The question stands at the first row whose unit differs from the item's first.
        own = some if unit is None else unit[items == item].dropna()
        other = own.index[own != own.iloc[0]]
        sizes[some.index] = lots.factor(header, value, [*other, *some.index], item, len(other) > 0)
    _multiply(lots, header, sizes.fillna(1.0))


def _mentions_pack(text: str) -> bool:
    """True of "Fleece, bale of 20" and "20条/包", but not of "Pallet 7"."""
    packed = kinds(text) & {"container", "bulk"}
    return bool(packed) and _is_numbered(text) and len(tokens(text)) > 2


def _multiply(lots: Lots, header: str, sizes: pd.Series) -> None:
    if (sizes != 1).any():
        lots.rows["quantity"] *= sizes
        lots.note(StockReading.UNPACKED, sizes != 1, header=header)
        lots.spent.add(header)


def _is_piece(text: str, alone: bool = True) -> bool:
    said, parsed = kinds(text), qualifiers(text, "items")
    plain = not said & {"container", "bulk", "number"} and not (alone and parsed.unrecognised)
    return bool(parsed.of("piece")) and plain and not parsed.of("multiple")


def _is_numbered(text: str) -> bool:
    return len(re.findall(r"\d+", text)) == 1 and not _MEASURED.search(text)


def _pack_size(cell: str) -> float:
    """The number in "bale of 20", "20 pcs/box" or "每箱20件", and NaN in anything else."""
    text = re.sub(r"(?<=\d)[,. ](?=\d{3}\b)", "", ascii_digits(cell))
    rest = re.sub(r"\d+", " ", text)
    words = [word for word in re.split(r"[\s/()]+", rest) if "unknown" in kinds(word)]
    known = all(qualifiers(word, "items").of("piece") for word in words)
    if _is_numbered(text) and known and kinds(rest) & {"container", "bulk"}:
        return float(re.findall(r"\d+", text)[0]) or np.nan
    return np.nan


def _has_packs(text: pd.Series) -> bool:
    """Whether a column under an unknown header holds units, or sized packs among single ones."""
    values = [value for value in text.unique() if value]
    sized = [value for value in values if re.fullmatch(r"([^\W\d]+ ){2}\d+", value)]
    single = [value for value in values if re.fullmatch(r"[^\W\d]+", value)]
    units = sum(is_unit(v) and (_pack_size(v) > 0 or len(v.split()) == 1) for v in values)
    return 2 * units > len(values) or bool(sized and single and len(sized + single) == len(values))
