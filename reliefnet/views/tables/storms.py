"""The tables of a history and of one disaster, with their titles."""

import pandas as pd

from reliefnet.analysis.risk.history import Disaster, History
from reliefnet.case.schema.info import CaseInfo
from reliefnet.i18n.wording import aside, term
from reliefnet.messages import tr

Titled = dict[str, tuple[str, pd.DataFrame]]


def history_tables(history: History) -> Titled:
    """By file name. Without a yearly rate there are no return levels."""
    tables = {"disasters": (tr("Disasters, from the worst handled"), history.disasters)}
    if len(levels := history.return_levels):
        tables["return_levels"] = tr("The worst storm of one year in so many"), levels
    return tables


def disaster_tables(disaster: Disaster) -> Titled:
    return {
        "disaster_areas": (tr("Who is in need"), disaster.areas),
        "disaster_sites": (tr("What becomes of the stock"), disaster.sites),
        "disaster_shipments": (tr("Shipments"), disaster.shipments),
    }


def storm_headings(info: CaseInfo) -> dict[str, str]:
    """What the columns of these tables are called on a page."""
    amounts = {
        "demand": tr("Need"),
        "received": tr("Received"),
        "shortage": tr("Short"),
        "lost": tr("Destroyed"),
        "shipped": tr("Shipped"),
        "left": tr("Left"),
    }
    return {
        **{name: aside(label, term(info.unit)) for name, label in amounts.items()},
        "scenario": tr("Disaster"),
        "served_share": tr("Need met"),
        "hindsight_served_share": tr("With hindsight"),
        "years": tr("One year in"),
        "facility": tr("Site"),
        "km": tr("Distance (km)"),
    }
