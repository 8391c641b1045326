"""The land that roads may use and the land that boats go round, for tools/make_countries.py."""

import io
import zipfile
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely

from reliefnet.paths import DATA

# Straits narrower than twice this many degrees, about 2 km, count as bridged.
BRIDGED = 0.01
# A town this near to an outline, in degrees, is on it: the coasts are drawn coarsely.
ASHORE = 0.05
# Boats may cut this far into the land, which opens the straits that a coarse coast closes.
_SHORE = 0.02
# In square degrees: lesser lakes are no obstacle to a road, and lesser islands none to a boat.
_LEAST_LAKE, _LEAST_ISLAND = 0.04, 0.02


def read_lakes(wheel: str) -> Any:
    """The large lakes, without the narrow arms that roads bridge."""
    shapes = _layer(wheel, "ne_10m_lakes")
    shapes = shapely.buffer(shapes[shapely.area(shapes) > _LEAST_LAKE], -BRIDGED, quad_segs=1)
    wide = shapely.buffer(shapely.buffer(shapes, -BRIDGED, quad_segs=1), 2 * BRIDGED, quad_segs=1)
    return shapely.union_all(wide)


def redrawn(outlines: Any, neighbours: Any, wheel: str) -> Any:
    """Coarse outlines with Natural Earth's coast in place of their own."""
    near = shapely.union_all(shapely.buffer(outlines, 6 * ASHORE, quad_segs=1))
    land = shapely.intersection(shapely.make_valid(_layer(wheel, "ne_10m_land")), near)
    return shapely.difference(land, shapely.union_all(neighbours).buffer(BRIDGED / 10))


def links(code: str, kind: str) -> Any:
    """The lines of a country's fixed links, or of its straits that have none."""
    table = pd.read_csv(DATA / "countries" / "links.csv")
    paths = table.loc[table["code"].str.contains(code) & (table["kind"] == kind), "path"]
    return shapely.from_wkt([f"LINESTRING ({path.replace(';', ',')})" for path in paths])


def landmasses(code: str, outlines: Any, towns: Any, lakes: Any) -> Any:
    """A polygon for each piece of the country within which a truck can drive."""
    land = shapely.difference(shapely.union_all(outlines), lakes)
    land = shapely.union_all(shapely.buffer(shapely.get_parts(land), BRIDGED, quad_segs=2))
    land = shapely.union_all([land.simplify(BRIDGED), *_widened(links(code, "link"))])
    parts = shapely.get_parts(land)
    # Islands that the outlines lack.
    afloat = np.ones(len(towns), bool)
    afloat[shapely.STRtree(towns).query(parts, "dwithin", ASHORE)[1]] = False
    land = shapely.union_all([land, *shapely.buffer(towns[afloat], ASHORE - BRIDGED, quad_segs=1)])
    land = shapely.difference(land, shapely.union_all(_widened(links(code, "strait"))))
    parts = shapely.get_parts(shapely.set_precision(land, 0.001))
    lived_on = np.zeros(len(parts), bool)
    lived_on[shapely.STRtree(towns).query(parts, "dwithin", ASHORE)[0]] = True
    return parts[lived_on | (shapely.area(parts) > _LEAST_ISLAND / 4)]


def obstacles(lakes: Any) -> Any:
    """The world's land, as boats see it."""
    land = shapely.get_parts(shapely.from_geojson((DATA / "land.geojson").read_bytes()))
    land = shapely.difference(shapely.union_all(shapely.make_valid(land)), lakes)
    land = land.buffer(-_SHORE, quad_segs=1).simplify(_SHORE)
    parts = shapely.get_parts(shapely.set_precision(land, 0.001))
    return parts[shapely.area(parts) > _LEAST_ISLAND]


def as_text(polygons: Any) -> str:
    return "\n".join(shapely.to_wkt(polygons, rounding_precision=3))


def _layer(wheel: str, layer: str) -> Any:
    with zipfile.ZipFile(wheel) as archive, zipfile.ZipFile(file := io.BytesIO(), "w") as alone:
        for name in (name for name in archive.namelist() if f"/{layer}." in name):
            alone.writestr(name.rpartition("/")[2], archive.read(name))
    file.seek(0)
    return geopandas.read_file(file).geometry.to_numpy()


def _widened(lines: Any) -> Any:
    return shapely.buffer(lines, BRIDGED, quad_segs=1)
