"""Checks of latitude and longitude."""

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.columns import AREAS, REQUIRED
from reliefnet.case.findings import Findings
from reliefnet.errors import Problem

_SWAP = "Swap the two values."
_NEAR_DEGREES = 3.0
_FAR_DEGREES = 6.0


def check_coordinates(tables: dict[str, pd.DataFrame], found: Findings) -> None:
    """Coordinates must be on the globe, and are needed everywhere if there are no distances."""
    needed = "distances" not in tables
    reported = {(p.table, p.row, p.column) for p in found.problems}
    points = {}
    for name in (name for name in (*REQUIRED, "track") if name in tables):
        pair = tables[name].reindex(columns=["lat", "lon"])
        blank = pair.isna()
        if needed and name != "track" and blank.all(axis=None):
            message = "There are no coordinates, and no distances table."
            found.problems.append(Problem(message, "Add lat and lon, or distances.", name))
            continue
        for column, other in (("lat", "lon"), ("lon", "lat")):
            gap = blank[column] & (~blank[other] | needed | (name == "track"))
            gap &= ~gap.index.isin([r for t, r, c in reported if (t, c) == (name, column)])
            found.flag(name, pair[column], gap, "It is blank.", "Give both lat and lon.")
        points[name] = pair[_on_globe(name, pair, found) & ~blank.any(axis=1)]

    # With distances, coordinates only draw the map, and a far-off hub must remain possible.
    if needed and all(len(points.get(name, ())) for name in REQUIRED):
        for name, other in (REQUIRED, REQUIRED[::-1]):
            swapped = _lands_among(points[name].to_numpy(), points[other].to_numpy())
            message = f"It is far from the {other}, but among them with lat and lon swapped."
            cure = "Swap them in the table that is wrong. If both are right, add a distances table."
            if len(swapped) > 1 and swapped.all():
                message = f"Every row is far from the {other}, unless lat and lon are swapped."
                found.problems.append(Problem(message, cure, name, column="lat"))
                break
            found.flag(name, points[name]["lat"], swapped, message, cure)


def _on_globe(table: str, pair: pd.DataFrame, found: Findings) -> pd.Series:
    lat, lon = (AREAS.by_name[name] for name in pair)
    size = pair.abs()
    swapped = (size["lat"] > lat.most) & (size["lat"] <= lon.most) & (size["lon"] <= lat.most)
    found.flag(table, pair["lat"], swapped, "Latitude and longitude look swapped.", _SWAP)
    sound = ~swapped
    for column in (lat, lon):
        off = (size[column.name] > column.most) & ~swapped
        cure = f"Use decimal degrees from {column.least:g} to {column.most:g}."
        found.flag(table, pair[column.name], off, "It is not on the globe.", cure)
        sound &= ~off
    return sound


def _lands_among(points: Floats, others: Floats) -> Mask:
    """Which points are far from the box around the others, yet next to it when swapped."""
    low, high = np.quantile(others, [0.1, 0.9], axis=0, method="nearest")

    def outside(at: Floats) -> Floats:
        return np.maximum(low - at, at - high).max(axis=1)

    far = outside(points) > _FAR_DEGREES + (high - low).max()
    return far & (outside(points[:, ::-1]) < _NEAR_DEGREES)
