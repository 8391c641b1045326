"""The provinces under a map: the case's own outlines, or else those shipped for its countries."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import shape

from reliefnet.cache.memory import memoize
from reliefnet.case.case import FROM_PLACES, Case
from reliefnet.hazard.countries import outlines_near
from reliefnet.i18n.local_names import outline_names
from reliefnet.views.maps.scene import Scene

# A place this many degrees off an outline is on it: the coasts are drawn coarsely.
_ASHORE = 0.05


@dataclass(frozen=True, eq=False)
class Provinces:
    """Outlines in unwrapped longitudes. Those that are `inhabited` hold a place of the case."""

    names: list[str]
    shapes: np.ndarray
    inhabited: np.ndarray


def _subject(scene: Scene) -> tuple[Case | bytes, float]:
    return scene.case or scene.places.points.tobytes(), scene.middle


@memoize(16, key=_subject)
def provinces_of(scene: Scene) -> Provinces:
    if own := scene.case and scene.case.outlines:
        features = [feature for feature in own.get("features", []) if feature.get("geometry")]
        # Such outlines are the places themselves, which have their labels already.
        named = not own.get(FROM_PLACES)
        names = [outline_names(f.get("properties") if named else None)[0] for f in features]
        return Provinces(names, _shapes(features, scene.middle), np.ones(len(names), bool))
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
