"""Interpret an inventory's text columns: drop subtotals and damaged goods, subtract dispatches."""

import numpy as np
import pandas as pd

from reliefnet.case.schema.stock_words import kinds
from reliefnet.case.schema.text import each, fold
from reliefnet.case.validation.doubts import could_be_chance
from reliefnet.files.tables.rows import is_total_label
from reliefnet.files.tables.stock.lots import Lots
from reliefnet.files.tables.stock.roles import DATES, HELD, WITHHELD
from reliefnet.messages import LeftOut, StockQuestion, StockReading

_TEXTS = ("status", "direction", "unknown", "owner", "lot", "other", "remark")
_ABSENT = {*WITHHELD, "coming"}
_PRESENT = {"available", "good", "level", "in"}
# With more unknown values than this, one question about the column comes first.
_MOST_ASKED = 3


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
        drop = sums & (named | each(lambda cell: "sum" in kinds(cell), text).astype(bool))
        for value in text[(named | suspect) & ~drop].unique():
            own = (text == value) & (size > 1) & ~drop
            parts = quantity[groups.isin(groups[own])].fillna(0).to_numpy()
            chance = own.sum() == 1 and value and not named[own].any() and could_be_chance(parts)
            if not chance and lots.roles[header] in ("owner", "lot", "other", "remark"):
                drop |= own & (lots.factor(header, value, own) == 0)
        lots.leave_out(LeftOut.TOTALS, drop)


def find_directions(lots: Lots) -> None:
    """Mark the columns of receipts and issues. Beside one, even a "stock" may be a movement."""
    for header in lots.headers("unknown", "other", "remark"):
        if {"in", "out"} <= {kind for value in lots.text(header).unique() for kind in kinds(value)}:
            lots.roles[header] = "direction"
    # A remark needs explaining only where nothing else tells the rows apart.
    alike = lots.groups(*set(lots.roles.values()) - {"remark", "unknown"})
    for header in lots.headers("remark"):
        apart = each(fold, lots.text(header)).groupby(alike).nunique().max() > 1
        lots.roles[header] = "unknown" if apart else "other"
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
        elif len(unknown) > (role == "unknown") and answer is None:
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
        return np.nan if said & _ABSENT else 1.0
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
