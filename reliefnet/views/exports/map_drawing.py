"""Drawing a scene with Matplotlib, one function for each layer."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from reliefnet.arrays import Floats
from reliefnet.messages import tr
from reliefnet.views.exports.canvas import MUTED, Box, Canvas
from reliefnet.views.maps import basemap
from reliefnet.views.maps import scene as look
from reliefnet.views.maps.labels import place_labels
from reliefnet.views.maps.scene import Key, Scene, bottom_up, to_label
from reliefnet.views.maps.viewport import Viewport

_WIDEST_LABEL = 260
# A region gets an inset if at least this many of its labels find no room.
_CROWDED = 3
_LEGEND_ROW = 23


def draw_map(page: Canvas, scene: Scene, main: Box, side: Box, region: str | None) -> None:
    """The map in `main`. In `side`, the most crowded region enlarged, and the legend."""
    view = scene.viewport(int(main[2]), int(main[3]), region)
    left, top, width, height = side
    room = height - _LEGEND_ROW * len(scene.legend) - 44
    axes = _panel(page, scene, view, main)
    labels = _placed(page, scene, view)
    named = labels.dropna(subset="dx")
    crowded = _most_crowded(labels) if region is None else None
    inset = scene.viewport(int(width), int(room), crowded)
    if crowded and inset.zoom > view.zoom + 0.5:
        top = page.write(page.wrap(crowded, 14, width, 1, True), left, top, 14, weight="bold") + 3
        enlarged = _placed(page, scene, inset).dropna(subset="dx")
        _labels(_panel(page, scene, inset, (left, top, width, room)), enlarged)
        west, south, east, north = inset.bounds()
        corner, opposite = view.pixels(np.array([north, south]), np.array([west, east]))
        axes.add_patch(Rectangle(corner, *(opposite - corner), fill=False, color=MUTED, ls="--"))
        named, top = pd.concat([named, enlarged]), top + room + 6
    _labels(axes, labels.dropna(subset="dx"))
    top = _legend(page, scene.legend, left, top)
    unnamed = ((labels["rank"] == 2) & ~labels.index.isin(named.index)).sum()
    unplaced = len(scene.marks) - len(scene.located())
    lines = [tr("Open sites without room for a name: {n}", n=unnamed)] if unnamed else []
    lines += [tr("Places without coordinates: {n}", n=unplaced)] if unplaced else []
    page.write(lines, left, top, 10, color=MUTED)


def _panel(page: Canvas, scene: Scene, view: Viewport, box: Box) -> Axes:
    """Everything but the labels, on axes whose units are the view's pixels."""
    axes = page.axes(box)
    axes.set(xlim=(0, view.width), ylim=(view.height, 0), xticks=[], yticks=[], facecolor=look.SEA)
    axes.spines[:].set_color(look.COAST)
    _polygons(axes, view, basemap.land(view), look.LAND, look.COAST)
    if scene.case is not None:
        _polygons(axes, view, basemap.outlines(scene.case, view), look.REGION, look.BORDER)
    if (track := scene.track()) is not None:
        axes.plot(*_pixels(view, track).T, color=look.TRACK, lw=3, alpha=0.65)
    if not scene.storm.empty:
        legs = [_pixels(view, leg) for leg in scene.storm_legs()]
        style = {"linewidths": scene.storm["width"], "colors": list(scene.storm["colour"])}
        axes.add_collection(LineCollection(legs, zorder=2, **style), autolim=False)
    if not scene.arcs.empty:
        paths, arcs = [_pixels(view, path) for path in scene.arc_paths()], scene.arcs
        style = {"linewidths": arcs["width"], "colors": list(arcs["colour"]), "alpha": 0.65}
        axes.add_collection(LineCollection(paths, zorder=3, **style), autolim=False)
    marks = bottom_up(scene.located())
    x, y = _pixels(view, marks[["lon", "lat"]].to_numpy()).T
    axes.scatter(
        x,
        y,
        s=(2 * marks["radius"]) ** 2,
        facecolors=list(marks["colour"].where(~marks["hollow"], "white")),
        edgecolors=list(marks["colour"].where(marks["hollow"], "white")),
        linewidths=np.where(marks["hollow"], 1.6, 1.0).tolist(),
        zorder=4,
    )
    return axes


def _polygons(
    axes: Axes, view: Viewport, polygons: list[basemap.Polygon], fill: str, line: str
) -> None:
    rings = []
    for polygon in polygons:
        for n, ring in enumerate(_pixels(view, np.array(ring)) for ring in polygon):
            x, y = ring.T
            # A hole is left open only if it winds the other way from the outside.
            forwards = (x[:-1] @ y[1:] > y[:-1] @ x[1:]) == (n == 0)
            rings.append(Path(ring if forwards else ring[::-1], closed=True))
    if rings:
        axes.add_artist(PathPatch(Path.make_compound_path(*rings), fc=fill, ec=line, lw=0.8))


def _placed(page: Canvas, scene: Scene, view: Viewport) -> pd.DataFrame:
    """The marks that want a label, with its offset as dx and dy: NaN where there is no room."""
    marks, n = to_label(scene.located(), view)
    labels, texts, sizes = marks[:n], [], []
    for name, rank in zip(labels["label"], labels["rank"], strict=True):
        size = look.LABEL_PIXELS[rank]
        texts.append(page.wrap(name, size, _WIDEST_LABEL, 1, rank == 2)[0])
        sizes.append((page.measure(texts[-1], size, rank == 2) + 4, size + 5))
    offsets = place_labels(
        marks[["x", "y"]].to_numpy(),
        marks["radius"].to_numpy(float),
        sizes,
        list(labels["rank"] == 2),
        (view.width, view.height),
    )
    return labels.assign(label=texts, dx=offsets[:, 0], dy=offsets[:, 1])


def _labels(axes: Axes, labels: pd.DataFrame) -> None:
    for mark in labels.to_dict("records"):
        axes.text(
            mark["x"] + mark["dx"],
            mark["y"] + mark["dy"],
            mark["label"],
            size=look.LABEL_PIXELS[mark["rank"]],
            weight="bold" if mark["rank"] == 2 else "normal",
            color=look.INK if mark["rank"] == 2 else "#4A4A4A",
            ha="center",
            va="center",
            # A halo would turn the SVG's text into outlines, which nobody can edit.
            bbox={"boxstyle": "round,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.7},
            zorder=5,
            gid=f"label-{axes.figure.axes.index(axes)}-{len(axes.texts)}",
        )


def _most_crowded(labels: pd.DataFrame) -> str | None:
    dropped = labels["region"][labels["dx"].isna() & (labels["region"] != "")].value_counts()
    return str(dropped.idxmax()) if len(dropped) and dropped.max() >= _CROWDED else None


def _legend(page: Canvas, keys: Sequence[Key], left: float, top: float) -> float:
    for key in keys:
        line, y = key.symbol == "line", 1 - (top + 11) / page.height
        x = (left + np.array([2, 22] if line else [12])) / page.width
        fill = "white" if key.symbol == "ring" else key.colour
        symbol = Line2D(
            x,
            [y] * len(x),
            color=key.colour,
            lw=3,
            marker="" if line else "o",
            ms=11,
            mfc=fill,
            mew=1.6,
        )
        page.figure.add_artist(symbol)
        page.write([key.text], left + 32, top + 2, 14)
        top += _LEGEND_ROW
    return top


def _pixels(view: Viewport, lon_lat: Floats) -> Floats:
    return view.pixels(lon_lat[:, 1], lon_lat[:, 0])
