"""Rows for deck.gl's polygon and arc layers: the ground, tracks, links and inset frames."""

import json
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.views.maps import basemap
from reliefnet.views.maps.basemap import Provinces
from reliefnet.views.maps.palette import Palette
from reliefnet.views.maps.panels import Panel
from reliefnet.views.maps.scene import TRACK, Scene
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
# A line from `a` to `b` with a width `w`, a colour `c` and a bow `h`.
Row = dict[str, Any]

_BOW = 0.13
# The main view keeps the lines within this many pictures' widths, for panning.
_PAN_ROOM = 3.0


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
    """Storm tracks, and a frame around what each enlargement shows."""
    rows = []
    if (path := scene.track()) is not None and any(key.colour == TRACK for key in scene.legend):
        look: Row = {"w": 2.5, "c": rgba(palette.shade(TRACK), 0.55), "h": 0}
        rows += _in_panels(np.stack([path[:-1], path[1:]], axis=1), [look] * len(path), panels)
    if not scene.storm.empty:
        legs = zip(scene.storm["width"].tolist(), scene.storm["colour"], strict=True)
        looks = [{"w": width, "c": rgba(palette.shade(colour)), "h": 0} for width, colour in legs]
        rows += _in_panels(scene.storm_legs(), looks, panels)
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
    return _in_panels(scene.arc_paths()[:, [0, -1]], looks, panels)


def inert(text: str) -> str:
    """deck.gl reads a text that starts with @@ as an expression."""
    return f" {text}" if text.startswith("@@") else text


def _in_panels(ends: Floats, looks: Sequence[Row], panels: Sequence[Panel]) -> list[Row]:
    """A row for each panel that a line may pass through."""
    rows = []
    for panel, shift in zip(panels, SHIFTS, strict=False):
        west, south, east, north = panel.view.bounds(1.0 if shift else _PAN_ROOM)
        near = (ends.max(axis=1) > (west, south)) & (ends.min(axis=1) < (east, north))
        moved = (ends + np.array([shift, 0])).round(4).tolist()
        seen = np.flatnonzero(near.all(axis=1)).tolist()
        rows += [{"a": moved[n][0], "b": moved[n][1], **looks[n]} for n in seen]
    return rows
