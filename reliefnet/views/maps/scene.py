"""What a map shows, apart from how it is drawn: marks, arcs, a track and a legend."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.case.network import Places
from reliefnet.messages import tr
from reliefnet.views.maps.viewport import Viewport, middle_longitude, unwrapped

SEA, LAND, COAST = "#CFE2EE", "#F1EFE9", "#B9C4CA"
REGION, BORDER = "#FFFFFF", "#A8A59C"
INK, TRACK = "#1B2733", "#7A5195"
# The font size of a label, by its mark's rank.
LABEL_PIXELS = {2: 14, 1: 12}


@dataclass(frozen=True)
class Key:
    """One entry of a legend."""

    text: str
    colour: str
    symbol: Literal["disc", "ring", "line"] = "disc"


@dataclass(frozen=True, eq=False)
class Scene:
    """`marks` comes from `marks_of`. `arcs` has from_ and to_ lat and lon, width, colour, tip.

    `storm` has the lon and lat of a track, and the colour and width of the leg that starts at each.
    If the marks have a column `focus`, the view opens on those for which it is true.
    """

    marks: pd.DataFrame
    legend: tuple[Key, ...]
    arcs: pd.DataFrame = field(default_factory=pd.DataFrame)
    case: Case | None = None
    storm: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def middle(self) -> float:
        return middle_longitude(self.marks["lon"].to_numpy())

    def located(self) -> pd.DataFrame:
        """The marks that have coordinates, with longitudes unwrapped."""
        marks = self.marks.dropna(subset=["lat", "lon"])
        return marks.assign(lon=unwrapped(marks["lon"].to_numpy(), self.middle))

    def viewport(self, width: int, height: int, region: str | None = None) -> Viewport:
        """The view of everything, or of one region."""
        marks = self.located()
        if (marks["region"] == region).any():
            marks = marks[marks["region"] == region]
        elif "focus" in marks and marks["focus"].sum() > 1:
            marks = marks[marks["focus"]]
        return Viewport.around(marks["lat"].to_numpy(), marks["lon"].to_numpy(), width, height)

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
    """Circles with a radius in pixels. Labels of `rank` 2 are bold and placed first; 0 has none."""
    kind = tr("Site") if places.kind == "site" else tr("Area")
    titles = [
        " ".join(filter(None, [f"{kind}: {name}", local, region and f"({region})"]))
        for name, local, region in zip(
            places.names, places.local_names, places.regions, strict=True
        )
    ]
    return pd.DataFrame(
        {
            "label": places.names,
            "region": places.regions,
            "lat": places.lat,
            "lon": places.lon,
            "radius": radius,
            "colour": colour,
            "hollow": hollow,
            "rank": rank,
            "tip": [
                f"{title}\n{detail}".strip() for title, detail in zip(titles, details, strict=True)
            ],
        }
    )


def sized(values: Floats, smallest: float, largest: float) -> Floats:
    """Radii whose circles grow in area with the values, and shrink when there are very many."""
    crowding = min(1.0, (80 / max(int(np.count_nonzero(values)), 1)) ** 0.35)
    return crowding * np.maximum(largest * np.sqrt(values / (values.max() or 1.0)), smallest)


def bottom_up(marks: pd.DataFrame) -> pd.DataFrame:
    """The order to draw in: the largest first, so that no mark hides another."""
    return marks.sort_values("radius", ascending=False, kind="stable")


def to_label(marks: pd.DataFrame, view: Viewport, most: int = 150) -> tuple[pd.DataFrame, int]:
    """The marks in view with x and y, the ones to label first, and how many those are."""
    x, y = view.pixels(marks["lat"].to_numpy(), marks["lon"].to_numpy()).T
    marks = marks.assign(x=x, y=y)[(x > 0) & (x < view.width) & (y > 0) & (y < view.height)]
    marks = marks.sort_values(["rank", "radius"], ascending=False, kind="stable")
    # A site and an area in one town share a label.
    town = marks[["label"]].assign(x=marks["x"] // 1, y=marks["y"] // 1)
    wanted = (marks["rank"] > 0) & ~town.duplicated()
    return pd.concat([marks[wanted], marks[~wanted]]), min(int(wanted.sum()), most)
