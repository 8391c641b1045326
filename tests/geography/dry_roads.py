"""Check starter cases' roads against the drawn provinces, without the router or its land.

python -m tests.geography.dry_roads    checks every country
"""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from reliefnet import InputError
from reliefnet.geography.archive import read
from reliefnet.hazard.countries import countries
from reliefnet.hazard.starter import build_starter
from reliefnet.paths import DATA

# Water narrower than twice this many degrees, about 5 km, is no open water.
NARROW = 0.023
CELLS = 200
# A path through the eight neighbours of each cell is at most this much longer than the true one.
OCTILE = 1.083


def dry_land(case, code):
    """The provinces, the listed links, and the ground around each place."""
    links = pd.read_csv(DATA / "countries" / "links.csv").query("kind == 'link'")
    paths = links.loc[links["code"].str.contains(code), "path"].str.replace(";", ",")
    shapes = list(shapely.from_wkt([f"LINESTRING ({path})" for path in paths]))
    shapes += list(shapely.get_parts(shapely.from_geojson(read(f"{code}.geojson"))))
    for places in (case.areas, case.facilities):
        shapes += list(shapely.buffer(shapely.points(places["lon"], places["lat"]), 0.05))
    parts = shapely.get_parts(shapes)
    if np.ptp(shapely.get_coordinates(parts)[:, 0]) > 300:
        parts = shapely.transform(parts, lambda xy: xy + [360, 0] * (xy[:, :1] < 0))
    return shapely.union_all(shapely.buffer(parts, NARROW, quad_segs=2))


def raster_km(land, starts, ends):
    """A lower bound on the km over land between points."""
    west, south, east, north = land.bounds
    cell = max(east - west, north - south) / CELLS
    lon, lat = np.meshgrid(np.arange(west, east + cell, cell), np.arange(south, north + cell, cell))
    dry = shapely.contains_xy(land.simplify(cell / 4).buffer(cell, quad_segs=2), lon, lat)
    number, edges = np.arange(dry.size).reshape(dry.shape), []
    for rows, columns in ((0, 1), (1, 0), (1, 1), (1, -1)):
        one = np.s_[: len(dry) - rows, max(-columns, 0) : dry.shape[1] - max(columns, 0)]
        other = np.s_[rows:, max(columns, 0) : dry.shape[1] - max(-columns, 0)]
        both = dry[one] & dry[other]
        km = 111.2 * cell * np.hypot(rows, columns * np.cos(np.radians(lat[one][both])))
        edges.append([km, number[one][both], number[other][both]])
    km, one, other = np.hstack(edges)
    graph = coo_array((km, (one.astype(int), other.astype(int))), shape=(dry.size,) * 2)
    first, last = (
        number[tuple(((points - [west, south]) / cell).round().astype(int).T[::-1])]
        for points in (starts, ends)
    )
    # Cells narrow towards the poles, which makes the eight directions less even.
    uneven = OCTILE / np.cos(np.radians(np.abs(lat).max())) ** 0.25
    return dijkstra(graph.tocsr(), False, first)[:, last] / uneven - 2 * 111.2 * cell


def wet_roads(case, code):
    """The roads that join two islands, or are too short to have gone round the water."""
    land, network = dry_land(case, code), case.network
    ends = [np.column_stack([places.lon, places.lat]) for places in (network.sites, network.areas)]
    if land.bounds[2] > 181:
        ends = [points + [360, 0] * (points[:, :1] < 0) for points in ends]
    islands = shapely.STRtree(shapely.get_parts(land))
    first, last = (islands.nearest(shapely.points(points)) for points in ends)
    wet = (first[:, None] != last) | (network.km < raster_km(land, *ends) - 1)
    site, area = np.nonzero(wet & network.by_road & np.isfinite(network.km))
    return list(zip(network.sites.names[site], network.areas.names[area], strict=True))


if __name__ == "__main__":
    for country in countries().values():
        try:
            case = build_starter(country.code, share=0.01).case
        except InputError:
            continue
        if wet := wet_roads(case, country.code):
            print(country.name, len(wet), wet[:3], flush=True)
