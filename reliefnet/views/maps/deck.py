"""Drawing a scene with pydeck, one function for each layer."""

import html
import json
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import pydeck as pdk
from pydeck.bindings.json_tools import default_serialize

from reliefnet.case.network import Places
from reliefnet.messages import tr
from reliefnet.views.maps import basemap
from reliefnet.views.maps import scene as look
from reliefnet.views.maps.labels import place_labels, text_size
from reliefnet.views.maps.plan_scene import AREA, SITE
from reliefnet.views.maps.scene import LABEL_PIXELS, Key, Scene, marks_of, to_label
from reliefnet.views.maps.shaped_text import label_icon, needs_shaping
from reliefnet.views.maps.viewport import Viewport

_LONGEST_LABEL = 28
# On a narrower map, the marks shrink.
_ROOMY_WIDTH = 600


class _CompactDeck(pdk.Deck):
    """pydeck indents its JSON, which for coastlines is most of the time and the bytes."""

    def to_json(self) -> str:
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def scene_deck(scene: Scene, view: Viewport, tiles: bool = False) -> pdk.Deck:
    """The map. It makes no network request unless `tiles` asks for an online background."""
    marks = scene.located()
    marks["radius"] *= min(1.0, view.width / _ROOMY_WIDTH)
    regions = basemap.outlines(scene.case, view) if scene.case else []
    ground = [] if tiles else _ground(view, regions)
    borders = [ring for polygon in regions for ring in polygon]
    layers = [
        *ground,
        _lines("borders", borders, look.BORDER, 1),
        *_track(scene),
        *_storm(scene),
        *_arcs(scene),
        _circles(marks),
        *_labels(marks, view),
    ]
    background = (
        {"map_provider": "carto", "map_style": "light"} if tiles else {"map_provider": None}
    )
    return _CompactDeck(
        layers,
        initial_view_state=pdk.ViewState(latitude=view.lat, longitude=view.lon, zoom=view.zoom),
        # Longitudes run on past 180°, so a drag must not wrap the centre. Tiles repeat anyway.
        views=[
            pdk.View(
                type="MapView", controller=True if tiles else {"normalize": False}, repeat=tiles
            )
        ],
        tooltip={"text": "{tip}", "style": {"color": "white"}},
        **background,
    )


def points_scene(areas: pd.DataFrame, facilities: pd.DataFrame) -> Scene | None:
    """Two unchecked tables with name, lat and lon, or None if no row can be placed."""
    parts = []
    for kind, table, radius, colour in (("site", facilities, 8, SITE), ("area", areas, 5, AREA)):
        table = table.reindex(columns=["name", "lat", "lon"])
        lat, lon = (
            pd.to_numeric(table[c], errors="coerce").to_numpy(float) for c in ("lat", "lon")
        )
        sane, blank = (np.abs(lat) <= 90) & (np.abs(lon) <= 360), np.full(len(table), "", object)
        names = table["name"].astype("string").fillna("").to_numpy(object)
        places = Places(kind, names, blank, blank, lat, lon)
        parts.append(marks_of(places, radius, colour, [""] * len(table), rank=1)[sane])
    marks = pd.concat(parts, ignore_index=True)
    return Scene(marks, (Key(tr("Site"), SITE), Key(tr("Area"), AREA))) if len(marks) else None


def legend_html(keys: Sequence[Key]) -> str:
    """The legend as one line that wraps."""
    symbols = {
        "disc": "width:.9em;height:.9em;border-radius:50%;background:{0};outline:1px solid #fff",
        "ring": "width:.8em;height:.8em;border-radius:50%;border:2px solid {0};background:#fff",
        "line": "width:1.5em;height:3px;background:{0}",
    }
    entries = "".join(
        '<span style="display:inline-flex;align-items:center;gap:.4em">'
        f'<span style="{symbols[key.symbol].format(key.colour)}"></span>'
        f"{html.escape(key.text)}</span>"
        for key in keys
    )
    style = "display:flex;flex-wrap:wrap;gap:.1em 1.2em;font-size:.875em"
    return f'<div class="legend" style="{style}">{entries}</div>'


def _ground(view: Viewport, regions: list[basemap.Polygon]) -> list[pdk.Layer]:
    west, east = view.lon - 180, view.lon + 180
    sea = [[[[west, -85], [east, -85], [east, 85], [west, 85]]]]
    parts = {
        "sea": (sea, look.SEA),
        "land": (basemap.land(view), look.LAND),
        "regions": (regions, look.REGION),
    }
    return [
        _layer(
            "SolidPolygonLayer",
            name,
            [{"rings": rings} for rings in polygons],
            get_polygon="rings",
            get_fill_color=_rgb(colour),
        )
        for name, (polygons, colour) in parts.items()
    ]


def _lines(name: str, paths: list[list[list[float]]], colour: str, width: float) -> pdk.Layer:
    # Not a PathLayer, whose shader takes seconds to compile on a machine without a graphics card.
    rows = [{"a": a, "b": b} for path in paths for a, b in pairwise(path)]
    ends = {"get_source_position": "a", "get_target_position": "b"}
    return _layer("LineLayer", name, rows, get_color=_rgb(colour, 200), get_width=width, **ends)


def _track(scene: Scene) -> list[pdk.Layer]:
    if (path := scene.track()) is None or not any(key.colour == look.TRACK for key in scene.legend):
        return []
    return [_lines("track", [path.tolist()], look.TRACK, 3)]


def _storm(scene: Scene) -> list[pdk.Layer]:
    if scene.storm.empty:
        return []
    legs = zip(scene.storm_legs().tolist(), scene.storm.to_dict("records"), strict=False)
    rows = [{"a": a, "b": b, "c": _rgb(leg["colour"]), "w": leg["width"]} for (a, b), leg in legs]
    ends = {"get_source_position": "a", "get_target_position": "b"}
    return [_layer("LineLayer", "storm", rows, get_color="c", get_width="w", **ends)]


def _arcs(scene: Scene) -> list[pdk.Layer]:
    if scene.arcs.empty:
        return []
    ends, arcs = scene.arc_paths()[:, [0, -1]].round(4).tolist(), scene.arcs.to_dict("records")
    rows = [
        {
            "a": a,
            "b": b,
            "width": arc["width"],
            "colour": _rgb(arc["colour"], 165),
            "tip": arc["tip"],
        }
        for (a, b), arc in zip(ends, arcs, strict=True)
    ]
    return [
        _layer(
            "ArcLayer",
            "links",
            rows,
            get_source_position="a",
            get_target_position="b",
            get_source_color="colour",
            get_target_color="colour",
            get_width="width",
            # Laid flat, so that the bow shows from above.
            get_height=0.15,
            get_tilt=90,
            num_segments=16,
            pickable=True,
        )
    ]


def _circles(marks: pd.DataFrame) -> pdk.Layer:
    rows = [
        {
            "at": [mark["lon"], mark["lat"]],
            "radius": mark["radius"],
            "fill": _rgb("#FFFFFF" if mark["hollow"] else mark["colour"], 240),
            "line": _rgb(mark["colour"] if mark["hollow"] else "#FFFFFF"),
            "width": 2 if mark["hollow"] else 1,
            "tip": mark["tip"],
        }
        for mark in look.bottom_up(marks).to_dict("records")
    ]
    return _layer(
        "ScatterplotLayer",
        "places",
        rows,
        get_position="at",
        get_radius="radius",
        get_fill_color="fill",
        get_line_color="line",
        get_line_width="width",
        radius_units="'pixels'",
        line_width_units="'pixels'",
        stroked=True,
        pickable=True,
    )


def _labels(marks: pd.DataFrame, view: Viewport) -> list[pdk.Layer]:
    marks, n = to_label(marks, view)
    labelled = marks[:n].to_dict("records")
    for mark in labelled:
        if len(mark["label"]) > _LONGEST_LABEL:
            mark["label"] = mark["label"][: _LONGEST_LABEL - 1] + "…"
    offsets = place_labels(
        marks[["x", "y"]].to_numpy(),
        marks["radius"].to_numpy(float),
        [text_size(mark["label"], LABEL_PIXELS[mark["rank"]]) for mark in labelled],
        [mark["rank"] == 2 for mark in labelled],
        (view.width, view.height),
    )
    plain: dict[int, list[dict[str, Any]]] = {rank: [] for rank in LABEL_PIXELS}
    shaped = []
    for mark, offset in zip(labelled, offsets.round(1).tolist(), strict=True):
        if np.isnan(offset[0]):
            continue
        text, rank = mark["label"], mark["rank"]
        row = {"at": [mark["lon"], mark["lat"]], "offset": offset}
        if needs_shaping(text):
            icon = label_icon(text, LABEL_PIXELS[rank], rank == 2, _ink(rank))
            shaped.append({**row, "icon": icon, "size": 2 * LABEL_PIXELS[rank]})
        else:
            # The spaces keep deck.gl from reading a name that starts with @@ as an expression.
            plain[rank].append({**row, "text": f" {text} "})
    placed = {"get_position": "at", "get_pixel_offset": "offset"}
    icons = _layer("IconLayer", "labels-shaped", shaped, get_icon="icon", get_size="size", **placed)
    texts = [
        _layer(
            "TextLayer",
            f"labels-{rank}",
            rows,
            get_text="text",
            get_size=LABEL_PIXELS[rank],
            get_color=_rgb(_ink(rank)),
            font_family="'sans-serif'",
            font_weight=700 if rank == 2 else 400,
            font_settings={
                "sdf": True,
                "fontSize": 48,
                "buffer": 10,
                "radius": 16,
                "smoothing": 0.22,
            },
            outline_width=7,
            outline_color=[255, 255, 255, 235],
            character_set="'auto'",
            **placed,
        )
        for rank, rows in plain.items()
    ]
    return [*texts, icons] if shaped else texts


def _ink(rank: int) -> str:
    return look.INK if rank == 2 else "#1F1F1F"


def _layer(kind: str, name: str, rows: list[dict[str, Any]], **style: Any) -> pdk.Layer:
    return pdk.Layer(kind, rows, id=name, **style)


def _rgb(colour: str, alpha: int = 255) -> list[int]:
    return [*bytes.fromhex(colour[1:]), alpha]
