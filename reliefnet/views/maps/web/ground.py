"""The web map's background polygons, as one JSON file that the browser fetches once."""

import json
import math

import numpy as np
import shapely

from reliefnet.cache.memory import memoize
from reliefnet.views.maps import basemap
from reliefnet.views.maps.palette import Palette
from reliefnet.views.maps.provinces import Provinces
from reliefnet.views.maps.viewport import Viewport

# deck.gl draws every layer in every view. So each enlargement is a copy of its part of the map,
# this many degrees to the east, where the main view never comes.
SHIFTS = (0.0, 540.0, -540.0)
# The ground reaches this many pictures' widths: room for panning, and for a box that grows.
_ROOM = (3.0, 1.4, 1.4)
_BORDER_PIXELS = 0.9
# While anything is selected, Streamlit caps the alpha of all else at this, the land included.
# With alphas that never exceed it, and layers whose opacity makes up for that, nothing changes.
FULL_ALPHA = 102
OPACITY = round((255 / FULL_ALPHA) ** 2.2, 3)  # deck.gl takes it to the power of 1 / 2.2


def rgba(colour: str, opacity: float = 1.0) -> list[int]:
    return [*bytes.fromhex(colour[1:]), round(FULL_ALPHA * opacity)]


@memoize(16_000_000, size_of=len)
def ground_json(provinces: Provinces, views: tuple[Viewport, ...], palette: Palette) -> bytes:
    """Rows of polygon `p` and colour `c`, from the bottom up.

    A border is what shows of a slightly larger shape under the province. Lines would keep their
    width in a zoom, but without a graphics card 4,000 pieces of line take half a second a frame.
    """
    rows = []
    for view, shift, room in zip(views, SHIFTS, _ROOM, strict=False):
        outlines = basemap.outlines(provinces, view, room)
        half = _BORDER_PIXELS / 2 * view.degrees_per_pixel
        outer, inner = (
            shapely.buffer(outlines, way * half, join_style="mitre", mitre_limit=2)
            for way in (1, -1)
        )
        digits, east = math.ceil(-math.log10(half / 4)), np.array([shift, 0])
        rows += [
            {"p": [(ring + east).round(digits).tolist() for ring in rings], "c": rgba(colour)}
            for shapes, colour in (
                (basemap.land(view, room), palette.land),
                (outer, palette.border),
                (inner[~provinces.inhabited], palette.land),
                (inner[provinces.inhabited], palette.region),
            )
            for rings in basemap.polygons(shapes, view)
        ]
    return json.dumps(rows, separators=(",", ":")).encode()
