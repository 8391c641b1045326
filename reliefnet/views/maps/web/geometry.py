"""Prepare the data of deck.gl's polygon and arc layers: land, storm tracks, routes and insets."""

import json
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.views.maps import basemap
from reliefnet.views.maps.basemap import Provinces
from reliefnet.views.maps.palette import Palette
from reliefnet.views.maps.panels import Panel
from reliefnet.views.maps.scene import Scene
from reliefnet.views.maps.viewport import Viewport

# deck.gl draws every layer in every view. So an inset is a copy of its part of the map,
# this many degrees to the east, where the main view never comes.
SHIFTS = (0.0, 540.0)
# The ground reaches this many pictures' widths: room for panning, and for a box that grows.
_ROOM = (3.0, 1.4)
_BORDER_PIXELS = 0.9
# While anything is selected, Streamlit caps the alpha of all else at this, the land included.
# With alphas that never exceed it, and layers whose opacity makes up for that, nothing changes.
FULL_ALPHA = 102
OPACITY = round((255 / FULL_ALPHA) ** 2.2, 3)  # deck.gl takes it to the power of 1 / 2.2
# A line from `a` to `b` with a width `w`, a colour `c` and a bow `h`.
Row = dict[str, Any]

_BOW = 0.13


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
                (basemap.land(view, room), provinces.other_land(palette)),
                (outer, palette.border),
                (inner[~provinces.inhabited], palette.land),
                (inner[provinces.inhabited], palette.region),
            )
            for rings in basemap.polygons(shapes, view)
        ]
    return json.dumps(rows, separators=(",", ":")).encode()


def still_lines(scene: Scene, panels: Sequence[Panel], palette: Palette) -> list[Row]:
    """The storm's track, and a frame around what the inset shows."""
    rows = []
    if not scene.storm.empty:
        legs, widths = scene.storm_legs(), scene.storm["width"].tolist()
        colours = [rgba(palette.shade(colour)) for colour in scene.storm["colour"]]
        looks = [{"w": w, "c": c, "h": 0} for w, c in zip(widths, colours, strict=True)]
        for panel, shift, room in zip(panels, SHIFTS, _ROOM, strict=False):
            west, south, east, north = panel.view.bounds(room)
            near = (legs.max(axis=1) > (west, south)) & (legs.min(axis=1) < (east, north))
            rows += _rows(legs, looks, near.all(axis=1), shift)
    for panel in panels[1:]:
        west, south, east, north = np.round(panel.view.bounds(), 4).tolist()
        corners = [west, south], [west, north], [east, north], [east, south], [west, south]
        look = {"w": 1, "c": rgba(palette.faint), "h": 0}
        rows += [{"a": a, "b": b, **look} for a, b in pairwise(corners)]
    return rows


def link_lines(
    scene: Scene, panels: Sequence[Panel], palette: Palette, scale: float, tips: bool
) -> list[Row]:
    if scene.arcs.empty:
        return []
    widths = (scale * scene.arcs["width"].to_numpy()).round(1).tolist()
    arcs = zip(widths, scene.arcs["colour"], scene.arc_opacity(), scene.arcs["tip"], strict=True)
    looks = [
        {"w": width, "c": rgba(palette.shade(colour), opacity), "h": _BOW}
        | ({"tip": inert(tip)} if tips else {})
        for width, colour, opacity, tip in arcs
    ]
    ends, rows = scene.arc_paths[:, [0, -1]], []
    # Whoever zooms to a region, or clicks a place, can pan to the far ends of its links.
    asked = bool(panels[0].region or scene.drawn["picked"].any())
    for panel, shift in zip(panels, SHIFTS, strict=False):
        rows += _rows(ends, looks, scene.arcs_within(panel.view) | (asked and not shift), shift)
    return rows


def inert(text: str) -> str:
    """deck.gl reads a text that starts with @@ as an expression."""
    return f" {text}" if text.startswith("@@") else text


def _rows(ends: Floats, looks: Sequence[Row], drawn: Mask, shift: float) -> list[Row]:
    moved = (ends + np.array([shift, 0])).round(4).tolist()
    return [
        {"a": moved[n][0], "b": moved[n][1], **looks[n]} for n in np.flatnonzero(drawn).tolist()
    ]
