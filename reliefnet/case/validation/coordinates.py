"""Checks of latitude and longitude."""

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema.columns import AREAS, REQUIRED
from reliefnet.case.validation.findings import Findings
from reliefnet.messages import BadCoordinates

# A point looks swapped only if it is far outside the other places, and near them once swapped.
_NEAR_DEGREES = 3.0
_FAR_DEGREES = 6.0


def check_coordinates(tables: dict[str, pd.DataFrame], found: Findings) -> None:
    """Coordinates must be on the globe, and are needed everywhere if there are no distances."""
    needed = "distances" not in tables
    sound = {}
    for name in (name for name in (*REQUIRED, "track") if name in tables):
        pair = tables[name].reindex(columns=["lat", "lon"])
        blank = np.isnan(pair.to_numpy())
        if needed and name != "track" and blank.all():
            found.problem(BadCoordinates.NONE(), name)
            continue
        gaps = blank & (needed | ~blank[:, ::-1])
        for column, gap in zip(pair, gaps.T, strict=True):
            if gap.any():
                reported = [p.row for p in found.problems if (p.table, p.column) == (name, column)]
                gap = gap & ~pair.index.isin(reported)
                found.flag(name, pair[column], gap, BadCoordinates.BLANK())
        sound[name] = pair[_on_globe(name, pair, found) & ~blank.any(axis=1)]
    # With distances, coordinates only draw the map, and a far-off hub must remain possible.
    if needed and all(len(sound.get(name, ())) for name in REQUIRED):
        _check_neighbourhood(sound, found)


def _on_globe(table: str, pair: pd.DataFrame, found: Findings) -> Mask:
    lat, lon = (AREAS.by_name[name] for name in pair)
    size = np.abs(pair.to_numpy())
    off = size > [lat.most, lon.most]
    if off.any():
        swapped = off[:, 0] & (size[:, ::-1] <= [lat.most, lon.most]).all(axis=1)
        found.flag(table, pair["lat"], swapped, BadCoordinates.SWAPPED())
        for column, beyond in zip((lat, lon), off.T, strict=True):
            what = BadCoordinates.OFF_GLOBE(least=column.least, most=column.most)
            found.flag(table, pair[column.name], beyond & ~swapped, what)
    return ~off.any(axis=1)


def _check_neighbourhood(points: dict[str, pd.DataFrame], found: Findings) -> None:
    swapped = {
        name: _lands_among(points[name].to_numpy(), points[other].to_numpy())
        for name, other in (REQUIRED, REQUIRED[::-1])
    }
    if any(rows.sum() > max(1, len(rows) / 2) for rows in swapped.values()):
        found.problem(BadCoordinates.TABLES_APART(), "areas", column="lat")
        return
    for name, rows in swapped.items():
        found.flag(name, points[name]["lat"], rows, BadCoordinates.OUTLIER())


def _lands_among(points: Floats, others: Floats) -> Mask:
    """Which points are far from the others' interdecile bounding box, but near it when swapped."""
    low, high = np.quantile(others, [0.1, 0.9], axis=0, method="nearest")

    def outside(at: Floats) -> Floats:
        return np.maximum(low - at, at - high).max(axis=1)

    far = outside(points) > _FAR_DEGREES + (high - low).max()
    return far & (outside(points[:, ::-1]) < _NEAR_DEGREES)
