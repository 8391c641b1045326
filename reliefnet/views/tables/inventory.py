"""Today's stock as tables: its items, its moves, what to buy, and the steps to a plan."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.expiry import expiring
from reliefnet.analysis.stock.purchases import Shopping
from reliefnet.analysis.stock.steps import forced, setbacks, steps
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.analysis.stock.today import Evaluation, held_today
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import estimate, large, local, number, percent, term
from reliefnet.messages import Stocktaking, sentences, tr
from reliefnet.views.text.figures import figure_label, in_sample, known
from reliefnet.views.text.inventory import price_currency

_SHARES = ("served_share", "chance", "fill_rate")


@dataclass(frozen=True, eq=False)
class TodayReport:
    """What a plan's exports say about the inventory that it starts from."""

    today: Evaluation
    held: Stocktake
    steps: pd.DataFrame
    warnings: tuple[str, ...]
    # The headline, if the budget makes the steps give up stock that is needed.
    forced: str
    lots: pd.DataFrame
    shopping: Shopping | None

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {"stock_by_item": self.held.items, "moves": self.held.moves(), "steps": self.steps}
        tables |= {"expiring": self.lots} if len(self.lots) else {}
        return tables | (self.shopping.tables if self.shopping else {})


def today_report(plan: Plan, spend: float | None = None) -> TodayReport | None:
    """None without an inventory, unless there is money to `spend`."""
    if plan.case.inventory is None and spend is None:
        return None
    today = held_today(plan.case, plan.settings)
    bought = None if spend is None else today.spend(spend, plan.settings.closed_sites)
    held = today.stocktake(plan.settings.closed_sites)
    said = sentences((*today.notes, *held.notes, *setbacks(today, plan)))
    warnings = tuple(text for text in said if text not in plan.known_warnings)
    headline = str(forced(today, plan) or "")
    return TodayReport(today, held, steps(today, plan), warnings, headline, expiring(today), bought)


def stock_beside(plan: Plan) -> Evaluation | None:
    """Today's stock in units, if there is any to draw beside the plan's."""
    held = plan.case.network.stock_today
    return held_today(plan.case, plan.settings) if held is not None and held.any() else None


def side_by_side(today: Evaluation, plan: Plan) -> pd.DataFrame:
    """Plain stock and the plan, ready to read, with a row for each figure."""
    info, fair = plan.case.info, f"cross_validated_{plan.measure}"

    def column(one: Evaluation | Plan, unseen: float | None) -> dict[str, str]:
        return {
            tr("Stocked sites"): f"{(one.stock > 0).sum():,}",
            tr("Stock"): info.quantity(one.stock.sum()),
            **({} if plan.case.unpriced else {tr("Cost"): info.money(one.cost)}),
            **{figure_label(name): percent(getattr(one, name)) for name in _SHARES},
            **({} if known(plan, fair) is None else {figure_label(fair): percent(unseen)}),
            tr("Mean trip"): _km(one.mean_km),
            tr("Mean wait"): _hours(one.mean_wait_hours),
        }

    # Today's stock was not fitted to the scenarios, so its own figure is the one to compare.
    columns = {
        tr("Today"): column(today, getattr(today, plan.measure)),
        in_sample(tr("This plan"), plan): column(plan, known(plan, fair)),
    }
    return pd.DataFrame(columns).reset_index(names=" ")


def steps_text(changes: pd.DataFrame, info: CaseInfo) -> pd.DataFrame:
    """Each item's totals to move, buy and release, with the purchase's price and volume."""
    rows = changes[changes["item"] != ""]
    totals = rows.groupby(["item", "action"])["quantity"].sum().unstack()
    bought = rows[rows["action"] == "buy"].groupby("item")[["purchase_price", "volume_m3"]]
    table = totals.reindex(columns=["move", "buy", "release"]).fillna(0.0)
    table = table.join(bought.sum(min_count=1)).dropna(axis=1, how="all")
    table = table.map(lambda total: "–" if pd.isna(total) else number(total))
    table = table.rename(index=local).rename_axis(columns=None)
    return table.reset_index().rename(columns=step_labels(info))


def step_labels(info: CaseInfo) -> dict[str, str]:
    """The headings of `steps` by item and of `steps_text`."""
    return {
        "item": tr("Item"),
        "action": tr("Action"),
        "site": tr("Site"),
        "source": tr("Moved from"),
        "quantity": tr("Number"),
        "move": tr("Move"),
        "buy": tr("Buy"),
        "release": tr("Release"),
        "purchase_price": tr("Price ({currency})", currency=price_currency(info)),
        "volume_m3": tr("Volume (m³)"),
    }


def items_text(held: Stocktake) -> pd.DataFrame:
    """The items' figures, ready to read, with the best covered first."""
    info, rows = held.case.info, []
    for k, (now, best) in enumerate(zip(held.today, held.best, strict=True)):
        row = {
            tr("Item"): local(held.inventory.names[k]),
            tr("Held"): number(held.inventory.quantity[k].sum()),
            tr("Enough for ({unit})", unit=_whom(info)): _count(info, now.worth.sum()),
            tr("Need met"): percent(now.met),
        }
        if held.soonest:
            row[tr("Mean wait")] = _hours(now.wait.mean_hours)
            row[tr("Mean wait, best placed")] = _hours(best.wait.mean_hours)
        else:
            row[tr("Need met, best placed")] = percent(best.met)
            row[tr("Mean trip")] = _km(now.mean_km)
            row[tr("Mean trip, best placed")] = _km(best.mean_km)
        rows.append(row)
    return pd.DataFrame(rows).iloc[np.argsort([-one.met for one in held.today], kind="stable")]


def moves_text(held: Stocktake, item: str | None = None) -> pd.DataFrame:
    """The ranked moves, ready to read."""
    info, moves = held.case.info, held.moves(item)
    loads = [tr("{n:,.0f} {item}", n=m.quantity, item=m.item) for m in moves.itertuples()]
    columns = {
        tr("No."): moves["rank"].map(str),
        tr("Move"): loads,
        tr("From"): moves["source"].map(local),
        tr("To"): _targets(moves),
        **_gains(info, held.soonest, moves["hours_saved" if held.soonest else "gain"]),
        tr("Of the whole gain, so far"): [percent(x, 0) for x in moves["cumulative_share"]],
    }
    return pd.DataFrame(columns)


def purchases_text(found: Shopping) -> pd.DataFrame:
    """The shopping list, ready to read."""
    info, rows = found.case.info, found.purchases
    columns = {
        tr("Item"): rows["item"].map(term).map(local),
        tr("Buy"): rows["quantity"].map("{:,.0f}".format),
        tr("To"): _targets(rows),
        step_labels(info)["purchase_price"]: rows["purchase_price"].map(number),
        **_gains(info, found.soonest, rows["gain"]),
    }
    return pd.DataFrame(columns)


def outcome_text(found: Shopping) -> pd.DataFrame:
    """Every item before and after the purchases, with the most bought first."""
    rows, items = [], found.items
    for k in np.argsort(-items["purchase_price"].to_numpy(), kind="stable"):
        both = found.before[k], found.after[k]
        row = {
            tr("Item"): local(term(found.inventory.names[k])),
            tr("Buy"): f"{items['quantity'][k]:,.0f}",
            tr("Need met"): _change(percent(one.met) for one in both),
        }
        if found.soonest:
            row[tr("Mean wait")] = _change(_hours(one.wait.mean_hours) for one in both)
        rows.append(row)
    return pd.DataFrame(rows)


def lots_text(lots: pd.DataFrame) -> pd.DataFrame:
    """`expiring`, ready to read."""
    shares = lots.iloc[:, -2:].to_numpy()
    columns = {
        tr("Expires"): lots["expiry"],
        tr("Item"): lots["item"].map(local),
        tr("Site"): lots["site"].map(local),
        tr("Number"): lots["quantity"].map(number),
        tr("Need met, today → by then"): [_change(map(percent, pair)) for pair in shares],
    }
    return pd.DataFrame(columns)


def gain_label(info: CaseInfo, soonest: bool) -> str:
    """For a gain that is multiplied by the people per unit, if the case has them."""
    if soonest:
        return tr("Waiting saved ({unit} × hours)", unit=_whom(info))
    return tr("Gain ({unit} a disaster)", unit=_whom(info))


def _gains(info: CaseInfo, soonest: bool, gains: pd.Series) -> dict[str, list[str]]:
    people, show = info.people_per_unit or 1, large if info.people_per_unit else number
    return {gain_label(info, soonest): [show(estimate(gain * people)) for gain in gains]}


def _targets(rows: pd.DataFrame) -> list[str]:
    targets = zip(rows["site"], rows["new_site"], strict=True)
    return [tr(Stocktaking.NEW_SITE, site=site) if new else local(site) for site, new in targets]


def _change(figures: Iterable[str]) -> str:
    return " → ".join(dict.fromkeys(figures))


def _whom(info: CaseInfo) -> str:
    return tr("people") if info.people_per_unit else term(info.unit)


def _count(info: CaseInfo, units: float) -> str:
    return large(units * info.people_per_unit) if info.people_per_unit else number(units)


def _km(km: float | None) -> str:
    return "–" if km is None else tr("{km:,.0f} km", km=km)


def _hours(hours: float) -> str:
    return tr("{hours:.1f} h", hours=hours)
