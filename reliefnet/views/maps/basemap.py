"""Land and province shapes clipped and simplified for a view, so that maps work offline."""

from functools import cache
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.paths import DATA
from reliefnet.views.maps.provinces import Provinces
from reliefnet.views.maps.viewport import Viewport

# Rings of lon and lat: the outside first, then any holes.
Polygon = list[Floats]

# In pixels: how far an outline may stray from the true one, and the smallest island's area.
_DETAIL, _SPECK = 0.6, 3.0
# A province's name is tried at this many points across it, and as many down.
_GRID = 11


def land(view: Viewport, room: float) -> Any:
    """The land in a picture `room` times as large, in as much detail as the view can show."""
    west, south, east, north = view.bounds(room)
    west, east = max(west, view.lon - 180), min(east, view.lon + 180)
    pieces = [
        translate(piece, turn)
        for turn in (-360, 0, 360)
        for piece in shapely.clip_by_rect(_world(), west - turn, south, east - turn, north)
        if not piece.is_empty
    ]
    return shapely.simplify(np.array(pieces, dtype=object), _DETAIL * view.degrees_per_pixel)


def outlines(provinces: Provinces, view: Viewport, room: float) -> Any:
    """The same for each province. One that is out of sight is empty."""
    near = shapely.intersection(provinces.shapes, shapely.box(*view.bounds(room)))
    return shapely.simplify(near, _DETAIL * view.degrees_per_pixel)


def polygons(shapes: Any, view: Viewport) -> list[Polygon]:
    """The parts of these shapes that are large enough to see."""
    parts = shapely.get_parts(shapes)
    return [
        [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)]
        for part in parts[shapely.area(parts) > _SPECK * view.degrees_per_pixel**2]
        if part.geom_type == "Polygon"
    ]


@memoize(32)
def name_spots(provinces: Provinces, view: Viewport) -> list[tuple[int, float, Floats]]:
    """The provinces in view, largest first: each one's number and width, and pixels deep inside."""
    seen = shapely.transform(outlines(provinces, view, 1), lambda p: view.pixels(p[:, 1], p[:, 0]))
    found, steps = [], (np.arange(_GRID) + 0.5) / _GRID
    for n in np.argsort(-shapely.area(seen), kind="stable"):
        if not provinces.names[n] or seen[n].area < 20**2:
            continue
        piece = max(shapely.get_parts(seen[n]), key=shapely.area)
        left, top, right, bottom = piece.bounds
        grid = np.meshgrid(left + steps * (right - left), top + steps * (bottom - top))
        spots = np.column_stack([axis.ravel() for axis in grid])
        spots = spots[shapely.contains_xy(piece, *spots.T)]
        depth = shapely.distance(piece.boundary, shapely.points(spots))
        if (depth > 5).any():
            found.append((int(n), right - left, spots[np.argsort(-depth)[: (depth > 5).sum()]]))
    return found


@cache
def _world() -> Any:
    return shapely.get_parts(
        shapely.get_parts(shapely.from_geojson((DATA / "land.geojson").read_bytes()))
    )
