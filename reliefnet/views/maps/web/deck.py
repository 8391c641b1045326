"""Convert a map's description (markers, arcs, labels) to a pydeck `Deck` for the browser.

Without a graphics card each kind costs a second to compile, and each row time in every frame.
"""

import base64
import json
import zlib
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import pydeck as pdk
from pydeck.bindings.json_tools import default_serialize

from reliefnet.i18n.wording import local
from reliefnet.views.maps import lettering
from reliefnet.views.maps.basemap import provinces_of
from reliefnet.views.maps.lettering import PROVINCE, TITLE, Label
from reliefnet.views.maps.palette import INK, LIGHT, Palette
from reliefnet.views.maps.panels import Panel
from reliefnet.views.maps.scene import FADED, Scene
from reliefnet.views.maps.viewport import Viewport
from reliefnet.views.maps.web import sprites
from reliefnet.views.maps.web.geometry import (
    OPACITY,
    SHIFTS,
    Row,
    ground_json,
    inert,
    link_lines,
    rgba,
    still_lines,
)

# Gives the address at which a browser finds these bytes of this media type.
Publish = Callable[[bytes, str], str]

# Marks have their stated size on a map of this many pixels.
_USUAL_AREA = 940 * 450
# Up to this many places, all names are on the atlas, which then outlasts any change of plan.
_FEW_PLACES = 300
_LEAST_TARGET_PIXELS = 7.0
# The corner that the zoom buttons cover.
_BUTTONS = (38, 92)


class _CompactDeck(pdk.Deck):
    """pydeck indents its JSON, which is most of the time and the bytes."""

    def to_json(self) -> str:
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


@cache
def _blank(tiles: bool, dark: bool) -> pdk.Deck:
    """Made once, since each new deck searches the disk for Jupyter five times."""
    street = {"map_provider": "carto", "map_style": "dark" if dark else "light"}
    style = {"color": "white", "borderRadius": "6px", "fontSize": "13px"}
    return _CompactDeck(
        views=[],
        parameters={"depthCompare": "always"},
        tooltip={"text": "{tip}", "style": style},
        **(street if tiles else {"map_provider": None}),
    )


def inline(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


@dataclass(frozen=True)
class Drawing:
    """A scene in its panels. It makes no outside request unless `tiles` asks for a street map.

    A pan or zoom lasts until the panels or `resets` change. With `targets`, the layer of that name
    is the only one to click on, and each of its rows has the number of its `mark`.
    """

    scene: Scene
    panels: Sequence[Panel]
    palette: Palette = LIGHT
    publish: Publish = inline
    tiles: bool = False
    targets: str | None = None
    resets: int = 0

    @property
    def size(self) -> tuple[int, int]:
        last = self.panels[-1]
        return last.left + last.view.width, last.top + last.view.height

    @cached_property
    def scale(self) -> float:
        return round(float(np.clip((np.prod(self.size) / _USUAL_AREA) ** 0.3, 0.75, 1.4)), 1)

    def deck(self) -> pdk.Deck:
        view = self.panels[0].view
        limits = {"min_zoom": view.zoom - 1.5, "max_zoom": view.zoom + 5}
        under, over, targets = self._marks()
        deck = copy(_blank(self.tiles, self.palette.dark))
        deck.layers = [*self._ground(), under, *self._arcs(), over, self._names(), targets]
        deck.initial_view_state = pdk.ViewState(**_centre(view), **({} if self.tiles else limits))
        deck.views = [self._view(n) for n in range(len(self.panels))]
        return deck

    def _view(self, n: int) -> pdk.View:
        panel, size = self.panels[n], self.size
        shares = np.divide([panel.left, panel.top, panel.view.width, panel.view.height], size * 2)
        box = {k: f"{v:.3%}" for k, v in zip(("x", "y", "width", "height"), shares, strict=True)}
        if n:
            fixed = _centre(panel.view, SHIFTS[n])
            return pdk.View("MapView", False, id="inset", view_state=fixed, **box)
        # Streamlit goes back to the initial view when, and only when, the views differ.
        name = f"main-{zlib.crc32(repr((panel.view, self.resets)).encode())}"
        # Longitudes run on past 180°, so a drag must not wrap the centre. Tiles repeat anyway.
        moves = {"normalize": self.tiles, "dragRotate": False, "touchRotate": False}
        return pdk.View("MapView", moves, id=name, repeat=self.tiles, **box)

    def _ground(self) -> list[pdk.Layer]:
        if self.tiles:
            return []
        views = tuple(panel.view for panel in self.panels)
        rows = ground_json(provinces_of(self.scene), views, self.palette)
        address = self.publish(rows, "application/json")
        return [_layer("SolidPolygonLayer", "ground", address, get_polygon="p", get_fill_color="c")]

    def _arcs(self) -> list[pdk.Layer]:
        where, tips = (self.scene, self.panels, self.palette), not self.targets
        ends = {"get_source_position": "a", "get_target_position": "b", "get_width": "w"}
        look = {"get_source_color": "c", "get_target_color": "c", "get_height": "h"}
        # Laid flat, so that the bow shows from above.
        style = {**ends, **look, "get_tilt": 90, "num_segments": 14}
        links = link_lines(*where, self.scale, tips)
        return [
            _layer("ArcLayer", "lines", still_lines(*where), **style),
            _layer("ArcLayer", "links", links, pickable=tips, **style),
        ]

    def _marks(self) -> tuple[pdk.Layer, pdk.Layer, pdk.Layer]:
        """Sites go under the links and areas over them. Invisible targets take the pointer."""
        marks, twin = self.scene.drawn, self.scene.twins
        kinds = list(zip(marks["symbol"], marks["colour"], strict=True))
        keyed = {(key.symbol, key.colour) for key in self.scene.legend if key.symbol != "line"}
        atlas = sprites.symbol_atlas(tuple(sorted({*kinds, *keyed, ("halo", INK)})), self.palette)
        radius, is_site = self.scale * marks["radius"], marks["kind"] == "site"
        tips = marks["tip"].copy()
        for area, site in twin.items():
            tips[site] += f"\n\n{tips[area]}"

        def icon(kind: tuple[str, str], radius: float) -> Row:
            drawn = min(sprites.RADII, key=lambda other: max(other / radius, radius / other))
            return {
                "i": str(atlas.numbers[*kind, drawn]),
                "s": round(2 * sprites.REACH * radius, 1),
            }

        under: list[Row] = []
        over: list[Row] = []
        targets = []
        for panel, shift in zip(self.panels, SHIFTS, strict=False):
            at = np.column_stack([marks["lon"] + shift, marks["lat"]]).round(4).tolist()
            pixels = panel.view.pixels(marks["lat"], marks["lon"])
            seen = panel.view.holds(pixels, -40) | (not shift)
            sizes = radius.tolist()
            # The largest first, so that no mark hides another.
            for n in sorted(np.flatnonzero(seen).tolist(), key=lambda n: -sizes[n]):
                row = {"p": at[n], **icon(kinds[n], max(sizes[n], 1))}
                row["o"] = rgba(INK, FADED if marks["faded"][n] else 1)[3]
                (under if is_site[n] else over).append(row)
                if marks["picked"][n]:
                    over.append({**row, **icon(("halo", INK), sizes[n] + 4)})
            # In an order that no plan changes, since Streamlit knows a selection by its row.
            for n in sorted(np.flatnonzero(seen).tolist(), key=lambda n: not is_site[n]):
                if n not in twin:
                    reach = 2 * round(max(sizes[n], _LEAST_TARGET_PIXELS if is_site[n] else 5))
                    targets.append({"p": at[n], "s": reach, "mark": n, "tip": inert(tips[n])})
        unseen = {"opacity": 0, "alpha_cutoff": 0, "pickable": True, "get_icon": "'0'"}
        return (
            self._icons("sites", under, atlas),
            self._icons("areas", over, atlas),
            self._icons(self.targets or "targets", targets, atlas, get_color=[0] * 4, **unseen),
        )

    def _names(self) -> pdk.Layer:
        scene, marks, scale = self.scene, self.scene.drawn, lettering.text_scale(self.scale)
        inset, placed = self.panels[1].view if self.panels[1:] else None, []
        for panel, shift in zip(self.panels, SHIFTS, strict=False):
            view, title = panel.view, lettering.shortened(local(panel.region)) if shift else ""
            labels = lettering.labels_of(
                scene, view, None if shift else inset, self.scale, titled=title, corner=_BUTTONS
            )
            if title:
                width = lettering.text_width(title, lettering.FONT_PIXELS[TITLE] * scale, True)
                labels.append(Label(title, TITLE, *view.position(10 + width / 2, 18)))
            placed += [(label, shift) for label in labels]
        names = {(label.text, label.rank) for label, _ in placed}
        if len(marks["label"]) + len(provinces := provinces_of(scene).names) <= _FEW_PLACES:
            ranks = np.where(marks["kind"] == "site", 2, 1).tolist()
            names |= set(zip(map(lettering.shortened, marks["label"]), ranks, strict=True))
            names |= {(lettering.province_text(name), PROVINCE) for name in provinces}
        atlas = sprites.name_atlas(tuple(sorted(names)), scale, self.palette)
        faded = set(np.flatnonzero(marks["faded"]).tolist())
        rows = [
            {
                "p": [round(float(label.lon) + shift, 4), round(float(label.lat), 4)],
                "d": [round(label.offset[0]), round(label.offset[1])],
                "i": str(atlas.numbers[label.text, label.rank]),
                "s": sprites.name_height(label.rank, scale),
                "o": rgba(INK, 0.45 if label.mark in faded else 1)[3],
            }
            for label, shift in placed
        ]
        # A new layer for a new atlas, or the old letters would show in the new places for a moment.
        return self._icons(f"names-{zlib.crc32(atlas.picture)}", rows, atlas, get_pixel_offset="d")

    def _icons(self, name: str, rows: list[Row], atlas: sprites.Atlas, **style: Any) -> pdk.Layer:
        usual = {
            "icon_atlas": f"'{self.publish(atlas.picture, 'image/svg+xml')}'",
            "icon_mapping": f"'{self.publish(atlas.mapping, 'application/json')}'",
            "get_position": "p",
            "get_icon": "i",
            "get_size": "s",
            "get_color": "[0,0,0,o]",
            # As a bitmap, an SVG comes with its alpha multiplied in, and white halos turn grey.
            "load_options": {"image": {"type": "image"}},
        }
        return _layer("IconLayer", name, rows, **usual | style)


def _layer(kind: str, name: str, rows: list[Row] | str, **style: Any) -> pdk.Layer:
    return pdk.Layer(kind, rows, id=name, **{"opacity": OPACITY, "pickable": False} | style)


def _centre(view: Viewport, shift: float = 0.0) -> dict[str, float]:
    return {"latitude": view.lat, "longitude": view.lon + shift, "zoom": view.zoom}
