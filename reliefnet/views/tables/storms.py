"""Tables of how a plan fares in past disasters: all of them, or one in detail."""

import pandas as pd

from reliefnet.analysis.risk.disaster import Disaster
from reliefnet.analysis.risk.history import History
from reliefnet.case.case import Case
from reliefnet.case.schema.info import CaseInfo
from reliefnet.i18n.wording import aside, estimate, term
from reliefnet.messages import tr

Titled = dict[str, tuple[str, pd.DataFrame]]
# Each of these columns is the sum of `late` and another, which say more.
_SPLIT = {"unmet": "shortage", "unused": "left"}


def history_tables(history: History) -> Titled:
    """By file name. Without a yearly rate there are no return levels."""
    tables = {"disasters": (tr("Disasters, from the worst handled"), history.disasters)}
    if len(hazards := history.hazards) > 1:
        tables["hazards"] = tr("By hazard"), hazards
    if len(levels := history.return_levels):
        tables["return_levels"] = tr("The worst disaster of one year in so many"), levels
    return tables


def hazard_table(case: Case) -> pd.DataFrame:
    """Each hazard's real disasters, how many come in a year, and the people in all of them."""
    table, size = case.network.scenarios, case.info.people_per_unit or 1
    assert table is not None and table.frequency is not None
    rows = [
        (
            hazard,
            (real := own & table.real).sum(),
            table.frequency[own].sum(),
            table.totals[real].sum() * size,
        )
        for hazard, own in table.of_hazard().items()
    ]
    return pd.DataFrame(rows, columns=["hazard", "disasters", "per_year", "people"])


def disaster_tables(disaster: Disaster) -> Titled:
    return {
        "disaster_areas": (tr("Who is in need"), disaster.areas),
        "disaster_sites": (tr("What becomes of the stock"), disaster.sites),
        "disaster_shipments": (tr("Shipments"), disaster.shipments),
        "disaster_late_shipments": (tr("Late help"), disaster.late_shipments),
    }


def item_tables(history: History, disaster: str | None = None) -> Titled:
    """An inventory's items in all disasters, or in one. Plain stock has no such table."""
    name = "disaster_items" if disaster else "items"
    return {name: (tr("Item by item"), history.items(disaster))} if history.inventory else {}


def abridged(table: pd.DataFrame) -> pd.DataFrame:
    """For people to read: without the columns that add nothing, and with shipments as estimates."""
    needless = ["event", *(whole for part, whole in _SPLIT.items() if part in table)]
    needless += [
        name for name in table.filter(["late", "late_share", "lost"]) if not table[name].any()
    ]
    table = table.drop(columns=needless, errors="ignore")
    rough = ["quantity"] if "area" in table else table.filter(["per_year", "mean_wait_hours"])
    return table.assign(**{name: table[name].map(estimate, na_action="ignore") for name in rough})


def storm_headings(info: CaseInfo) -> dict[str, str]:
    """What the columns of these tables are called on a page."""
    amounts = {
        "demand": tr("Need"),
        "received": tr("Received"),
        "shortage": tr("Short"),
        "unmet": tr("Short"),
        "late": tr("Late help"),
        "lost": tr("Destroyed"),
        "shipped": tr("Shipped"),
        "unused": tr("Left"),
    }
    return {
        **{name: aside(label, term(info.unit)) for name, label in amounts.items()},
        "scenario": tr("Disaster"),
        "per_year": tr("Times a year"),
        "mean_wait_hours": tr("Mean wait (h)"),
        "need_share": tr("Share of all need"),
        "served_share": tr("Met within the radius"),
        "late_share": tr("Late help"),
        "reached_share": tr("Need met in time"),
        "hindsight_served_share": tr("With hindsight"),
        "years": tr("One year in"),
        "facility": tr("Site"),
        "km": tr("Distance (km)"),
    }
