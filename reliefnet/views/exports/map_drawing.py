"""Drawing a scene with Matplotlib, one function for each layer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from reliefnet.arrays import Floats
from reliefnet.messages import tr
from reliefnet.views.exports.canvas import MUTED, Box, Canvas
from reliefnet.views.maps import basemap, lettering
from reliefnet.views.maps.basemap import provinces_of
from reliefnet.views.maps.palette import LIGHT
from reliefnet.views.maps.panels import Panel, enlargements, panels_of, spare_width
from reliefnet.views.maps.scene import TRACK, Key, Scene
from reliefnet.views.maps.viewport import Viewport

_LEGEND_ROW, _LEGEND_WIDTH = 23, 230
_SCALE = 1.1
# The ground reaches just past the frame, so that its cut edge is not seen.
_ROOM = 1.05
# What a ring holds in these symbols, and on what share of its area.
_INNER = {"cross": ("x", 0.45), "pinned": ("o", 0.42)}
# A halo would turn the SVG's text into outlines, which nobody can edit.
_BACKING = {"boxstyle": "round,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.7}


def draw_map(page: Canvas, scene: Scene, main: Box, side: Box, region: str | None) -> None:
    """The map in `main`, and the legend in `side`.

    Enlargements stand beside a network that leaves half of `main` free, or else above the legend.
    """
    (x, y, across, down), (left, top, width, height) = main, side
    whole = scene.viewport(int(across), int(down), region)
    room = int(height - _LEGEND_ROW * len(scene.legend) - 30)
    panels = [Panel(whole)]
    if region is None and spare_width(scene.framed, whole) > across / 2:
        # The legend alone needs less room, and gives the rest to the map.
        extra = max(int(width) - _LEGEND_WIDTH, 0)
        panels, left = panels_of(scene, whole.width + extra, whole.height), left + extra
    elif region is None and (found := enlargements(scene.framed, whole, int(width), room)):
        panels.append(replace(found[0], left=int(left - x), top=int(top - y)))
        top += room + 8
    enlarged, named = [panel.view for panel in panels[1:]], set()
    for n, panel in enumerate(panels):
        view, corner = panel.view, (x + panel.left, y + panel.top)
        axes = _panel(page, scene, view, (*corner, view.width, view.height))
        title = page.wrap(panel.title(scene), 15, view.width - 16, 1, True)[0] if n else ""
        insets = () if n else enlarged
        labels = lettering.labels_of(scene, view, insets, _SCALE, page.measure, title)
        _labels(axes, view, labels)
        named |= {label.mark for label in labels}
        if n:
            page.write([title], corner[0] + 8, corner[1] + 6, 15, weight="bold", bbox=_BACKING)
        for other in insets:
            west, south, east, north = other.bounds()
            near, far = view.pixels(np.array([north, south]), np.array([west, east]))
            axes.add_patch(Rectangle(near, *(far - near), fill=False, color=MUTED, ls="--"))
    top = _legend(page, scene.legend, left, top)
    marks = scene.drawn
    seen = (shown := panels[0].view).holds(shown.pixels(marks["lat"], marks["lon"]))
    open_sites = np.flatnonzero(seen & (marks["rank"] == 2) & (marks["kind"] == "site"))
    unnamed = len(set(open_sites) - named)
    unplaced = len(scene.marks) - len(seen)
    lines = [tr("Open sites without room for a name: {n}", n=unnamed)] if unnamed else []
    lines += [tr("Places without coordinates: {n}", n=unplaced)] if unplaced else []
    page.write(lines, left, top, 10, color=MUTED)


def _panel(page: Canvas, scene: Scene, view: Viewport, box: Box) -> Axes:
    """Everything but the labels, on axes whose units are the view's pixels."""
    axes, provinces = page.axes(box), provinces_of(scene)
    axes.set(xlim=(0, view.width), ylim=(view.height, 0), xticks=[], yticks=[], facecolor=LIGHT.sea)
    axes.spines[:].set_color(LIGHT.coast)
    outlines = basemap.outlines(provinces, view, _ROOM)
    for shapes, fill, line in (
        (basemap.land(view, _ROOM), provinces.other_land(LIGHT), LIGHT.coast),
        (outlines[~provinces.inhabited], LIGHT.land, LIGHT.border),
        (outlines[provinces.inhabited], LIGHT.region, LIGHT.border),
    ):
        _polygons(axes, view, basemap.polygons(shapes, view), fill, line)
    if (track := scene.track()) is not None:
        axes.plot(*_pixels(view, track).T, color=TRACK, lw=2.5, alpha=0.55)
    if not scene.storm.empty:
        legs = [_pixels(view, leg) for leg in scene.storm_legs()]
        style = {"linewidths": scene.storm["width"], "colors": list(scene.storm["colour"])}
        axes.add_collection(LineCollection(legs, zorder=2, **style), autolim=False)
    if not scene.arcs.empty:
        paths = [_pixels(view, path) for path in scene.arc_paths()]
        colours = to_rgba_array(list(scene.arcs["colour"]), scene.arc_opacity())
        style = {"linewidths": _SCALE * scene.arcs["width"], "colors": colours}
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


def _labels(axes: Axes, view: Viewport, labels: Sequence[lettering.Label]) -> None:
    for label in labels:
        x, y = _pixels(view, np.array([[label.lon, label.lat]]))[0] + label.offset
        size = lettering.FONT_PIXELS[label.rank] * lettering.text_scale(_SCALE)
        font: dict[str, Any] = {"size": size, "weight": "bold" if label.rank >= 2 else "normal"}
        font |= {"color": lettering.ink_of(label.rank, LIGHT), "ha": "center", "va": "center"}
        backing = None if label.rank == lettering.PROVINCE else _BACKING
        name = f"label-{axes.figure.axes.index(axes)}-{len(axes.texts)}"
        axes.text(x, y, label.text, bbox=backing, zorder=5, gid=name, **font)


def _legend(page: Canvas, keys: Sequence[Key], left: float, top: float) -> float:
    for key in keys:
        line, y = key.symbol == "line", 1 - (top + 11) / page.height
        x = (left + np.array([2, 22] if line else [12])) / page.width
        fill = key.colour if key.symbol == "disc" else "white"
        look: dict[str, Any] = {"marker": "" if line else "o", "mfc": fill, "ms": 11, "mew": 1.6}
        page.figure.add_artist(Line2D(x, [y] * len(x), color=key.colour, lw=3, **look))
        if key.symbol in _INNER:
            inner = Line2D(x, [y], color=key.colour, marker=_INNER[key.symbol][0], ms=6)
            page.figure.add_artist(inner)
        page.write([key.text], left + 32, top + 2, 14)
        top += _LEGEND_ROW
    return top


def _pixels(view: Viewport, lon_lat: Floats) -> Floats:
    return view.pixels(lon_lat[:, 1], lon_lat[:, 0])
