"""Land and region outlines, cut to size so that a map needs no tiles from the internet."""

import math
from functools import cache
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import shape

from reliefnet.caching import memoize
from reliefnet.case.case import Case
from reliefnet.messages import tr
from reliefnet.paths import DATA
from reliefnet.views.maps.viewport import Viewport

# Rings of [lon, lat]: the outside first, then any holes.
Polygon = list[list[list[float]]]

# The land reaches this many pictures' widths, to leave room for panning.
_ROOM = 3.0


def land_credit() -> str:
    return tr("Land: Natural Earth, public domain.")


def land(view: Viewport) -> list[Polygon]:
    """The land in and around a view, in as much detail as the view can show."""
    west, south, east, north = view.bounds(_ROOM)
    box = math.floor(west), math.floor(south), math.ceil(east), math.ceil(north)
    return _land(box, round(view.zoom))


@memoize(16, key=lambda case, view: (case.fingerprint, round(view.zoom), round(view.lon)))
def outlines(case: Case, view: Viewport) -> list[Polygon]:
    """The case's own region outlines, if it has any."""
    parts = [_in_one_piece(part) for part in _parts(case.outlines)] if case.outlines else []
    moved = [translate(part, 360 * round((view.lon - part.bounds[0]) / 360)) for part in parts]
    return _simplified(moved, round(view.zoom))


@memoize(16)
def _land(box: tuple[int, int, int, int], zoom: int) -> list[Polygon]:
    west, south, east, north = box
    pieces = [
        translate(piece, turn)
        for turn in (-360, 0, 360)
        for piece in shapely.clip_by_rect(_world(), west - turn, south, east - turn, north)
        if not piece.is_empty
    ]
    return _simplified(pieces, zoom)


@cache
def _world() -> Any:
    return shapely.get_parts(
        shapely.get_parts(shapely.from_geojson((DATA / "land.geojson").read_bytes()))
    )


def _parts(collection: dict[str, Any]) -> Any:
    geometries = (feature.get("geometry") for feature in collection.get("features", []))
    parts = shapely.get_parts([shape(geometry) for geometry in geometries if geometry])
    return parts[~shapely.is_empty(parts)]


def _in_one_piece(part: Any) -> Any:
    """A polygon that crosses 180°, with its longitudes running on instead of round the world."""
    if part.geom_type != "Polygon" or part.bounds[2] - part.bounds[0] <= 180:
        return part
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)]
    for ring in rings:
        steps = np.diff(ring[:, 0])
        # An edge from -180 to 180 does go round the world, as Antarctica's does.
        turns = np.where(np.abs(steps) < 360, np.round(steps / 360), 0)
        if turns.sum():
            return part
        ring[1:, 0] -= 360 * np.cumsum(turns)
        ring[:, 0] -= 360 * round((ring[:, 0].mean() - rings[0][:, 0].mean()) / 360)
    return shapely.Polygon(rings[0], rings[1:])


def _simplified(geometries: list[Any], zoom: int) -> list[Polygon]:
    half_pixel = 0.45 / 2**zoom
    parts = shapely.get_parts(shapely.simplify(np.array(geometries, dtype=object), half_pixel))
    return [
        [shapely.get_coordinates(ring).round(3).tolist() for ring in shapely.get_rings(part)]
        for part in parts
        if part.geom_type == "Polygon" and part.area > 8 * half_pixel**2
    ]
