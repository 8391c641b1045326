"""Tracks, links and the frames of enlargements, as rows for deck.gl's ArcLayer."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.views.maps.palette import Palette
from reliefnet.views.maps.panels import Panel
from reliefnet.views.maps.scene import TRACK, Scene
from reliefnet.views.maps.web.ground import SHIFTS, rgba

# A line from `a` to `b` with a width `w`, a colour `c` and a bow `h`.
Row = dict[str, Any]

_BOW = 0.13
# The main view keeps the lines within this many pictures' widths, for panning.
_ROOM = 3.0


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
        west, south, east, north = panel.view.bounds(1.0 if shift else _ROOM)
        near = (ends.max(axis=1) > (west, south)) & (ends.min(axis=1) < (east, north))
        moved = (ends + np.array([shift, 0])).round(4).tolist()
        seen = np.flatnonzero(near.all(axis=1)).tolist()
        rows += [{"a": moved[n][0], "b": moved[n][1], **looks[n]} for n in seen]
    return rows
