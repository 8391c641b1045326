"""Build the map of a cyclone forecast: its track and cone, areas at risk, and stock transfers."""

import numpy as np
import pandas as pd
import shapely

from reliefnet.analysis.forecast.outlook import Forecast
from reliefnet.analysis.forecast.threat import cone_degrees
from reliefnet.i18n.wording import labelled, number
from reliefnet.messages import tr
from reliefnet.views.maps.scene import INK, Key, Scene, marks_of, sized
from reliefnet.views.maps.scenes.inventory import AREA, HOLDS, TAKES
from reliefnet.views.maps.scenes.plan import areas_over
from reliefnet.views.text.forecast import chance, moves_text

LINE, _CONE = "#6B2FA0", "#B79AD3"
# From these chances up, an area has these colours.
_CHANCES, _SHADES = (0.05, 0.2, 0.5), (AREA, "#FDD49E", "#F5873B", "#BD0026")


def forecast_scene(found: Forecast) -> Scene:
    network, chances, need = (
        found.case.network,
        found.threat.area_chance,
        found.threat.scenarios.mean,
    )
    band = np.searchsorted(_CHANCES, chances, side="right")
    tips = [labelled(tr("Chance of harm"), chance(share)) for share in chances]
    radius = np.where(band > 0, sized(need, 4, 11), 1.5)
    areas = marks_of(network.areas, radius, np.array(_SHADES)[band], tips, rank=0)
    areas["focus"] = band > 0
    areas.loc[need > 0.05 * need.sum(), "rank"] = 1

    held, places, number_of = found.held.bulk, network.sites, np.arange(len(network.sites))
    source, target = ([getattr(load, end) for load in found.loads] for end in ("source", "target"))
    takes, gives = np.isin(number_of, target), np.isin(number_of, source)
    table = found.facilities
    tips = [
        tr("Stock: {before} now, {after} after the moves", before=number(was), after=number(then))
        for was, then in zip(table["held"], table["stock"], strict=True)
    ]
    tips = [""] * len(tips) if found.by_item else tips
    drawn, danger = takes | (held > 0), table["in_danger"]
    size, colours = np.maximum(areas_over(network, radius) + 4, 7), np.where(takes, TAKES, HOLDS)
    sites = marks_of(places, size + 3 * danger, np.where(danger, INK, colours), tips, rank=1)
    sites["hollow"], sites["focus"] = danger, takes | gives
    sites.loc[takes | gives, "rank"] = 2
    areas.loc[areas["name"].isin(places.names[drawn]), "rank"] = 0
    ends = {"from_lat": places.lat[source], "from_lon": places.lon[source]}
    ends |= {"to_lat": places.lat[target], "to_lon": places.lon[target]}
    loads = list(moves_text(found).iloc[:, 1])
    arcs = pd.DataFrame(ends).assign(width=3.0, colour=TAKES, opacity=0.9, tip=loads)

    track = found.advisory.track
    lines = [(_cone(found), _CONE, 2.0), (track, LINE, 4.0)]
    legend = [Key(tr("Forecast"), LINE, "line"), Key(tr("Cone"), _CONE, "line")]
    if found.real is not None:
        lines.append((found.real[found.real["time"] >= found.issued], INK, 1.5))
        legend.append(Key(tr("Real track"), INK, "line"))
    names = labelled(tr("Chance of harm"), "≥50%"), "≥20%", "≥5%"
    legend += [*map(Key, names, _SHADES[::-1]), Key(tr("Site"), HOLDS)]
    legend += [Key(tr("Stock in danger"), INK, "ring")] * bool(danger.any())
    legend += [Key(tr("Move"), TAKES, "line")] * bool(found.loads)
    # The leg from the end of one line to the start of the next has no width.
    paths = (
        line[["lon", "lat"]].assign(colour=colour, width=[width] * (len(line) - 1) + [0])
        for line, colour, width in lines
    )
    marks = pd.concat([sites[drawn], areas], ignore_index=True)
    return Scene(marks, tuple(legend), arcs.dropna(), found.case, pd.concat(paths))


def _cone(found: Forecast) -> pd.DataFrame:
    """The outline of the ground that the circles of error sweep."""
    track, turn = found.advisory.track, np.linspace(0, 2 * np.pi, 24, endpoint=False)
    lat, lon = track["lat"].to_numpy()[:, None], np.unwrap(track["lon"], period=360)[:, None]
    radius = cone_degrees(track, found.issued)[:, None] + 0.01
    east = lon + radius * np.sin(turn) / np.cos(np.radians(lat))
    circles = np.stack([east, lat + radius * np.cos(turn)], axis=2)
    legs = shapely.convex_hull(shapely.multipoints(np.hstack([circles[:-1], circles[1:]])))
    outline = shapely.get_coordinates(shapely.union_all(legs).exterior)
    return pd.DataFrame(outline, columns=["lon", "lat"])
