"""Load the shipped cyclone tracks, clip tracks to a region, and draw random variants of them.

A table of tracks has one row for each fix, sorted by `event` and `time` (UTC). Its other columns
are `name` ("" if unknown), `basin`, `lat`, `lon`, `wind` (1-minute, knots) and `pressure` (hPa).
"""

import zlib
from functools import cache

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.hazard import globe
from reliefnet.paths import DATA

# The standard deviations of a variant: its shift each way, and its strength as a share.
SHIFT_DEGREES, STRENGTH = 0.7, 0.1
# Draws are cut off at this many standard deviations, which bounds how far a variant can stray.
_CLIP_SD = 3.0
MOST_SHIFT_KM = _CLIP_SD * SHIFT_DEGREES * np.sqrt(2) * np.radians(globe.RADIUS_KM)


@cache
def shipped_tracks() -> pd.DataFrame:
    """IBTrACS (Knapp et al. 2010) from 1980 to 2024. Treat it as read-only."""
    folder, blanks = DATA / "storms", {"keep_default_na": False, "na_values": [""]}
    tracks = pd.read_csv(folder / "tracks.csv.gz", parse_dates=["time"], **blanks)
    names = pd.read_csv(folder / "names.csv", index_col="event")["name"]
    return tracks.assign(name=tracks["event"].map(names).fillna(""))


def years_of(events: pd.Series) -> pd.Series:
    """The year in which each storm formed, with which its IBTrACS id starts."""
    return events.str[:4].astype(int)


def km_from(tracks: pd.DataFrame, places: Floats) -> Floats:
    """The distance from each fix to the nearest of the places, which are unit vectors."""
    from scipy.spatial import KDTree

    chord, _ = KDTree(places).query(globe.vectors(tracks["lat"], tracks["lon"]))
    return 2 * globe.RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))


def passing(tracks: pd.DataFrame, places: Floats, km: float) -> pd.DataFrame:
    """The part of each track from just before it first comes within `km` until it has left."""
    at, events = globe.vectors(tracks["lat"], tracks["lon"]), tracks["event"]
    goes_on = (events == events.shift(-1)).to_numpy()
    leg = np.where(goes_on, globe.RADIUS_KM * np.linalg.norm(np.roll(at, -1, 0) - at, axis=1), 0)
    # A fast storm can pass a place between two fixes that are both far from it.
    near = pd.Series(km_from(tracks, places) <= km + leg, tracks.index)
    near |= near.shift(fill_value=False) & np.roll(goes_on, 1)
    begun = near.groupby(events).cummax()
    unfinished = near[::-1].groupby(events[::-1]).cummax()[::-1]
    return tracks[begun & unfinished]


def variations(events: np.ndarray, count: int, seed: int) -> Floats:
    """Events × (1 + `count`) × (shift north, shift east, strength). The first is the real storm.

    Each storm has a stream of its own, so its variants do not depend on which others are chosen.
    """
    draws = np.zeros((len(events), 1 + count, 3))
    for row, event in enumerate(events if count else ()):
        stream = np.random.default_rng([seed, zlib.crc32(event.encode())])
        draws[row, 1:] = stream.standard_normal((count, 3)).clip(-_CLIP_SD, _CLIP_SD)
    return draws * (SHIFT_DEGREES, SHIFT_DEGREES, STRENGTH) + (0, 0, 1)
