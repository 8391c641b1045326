"""Checks of latitude and longitude."""

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema.columns import AREAS, REQUIRED
from reliefnet.case.validation.findings import Findings
from reliefnet.errors import InputIssue

_SWAP = "Swap the two values."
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
            message = "There are no coordinates, and no distances table."
            found.problems.append(InputIssue(message, "Add lat and lon, or distances.", name))
            continue
        gaps = blank & (needed | ~blank[:, ::-1])
        for column, gap in zip(pair, gaps.T, strict=True):
            if gap.any():
                reported = [p.row for p in found.problems if (p.table, p.column) == (name, column)]
                gap = gap & ~pair.index.isin(reported)
                found.flag(name, pair[column], gap, "It is blank.", "Give both lat and lon.")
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
        found.flag(table, pair["lat"], swapped, "Latitude and longitude look swapped.", _SWAP)
        for column, beyond in zip((lat, lon), off.T, strict=True):
            cure = f"Use decimal degrees from {column.least:g} to {column.most:g}."
            found.flag(table, pair[column.name], beyond & ~swapped, "It is not on the globe.", cure)
    return ~off.any(axis=1)


def _check_neighbourhood(points: dict[str, pd.DataFrame], found: Findings) -> None:
    swapped = {
        name: _lands_among(points[name].to_numpy(), points[other].to_numpy())
        for name, other in (REQUIRED, REQUIRED[::-1])
    }
    cure = "Swap them where they are wrong. If they are right, add a distances table."
    if any(rows.sum() > max(1, len(rows) / 2) for rows in swapped.values()):
        message = "The areas and facilities are far apart, unless one has lat and lon swapped."
        found.problems.append(InputIssue(message, cure, "areas", column="lat"))
        return
    for name, rows in swapped.items():
        message = "It is far from the other places, but among them with lat and lon swapped."
        found.flag(name, points[name]["lat"], rows, message, cure)


def _lands_among(points: Floats, others: Floats) -> Mask:
    """Which points are far from the box around the others, yet next to it when swapped."""
    low, high = np.quantile(others, [0.1, 0.9], axis=0, method="nearest")

    def outside(at: Floats) -> Floats:
        return np.maximum(low - at, at - high).max(axis=1)

    far = outside(points) > _FAR_DEGREES + (high - low).max()
    return far & (outside(points[:, ::-1]) < _NEAR_DEGREES)
