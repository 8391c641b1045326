"""The maps of a plan: who serves whom, and who runs short."""

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.stress import StressResult, WhatIf
from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.network import great_circle_km
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.i18n.wording import estimate, listing, phrases, whole
from reliefnet.messages import tr
from reliefnet.views.maps.palette import ALARM, INK
from reliefnet.views.maps.scene import (
    TRACK,
    Key,
    Scene,
    has_one_track,
    marks_of,
    shown_names,
    sized,
    slight_need,
)

SITE, CANDIDATE, AREA, LINK, BACKUP = "#14508C", "#6B7785", "#F0A030", "#3C7DBF", "#9AA7B4"

# The upper end of each band of the chance of running short, with its colour.
_RISK_BANDS = {0.0: "#BFD8C8", 0.05: "#FED976", 0.25: "#FD8D3C", 1.0: "#BD0026"}
UNSERVED, PICKED_LINK, LATE = ALARM, "#0B62C4", "#CC79A7"
_MOST_ARCS, _READABLE_ARCS = 2_000, 80
_FEW_LEFT_OUT, _MOST_LATE = 6, 12


def plan_scene(plan: Plan, backups: bool = False, also: Mask | bool = False) -> Scene:
    """Open sites by stock, areas by demand, and links by quantity.

    Of very many links, only the main ones are drawn, and those in `also`.
    """
    network, info = plan.case.network, plan.case.info
    layout, problem = plan.allocation, plan.problem
    demand, site_names = problem.whole_demand.mean, shown_names(network.sites)
    needs, served = tr("Mean demand: {amount}", amount="{0}"), tr("Served by {sites}", sites="{1}")
    details = [
        f"{needs}\n{served}".format(
            info.quantity(estimate(need)), listing(site_names[by]) or tr("none")
        )
        for need, by in zip(demand, layout.quantity.T > 0, strict=True)
    ]
    unserved, beyond = plan.without_stock, plan.without_stock & problem.out_of_reach
    slight = slight_need(plan.case)
    alarming = unserved & ~slight
    dots = np.where(beyond, np.where(alarming, 6.0, 3.5), sized(demand, 2.6, 6))
    areas = marks_of(network.areas, dots, np.where(unserved, UNSERVED, AREA), details, rank=1)
    # Whoever is left out is labelled first, unless so many bold names would hide the sites'.
    rank = 1 + (alarming & (alarming.sum() <= _FEW_LEFT_OUT))
    areas["rank"], areas["hollow"] = rank * ~slight, beyond
    # A site in an area's own town is a ring around it.
    ring = np.maximum(((great_circle_km(network.sites, network.areas) < 1) * dots).max(axis=1), 1.5)
    is_open, closed, kept = layout.is_open, problem.closed, problem.must_open & layout.is_open
    radius = np.where(is_open, np.maximum(_stock_radius(plan), ring + 3.5) + 2.5 * kept, ring + 2.2)
    idle = np.where(closed, tr("Ruled out"), tr("Not opened"))
    colours = np.select([is_open, closed], [SITE, INK], CANDIDATE)
    details = np.where(is_open, _stock_details(plan), idle).tolist()
    sites = marks_of(network.sites, np.where(closed, ring + 4.5, radius), colours, details, rank=0)
    sites["rank"], sites["hollow"] = 2 * is_open, ~is_open
    sites["symbol"] = np.select([closed, kept], ["cross", "pinned"], "")
    prompt = layout.quantity * problem.in_radius
    late = _main_late_links(layout.quantity, problem.in_radius)
    links = late | (layout.linked & problem.in_radius if backups else main_links(prompt))
    thinned = (~links & (prompt > 0)).any()
    supply = tr("Main supply of each area") if thinned else tr("Supply, wider for more")
    legend = [
        Key(tr("Open site, sized by stock"), SITE),
        Key(tr("Site not opened"), CANDIDATE, "ring"),
        *([Key(tr("Kept open"), SITE, "pinned")] if kept.any() else []),
        *([Key(tr("Ruled out"), INK, "cross")] if closed.any() else []),
        Key(tr("Area, sized by demand"), AREA),
        *([Key(tr("Out of reach"), UNSERVED, "ring")] if beyond.any() else []),
        *([Key(tr("Left out, or nearly so"), UNSERVED)] if (unserved & ~beyond).any() else []),
        Key(supply, LINK, "line"),
        *([late_key()] if (prompt != layout.quantity).any() else []),
        *([Key(tr("Backup"), BACKUP, "line")] if backups else []),
        *([Key(tr("Storm track"), TRACK, "line")] if has_one_track(plan.case) else []),
    ]
    marks = pd.concat([sites, areas], ignore_index=True)
    arcs = arcs_of(plan.case, layout.quantity, links | also, problem)
    return Scene(marks, tuple(legend), arcs, plan.case)


def main_links(quantity: Floats) -> Mask:
    """The links that carry anything or, if they would be a tangle, each place's largest."""
    if np.count_nonzero(quantity) <= _READABLE_ARCS:
        return quantity > 0
    largest = np.zeros(quantity.shape, bool)
    largest[quantity.argmax(axis=0), np.arange(quantity.shape[1])] = True
    largest[np.arange(len(quantity)), quantity.argmax(axis=1)] = True
    return largest & (quantity > 0)


def _main_late_links(quantity: Floats, in_radius: Mask) -> Mask:
    """The few largest links beyond the radius. Leftover stock goes anywhere, in small amounts."""
    late = quantity * ~in_radius
    largest = np.zeros(quantity.shape, bool)
    areas = np.argsort(-late.max(axis=0), kind="stable")[:_MOST_LATE]
    largest[late.argmax(axis=0)[areas], areas] = True
    return largest & (late > 0)


def late_key() -> Key:
    return Key(tr("Late help, past the radius"), LATE, "line")


def risk_scene(plan: Plan, outcome: StressResult, what_if: WhatIf | None = None) -> Scene:
    """Areas coloured by how often they run short. One that gets nothing counts as always short."""
    network, table = plan.case.network, outcome.areas
    risk = table["short_chance"].clip(upper=1).where(table["served_share"] > 0, 1.0)
    band = np.searchsorted(list(_RISK_BANDS), risk)
    colours = np.array(list(_RISK_BANDS.values()))[band]
    details = [
        tr("Short {share:percent} of the time", share=short)
        + "\n"
        + tr("Need met: {share:percent}", share=met)
        for short, met in zip(table["short_chance"], table["served_share"], strict=True)
    ]
    radius = sized(plan.problem.whole_demand.mean, 4.5, 9)
    areas = marks_of(network.areas, radius, colours, details, rank=1)
    sites = marks_of(network.sites, 3 + _stock_radius(plan), SITE, _stock_details(plan), rank=2)
    sites = sites[plan.allocation.is_open]
    bands = [tr("Never short"), tr("Short up to 5% of the time")]
    bands += [tr("5% to 25%"), tr("Over 25%, or never served")]
    legend = [*map(Key, bands, _RISK_BANDS.values()), Key(tr("Open site"), SITE)]
    if what_if and what_if.lost_sites:
        sites.loc[sites["name"].isin(what_if.lost_sites), ["hollow", "colour"]] = True, INK
        legend.append(Key(tr("Lost site"), INK, "ring"))
    return Scene(pd.concat([sites, areas], ignore_index=True), tuple(legend), case=plan.case)


def _stock_radius(plan: Plan) -> Floats:
    return 2 + sized(plan.stock, 3.5, 9.5)


def _stock_details(plan: Plan) -> list[str]:
    network, info = plan.case.network, plan.case.info
    return [
        tr("Stock: {amount}", amount=info.quantity(whole(stock)))
        + ("\n" + tr("{full:percent0} of capacity", full=stock / room) if 0 < room < np.inf else "")
        for stock, room in zip(plan.stock, network.capacity, strict=True)
    ]


def arcs_of(
    case: Case, quantity: Floats, drawn: Mask, problem: Problem | None = None
) -> pd.DataFrame:
    """A scene's arcs, wider for more. Those that carry nothing are backups.

    With the `problem`, they state their hours, and those beyond its radius are late help.
    """
    network, (site, area) = case.network, np.nonzero(drawn)
    # The largest are kept, and drawn last.
    order = np.argsort(quantity[site, area], kind="stable")[-_MOST_ARCS:]
    site, area = site[order], area[order]
    placed = np.isfinite(network.sites.lat[site] + network.areas.lat[area])
    placed &= np.isfinite(network.sites.lon[site] + network.areas.lon[area])
    site, area = site[placed], area[placed]
    amount, sites, areas = quantity[site, area], *map(shown_names, (network.sites, network.areas))
    share = amount / (amount.max(initial=0) or 1.0)
    # Among very many links, the small ones recede so that the large ones can be followed.
    faintest = np.clip(_READABLE_ARCS / max(len(amount), 1), 0.25, 1) * 0.65
    # Translated once: there may be thousands, and the planner is waiting.
    tip = tr("Link: {site} → {area}", site="{0}", area="{1}") + "\n"
    tip += tr("{amount}, {distance} km", amount="{2}", distance="{3:,.0f}")
    backup = tr("Backup")
    tips = [
        tip.format(
            sites[i], areas[j], case.info.quantity(estimate(q)) if q else backup, network.km[i, j]
        )
        for i, j, q in zip(site, area, amount.tolist(), strict=True)
    ]
    late = np.zeros(len(site), bool)
    if problem is not None:
        late, hours = problem.length[site, area] > problem.radius, problem.hours[site, area]
        timed = phrases(["{0}", tr("{hours} h", hours="{1:.1f}")])
        forms = np.where(late, f"{timed}\n{late_key().text}", timed)
        tips = [*map(str.format, forms.tolist(), tips, hours.tolist())]
    return pd.DataFrame(
        {
            "from_lat": network.sites.lat[site],
            "from_lon": network.sites.lon[site],
            "to_lat": network.areas.lat[area],
            "to_lon": network.areas.lon[area],
            "width": 1.1 + 3.4 * share**0.75,
            "opacity": faintest + (0.8 - faintest) * np.sqrt(share),
            "site": site,
            "area": area,
            "colour": np.select([amount == 0, late], [BACKUP, LATE], LINK),
            "tip": tips,
        }
    )
