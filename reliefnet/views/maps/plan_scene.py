"""The maps of a plan: who serves whom, and who runs short."""

import numpy as np
import pandas as pd

from reliefnet.analysis.stress import StressResult, WhatIf
from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.network import great_circle_km
from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.views.maps.scene import INK, TRACK, Key, Scene, has_one_track, marks_of, sized
from reliefnet.wording import listing

SITE, CANDIDATE, AREA, LINK, BACKUP = "#14508C", "#6B7785", "#F0A030", "#3C7DBF", "#9AA7B4"

# The upper end of each band of the chance of running short, with its colour.
_RISK_BANDS = {0.0: "#BFD8C8", 0.05: "#FED976", 0.25: "#FD8D3C", 1.0: "#BD0026"}
UNSERVED = "#BD0026"
_MOST_ARCS = 2_000


def plan_scene(plan: Plan, backups: bool = False) -> Scene:
    """Open sites by stock, areas by demand, and links by quantity."""
    network, info, layout = plan.case.network, plan.case.info, plan.allocation
    demand = plan.problem.whole_demand.mean
    details = [
        tr("Mean demand: {amount}", amount=info.quantity(need))
        + "\n"
        + tr("Served by {sites}", sites=listing(network.sites.names[serving]) or tr("none"))
        for need, serving in zip(demand, layout.quantity.T > 0, strict=True)
    ]
    areas = marks_of(network.areas, sized(demand, 3, 8), AREA, details, rank=1)
    # Whoever is left out is labelled first.
    unserved, beyond = plan.without_stock, plan.without_stock & plan.problem.out_of_reach
    areas.loc[unserved, ["colour", "rank"]] = UNSERVED, 2
    areas.loc[beyond, ["hollow", "radius"]] = True, 7.0
    # A site in an area's own town is a ring around it.
    same_town = great_circle_km(network.sites, network.areas) < 1
    ring = np.maximum((same_town * areas["radius"].to_numpy()).max(axis=1) + 2.5, 4.0)
    unopened = marks_of(
        network.sites, ring, CANDIDATE, [tr("Not opened")] * len(network.sites), rank=0, hollow=True
    )[~layout.is_open]
    legend = [
        Key(tr("Open site, sized by stock"), SITE),
        Key(tr("Site not opened"), CANDIDATE, "ring"),
        Key(tr("Area, sized by demand"), AREA),
        *([Key(tr("Out of reach"), UNSERVED, "ring")] if beyond.any() else []),
        *([Key(tr("No stock in reach"), UNSERVED)] if (unserved & ~beyond).any() else []),
        Key(tr("Supply, wider for more"), LINK, "line"),
        *([Key(tr("Backup"), BACKUP, "line")] if backups else []),
        *([Key(tr("Storm track"), TRACK, "line")] if has_one_track(plan.case) else []),
    ]
    marks = pd.concat([unopened, _open_sites(plan), areas], ignore_index=True)
    arcs = arcs_of(plan.case, layout.quantity, layout.linked if backups else layout.quantity > 0)
    return Scene(marks, tuple(legend), arcs, plan.case)


def risk_scene(plan: Plan, outcome: StressResult, what_if: WhatIf | None = None) -> Scene:
    """Areas coloured by how often they run short."""
    network, table = plan.case.network, outcome.areas
    band = np.searchsorted(list(_RISK_BANDS), table["short_chance"].clip(upper=1))
    colours = np.array(list(_RISK_BANDS.values()))[band]
    details = [
        tr("Short {share:percent} of the time", share=short)
        + "\n"
        + tr("Fill rate: {share:percent2}", share=fill)
        for short, fill in zip(table["short_chance"], table["fill_rate"], strict=True)
    ]
    areas = marks_of(
        network.areas, sized(plan.problem.whole_demand.mean, 4.5, 9), colours, details, rank=1
    )
    sites = _open_sites(plan)
    bands = tr("Never short"), tr("Short up to 5% of the time"), tr("5% to 25%"), tr("Over 25%")
    legend = [*map(Key, bands, _RISK_BANDS.values()), Key(tr("Open site"), SITE)]
    if what_if and what_if.lost_sites:
        sites.loc[sites["label"].isin(what_if.lost_sites), ["hollow", "colour"]] = True, INK
        legend.append(Key(tr("Lost site"), INK, "ring"))
    return Scene(pd.concat([sites, areas], ignore_index=True), tuple(legend), case=plan.case)


def _open_sites(plan: Plan) -> pd.DataFrame:
    network, info = plan.case.network, plan.case.info
    details = [
        tr("Stock: {amount}", amount=info.quantity(stock))
        + ("\n" + tr("{full:percent0} of capacity", full=stock / room) if 0 < room < np.inf else "")
        for stock, room in zip(plan.stock, network.capacity, strict=True)
    ]
    marks = marks_of(network.sites, 4 + sized(plan.stock, 4, 15), SITE, details, rank=2)
    return marks[plan.allocation.is_open]


def arcs_of(case: Case, quantity: Floats, drawn: Mask) -> pd.DataFrame:
    """A scene's arcs, wider for more. Those that carry nothing are backups."""
    network, (site, area) = case.network, np.nonzero(drawn)
    # The largest are kept, and drawn last.
    order = np.argsort(quantity[site, area], kind="stable")[-_MOST_ARCS:]
    site, area = site[order], area[order]
    amount = quantity[site, area]
    tips = [
        tr("Link: {site} → {area}", site=network.sites.names[i], area=network.areas.names[j])
        + f"\n{case.info.quantity(q) if q else tr('Backup')}, "
        + tr("{km:,.0f} km", km=network.km[i, j])
        for i, j, q in zip(site, area, amount, strict=True)
    ]
    return pd.DataFrame(
        {
            "from_lat": network.sites.lat[site],
            "from_lon": network.sites.lon[site],
            "to_lat": network.areas.lat[area],
            "to_lon": network.areas.lon[area],
            "width": 1 + 5 * amount / (amount.max(initial=0) or 1.0),
            "colour": np.where(amount > 0, LINK, BACKUP),
            "tip": tips,
        }
    ).dropna()
