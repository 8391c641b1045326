"""Build a plan's DataFrames (warehouses, areas, routes) for the dashboard, CSV files and Excel."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.budget.curves import curve_row
from reliefnet.analysis.risk.stress import stress
from reliefnet.arrays import Floats
from reliefnet.case.network import Places
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.delivery import Delivered
from reliefnet.design.plan import Plan
from reliefnet.design.tolerances import FEASIBILITY
from reliefnet.i18n.wording import estimate, term, whole
from reliefnet.messages import tr
from reliefnet.settings import DEFAULT_THETA, Settings
from reliefnet.version import __version__
from reliefnet.views.tables.headings import MONEY_COLUMNS
from reliefnet.views.text.figures import EXTRA_CHANCES, EXTRA_REACHED, EXTRA_SHARES, FIGURES

# A column whose name ends in one of these holds fractions from 0 to 1.
SHARE_COLUMNS = (
    *FIGURES,
    "served_share",
    "need_share",
    "reached_share",
    "late_share",
    "share_after",
    "frequency",
)
_ARRIVAL_STEPS = 72
_STOCK_COLUMNS = ("stock", "capacity")
_ESTIMATES = (
    *("demand", "sd", "assigned", "served", "mean_shortage", "shortage_avoided", "people"),
    *("received", "shortage", "lost", "shipped", "late", "unmet", "unused"),
)


def plan_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    """Every table, by name. There is a shopping list only if the case says what a unit holds."""
    tables = {
        "facilities": facilities_table(plan),
        "assignments": plan.timed_links,
        "areas": areas_table(plan),
        "summary": summary_table(plan),
    }
    if plan.case.contents:
        tables["shopping_list"] = shopping_list(plan)
    return tables


def table_title(name: str) -> str:
    return {
        "facilities": tr("Sites"),
        "assignments": tr("Assignments"),
        "areas": tr("Areas"),
        "shopping_list": tr("Shopping list"),
        "arrival": tr("Need met, by hour"),
    }[name]


def facilities_table(plan: Plan) -> pd.DataFrame:
    """The open sites."""
    network = plan.case.network
    table = _places(network.sites).assign(
        stock=plan.stock,
        capacity=np.where(np.isinf(network.capacity), np.nan, network.capacity),
        fixed_cost=network.fixed_cost,
        stock_cost=network.unit_cost * plan.stock,
        areas_served=((plan.allocation.quantity > 0) & plan.problem.in_radius).sum(axis=1),
    )
    return table[plan.allocation.is_open].reset_index(drop=True)


def areas_table(plan: Plan) -> pd.DataFrame:
    """Each area's demand, its sites, and how it fares when shortages are shared fairly."""
    network, demand, outcome = plan.case.network, plan.problem.whole_demand, stress(plan)
    worst = outcome.worst_served
    table = _places(network.areas).assign(
        demand=demand.mean,
        sd=demand.sd,
        assigned=plan.allocation.quantity.sum(axis=0),
        sites_in_reach=(plan.usable & (plan.stock > 0)[:, None]).sum(axis=0),
        **outcome.areas.drop(columns="name"),
    )
    if network.regions:
        by_region = outcome.regions.set_index("name")["fill_rate"]
        table["region_fill_rate"] = table["region"].map(by_region)
    return table.assign(
        worst_served=table["name"] == (None if worst is None else worst["name"]),
        out_of_reach=plan.problem.out_of_reach,
        left_out=plan.without_stock,
        first_help_hours=np.where(
            np.isfinite(first := first_help(plan).min(axis=0)), first, np.nan
        ),
    )


def first_help(plan: Plan) -> Floats:
    """The hours from each site to each area; infinite unless it has stock that may go there."""
    return np.where(plan.late_usable & (plan.stock > 0)[:, None], plan.problem.hours, np.inf)


def arrival_table(plan: Plan, today: Delivered | None = None) -> pd.DataFrame:
    """The curve of need met against hours, in equal steps up to the horizon."""
    hours = np.linspace(0, plan.problem.horizon, _ARRIVAL_STEPS + 1)
    stocks = {"reached_share": plan} | ({"today_reached_share": today} if today else {})
    shares = {name: [*map(stock.wait.share_by, hours)] for name, stock in stocks.items()}
    return rounded(pd.DataFrame({"hours": hours, **shares}))


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """For a reader: stock in whole units, and no more digits of need than are known."""
    rules = dict.fromkeys(_STOCK_COLUMNS, whole) | dict.fromkeys(_ESTIMATES, estimate)
    # What a link carries is an estimate, but what is moved or bought is stock.
    rules["quantity"] = estimate if "role" in table else whole
    rules |= {name: _share for name in table if str(name).endswith(SHARE_COLUMNS)}
    floats = table.select_dtypes(float).items()
    return table.assign(**{str(n): c.map(rules[n], "ignore") for n, c in floats if n in rules})


def shopping_list(plan: Plan) -> pd.DataFrame:
    """The items in each site's stock, rounded up to whole ones. Prices are in plain currency."""
    items = pd.DataFrame([item.model_dump() for item in plan.case.contents])
    table = plan.facilities.merge(items, how="cross")
    exact = table["stock"] * table["count"]
    quantity = np.ceil((exact * (1 - FEASIBILITY)).round(6)).astype(int)
    rows = pd.DataFrame({"facility": table["name"], "item": table["item"], "quantity": quantity})
    volume, price = (quantity * table[name].astype(float) for name in ("volume_m3", "price"))
    return rows.assign(volume_m3=volume, purchase_price=price)


def _share(share: float) -> float:
    """One that would round to certainty keeps its digits."""
    return share if estimate(share) == 1 else estimate(share)


def summary_table(plan: Plan) -> pd.DataFrame:
    """Figures, settings and caveats, as rows of item, value and unit."""
    info, values = plan.case.info, plan.to_dict()
    low, high = plan.score.chance_interval
    values |= {f"cost_of_{part}": cost for part, cost in plan.cost_split.items()}
    values |= {"chance_low_95": low, "chance_high_95": high, "stock": plan.stock.sum()}
    values |= {"open_sites": len(values["facilities"])}
    by_hour = {f"reached_in_{mark['hours']:g}_hours": mark["share"] for mark in plan.reached}
    values |= by_hour
    chances = (*FIGURES, "chance_low_95", "chance_high_95", *EXTRA_CHANCES)
    money = ("base_budget", "budget", "cost", "lower_bound")
    # Not a dict: without prices, money and stock have one unit.
    items = [
        ("", ("approach", "status", "proven", "in_sample", "theta", "z")),
        ("", ("open_sites", "worst_loss")),
        (info.money_unit, (*money, "cost_of_sites", "cost_of_stock", "cost_of_links")),
        (term(info.unit), ("stock", "mean_shortage", "served")),
        ("fraction", (*chances, "gap", "served_share", *EXTRA_SHARES, *by_hour, *EXTRA_REACHED)),
        ("km", ("mean_km",)),
        ("hours", ("mean_hours", "mean_wait_hours")),
    ]
    rows: list[tuple[str, Any, str]] = [("case", info.title, ""), ("answer", plan.summary(), "")]
    rows += [(name, values[name], unit) for unit, names in items for name in names]
    rows += [(f"setting_{name}", value, "") for name, value in _stated(plan.settings).items()]
    rows += [("version", __version__, "")]
    notes = {
        "out_of_reach": plan.unreached,
        "warning": plan.warnings,
        "default": plan.defaults,
        "credit": [*map(term, info.credits)],
    }
    rows += [(kind, text, "") for kind, texts in notes.items() for text in texts]
    rows = [row for row in rows if row[1] is not None]
    return pd.DataFrame(rows, columns=["item", "value", "unit"], dtype=object)


def curve_table(plans: Iterable[Plan], wait: bool = True) -> pd.DataFrame:
    """A row of figures for each plan. Without `wait`, none is cross-validated for this."""
    return pd.DataFrame(curve_row(plan, wait) for plan in plans).drop(columns="chance_interval")


def column_units(info: CaseInfo) -> dict[str, str]:
    """The unit of each column that holds stock or money, in any table `for_reading`."""
    amounts = ("stock", "capacity", "demand", "sd", "assigned", "quantity", "added", "served")
    return {
        **dict.fromkeys((*amounts, "mean_shortage", "shortage_avoided"), term(info.unit)),
        **dict.fromkeys(MONEY_COLUMNS, info.column_unit()[1]),
    }


def made_with(settings: Settings) -> str:
    """The version and every setting, seed included, on one line."""
    stated = "; ".join(f"{name}={value}" for name, value in _stated(settings).items())
    return f"reliefnet {__version__}; {stated}"


def _stated(settings: Settings) -> dict[str, Any]:
    if settings.budget is None and settings.target is None:
        settings = settings.replace(theta=settings.theta or DEFAULT_THETA)
    unused = "radius_km" if settings.radius_hours is not None else ""
    return {
        name: ", ".join(value) if isinstance(value, tuple) else value
        for name, value in settings.model_dump().items()
        if value not in (None, ()) and value is not False and name != unused
    }


def _places(places: Places) -> pd.DataFrame:
    """Names, with whichever of local name, region and coordinates the case has."""
    table = pd.DataFrame({"name": places.names})
    for column, texts in (("local_name", places.local_names), ("region", places.regions)):
        if any(texts):
            table[column] = texts
    if np.isfinite(places.lat).any():
        table["lat"], table["lon"] = places.lat, places.lon
    return table
