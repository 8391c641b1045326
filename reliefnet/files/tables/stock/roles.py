"""Classify a stock report's columns by their headers and cells, and choose its quantity."""

import re
from collections.abc import Iterable

import pandas as pd

from reliefnet.case.schema.columns import UNUSED
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.stock_words import kinds
from reliefnet.case.schema.text import tidy
from reliefnet.files.tables.columns import is_numeric
from reliefnet.files.tables.stock.dates import parse_date

DATES = ("period", "counted", "date")
WHEN = (*DATES, "day", "expiry")
FLOWS = ("opening", "in", "out", "adjustment")
# Figures of what is held, the most telling first. All but the last are balances.
HELD = ("available", "closing", "level", "quantity")
WITHHELD = ("unusable", "reserved")
# The kinds of word that give a column of each type its role. The first in a header wins.
_OF_FIGURES = ("other", "remark", "lot", "owner", *WITHHELD, "coming", *FLOWS, *HELD)
_OF_TEXTS = ("status", "direction", "owner", "lot", "other", "unit", "remark")
_SAMPLE = 200


def role_of(header: str, cells: pd.Series) -> str:
    """A kind of word of `stock_words.toml`, or "size" (of a pack), "day" or "unknown".

    "day" is a date of unknown meaning. "other" has no bearing on what is held.
    """
    said, texts = kinds(header), {tidy(cell) for cell in cells.unique()[:_SAMPLE]} - {""}
    if header.startswith(UNUSED) or (said <= {"no"} and is_numeric(cells)):
        return "other"
    if role := _date_role(said, texts):
        return role
    if is_numeric(cells) and all(re.fullmatch(r"[^\d]*[\d.,' ]*[^\d]*", text) for text in texts):
        packed = said & {"container", "bulk"}
        if "expiry" in said:  # days or months that are left
            return "unknown"
        if (packed and said & {"per", "lot", "unit"}) or said in ({"unit"}, {"unit", "per"}):
            size = packed or not re.fullmatch(r"(?i)unit\w*|unidad\w*", header)
            return "other" if "other" in said else "size" if size else "unknown"
        if not (packed and said <= {*packed, "quantity"}) or "quantity" in said:
            return _first(_OF_FIGURES, said) or ("unit" if "unit" in said else "unknown")
        return "other"
    if {"in", "out"} <= said and "unknown" not in said:
        return "direction"
    if role := _first(_OF_TEXTS, said):
        # 单位 is a unit of measure, and an agency too.
        return "owner" if header in ("单位", "單位") and not any(map(is_unit, texts)) else role
    if said & {*WITHHELD, "available", "good"}:
        return "status"
    # As in "Received from", and an expiry of "none".
    return "other" if said & {"in", "out", "expiry"} else _first(DATES, said) or "unknown"


def _date_role(said: frozenset[str], texts: set[str]) -> str | None:
    hinted = said & {"expiry", "made", *DATES} and not said & {"quantity", "other"}
    figures = {text for text in texts if re.fullmatch(r"[\d ]*[.,]?\d*", text)}
    written = {text for text in texts if re.search(r"\d", text)} or texts
    if hinted and said & {*HELD, *FLOWS} and not said & {"date", "expiry"} and figures:
        return None  # "Stock count", "Received this month"
    if hinted:
        dated = any(map(parse_date, written))
    else:
        full = (t for t in written - figures if re.search(r"\d{4}|\d\D\d+\D\d", t))
        dated = 2 * sum(bool(parse_date(text)) for text in full) > len(written)
        dated &= not said & {"lot", "other", "remark"}
    if not dated:
        return _first(DATES, said) if hinted and "expiry" not in said and texts else None
    if "expiry" in said or {"unusable", "date"} <= said:
        return "expiry"
    if said & {"made", "in"} and "out" not in said:
        return "lot"
    return _first(DATES, said) or "day"


def _first(roles: Iterable[str], said: frozenset[str]) -> str | None:
    return next((role for role in roles if role in said), None)


def is_unit(text: str) -> bool:
    """Whether a cell names a piece, a measure or a pack."""
    packed = kinds(text) & {"container", "bulk"}
    parsed = qualifiers(text, "items")
    return bool(packed or (parsed.terms and not parsed.unrecognised))


def stock_columns(rows: pd.DataFrame, matched: dict[str, str]) -> dict[str, str]:
    """`matched`, with the expiry and the figure that best says what can be used."""
    columns = {name: header for name, header in matched.items() if name != "expiry"}
    by_role: dict[str, list[str]] = {}
    for header in (h for h in rows if h not in (matched.get("facility"), matched.get("item"))):
        by_role.setdefault(role_of(header, rows[header]), []).append(header)
    if len(by_role.get("expiry", ())) == 1:
        columns["expiry"] = by_role["expiry"][0]
    chosen = columns.get("quantity")
    if any(chosen in by_role.get(role, ()) for role in (*WITHHELD, "coming", *FLOWS)):
        chosen = columns.pop("quantity") and None
    ledger = by_role.keys() & {*DATES, "day", "direction", "in", "out"}
    # Without movements, a balance is no better a guess than a quantity.
    ranked = [role for role in HELD if role != "level" or ledger or "quantity" not in by_role]
    if "out" in by_role:
        ranked += ["in", "opening"]
    best = next((by_role[role] for role in ranked if role in by_role), [])
    rivals = by_role.get("level", []) if best is by_role.get("quantity") else []
    if len(best) == 1 and not rivals and (not chosen or "unknown" not in kinds(best[0])):
        columns["quantity"] = best[0]
    return columns
