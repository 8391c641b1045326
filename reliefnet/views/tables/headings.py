"""Translating a table's column headings and cells for display. Files keep the keys."""

import pandas as pd

from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import local, pgettext

# The gettext contexts of the headings, and of the cells that hold one of a few words.
COLUMN, CELL = "column", "cell"
COLUMNS = tuple(
    """name local_name name_in_data region lat lon stock capacity fixed_cost stock_cost areas_served
    facility area km quantity role demand sd assigned sites_in_reach short_chance fill_rate
    region_fill_rate mean_shortage served_share worst_served out_of_reach item volume_m3
    purchase_price approach theta budget cost chance area_level guarantee cross_validated_chance
    protected_chance served mean_km stranded areas sites frequency added shortage_avoided change
    scenario event received shortage lost shipped left hindsight_served_share years action site
    source move buy release people enough_for best_served_share best_mean_km rank gain
    cumulative_share new_site hours mode left_out first_help_hours reached_share mean_wait_hours
    today_reached_share cross_validated_reached_share price priority hours_saved expiry money spent
    best_mean_wait_hours served_share_after reached_share_after mean_wait_hours_after late unmet
    unused late_share disasters need_share per_year""".split()  # noqa: SIM905
)
CELLS = {
    "role": ("serves", "backup"),
    "action": ("open", "move", "buy", "release", "close"),
    "mode": ("road", "sea", "air"),
}
MONEY_COLUMNS = ("fixed_cost", "stock_cost", "cost", "budget")


def english_heading(name: str) -> str:
    return name.replace("_", " ").capitalize()


def heading(name: str) -> str:
    return pgettext(COLUMN, english_heading(name))


def key_or_heading(name: str) -> str:
    """For the terminal and the workbook, whose English headings are the columns' own names."""
    return name if in_english() or name not in COLUMNS else heading(name)


def for_reading(table: pd.DataFrame, info: CaseInfo | None = None) -> pd.DataFrame:
    """The cells in the reader's language. With `info`, money is in its `column_unit`."""
    if in_english():
        return table
    shown = table.copy()
    for name, cells in table.items():
        if name in CELLS:
            shown[name] = cells.map(lambda word: pgettext(CELL, word))
        elif name == "approach":
            shown[name] = cells.map(lambda key: str(APPROACHES[key].label))
        elif name in MONEY_COLUMNS and info is not None:
            shown[name] = cells * info.column_unit()[0]
        elif cells.dtype in ("str", object):
            shown[name] = cells.map(lambda cell: local(cell) if isinstance(cell, str) else cell)
    if "local_name" in shown:
        own = table["local_name"].fillna("")  # a site and an area of one name may differ in this
        shown["name"] = own.where(own != "", shown["name"])
        shown["local_name"] = table["name"]
        shown = shown.rename(columns={"local_name": "name_in_data"})
    return shown
