"""Drop or adjust stock rows by their text: subtotals, unusable status, issues and pack sizes."""

import re

import numpy as np
import pandas as pd

from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.stock_words import kinds
from reliefnet.case.schema.text import each, fold
from reliefnet.case.validation.doubts import could_be_chance
from reliefnet.files.tables.numbers.notations import ascii_digits
from reliefnet.files.tables.rows import is_total_label
from reliefnet.files.tables.stock.lots import Lots
from reliefnet.files.tables.stock.roles import DATES, HELD, WITHHELD, is_unit
from reliefnet.messages import BadItems, ItemReading, LeftOut, StockQuestion, StockReading

_TEXTS = ("status", "direction", "unknown", "owner", "lot", "other")
_ABSENT = {*WITHHELD, "coming"}
_PRESENT = {"available", "good", "level", "in"}
# With more unknown values than this, one question about the column comes first.
_MOST_ASKED = 3
# A weight, a volume or a size says what one item is, and not how many there are.
_MEASURED = re.compile(
    r"(?i)\d ?(k?g|mg|m?l|lt?rs?|lit\w+|[cm]?m2?|lbs?|gal\w*|公斤|千克|克|升|米)\b|\d ?[x×*] ?\d"
)


def drop_subtotals(lots: Lots) -> None:
    """Leave out the rows that sum the others of their site and item, or ask if in doubt."""
    for header in lots.headers(*_TEXTS, "unit", *DATES):
        text, quantity = lots.text(header), lots.rows["quantity"]
        groups = lots.groups(*(() if lots.roles[header] in DATES else DATES))
        size = groups.map(groups.value_counts())
        sums = np.isclose(2 * quantity, quantity.groupby(groups).transform("sum")) & (size > 1)
        named = each(is_total_label, text).astype(bool) & (size > 1)
        # A label in any language is suspect if it is on the sum wherever it stands.
        always = (sums | (size == 1)).groupby(text).transform("all") & (size > 1)
        suspect = always & (size > 2) & (quantity > 0) & (lots.roles[header] in _TEXTS)
        drop = named & sums
        for value in text[(named | suspect) & ~drop].unique():
            own = (text == value) & (size > 1) & ~drop
            parts = quantity[groups.isin(groups[own])].fillna(0).to_numpy()
            chance = own.sum() == 1 and value and not named[own].any() and could_be_chance(parts)
            if not chance and lots.roles[header] in ("owner", "lot", "other"):
                drop |= own & (lots.factor(header, value, own) == 0)
        lots.leave_out(LeftOut.TOTALS, drop)


def find_directions(lots: Lots) -> None:
    """Mark the columns of receipts and issues. Beside one, even a "stock" may be a movement."""
    for header in lots.headers("unknown", "other"):
        if {"in", "out"} <= {kind for value in lots.text(header).unique() for kind in kinds(value)}:
            lots.roles[header] = "direction"
    for header in lots.headers("direction")[:1]:
        if lots.role in HELD[:-1] and not lots.headers("quantity", "in", "out"):
            if (answer := lots.answer(header)) == "movements" or not lots.header:
                lots.role = "quantity"
            elif answer != "balances":
                cause = StockQuestion.DIRECTION(header=lots.header)
                lots.ask(header, cause, ["movements", "balances"], lots.rows.index)


def apply_labels(lots: Lots) -> bool:
    """Leave out what cannot be used, and give issues a minus. Returns whether there are any."""
    ledger = False
    for header in sorted(lots.headers(*_TEXTS), key=lambda h: lots.roles[h] != "direction"):
        text, role, answer = lots.text(header), lots.roles[header], lots.answer(header)
        values = list(text.unique())
        moving = role == "direction"
        if moving and lots.role in HELD[:-1]:
            continue
        factors = {value: _factor(lots, header, value, moving) for value in values}
        unknown = [value for value in values if np.isnan(factors[value])]
        if role == "unknown" and len(unknown) == len([*filter(None, values)]):
            matters = lots.differing(header) & (not _follows_quantity(lots, header))
        else:
            matters = text.isin(unknown) & (len(values) > 1 or role != "status")
        if chosen := [v for v in values if isinstance(answer, str) and fold(v) == fold(answer)]:
            factors = {value: float(value in chosen) for value in values}
        elif answer == "last":
            last = text.groupby(lots.groups("owner")).transform("last")
            lots.leave_out(StockReading.EARLIER, text != last, header=header)
            continue
        elif answer != "add" and matters.any():
            if answer == "each" or (len(unknown) <= _MOST_ASKED and role != "unknown"):
                factors |= {value: lots.factor(header, value, text == value) for value in unknown}
            else:
                cause = StockQuestion.COLUMN(values=[*filter(None, text[matters].unique())])
                lots.ask(header, cause, ["add", "last", "each"], matters)
        elif role == "unknown" and len(unknown) > 1 and answer is None:
            lots.found.note(StockReading.NOT_USED(sheet=lots.label, header=header))
        factor = text.map(factors).fillna(1.0)
        quantity = lots.rows["quantity"]
        if not moving:
            # Damaged goods that go out, but never came in as such, leave the good stock.
            came = (quantity > 0).groupby([lots.rows["pair"], text]).transform("any")
            factor = factor.mask((factor == 0) & (quantity < 0) & ~came, 1.0)
        lots.rows["quantity"] = factor * quantity.where(factor > 0, quantity.abs())
        lots.spent |= {header} if not factor.isin([0, 1]).all() else set()
        ledger |= bool((factor < 0).any())
        out = [value for value in values if factors[value] == 0]
        lots.leave_out(StockReading.UNUSABLE, factor == 0, header=header, values=out)
    return ledger


def _factor(lots: Lots, header: str, value: str, moving: bool) -> float:
    """1 for stock, 0 for none, -1 for an issue, and NaN if the words leave it open."""
    if isinstance(answer := lots.answer(f"{header}: {value or '-'}"), float):
        return answer
    said, role = kinds(value) - {"status", "direction", "quantity"}, lots.roles[header]
    if moving:
        own = lots.rows[lots.text(header) == value]
        if "opening" in said:  # brought forward again, it would count twice
            return np.nan if own["pair"].duplicated().any() else 1.0
        if len(way := said & {"in", "out"}) == 1 and not said & _ABSENT - {"unusable"}:
            return 1.0 if way == {"in"} else -1.0
        return 1.0 if (own["quantity"] < 0).any() else np.nan
    if role not in ("status", "unknown"):
        # A remark such as "50 damaged" may be about part of the lot.
        return np.nan if said & {"unusable", "coming"} or said == {"reserved"} else 1.0
    if said in ({"yes"}, {"no"}) and (asked := kinds(header) & {*_ABSENT, "available", "good"}):
        return float((said == {"yes"}) != bool(asked & _ABSENT))
    if said & _ABSENT and said <= {*_ABSENT, "level"}:
        return 0.0
    return 1.0 if said <= _PRESENT and (said or role == "status" or not value) else np.nan


def _follows_quantity(lots: Lots, header: str) -> bool:
    """Whether a column only numbers the rows, or is a weight or value of the quantity."""
    figures = pd.to_numeric(lots.text(header), errors="coerce")
    each_one = (figures / lots.rows["quantity"]).round(6).groupby(lots.rows["pair"])
    serial = len(figures) > 3 and (figures.diff().iloc[1:] == 1).all() and figures.iloc[0] == 1
    return bool(figures.notna().all() and (serial or (each_one.nunique() <= 1).all()))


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
    sizes, doubted = pd.Series(1.0, text.index), others & (mixed | bulky)
    for (value, item), some in text[doubted].groupby([text, items], sort=False):
        # The question stands at the first row whose unit differs from the item's first.
        own = unit[items == item].dropna()
        where = [*own.index[own != own.iloc[0]], *some.index]
        sizes[some.index] = lots.factor(header, value, where, item, mixed[some.index].any())
    _multiply(lots, header, sizes.fillna(1.0))
    if names := sorted(set(text[others & ~doubted])):
        lots.found.note(ItemReading.UNITS(sheet=lots.label, units=names))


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
