"""Load the bundled land and water polygons and coastal towns, handling the 180° meridian."""

import io
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.geography.archive import read

# Boats may go this many degrees beyond their ports to round a cape.
_SEA_ROOM = 5.0


def middle_of(lon: Floats) -> float:
    """The meridian opposite the widest gap between these longitudes."""
    lon = np.sort(lon)
    gaps = np.diff(lon, append=lon[0] + 360)
    return float((lon[gaps.argmax()] + gaps.max() / 2) % 360 - 180)


def unwrapped(lon: Floats, middle: float) -> Floats:
    return lon + 360 * np.round((middle - lon) / 360)


def countries_under(shape: Any, middle: float, within: float) -> list[str]:
    """The codes of the countries whose land comes within so many degrees of a shape."""
    table = _table("land.csv")
    boxes = shapely.box(*table[["west", "south", "east", "north"]].to_numpy().T)
    near = sorted(set(table["code"][shapely.dwithin(_about(boxes, middle), shape, within)]))
    return [code for code in near if shapely.dwithin(land_of([code], middle), shape, within).any()]


def land_of(codes: list[str], middle: float) -> Any:
    """A polygon for each landmass of these countries. Fixed links are land, and large lakes not."""
    parts = _about(np.concatenate([_polygons(f"{code}.wkt") for code in codes]), middle)
    bounds = shapely.bounds(parts)
    # The outlines are cut at 180°.
    if len(codes) > 1 or ((bounds[:, 0] < 180) & (bounds[:, 2] > 180)).any():
        return shapely.get_parts(shapely.union_all(parts))
    return parts


def water_around(points: Floats) -> Any:
    """A polygon for each sea or large lake, in a window about these points."""
    (west, south), (east, north) = points.min(axis=0) - _SEA_ROOM, points.max(axis=0) + _SEA_ROOM
    world, land = _polygons("world.wkt"), []
    for turn in (-360, 0, 360):
        parts = shapely.clip_by_rect(world, west + turn, south, east + turn, north)
        parts = shapely.make_valid(parts[~shapely.is_empty(parts)])
        land += list(shapely.transform(parts, lambda xy, turn=turn: xy - [turn, 0]))
    window = shapely.box(west, south, east, north).buffer(-0.01)
    return shapely.get_parts(shapely.difference(window, shapely.disjoint_subset_union_all(land)))


def coastal_towns(codes: Iterable[str], middle: float) -> Floats:
    """Rows of lon and lat, the best-known town first."""
    towns = pd.concat(_table(f"{code}.csv") for code in codes)
    towns = towns[towns["coastal"] == 1].sort_values("standing", ascending=False, kind="stable")
    return np.column_stack([unwrapped(towns["lon"].to_numpy(), middle), towns["lat"]])


def _about(shapes: Any, middle: float) -> Any:
    """Copies of the shapes, each moved by whole turns to lie nearest to the meridian."""
    lon = shapely.bounds(shapes)[:, ::2].mean(axis=1)
    xy, shape = shapely.get_coordinates(shapes, return_index=True)
    xy[:, 0] += (unwrapped(lon, middle) - lon).round()[shape]
    return shapely.set_coordinates(shapes.copy(), xy)


@memoize(16)
def _polygons(name: str) -> Any:
    return shapely.from_wkt(np.array(read(name).decode().splitlines(), dtype=object))


@memoize(8)
def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(read(name)), na_filter=False)
