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
from reliefnet.messages import tr
from reliefnet.views.maps.palette import INK as INK
from reliefnet.views.maps.viewport import Viewport, middle_longitude, unwrapped

TRACK = "#7A5195"
# The opacity of a mark that is `faded`, and of an arc that states none.
FADED, _ARC_OPACITY = 0.3, 0.65
# A site and an area this many degrees apart, about a kilometre, are one town.
_SAME_TOWN = 0.01
# The least needy areas, up to this share of all modelled need, may lie outside the view.
_SLIGHT = 0.005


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
    labels: np.ndarray
    regions: np.ndarray
    is_site: Mask

    def pixels(self, view: Viewport) -> Floats:
        return view.pixels(self.points[:, 1], self.points[:, 0])

    def viewport(self, width: int, height: int, only: Mask | slice = slice(None)) -> Viewport:
        return Viewport.around(self.points[only, 1], self.points[only, 0], width, height)

    @cached_property
    def _content(self) -> tuple[bytes, bytes, tuple[str, ...]]:
        return self.points.tobytes(), self.is_site.tobytes(), tuple(self.regions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Towns) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)


@dataclass(frozen=True, eq=False)
class Scene:
    """`marks` comes from `marks_of`. `arcs` has from_ and to_ lat and lon, width, colour, tip.
    Arcs may have an `opacity` too.

    `storm` has the lon and lat of a track, and the colour and width of the leg that starts at each.
    If the marks have a column `focus`, the view opens on those for which it is true.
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
        return self._towns(self._everywhere)

    @cached_property
    def framed(self) -> Towns:
        """What the view opens on."""
        if "focus" in self.drawn and (focus := self.drawn["focus"].astype(bool)).sum() > 1:
            return self._towns({name: column[focus] for name, column in self.drawn.items()})
        if self.case and (slight := slight_need(self.case)).any():
            network = self.case.network
            sites, areas = _columns(network.sites), _columns(network.areas)
            kept = {name: np.append(sites[name], areas[name][~slight]) for name in sites}
            return self._towns(kept)
        return self.places

    def viewport(self, width: int, height: int, region: str | None = None) -> Viewport:
        """The view of everything, or of one region."""
        if (inside := self.places.regions == region).any():
            return self.places.viewport(width, height, inside)
        return self.framed.viewport(width, height)

    @cached_property
    def _everywhere(self) -> dict[str, np.ndarray]:
        both = (self.case.network.sites, self.case.network.areas) if self.case else ()
        parts = [_columns(places) for places in both]
        names = ("lon", "lat", "label", "region", "kind")
        parts.append({name: self.marks[name].to_numpy() for name in names})
        return {name: np.concatenate([part[name] for part in parts]) for name in names}

    def _towns(self, places: dict[str, np.ndarray]) -> Towns:
        points = np.column_stack([unwrapped(places["lon"], self.middle), places["lat"]])
        found = np.flatnonzero(np.isfinite(points).all(axis=1))
        spots = (points[found] / _SAME_TOWN).round() @ np.array([1, 1j])
        rows = found[np.unique(spots, return_index=True)[1]]
        label, region, kind = (places[name][rows] for name in ("label", "region", "kind"))
        return Towns(points[rows], label, region, kind == "site")

    def arc_opacity(self) -> Floats:
        stated = self.arcs["opacity"].to_numpy() if "opacity" in self.arcs else np.nan
        return np.nan_to_num(np.broadcast_to(stated, len(self.arcs)), nan=_ARC_OPACITY)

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

    def track(self) -> Floats | None:
        """The path of the case's one storm, as rows of lon and lat."""
        if self.case is None or not has_one_track(self.case):
            return None
        assert self.case.track is not None
        lon, lat = (self.case.track[column].to_numpy(float) for column in ("lon", "lat"))
        return np.column_stack([unwrapped(lon, self.middle), lat])


def slight_need(case: Case) -> Mask:
    """The areas that modelled storms hardly touch, such as a large country's far interior."""
    slight = np.zeros(len(case.network.areas), bool)
    if case.info.storms and (table := case.network.scenarios):
        order = np.argsort(table.mean, kind="stable")
        slight[order] = table.mean[order].cumsum() < _SLIGHT * table.mean.sum()
    return slight


def has_one_track(case: Case) -> bool:
    """A history's tracks, which name their events, are drawn one at a time instead."""
    return case.track is not None and "event" not in case.track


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
    plain = {"symbol": "", "faded": False, "picked": False}
    which = {"name": places.names, "number": np.arange(len(places))}
    return pd.DataFrame(_columns(places) | which | look | plain)


def _columns(places: Places) -> dict[str, np.ndarray]:
    labels, kind = shown_names(places), np.full(len(places), places.kind, dtype=object)
    # An ending that all the names share, such as ", Madagascar", would only fill the map.
    heads = [name.rpartition(", ")[0] for name in labels]
    if len(labels) > 2 and all(heads) and len({name.rpartition(", ")[2] for name in labels}) == 1:
        labels = np.array(heads, dtype=object)
    where = {"region": places.regions, "lat": places.lat, "lon": places.lon}
    return {"label": labels, "kind": kind, **where}


def sized(values: Floats, smallest: float, largest: float) -> Floats:
    """Radii whose circles grow in area with the values, and shrink when there are very many."""
    crowding = min(1.0, (80 / max(int(np.count_nonzero(values)), 1)) ** 0.35)
    return crowding * np.maximum(largest * np.sqrt(values / (values.max() or 1.0)), smallest)


def shown_names(places: Places) -> np.ndarray:
    return np.array(list(map(local, places.names)), dtype=object)


def full_name(name: str, own: str) -> str:
    """A place's name and its local name, the shown one first."""
    return " ".join(filter(None, dict.fromkeys([local(name), name, own])))
