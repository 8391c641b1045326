"""Build a plan's maps: which warehouse supplies which area, and which areas run short."""

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.stress import StressResult
from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.network import Network, great_circle_km
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import estimate, listing, phrases, whole
from reliefnet.messages import tr
from reliefnet.views.maps.framing import slight_need, weighty
from reliefnet.views.maps.palette import ALARM, INK
from reliefnet.views.maps.scene import Key, Scene, marks_of, shown_names, sized

SITE, CANDIDATE, AREA, LINK, BACKUP = "#14508C", "#6B7785", "#F0A030", "#3C7DBF", "#9AA7B4"

# The upper end of each band of the chance of running short, with its colour.
_RISK_BANDS = {0.0: "#BFD8C8", 0.05: "#FED976", 0.25: "#FD8D3C", 1.0: "#BD0026"}
UNSERVED, PICKED_LINK, LATE, TRACK = ALARM, "#0B62C4", "#CC79A7", "#A98BBE"
_MOST_ARCS, _READABLE_ARCS = 2_000, 60
# Of a tangle, so many links are drawn within the radius, and so many late ones of this share.
_MAIN_ARCS, _LATE_ARCS, _NOTABLE_LATE = 45, 5, 0.02
# So many areas that are left out are named in bold. Modelled ones must have this share of the need.
_FEW_LEFT_OUT, _NOTABLE_NEED = 6, 0.01
# Places nearer than this share of the longest distance are one spot on the map.
_SAME_SPOT = 0.005


def plan_scene(plan: Plan, backups: bool = False, also: Mask | bool = False) -> Scene:
    """Open sites by stock, areas by demand, and links by quantity.

    Of a tangle of links, only the main ones are drawn, and those in `also`.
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
    notable = demand >= _NOTABLE_NEED * demand.sum() * info.modelled
    alarming = unserved & notable
    dots = np.where(beyond, np.where(alarming, 6.0, 4.0), sized(demand, 2.6, 6)) * (
        1 - 0.3 * slight
    )
    areas = marks_of(network.areas, dots, np.where(unserved, UNSERVED, AREA), details, rank=1)
    # Whoever is left out is labelled first, unless so many bold names would hide the sites'.
    rank = 1 + (alarming & (alarming.sum() <= _FEW_LEFT_OUT))
    areas["rank"], areas["hollow"] = rank * ~slight, beyond
    ring = np.maximum(areas_over(network, dots), 1.5)
    is_open, closed, kept = layout.is_open, problem.closed, problem.must_open & layout.is_open
    radius = np.where(is_open, np.maximum(_stock_radius(plan), ring + 3.5) + 2.5 * kept, ring + 2.2)
    colours = np.select([is_open, closed], [SITE, INK], CANDIDATE)
    details = _stock_details(plan)
    sites = marks_of(network.sites, np.where(closed, ring + 4.5, radius), colours, details, rank=0)
    sites["rank"], sites["hollow"], sites["in_view"] = 2 * is_open, ~is_open, weighty(plan.stock)
    sites["symbol"] = np.select([closed, kept], ["cross", "pinned"], "")
    late, track = problem.length > problem.radius, _track(plan.case)
    links = main_links(layout.quantity, late) | (layout.linked & problem.in_radius & backups)
    thinned = (~links & (layout.quantity > 0)).any()
    supply = tr("Main supply routes") if thinned else tr("Supply, wider for more")
    legend = [
        Key(tr("Open site, sized by stock"), SITE),
        Key(tr("Site not opened"), CANDIDATE, "ring"),
        *([Key(tr("Kept open"), SITE, "pinned")] if kept.any() else []),
        *([Key(tr("Ruled out"), INK, "cross")] if closed.any() else []),
        Key(tr("Area, sized by demand"), AREA),
        *([Key(tr("Out of reach"), UNSERVED, "ring")] if beyond.any() else []),
        *([Key(tr("Left out, or nearly so"), UNSERVED)] if (unserved & ~beyond).any() else []),
        Key(supply, LINK, "line"),
        *([late_key()] if (late & (links | also)).any() else []),
        *([Key(tr("Backup"), BACKUP, "line")] if backups else []),
        *([Key(tr("Storm track"), TRACK, "line")] if len(track) else []),
    ]
    marks = pd.concat([sites, areas], ignore_index=True)
    arcs = arcs_of(network, info, layout.quantity, links | also, problem.hours, late)
    return Scene(marks, tuple(legend), arcs, plan.case, track)


def main_links(quantity: Floats, late: Mask) -> Mask:
    """The links that carry anything or, if they would be a tangle, those worth seeing.

    Those are the largest of each site and of the larger areas within the radius, and a few `late`
    ones. Any late help makes a tangle, since leftover stock goes everywhere in small amounts.
    """
    if np.count_nonzero(quantity) <= _READABLE_ARCS and not quantity[late].any():
        return quantity > 0
    prompt, slow = quantity * ~late, quantity * late
    main = np.zeros(quantity.shape, bool)
    areas = np.argsort(-prompt.max(axis=0), kind="stable")[:_MAIN_ARCS]
    main[prompt.argmax(axis=0)[areas], areas] = True
    main[np.arange(len(prompt)), prompt.argmax(axis=1)] = True
    least = max(np.sort(slow, axis=None)[-_LATE_ARCS:][0], _NOTABLE_LATE * quantity.sum())
    return (main & (prompt > 0)) | (slow >= least)


def areas_over(network: Network, radius: Floats) -> Floats:
    """The radius of the largest area that would hide each site, which is drawn around it."""
    km = np.nan_to_num(great_circle_km(network.sites, network.areas), nan=-1)
    return (((km >= 0) & (km < max(_SAME_SPOT * km.max(), 1))) * radius).max(axis=1)


def _track(case: Case) -> pd.DataFrame:
    """The case's one storm. A history's tracks, which name their events, are drawn in replays."""
    if case.track is None or "event" in case.track:
        return pd.DataFrame()
    return case.track[["lon", "lat"]].assign(colour=TRACK, width=2.5)


def late_key() -> Key:
    return Key(tr("Late help, past the radius"), LATE, "line")


def risk_scene(plan: Plan, outcome: StressResult) -> Scene:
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
    areas["rank"] *= ~slight_need(plan.case)
    sites = marks_of(network.sites, 3 + _stock_radius(plan), SITE, _stock_details(plan), rank=2)
    sites = sites.assign(in_view=weighty(plan.stock))[plan.allocation.is_open]
    bands = [tr("Never short"), tr("Short up to 5% of the time")]
    bands += [tr("5% to 25%"), tr("Over 25%, or never served")]
    legend = [*map(Key, bands, _RISK_BANDS.values()), Key(tr("Open site"), SITE)]
    if lost := outcome.what_if.lost_sites:
        sites.loc[sites["name"].isin(lost), ["hollow", "colour"]] = True, INK
        legend.append(Key(tr("Lost site"), INK, "ring"))
    return Scene(pd.concat([sites, areas], ignore_index=True), tuple(legend), case=plan.case)


def _stock_radius(plan: Plan) -> Floats:
    return 2 + sized(plan.stock, 3.5, 9.5)


def _stock_details(plan: Plan) -> list[str]:
    """A tip for each site."""
    tips = np.where(plan.problem.closed, tr("Ruled out"), tr("Not opened")).tolist()
    for i in np.flatnonzero(plan.allocation.is_open):
        stock, room = plan.stock[i], plan.case.network.capacity[i]
        tips[i] = tr("Stock: {amount}", amount=plan.case.info.quantity(whole(stock)))
        if 0 < room < np.inf:
            tips[i] += "\n" + tr("{full:percent0} of capacity", full=stock / room)
    return tips


def arcs_of(
    network: Network, info: CaseInfo, quantity: Floats, drawn: Mask, hours: Floats, late: Mask
) -> pd.DataFrame:
    """A scene's arcs, wider for more. Those that carry nothing are backups."""
    site, area = np.nonzero(drawn)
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
    trip = tr("{amount}, {distance} km", amount="{2}", distance="{3:,.0f}")
    tip += phrases([trip, tr("{hours} h", hours="{4:.1f}")])
    backup, late_tip = tr("Backup"), f"{tip}\n{late_key().text}"
    loads = [info.quantity(estimate(q)) if q else backup for q in amount.tolist()]
    tips = [
        (late_tip if late[i, j] else tip).format(
            sites[i], areas[j], load, network.km[i, j], hours[i, j]
        )
        for i, j, load in zip(site, area, loads, strict=True)
    ]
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
            "colour": np.select([amount == 0, late[site, area]], [BACKUP, LATE], LINK),
            "tip": tips,
        }
    )
