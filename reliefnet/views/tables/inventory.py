"""Today's stock as tables: its items, its moves, and the steps to a plan."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from reliefnet.analysis.stock.steps import setbacks, steps
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.analysis.stock.today import Evaluation, evaluate
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import large, local, number, percent
from reliefnet.messages import Stocktaking, sentences, tr


@dataclass(frozen=True, eq=False)
class TodayReport:
    """What a plan's exports say about the inventory that it starts from."""

    today: Evaluation
    held: Stocktake
    steps: pd.DataFrame
    warnings: tuple[str, ...]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"stock_by_item": self.held.items, "moves": self.held.moves(), "steps": self.steps}


def today_report(plan: Plan) -> TodayReport | None:
    """None without an inventory."""
    if plan.case.inventory is None:
        return None
    # Ruling a site out of the plan does not empty it today.
    today = evaluate(plan.case, plan.settings.replace(open_sites=(), closed_sites=()))
    held = today.stocktake(plan.settings.closed_sites)
    said = sentences((*today.notes, *held.notes, *setbacks(today, plan)))
    warnings = tuple(text for text in said if text not in plan.known_warnings)
    return TodayReport(today, held, steps(today, plan), warnings)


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
        "release": tr("Surplus"),
        "purchase_price": tr("Price ({currency})", currency=info.plain_currency),
        "volume_m3": tr("Volume (m³)"),
    }


def items_text(held: Stocktake) -> pd.DataFrame:
    """The items' figures, ready to read, with the best covered first."""
    info, items = held.case.info, held.items.sort_values("served_share", ascending=False)
    enough = items["people" if info.people_per_unit else "enough_for"]
    return pd.DataFrame(
        {
            tr("Item"): items["item"].map(local),
            tr("Held"): items["quantity"].map(number),
            tr("Enough for ({unit})", unit=_whom(info)): enough.map(_count(info)),
            tr("Need met"): items["served_share"].map(percent),
            tr("Need met, best placed"): items["best_served_share"].map(percent),
            tr("Mean trip"): items["mean_km"].map(_km),
            tr("Mean trip, best placed"): items["best_mean_km"].map(_km),
        }
    )


def moves_text(held: Stocktake, item: str | None = None) -> pd.DataFrame:
    """The ranked moves, ready to read."""
    info, moves = held.case.info, held.moves(item)
    gain = moves["people" if info.people_per_unit else "gain"]
    targets = zip(moves["site"], moves["new_site"], strict=True)
    loads = [tr("{n:,.0f} {item}", n=m.quantity, item=m.item) for m in moves.itertuples()]
    sites = [tr(Stocktaking.NEW_SITE, site=site) if new else local(site) for site, new in targets]
    columns = {
        tr("No."): moves["rank"].map(str),
        tr("Move"): loads,
        tr("From"): moves["source"].map(local),
        tr("To"): sites,
        tr("Gain ({unit} a disaster)", unit=_whom(info)): gain.map(_count(info)),
        tr("Of the whole gain, so far"): [percent(x, 0) for x in moves["cumulative_share"]],
    }
    return pd.DataFrame(columns)


def _whom(info: CaseInfo) -> str:
    return tr("people") if info.people_per_unit else info.unit


def _count(info: CaseInfo) -> Callable[[float], str]:
    return large if info.people_per_unit else number


def _km(km: float) -> str:
    return "–" if pd.isna(km) else tr("{km:,.0f} km", km=km)
