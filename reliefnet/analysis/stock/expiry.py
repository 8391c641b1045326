"""The lots of an inventory that expire within a year, and the need that is met without them."""

from datetime import date

import pandas as pd

from reliefnet.analysis.stock.goal import is_soonest
from reliefnet.analysis.stock.today import Evaluation


def expiring(today: Evaluation, day: date | None = None) -> pd.DataFrame:
    """The soonest first. The share `_after` is the item's without this lot and those above it."""
    rows, held, lots = [], today.inventory, today.case.inventory
    if held and lots is not None and "expiry" in lots:
        dates = pd.to_datetime(lots["expiry"], format="ISO8601", errors="coerce")
        soon = dates <= pd.Timestamp(day or date.today()) + pd.DateOffset(years=1)
        lots = lots.assign(expiry=dates.dt.strftime("%Y-%m-%d"))[soon & (lots["quantity"] > 0)]
        lots = lots.groupby(["expiry", "item", "facility"], as_index=False)["quantity"].sum()
        placed, left, sites = today.placements, held.worth, today.case.network.sites
        for expiry, item, site, quantity in lots.itertuples(index=False):
            k = held.names.index(item)
            left[k, sites.named([site])] -= quantity / held.count[k]
            after = placed[k].of(left[k].clip(min=0.0))
            rows.append((item, site, float(quantity), expiry, placed[k].met, after.met))
    met = "reached_share" if is_soonest(today.settings) else "served_share"
    return pd.DataFrame(rows, columns=["item", "site", "quantity", "expiry", met, f"{met}_after"])
