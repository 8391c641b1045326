"""Load the shipped cyclone tracks, clip tracks to a region, and draw random variants of them.

A table of tracks has one row for each fix, sorted by `event` and `time` (UTC). Its other columns
are `name` ("" if unknown), `basin`, `lat`, `lon`, `wind` (1-minute, knots) and `pressure` (hPa).
"""

import zlib
from functools import cache
from statistics import NormalDist

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.geography import sphere
from reliefnet.paths import DATA

# The standard deviations of a variant: its shift each way, and its strength as a share.
SHIFT_DEGREES, STRENGTH = 0.7, 0.1
_GOLDEN = (5**0.5 - 1) / 2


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

    chord, _ = KDTree(places).query(sphere.vectors(tracks["lat"], tracks["lon"]))
    return 2 * sphere.RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))


def passing(tracks: pd.DataFrame, places: Floats, km: float) -> pd.DataFrame:
    """The part of each track from just before it first comes within `km` until it has left."""
    at, storm = sphere.vectors(tracks["lat"], tracks["lon"]), pd.factorize(tracks["event"])[0]
    goes_on = np.append(storm[1:] == storm[:-1], False)[: len(storm)]
    leg = np.where(goes_on, sphere.RADIUS_KM * np.linalg.norm(np.roll(at, -1, 0) - at, axis=1), 0)
    # Most fixes are in other oceans, which their distance from any one place shows at once.
    spread, away = (
        sphere.RADIUS_KM * np.linalg.norm(xyz - places[0], axis=1) for xyz in (places, at)
    )
    near = away <= spread.max() + km + leg
    # A fast storm can pass a place between two fixes that are both far from it.
    near[near] = km_from(tracks.loc[near, ["lat", "lon"]], places) <= km + leg[near]
    reached = pd.Series(near | np.roll(near & goes_on, 1))
    begun, unfinished = reached.groupby(storm).cummax(), reached[::-1].groupby(storm[::-1]).cummax()
    return tracks[begun.to_numpy() & unfinished.to_numpy()[::-1]]


def variations(events: np.ndarray, count: int, seed: int) -> Floats:
    """Events × (1 + `count`) × (shift north, shift east, strength). The first is the real storm.

    Variants are stratified and antithetic: every storm gets the same spread of shifts and
    strengths, in opposite pairs. The seed only turns the shifts and deals out the strengths, so it
    matters less than with independent draws. Each storm has a stream of its own, so its variants
    do not depend on which others are chosen.
    """
    draws = np.zeros((len(events), 1 + count, 3))
    if count:
        radius, strength = _strata(count)
        streams = [np.random.default_rng([seed, zlib.crc32(event.encode())]) for event in events]
        uniform = np.array([stream.random((3, len(radius))) for stream in streams])
        angle = np.pi * (2 * uniform[:, 0, :1] + _GOLDEN * np.arange(len(radius)))
        dealt = strength[uniform[:, 1].argsort()] * np.where(uniform[:, 2] < 0.5, -1, 1)
        half = np.stack([radius * np.cos(angle), radius * np.sin(angle), dealt], axis=-1)
        draws[:, 1::2], draws[:, 2::2] = half, -half[:, : count // 2]
    return draws * (SHIFT_DEGREES, SHIFT_DEGREES, STRENGTH) + (0, 0, 1)


def most_shift_km(count: int) -> float:
    """How far one of so many variants can lie from the real track."""
    return _strata(count)[0].max() * SHIFT_DEGREES * np.radians(sphere.RADIUS_KM) if count else 0.0


def _strata(count: int) -> tuple[Floats, Floats]:
    """For each pair, a mid-quantile of the Rayleigh and of the half-normal, at full variance."""
    pairs = (count + 1) // 2
    share = (np.arange(pairs) + 0.5) / pairs
    radius = np.sqrt(-2 * np.log1p(-share))
    strength = np.array([NormalDist().inv_cdf((1 + one) / 2) for one in share])
    variance = np.mean(radius.repeat(2)[:count] ** 2) / 2
    return radius / np.sqrt(variance), strength / np.sqrt(np.mean(strength**2))
