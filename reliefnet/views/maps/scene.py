"""`Scene`, the renderer-independent description of a map: marks, arcs, a track, a legend."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.network import Places
from reliefnet.i18n.wording import aside, local
from reliefnet.messages import Map, tr
from reliefnet.views.maps.framing import main_places
from reliefnet.views.maps.palette import INK as INK
from reliefnet.views.maps.viewport import Viewport, middle_longitude, unwrapped

# The opacity of a mark that is `faded`, and of an arc that states none.
FADED, _ARC_OPACITY = 0.3, 0.65
# A site and an area this many degrees apart, about a kilometre, are one town.
_SAME_TOWN = 0.01
_WHERE = ("lon", "lat", "region", "in_view")


@dataclass(frozen=True)
class Key:
    """One entry of a legend."""

    text: str
    colour: str
    symbol: Literal["disc", "ring", "cross", "pinned", "line"] = "disc"


@dataclass(frozen=True, eq=False)
class Towns:
    """The distinct spots that a view must hold, as rows of unwrapped lon and lat."""

    points: Floats
    regions: np.ndarray

    def pixels(self, view: Viewport) -> Floats:
        return view.pixels(self.points[:, 1], self.points[:, 0])

    def viewport(self, width: int, height: int, only: Mask | slice = slice(None)) -> Viewport:
        return Viewport.around(self.points[only, 1], self.points[only, 0], width, height)


@dataclass(frozen=True, eq=False)
class Scene:
    """`marks` comes from `marks_of`. `arcs` has from_ and to_ lat and lon, width, colour, tip.
    Arcs may have an `opacity` too.

    `storm` has the lon and lat of a track, and the colour and width of the leg that starts at each.
    The view opens on the case's main places and the marks that are `in_view`, or, if the marks have
    a column `focus`, only on those for which that is true.
    """

    marks: pd.DataFrame
    legend: tuple[Key, ...]
    arcs: pd.DataFrame = field(default_factory=pd.DataFrame)
    case: Case | None = None
    storm: pd.DataFrame = field(default_factory=pd.DataFrame)

    @cached_property
    def middle(self) -> float:
        return middle_longitude(self._everywhere["lon"])

    @cached_property
    def drawn(self) -> dict[str, np.ndarray]:
        """The marks that have coordinates, as arrays, with longitudes unwrapped and a `symbol`."""
        marks = {str(name): column.to_numpy() for name, column in self.marks.items()}
        found = np.isfinite(marks["lat"]) & np.isfinite(marks["lon"])
        marks = {name: column[found] for name, column in marks.items()}
        plain = np.where(marks["hollow"], "ring", "disc").astype(object)
        marks["symbol"] = np.where(marks["symbol"] == "", plain, marks["symbol"])
        return marks | {"lon": unwrapped(marks["lon"], self.middle)}

    @cached_property
    def twins(self) -> dict[int, int]:
        """For each area in a site's town, the site. Both are rows of `drawn`."""
        marks = self.drawn
        at, is_site = marks["lon"] + 1j * marks["lat"], marks["kind"] == "site"
        sites, areas = np.flatnonzero(is_site), np.flatnonzero(~is_site)
        site, area = np.nonzero(np.abs(at[sites, None] - at[areas]) < _SAME_TOWN)
        # A site has one twin at most, so that a second area there can still be clicked.
        area_of = dict(zip(sites[site].tolist(), areas[area].tolist(), strict=True))
        return {j: i for i, j in area_of.items()}

    @cached_property
    def places(self) -> Towns:
        """All of the case's places, drawn or not, so that no plan changes them."""
        return self._towns(self._everywhere, True)

    @cached_property
    def framed(self) -> Towns:
        """What the view opens on."""
        if "focus" in self.drawn and (focus := self.drawn["focus"].astype(bool)).sum() > 1:
            return self._towns(self.drawn, focus)
        return self._towns(self._everywhere, self._everywhere["in_view"] | (self.case is None))

    @cached_property
    def _everywhere(self) -> dict[str, np.ndarray]:
        parts = [[self.marks[name].to_numpy() for name in _WHERE]]
        if self.case:
            both = self.case.network.sites, self.case.network.areas
            for places, main in zip(both, main_places(self.case), strict=True):
                parts.append([places.lon, places.lat, places.regions, main])
        return dict(zip(_WHERE, map(np.concatenate, zip(*parts, strict=True)), strict=True))

    def _towns(self, places: dict[str, np.ndarray], wanted: Mask | bool) -> Towns:
        points = np.column_stack([unwrapped(places["lon"], self.middle), places["lat"]])
        found = np.flatnonzero(np.isfinite(points).all(axis=1) & wanted)
        spots = (points[found] / _SAME_TOWN).round() @ np.array([1, 1j])
        rows = found[np.unique(spots, return_index=True)[1]]
        return Towns(points[rows], places["region"][rows])

    def omissions(self, view: Viewport | None) -> list[str]:
        """Sentences on the places without coordinates, and on named ones outside the `view`."""
        marks, said = self.drawn, []
        if missing := len(self.marks) - len(marks["kind"]):
            said.append(tr(Map.NOT_DRAWN, missing=missing, n=len(self.marks)))
        if view and "focus" not in marks:
            outside = (marks["rank"] > 0) & ~view.holds(view.pixels(marks["lat"], marks["lon"]))
            if names := list(dict.fromkeys(marks["label"][outside])):
                said.append(tr(Map.OUTSIDE, places=names))
        return said

    def arcs_within(self, view: Viewport) -> Mask:
        """The arcs that do not run off the view."""
        lon, lat = self.arc_paths.reshape(-1, 2).T
        inside = view.holds(view.pixels(lat, lon))
        return np.logical_and.reduce(inside.reshape(len(self.arcs), -1), axis=1)

    def arc_opacity(self) -> Floats:
        stated = self.arcs["opacity"].to_numpy() if "opacity" in self.arcs else np.nan
        return np.nan_to_num(np.broadcast_to(stated, len(self.arcs)), nan=_ARC_OPACITY)

    @cached_property
    def arc_paths(self) -> Floats:
        """Each arc as points of lon and lat. They bow, so that links in line can be told apart."""
        start, end = (
            unwrapped(self.arcs[f"{side}_lon"].to_numpy(), self.middle)
            + 1j * self.arcs[f"{side}_lat"].to_numpy()
            for side in ("from", "to")
        )
        t = np.linspace(0, 1, 13)
        points = start[:, None] + (end - start)[:, None] * (t + 0.35j * t * (1 - t))
        return np.stack([points.real, points.imag], axis=2)

    def storm_legs(self) -> Floats:
        """Each leg of `storm` as two points of lon and lat."""
        lon = unwrapped(self.storm["lon"].to_numpy(), self.middle)
        points = np.column_stack([lon, self.storm["lat"]])
        return np.stack([points[:-1], points[1:]], axis=1)


def marks_of(
    places: Places,
    radius: Floats | float,
    colour: str | np.ndarray,
    details: list[str],
    *,
    rank: int,
    hollow: bool = False,
) -> pd.DataFrame:
    """Circles with a radius in pixels. Labels of `rank` 2 are bold and placed first; 0 has none.

    `name` and `number` say which place a mark is; `label` is for the reader. A `symbol` of `Key`
    overrules `hollow`.
    """
    title = tr("Site: {name}" if places.kind == "site" else "Area: {name}", name="{0}")
    within = aside(title, "{1}")
    rows = zip(places.names, places.local_names, places.regions, details, strict=True)
    tips = [
        (within if region else title).format(full_name(name, own), local(region))
        + f"\n{detail}".rstrip()
        for name, own, region, detail in rows
    ]
    look = {"radius": radius, "colour": colour, "hollow": hollow, "rank": rank, "tip": tips}
    plain = {"symbol": "", "faded": False, "picked": False, "in_view": False}
    which = {"name": places.names, "number": np.arange(len(places)), "kind": places.kind}
    where = {"region": places.regions, "lat": places.lat, "lon": places.lon}
    return pd.DataFrame({"label": _labels(places), **where, **which, **look, **plain})


def _labels(places: Places) -> np.ndarray:
    labels = shown_names(places)
    # An ending that all the names share, such as ", Madagascar", would only fill the map.
    heads = [name.rpartition(", ")[0] for name in labels]
    if len(labels) > 2 and all(heads) and len({name.rpartition(", ")[2] for name in labels}) == 1:
        return np.array(heads, dtype=object)
    return labels


def sized(values: Floats, smallest: float, largest: float) -> Floats:
    """Radii whose circles grow in area with the values, and shrink when there are very many."""
    crowding = min(1.0, (80 / max(int(np.count_nonzero(values)), 1)) ** 0.35)
    return crowding * np.maximum(largest * np.sqrt(values / (values.max() or 1.0)), smallest)


def shown_names(places: Places) -> np.ndarray:
    return np.array(list(map(local, places.names)), dtype=object)


def full_name(name: str, own: str) -> str:
    """A place's name and its local name, the shown one first."""
    return " ".join(filter(None, dict.fromkeys([local(name), name, own])))
