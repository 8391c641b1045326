"""Total a stock report's usable quantities, without double-counting dates, statuses or packs."""

from datetime import date

import numpy as np
import pandas as pd

from reliefnet.case.schema.stock_words import kinds
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.cells import numbers
from reliefnet.case.validation.findings import Findings
from reliefnet.files.formats.options import SKIP
from reliefnet.files.tables.columns import is_numeric
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.reader import SheetReader
from reliefnet.files.tables.stock import history, labels, packs
from reliefnet.files.tables.stock.dates import NO_YEAR, parse_date, shows_day_first
from reliefnet.files.tables.stock.lots import Lots
from reliefnet.files.tables.stock.roles import DATES, FLOWS, HELD, WHEN, WITHHELD, role_of
from reliefnet.messages import BadItems, StockQuestion, StockReading

_KEYS = ("facility", "item")


def filled_down(
    rows: pd.DataFrame, columns: dict[str, str], label: str, found: Findings
) -> pd.DataFrame:
    """The rows with the site or item that is written only at the head of its group."""
    for header in (columns[key] for key in _KEYS if key in columns):
        names, rest = each(fold, rows[header]), rows.drop(columns=header)
        blank, named = names == "", names[names != ""]
        # A list that names it on other rows just lacks it here.
        if not blank.any() or blank.iloc[0] or (named == named.shift()).any():
            continue
        filled = rows.copy()
        filled[header] = rows[header].mask(blank).ffill()
        texts = filled[[h for h in rows if h in columns.values() or not is_numeric(rows[h])]]
        texts = texts.drop(columns=columns.get("quantity", []))
        dated = any(role_of(h, rows[h]) in (*DATES, "lot") for h in rest)
        # A row that only repeats another's names, or has none, may be a subtotal.
        bare = texts.drop(columns=header, errors="ignore").eq("").all(axis=1)
        if not dated and (blank & (texts.duplicated() | bare)).any():
            continue
        found.note_rows(StockReading.FILLED, label, rows.index[blank], header=header)
        heading = rest.eq("").all(axis=1) & blank.shift(-1, fill_value=False)
        rows = filled[~heading]
    return rows


def count_stock(part: ExtractedTable, rest: pd.DataFrame, reader: SheetReader) -> set[str]:
    """Reduce `part` to the lots that can be used. `rest` has the sheet's other columns.

    Returns the headers of those that went into the quantities.
    """
    if reader.sheet.checked or part.rows.empty or not {*_KEYS, "quantity"} <= set(part.rows):
        return set()
    cells = pd.DataFrame({h: each(tidy, rest[h]).astype(object) for h in rest}, index=rest.index)
    cells = cells.loc[part.rows.index, (cells != "").any()].reset_index(drop=True)
    used = (str(header) for header in cells if reader.options.for_column(str(header)) != SKIP)
    roles = {header: role_of(header, cells[header]) for header in used}
    if part.across:  # beside a matrix, figures are totals or facts about a site
        roles = {h: role for h, role in roles.items() if role in WHEN or not is_numeric(cells[h])}
    if not part.across and [*roles.values()].count("expiry") == 1:
        # The planner set this expiry aside, or chose another.
        roles = {header: "other" if role == "expiry" else role for header, role in roles.items()}
    if "expiry" in part.rows:
        header = part.headers["expiry"]
        cells[header], roles[header] = part.rows["expiry"].to_numpy(object), "expiry"
    roles |= {h: "expiry" for h in roles if reader.options.for_stock(h) == "expiry"}
    dated = {t for h in roles if roles[h] in WHEN for t in cells[h].unique()}
    stated = {reader.options.date_order == "dmy"} if reader.options.date_order else set()
    orders = sorted(stated or shows_day_first(dated) or {True, False}, reverse=True)
    open_dates = sorted(text for text in dated if parse_date(text) != parse_date(text, False))
    readings = [_count(part, cells, roles, reader, o) for o in orders[: 2 if open_dates else 1]]
    lots, other = readings[0], readings[-1]
    if not lots.rows["quantity"].equals(other.rows["quantity"]):
        choices = {"dmy": StockQuestion.DAY_FIRST(), "mdy": StockQuestion.MONTH_FIRST()}
        what = StockQuestion.DATE_ORDER(text=open_dates[0])
        reader.found.ask("date_order", choices, what, part.label)
    elif not lots.rows["expiry"].equals(other.rows["expiry"]):
        lots.found.note(StockReading.DAY_FIRST(sheet=part.label, text=open_dates[0]))
    reader.found.problems += lots.found.problems
    reader.found.notes += lots.found.notes

    # A table without rows would be refused, though a store may well hold nothing usable.
    kept = lots.rows if len(lots.rows) else pd.DataFrame({"quantity": [0.0], "expiry": None})
    rows, counted = part.rows.iloc[kept.index].copy(), kept["quantity"].to_numpy()
    rows["quantity"] = rows["quantity"].mask(~np.isnan(counted), counted).infer_objects()
    rows = rows.drop(columns="expiry", errors="ignore")
    part.rows = rows.assign(expiry=kept["expiry"].to_numpy()) if kept["expiry"].any() else rows
    return lots.spent | set(lots.headers("expiry", *HELD, *FLOWS, *WITHHELD))


def _count(
    part: ExtractedTable,
    cells: pd.DataFrame,
    roles: dict[str, str],
    reader: SheetReader,
    day_first: bool,
) -> Lots:
    given = part.rows.reset_index(drop=True)
    pair = given.groupby([each(fold, given[key]) for key in _KEYS]).ngroup()
    rows = pd.DataFrame({"row": part.rows.index, "pair": pair, "item": given["item"]})
    rows = rows.assign(quantity=numbers(given, "quantity"), expiry=None)
    # A matrix has no header of quantities, and holds balances.
    header = part.headers.get("quantity", "")
    role = role_of(header, pd.Series([1.0])) if header else "level"

    def figures(header: str) -> pd.Series:
        return reader.quantities(header).loc[part.rows.index].set_axis(given.index)[lots.rows.index]

    lots = Lots(
        part.label, rows, cells, dict(roles), header, role, figures, reader.options, day_first
    )
    if rivals := lots.headers(*HELD):
        lots.found.note(StockReading.CHOSEN(sheet=part.label, header=header, others=rivals))
    if role in ("in", "opening"):
        lots.rows["quantity"] = figures(header)
        history.net_flows(lots)
    _read_expiry(lots)
    labels.drop_subtotals(lots)
    packs.unpack(lots)
    labels.find_directions(lots)
    balances = lots.role in HELD[:-1]
    # A movement has a direction, or a date and a sign.
    signed = bool(lots.headers(*DATES, "day")) and bool((lots.rows["quantity"] < 0).any())
    ledger = lots.role in FLOWS or (not balances and (signed or bool(lots.headers("direction"))))
    # A column that is not understood may turn out to hold receipts and issues.
    undecided = not balances and any(lots.differing(h).any() for h in lots.headers("unknown"))
    if not (ledger or undecided or (balances and history.last_balances(lots))):
        history.latest_counts(lots)
    ledger |= labels.apply_labels(lots)
    if undecided and not ledger:
        history.latest_counts(lots)
    history.withhold(lots)
    if ledger:
        history.settle_issues(lots)
        short = lots.rows[lots.rows["quantity"] < 0].set_index("row")["item"]
        short.name = part.headers.get("item", "item")
        if not lots.found.problems and lots.rows["quantity"].notna().all():
            lots.found.flag(part.label, short, short.notna(), BadItems.OVERDRAWN())
        lots.rows["quantity"] = lots.rows["quantity"].clip(lower=0)
    _drop_expired(lots)
    return lots


def _read_expiry(lots: Lots) -> None:
    def iso(text: str) -> str | None:
        day = parse_date(text, lots.day_first)
        return day.isoformat() if day and day.year != NO_YEAR else None

    for header in lots.headers("expiry")[::-1]:
        text = lots.text(header)
        dates = each(iso, text).astype(object)
        # Warehouse systems write the year 9999 for never.
        unread = dates.isna() & text.str.contains(r"[1-9]") & ~text.str.contains("9999")
        lots.found.flag(lots.label, text.set_axis(lots.rows["row"]), unread, BadItems.NOT_A_DATE())
        lots.rows["expiry"] = dates.where(dates.notna(), lots.rows["expiry"])
        gone = each(lambda cell: "unusable" in kinds(cell), text).astype(bool)
        lots.leave_out(StockReading.UNUSABLE, gone, header=header, values=text[gone].unique())
    # Dates on both sides of today may be of expiry, even where no rows are added up.
    for header in lots.headers("day"):
        past = history.days(lots, header).dropna() < date.today().toordinal()
        if past.nunique() > 1 and not lots.differing(header).any() and not lots.answer(header):
            lots.ask(header, StockQuestion.DAYS(), ["expiry", "ignore"], past.index)


def _drop_expired(lots: Lots) -> None:
    today = date.today().isoformat()
    expired = lots.rows["expiry"].fillna(today) < today
    if lots.options.expired_lots == "keep":
        lots.note(StockReading.EXPIRED_KEPT, expired, today=today)
    else:
        lots.leave_out(StockReading.EXPIRED, expired, today=today)
