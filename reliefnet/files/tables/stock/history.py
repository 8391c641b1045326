"""Reduce a stock card or ledger (balances, repeated counts, receipts, issues) to today's stock."""

from datetime import date
from itertools import product

import numpy as np
import pandas as pd

from reliefnet.case.schema.text import each
from reliefnet.files.tables.stock.dates import HALF_YEAR, NO_YEAR, has_doubtful_years, parse_date
from reliefnet.files.tables.stock.lots import Lots
from reliefnet.files.tables.stock.roles import DATES, FLOWS, HELD, WITHHELD
from reliefnet.messages import StockQuestion, StockReading

_IDENTITY = ("owner", "lot", "expiry")


def days(lots: Lots, header: str) -> pd.Series:
    """A column's dates as day numbers, with NaN where there is none or their order is in doubt."""
    if has_doubtful_years(lots.text(header).unique()):
        return pd.Series(np.nan, lots.rows.index)
    dates = each(lambda cell: parse_date(cell, lots.day_first), lots.text(header))
    return dates.map(lambda day: day.toordinal(), na_action="ignore").astype(float)


def last_balances(lots: Lots) -> bool:
    """Keep the last row of each stock card, if every balance follows from the one before it."""
    moved = [sum(map(lots.figures, lots.headers("in")), 0 * lots.rows["quantity"])]
    moved[0] -= sum(lots.figures(header).abs() for header in lots.headers("out"))
    moved[0] += sum(map(lots.figures, lots.headers("adjustment")))
    moved += map(lots.figures, lots.headers("quantity"))
    dated = [days(lots, header) for header in lots.headers(*DATES, "day")]
    # A balance may run on over all lots, and the newest row may be the first.
    for roles, step, change in product((("owner",), _IDENTITY), (1, -1), moved):
        order = lots.rows.index[::step]
        if dated and dated[0].notna().all():
            order = dated[0].loc[order].sort_values(kind="stable").index
        groups = lots.groups(*roles).loc[order]
        steps = lots.rows.loc[order, "quantity"].groupby(groups).diff()
        later = groups.duplicated()
        if steps.any() and np.allclose(steps[later].abs(), change.loc[order][later].abs()):
            earlier = groups.duplicated(keep="last").sort_index()
            lots.leave_out(StockReading.BALANCES, earlier, header=lots.header)
            return True
    return False


def latest_counts(lots: Lots) -> None:
    """Keep the latest count of each site and item, or ask what its dates mean."""
    card = any(lots.differing(h).any() and lots.answer(h) != "add" for h in lots.headers("date"))
    # A column of years comes before its column of months.
    for header in sorted(lots.headers(*DATES, "day"), key=lambda h: _lacks_year(lots, h)):
        if lots.differing(header).any():
            _latest(lots, header)
    # Several balances of one lot on one day, or balances that carry on from other rows.
    again = lots.groups(*_IDENTITY, "status", "unit", "unknown", *DATES).duplicated(keep=False)
    flows = lots.headers("in", "out", "quantity")
    if flows and not lots.headers("opening") and lots.role in HELD[1:-1]:
        came = sum(map(lots.figures, lots.headers("in", "quantity")))
        carried = (lots.rows["quantity"] > came) & (not any(map(lots.answer, lots.headers(*DATES))))
        again |= carried & lots.groups("owner", "status").duplicated(keep=False)
    if again.any() and (moves := lots.headers("in", "out", "direction")):
        if (answer := lots.answer(moves[0])) == "last":
            earlier = lots.groups("owner", "status").duplicated(keep="last")
            lots.leave_out(StockReading.BALANCES, earlier, header=lots.header)
        elif answer != "add":
            lots.ask(moves[0], StockQuestion.BALANCES(header=lots.header), ["last", "add"], again)
    elif card and lots.header and lots.role in HELD[:-1]:
        _last_of_day(lots)


def _last_of_day(lots: Lots) -> None:
    """Ask whether a card's balances of one day follow one another, or are parts to add up."""
    groups, answer = lots.groups(*_IDENTITY, "status", "unit", "unknown"), lots.answer(lots.header)
    if answer == "last":
        lots.leave_out(StockReading.BALANCES, groups.duplicated(keep="last"), header=lots.header)
    elif answer != "add" and (again := groups.duplicated(keep=False)).any():
        lots.ask(lots.header, StockQuestion.SAME_DAY(header=lots.header), ["last", "add"], again)


def _lacks_year(lots: Lots, header: str) -> bool:
    return any(day.year == NO_YEAR for day in map(parse_date, lots.text(header).unique()) if day)


def _latest(lots: Lots, header: str) -> None:
    role, answer, day = lots.roles[header], lots.answer(header), days(lots, header)
    differing, owners = lots.differing(header), lots.groups("owner")
    span = day.groupby(owners).transform("max") - day
    readable = day[differing].notna().all()
    # Bare months that far apart may lie either side of a new year.
    readable &= not (_lacks_year(lots, header) and span.max() > HALF_YEAR)
    old = span > 0
    old_of_lot = day < day.groupby(lots.groups(*_IDENTITY, "status")).transform("max")
    if answer not in ("add", "last", *(("latest", "lots") if readable else ())):
        counts = role in ("period", "counted") or (role == "date" and lots.role in HELD[:-1])
        # A year alone may be that of a purchase.
        years = lots.text(header).str.fullmatch(r"\d{4}").all() and len(lots.headers(*DATES)) == 1
        counts &= not years or lots.role in HELD[:-1]
        # Each agency or lot has one date, so the date is no history.
        once = not lots.groups(*_IDENTITY).duplicated().any() or (
            readable and not (day < day.groupby(lots.groups(*_IDENTITY)).transform("max")).any()
        )
        if once and (role in ("counted", "date") or (readable and not old.any())):
            return None
        # A lot that a month's report lacks is gone, but one that a card lacks just did not move.
        clear = old.equals(old_of_lot) or (role == "period" and not once)
        if not (readable and counts and clear):
            answers = ["latest" if readable else "last", "add"]
            answers += ["lots"] * bool(readable and old_of_lot.any() and not old.equals(old_of_lot))
            answers += ["expiry"] * (role == "day")
            return lots.ask(header, StockQuestion.DATES(), answers, differing)
        answer = "latest"
    if answer == "last":
        old = lots.text(header) != lots.text(header).groupby(owners).transform("last")
    if answer != "add":
        lots.leave_out(StockReading.EARLIER, old_of_lot if answer == "lots" else old, header=header)
    if answer == "latest" and not lots.text(header).str.fullmatch(r"\d{4}").all():
        # A month is dated by its last day, which may be a month away.
        lots.note(StockReading.FUTURE, day[~old] > date.today().toordinal() + 31, header=header)
    if answer == "latest" and role == "period":
        lots.note(StockReading.STALE, day[~old] < day.max(), header=header)
    return None


def net_flows(lots: Lots) -> None:
    """Where there is no balance, add the other columns of movements to the one that was read."""
    for header in (headers := lots.headers(*FLOWS)):
        amounts = lots.figures(header)
        lots.rows["quantity"] += -amounts.abs() if lots.roles[header] == "out" else amounts
    # A later period opens with what the earlier ones left, which must not count again.
    if opening := [*lots.headers("opening"), *[lots.header] * (lots.role == "opening")]:
        filled = lots.figures(opening[0]) > 0
        if lots.groups(*_IDENTITY)[filled].duplicated().any():
            lots.role = "closing"
    if headers:
        lots.found.note(StockReading.FLOWS(sheet=lots.label, headers=[lots.header, *headers]))


def withhold(lots: Lots) -> None:
    """Take reserved or damaged amounts from the stock, or ask whether it includes them."""
    # Among a period's movements, losses have already left the balance.
    moves = lots.headers("in", "out") and lots.role in HELD
    for header in lots.headers(*(("reserved",) if moves else WITHHELD)):
        amounts, answer = lots.figures(header).abs(), lots.answer(header)
        if lots.role == "available" or not amounts.any():
            continue
        if answer == "subtract":
            lots.rows["quantity"] -= amounts
            lots.note(StockReading.WITHHELD, amounts > 0, header=header)
        elif answer != "ignore":
            cause = StockQuestion.WITHHELD(header=lots.header)
            lots.ask(header, cause, ["subtract", "ignore"], amounts > 0)


def settle_issues(lots: Lots) -> None:
    """Take each issue from its own lot, or else from the lots that expire first."""
    issues = lots.rows["quantity"] < 0
    if not issues.any():
        return
    lots.note(StockReading.ISSUES, issues)
    for roles in (_IDENTITY, ("owner", "lot"), ("owner",), ()):
        order = lots.rows.sort_values("expiry", kind="stable").index
        groups, quantity = lots.groups(*roles).loc[order], lots.rows.loc[order, "quantity"]
        held, issued = quantity.clip(lower=0), -quantity.clip(upper=0)

        def rest(own: pd.Series, other: pd.Series, groups: pd.Series = groups) -> pd.Series:
            beyond = own.groupby(groups).cumsum() - other.groupby(groups).transform("sum")
            return beyond.clip(0, own)

        lots.rows["quantity"] = (rest(held, issued) - rest(issued, held)).round(9)
    lots.rows = lots.rows[~issues | (lots.rows["quantity"] < 0)]
