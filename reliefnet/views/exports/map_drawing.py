"""Draw a static map with Matplotlib for exported pictures, one function for each layer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from reliefnet.arrays import Floats
from reliefnet.i18n.wording import local, prose
from reliefnet.messages import tr
from reliefnet.views.exports.canvas import MUTED, Box, Canvas
from reliefnet.views.maps import basemap, lettering
from reliefnet.views.maps.basemap import provinces_of
from reliefnet.views.maps.palette import LIGHT
from reliefnet.views.maps.panels import panels_of
from reliefnet.views.maps.scene import Key, Scene
from reliefnet.views.maps.viewport import Viewport

_LEGEND_ROW, _LEGEND_TEXT = 20, 12
_SCALE = 1.1
# The ground reaches just past the frame, so that its cut edge is not seen.
_ROOM = 1.05
# What a ring holds in these symbols, and on what share of its area.
_INNER = {"cross": ("x", 0.45), "pinned": ("o", 0.42)}
# A halo would turn the SVG's text into outlines, which nobody can edit.
_BACKING = {"boxstyle": "round,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.7}


def draw_map(page: Canvas, scene: Scene, box: Box, region: str | None = None) -> None:
    """The map, with its legend along the bottom of the `box`."""
    x, y, width, height = box
    height -= _legend(page, scene.legend, box)
    main, *insets = panels_of(scene, int(width), int(height), region)
    axes = _panel(page, scene, main.view, (x, y))
    labels = _labels(page, axes, scene, main.view, insets[0].view if insets else None)
    for inset in insets:
        west, south, east, north = inset.view.bounds()
        near, far = main.view.pixels(np.array([north, south]), np.array([west, east]))
        axes.add_patch(Rectangle(near, *(far - near), fill=False, color=MUTED, ls="--"))
        left, top, title = x + inset.left, y + inset.top, lettering.shortened(local(inset.region))
        own = _panel(page, scene, inset.view, (left, top))
        labels += _labels(page, own, scene, inset.view, title=title)
        page.write([title], left + 8, top + 6, 15, weight="bold", bbox=_BACKING)
    marks, notes = scene.drawn, scene.omissions(None if region else main.view)
    seen = main.view.holds(main.view.pixels(marks["lat"], marks["lon"]))
    open_sites = np.flatnonzero(seen & (marks["rank"] == 2) & (marks["kind"] == "site"))
    if unnamed := len(set(open_sites) - {label.mark for label in labels}):
        notes.append(tr("Open sites without room for a name: {n}", n=unnamed))
    lines = page.wrap(prose(notes), 11, main.view.width - 12, 2)
    page.write(lines, x + 6, y + height - 4 - 15 * len(lines), 11, color=MUTED, bbox=_BACKING)


def _panel(page: Canvas, scene: Scene, view: Viewport, corner: tuple[float, float]) -> Axes:
    """Everything but the labels, on axes whose units are the view's pixels."""
    axes, provinces = page.axes((*corner, view.width, view.height)), provinces_of(scene)
    axes.set(xlim=(0, view.width), ylim=(view.height, 0), xticks=[], yticks=[], facecolor=LIGHT.sea)
    axes.spines[:].set_color(LIGHT.coast)
    outlines = basemap.outlines(provinces, view, _ROOM)
    for shapes, fill, line in (
        (basemap.land(view, _ROOM), provinces.other_land(LIGHT), LIGHT.coast),
        (outlines[~provinces.inhabited], LIGHT.land, LIGHT.border),
        (outlines[provinces.inhabited], LIGHT.region, LIGHT.border),
    ):
        _polygons(axes, view, basemap.polygons(shapes, view), fill, line)
    if not scene.storm.empty:
        legs = [_pixels(view, leg) for leg in scene.storm_legs()]
        style = {"linewidths": scene.storm["width"], "colors": list(scene.storm["colour"])}
        axes.add_collection(LineCollection(legs, zorder=2, **style), autolim=False)
    if not scene.arcs.empty:
        whole = scene.arcs_within(view)
        paths = [_pixels(view, path) for path in scene.arc_paths[whole]]
        colours = to_rgba_array(list(scene.arcs["colour"]), scene.arc_opacity())[whole]
        style = {"linewidths": _SCALE * scene.arcs["width"][whole], "colors": colours}
        axes.add_collection(LineCollection(paths, zorder=3, **style), autolim=False)
    _marks(axes, scene, view)
    return axes


def _marks(axes: Axes, scene: Scene, view: Viewport) -> None:
    """Sites go under the links and areas over them, the largest first."""
    order = np.argsort(-scene.drawn["radius"], kind="stable")
    marks = {name: column[order] for name, column in scene.drawn.items()}
    (x, y), area = view.pixels(marks["lat"], marks["lon"]).T, (2 * _SCALE * marks["radius"]) ** 2
    colour, symbol = marks["colour"], marks["symbol"]
    for kind, height in (("site", 2.5), ("area", 4)):
        own, disc = marks["kind"] == kind, symbol == "disc"
        fill, edge = np.where(disc, colour, "white"), np.where(disc, "white", colour)
        look: dict[str, Any] = {"facecolors": list(fill[own]), "edgecolors": list(edge[own])}
        axes.scatter(x[own], y[own], s=area[own], linewidths=1.3, zorder=height, **look)
        for name, (marker, share) in _INNER.items():
            if (some := own & (symbol == name)).any():
                look = {"c": list(colour[some]), "marker": marker}
                axes.scatter(x[some], y[some], s=share * area[some], zorder=height, **look)


def _polygons(
    axes: Axes, view: Viewport, polygons: list[basemap.Polygon], fill: str, line: str
) -> None:
    rings = []
    for polygon in polygons:
        for n, ring in enumerate(_pixels(view, ring) for ring in polygon):
            x, y = ring.T
            # A hole is left open only if it winds the other way from the outside.
            forwards = (x[:-1] @ y[1:] > y[:-1] @ x[1:]) == (n == 0)
            rings.append(Path(ring if forwards else ring[::-1], closed=True))
    if rings:
        axes.add_artist(PathPatch(Path.make_compound_path(*rings), fc=fill, ec=line, lw=0.8))


def _labels(
    page: Canvas,
    axes: Axes,
    scene: Scene,
    view: Viewport,
    inset: Viewport | None = None,
    title: str = "",
) -> list[lettering.Label]:
    labels = lettering.labels_of(scene, view, inset, _SCALE, page.measure, title)
    for label in labels:
        x, y = _pixels(view, np.array([[label.lon, label.lat]]))[0] + label.offset
        size = lettering.FONT_PIXELS[label.rank] * lettering.text_scale(_SCALE)
        font: dict[str, Any] = {"size": size, "weight": "bold" if label.rank >= 2 else "normal"}
        font |= {"color": lettering.ink_of(label.rank, LIGHT), "ha": "center", "va": "center"}
        backing = None if label.rank == lettering.PROVINCE else _BACKING
        name = f"label-{axes.figure.axes.index(axes)}-{len(axes.texts)}"
        axes.text(x, y, label.text, bbox=backing, zorder=5, gid=name, **font)
    return labels


def _legend(page: Canvas, keys: Sequence[Key], box: Box) -> float:
    """Keys in rows along the bottom of the box. Returns the height that they take."""
    spots, across, row = [], 0.0, 0
    for key in keys:
        room = page.measure(key.text, _LEGEND_TEXT) + 34
        if across and across + room > box[2]:
            across, row = 0.0, row + 1
        spots.append((box[0] + across, row))
        across += room
    height = _LEGEND_ROW * (row + 1) + 4
    for key, (left, row) in zip(keys, spots, strict=True):
        top = box[1] + box[3] - height + 4 + _LEGEND_ROW * row
        line, y = key.symbol == "line", 1 - (top + 10) / page.height
        x = (left + np.array([2, 16] if line else [11])) / page.width
        fill = key.colour if key.symbol == "disc" else "white"
        look: dict[str, Any] = {"marker": "" if line else "o", "mfc": fill, "ms": 10, "mew": 1.6}
        page.figure.add_artist(Line2D(x, [y] * len(x), color=key.colour, lw=3, **look))
        if key.symbol in _INNER:
            inner = Line2D(x, [y], color=key.colour, marker=_INNER[key.symbol][0], ms=6)
            page.figure.add_artist(inner)
        page.write([key.text], left + 22, top + 2, _LEGEND_TEXT)
    return height


def _pixels(view: Viewport, lon_lat: Floats) -> Floats:
    return view.pixels(lon_lat[:, 1], lon_lat[:, 0])
