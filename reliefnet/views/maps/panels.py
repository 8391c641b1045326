"""Map layout: one panel, and an inset only for a region whose places cannot be told apart.

Only the places in view count here, never the plan, so that the map stays put when the plan changes.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely

from reliefnet.views.maps.scene import Scene, Towns
from reliefnet.views.maps.viewport import MARGIN, Viewport

_GUTTER = 2
# Places nearer than this many pixels have no room for names.
_CROWDED = 26.0
# A region is enlarged if it has this many crowded places, and this share of all that are crowded,
# and the inset shows it this much larger.
_FEWEST, _LEAST_SHARE, _LEAST_GAIN = 12, 1 / 3, 1.8
# A narrower box has its inset below, and none is lower than the second.
_NARROW, _LOWEST = 620, 180


@dataclass(frozen=True)
class Panel:
    """A view, where it lies in the picture, and the region that it shows if not all."""

    view: Viewport
    left: int = 0
    top: int = 0
    region: str = ""


def panels_of(scene: Scene, width: int, height: int, region: str | None = None) -> list[Panel]:
    """The whole network, and then any inset. A chosen `region` stands alone."""
    if region and (inside := scene.places.regions == region).any():
        return [Panel(scene.places.viewport(width, height, inside), region=region)]
    towns = scene.framed
    whole = towns.viewport(width, height)
    spare = (width, height) - np.ptp(towns.pixels(whole), axis=0) - 2 * np.array(MARGIN)
    if width < _NARROW:
        left, top = 0, height - int(spare[1])
        size = width, top - _GUTTER
    else:
        left, top = width - int(np.clip(spare[0] - 40, 0.3 * width, 0.5 * width)), 0
        size = left - _GUTTER, height
    if height - top >= _LOWEST and (
        crowded := _crowded_region(towns, main := towns.viewport(*size))
    ):
        inset = towns.viewport(width - left, height - top, towns.regions == crowded)
        if 2 ** (inset.zoom - main.zoom) >= _LEAST_GAIN:
            return [Panel(main), Panel(inset, left, top, crowded)]
    return [Panel(whole)]


def _crowded_region(towns: Towns, view: Viewport) -> str:
    """The region with much of the view's crowding. No inset helps where that is everywhere."""
    points = shapely.points(towns.pixels(view))
    near = shapely.STRtree(points).query_nearest(points, _CROWDED, exclusive=True)[0]
    counts = Counter(towns.regions[np.unique(near)])
    ((region, count),) = counts.most_common(1) or [("", 0)]
    return region if count >= max(_FEWEST, _LEAST_SHARE * counts.total()) else ""
