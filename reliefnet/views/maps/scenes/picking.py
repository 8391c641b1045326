"""Handle a click on a map: highlight the place's routes, and list its details."""

import html
from dataclasses import dataclass, replace

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import estimate, number, prose, term
from reliefnet.messages import Map, tr
from reliefnet.simulation.transport import mean_of
from reliefnet.views.maps.scene import Scene, full_name, shown_names
from reliefnet.views.maps.scenes.plan import LINK, PICKED_LINK, plan_scene
from reliefnet.views.tables.plan import first_help

_MOST_ROWS = 60


@dataclass(frozen=True)
class Pick:
    """A site or an area, by its number in the network. A town that is both has both."""

    site: int | None = None
    area: int | None = None


def pick_of(scene: Scene, mark: int) -> Pick:
    """What a click on a row of `scene.drawn` means."""
    marks = scene.drawn
    rows = [mark, *(area for area, site in scene.twins.items() if site == mark)]
    if marks["kind"][mark] == "site":  # an area of its name may lie just under it
        rows += list(np.flatnonzero(marks["name"] == marks["name"][mark]))
    return Pick(**{marks["kind"][row]: int(marks["number"][row]) for row in rows[::-1]})


def picked_scene(plan: Plan, pick: Pick, backups: bool = False) -> Scene:
    """The plan, faded but for the picked place and those that it is linked with."""
    layout = plan.allocation
    site = np.arange(len(layout.is_open)) == pick.site
    area = np.arange(layout.linked.shape[1]) == pick.area
    # An open site's map is about whom it serves, even if its own town is served from elsewhere.
    ours = site[:, None] | (area & ~(site & layout.is_open).any())
    links = ours & (layout.linked if backups else layout.quantity > 0)
    # A site's late help is listed, but would fan out over the whole map.
    links &= plan.problem.in_radius | area
    scene = plan_scene(plan, backups, also=links)
    marks, arcs = scene.marks, scene.arcs

    def among(sites: Mask, areas: Mask) -> Mask:
        flags, first = np.append(sites, areas), np.where(marks["kind"] == "site", 0, len(sites))
        return flags[first + marks["number"].to_numpy()]

    related = among(site | links.any(axis=1), area | links.any(axis=0))
    picked = among(site, area & (pick.site is None))
    # Faded names give way to those of the related places.
    rank = np.where(related, np.maximum(marks["rank"], 1), marks["rank"] * (marks["rank"] == 2))
    lit = links[arcs["site"], arcs["area"]]
    colour = arcs["colour"].mask(lit & (arcs["colour"] == LINK), PICKED_LINK)
    arcs = arcs.assign(colour=colour, opacity=np.where(lit, 0.95, 0.12), width=arcs["width"] + lit)
    marks = marks.assign(faded=~related, picked=picked, rank=rank)
    return replace(scene, marks=marks, arcs=arcs.iloc[np.argsort(lit, kind="stable")])


def title_of(plan: Plan, pick: Pick) -> str:
    network = plan.case.network
    places, n = (network.areas, pick.area) if pick.site is None else (network.sites, pick.site)
    assert n is not None
    return full_name(places.names[n], places.local_names[n])


def site_state(plan: Plan, site: int) -> str:
    """Whether a site is open, its stock, and whether the data or a setting forces that."""
    network, settings, info = plan.case.network, plan.settings, plan.case.info
    name, stock, room = network.sites.names[site], plan.stock[site], network.capacity[site]
    said = []
    if plan.allocation.is_open[site]:
        if 0 < room < np.inf:
            said.append(tr(Map.OPEN_SHARE, stock=stock, full=stock / room, units=info))
        else:
            said.append(tr(Map.OPEN, stock=stock, units=info))
    elif not plan.problem.closed[site]:
        said.append(tr(Map.NOT_OPENED))
    marked = {"open": Map.MARKED_OPEN, "closed": Map.MARKED_CLOSED}.get(network.status[site])
    said += [tr(marked)] if marked else []
    said += [tr(Map.KEPT)] if name in settings.open_sites else []
    said += [tr(Map.RULED_OUT)] if name in settings.closed_sites else []
    return prose(said)


def links_html(plan: Plan, pick: Pick) -> str:
    """Whom the site serves or could reach, and who serves the area, how much and how fast."""
    network, layout, problem = plan.case.network, plan.allocation, plan.problem
    routes, said, tables = np.stack([network.km, problem.hours], axis=2), [], []
    if (j := pick.area) is not None:
        said.append(area_state(plan, j))
        names, listed = shown_names(network.sites), layout.linked[:, j]
        tables = [_table(plan, tr("Served by"), names, listed, layout.quantity[:, j], routes[:, j])]
    if (i := pick.site) is not None:
        names, near = shown_names(network.areas), problem.length[i] <= problem.radius
        if not layout.is_open[i]:
            tables.append(_table(plan, tr("Could reach"), names, near, None, routes[i]))
            said += [] if near.any() else [tr(Map.REACHES_NONE)]
        else:
            sent, parts = layout.quantity[i], {tr("Serves"): near, tr("Late help"): ~near}
            tables[:0] = [
                _table(plan, heading, names, layout.linked[i] & some, sent, routes[i])
                for heading, some in parts.items()
            ]
            if (hours := mean_of(problem.hours[i], sent * near)) is not None:
                said.insert(0, tr(Map.SITE_HOURS, hours=hours))
            elif not layout.linked[i].any():
                said.insert(0, tr(Map.SERVES_NONE))
    return f'<div class="links">{"".join([*map(_line, said), *tables])}</div>'


def area_state(plan: Plan, area: int) -> str:
    """What an area needs, how fast help reaches it, and whether it is left out."""
    network, problem, hours = plan.case.network, plan.problem, first_help(plan)[:, area]
    name, need = shown_names(network.areas)[area], problem.whole_demand.mean[area]
    said = [tr(Map.NEED, area=name, need=need, units=plan.case.info)]
    if np.isfinite(hours[nearest := hours.argmin()]):
        said.append(tr(Map.FIRST_HELP, hours=hours[nearest], site=network.sites.names[nearest]))
    else:
        said.append(tr(Map.SERVED_BY_NONE))
    mean = mean_of(problem.hours[:, area], plan.allocation.quantity[:, area])
    if mean and round(mean, 1) > round(hours[nearest], 1):
        said.append(tr(Map.AREA_HOURS, hours=mean))
    if problem.out_of_reach[area]:
        said.append(tr(Map.OUT_OF_REACH))
    elif plan.without_stock[area]:
        helped = plan.allocation.quantity[~problem.in_radius[:, area], area].any()
        said.append(tr(Map.MOSTLY_LATE if helped else Map.LEFT_OUT))
    return prose(said)


def _table(
    plan: Plan, heading: str, names: np.ndarray, listed: Mask, amounts: Floats | None, trips: Floats
) -> str:
    km, hours = trips.T
    largest_first = np.zeros(len(km)) if amounts is None else -amounts
    rows = sorted(np.flatnonzero(listed), key=lambda n: (largest_first[n], hours[n]))
    if not rows:
        return ""
    cells = [(heading, "" if amounts is None else term(plan.case.info.unit), tr("km"), tr("h"))]
    for n in rows[:_MOST_ROWS]:
        amount = ""
        if amounts is not None:
            amount = number(estimate(amounts[n])) if amounts[n] > 0 else tr("Backup")
        cells.append((names[n], amount, f"{km[n]:,.0f}", f"{hours[n]:.1f}"))
    if len(rows) > _MOST_ROWS:
        cells.append((tr("{n} more", n=len(rows) - _MOST_ROWS), "", "", ""))
    lines = (
        "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in row)
        for row, tag in zip(cells, ["th"] + ["td"] * len(cells), strict=False)
    )
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _line(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"
