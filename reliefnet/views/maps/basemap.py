"""A map's background: land and provinces, clipped and simplified so that it works offline."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import shape

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.case.case import FROM_PLACES
from reliefnet.hazard.countries import outlines_near
from reliefnet.i18n.local_names import outline_names
from reliefnet.paths import DATA
from reliefnet.views.maps.palette import Palette
from reliefnet.views.maps.scene import Scene
from reliefnet.views.maps.viewport import Viewport

# A place this many degrees off an outline is on it: the coasts are drawn coarsely.
_ASHORE = 0.05
# Rings of lon and lat: the outside first, then any holes.
Polygon = list[Floats]

# In pixels: how far an outline may stray from the true one, and the smallest island's area.
_DETAIL, _SPECK = 0.6, 3.0
# A province's name is tried at this many points across it, and as many down.
_GRID = 11


@dataclass(frozen=True, eq=False)
class Provinces:
    """Outlines in unwrapped longitudes. Those that are `inhabited` hold a place of the case.

    A `neutral` map gives all land one colour: a country set off from the rest would take a side
    wherever its borders are disputed.
    """

    names: list[str]
    shapes: np.ndarray
    inhabited: np.ndarray
    neutral: bool = False

    def other_land(self, palette: Palette) -> str:
        return palette.region if self.neutral else palette.land


def _subject(scene: Scene) -> tuple[str | bytes, float]:
    return scene.case.fingerprint if scene.case else scene.places.points.tobytes(), scene.middle


@memoize(16, key=_subject)
def provinces_of(scene: Scene) -> Provinces:
    if own := scene.case and scene.case.outlines:
        features = [feature for feature in own.get("features", []) if feature.get("geometry")]
        # Such outlines are the places themselves, which have their labels already.
        named = not own.get(FROM_PLACES)
        names = [outline_names(f.get("properties") if named else None)[0] for f in features]
        neutral = scene.case is not None and scene.case.info.modelled
        return Provinces(names, _shapes(features, scene.middle), np.ones(len(names), bool), neutral)
    lon, lat = scene.places.points.T
    places, names, shapes, inhabited = shapely.STRtree(shapely.points(lon, lat)), [], [], []
    for features in outlines_near(lat, lon):
        country = _shapes(features, scene.middle)
        holds = np.isin(np.arange(len(country)), places.query(country, "intersects")[0])
        if holds.any() or places.query(country, "dwithin", _ASHORE).size:
            names += [outline_names(feature["properties"])[0] for feature in features]
            shapes += list(country)
            inhabited += list(holds)
    return Provinces(names, np.array(shapes, dtype=object), np.array(inhabited, bool))


def _shapes(features: list[dict[str, Any]], middle: float) -> np.ndarray:
    shapes = []
    for feature in features:
        parts = shapely.get_parts(shapely.get_parts(shape(feature["geometry"])))
        whole = [_in_one_piece(p) for p in parts if p.geom_type == "Polygon" and not p.is_empty]
        moved = [translate(p, 360 * round((middle - p.bounds[0]) / 360)) for p in whole]
        shapes.append(shapely.MultiPolygon(moved))
    valid = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    return np.array(valid, dtype=object)


def _in_one_piece(part: Any) -> Any:
    """A polygon that crosses 180°, with its longitudes running on instead of round the world."""
    if part.bounds[2] - part.bounds[0] <= 180:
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
