"""Peak surface wind by Holland (2008), “A revised hurricane pressure-wind model”.

Pressures are in hPa and speeds in m/s. The constants for what tracks lack are those published with
CLIMADA (Aznar-Siguan and Bresch 2019).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints
from reliefnet.hazard import globe

KNOT = 0.514444
GALE = 17.5
# Farther from the centre, the wind is taken as 0.
REACH_KM = 300.0

_AMBIENT = {"NA": 1010, "SA": 1010, "EP": 1010, "WP": 1005, "NI": 1005, "SI": 1005, "SP": 1004}
# The radius of maximum wind against central pressure.
_EYE_PRESSURE, _EYE_KM = (872, 940, 980, 1021), 1.852 * np.array([14.91, 15.73, 25.74, 56.86])
_AIR_DENSITY = 1.15
_MAX_FORWARD_SPEED = 30 * KNOT
# At the very centre, the direction of the wind is undefined.
_MIN_KM = 0.01
# Pairs of an hour and a place that are held in memory at once.
_BLOCK = 1_000_000


@dataclass(frozen=True)
class HourlyTracks:
    """Tracks at hourly steps. `storm` indexes `events`; the rates are per hour."""

    events: np.ndarray
    storm: Ints
    lat: Floats
    lon: Floats
    ambient: Floats
    drop: Floats
    north: Floats
    east: Floats
    deepening: Floats


def hourly(tracks: pd.DataFrame) -> HourlyTracks:
    """Interpolate a table of tracks, filling in the pressures that it lacks."""
    storm, events = pd.factorize(tracks["event"])
    lat, lon, knots = (tracks[column].to_numpy(float) for column in ("lat", "lon", "wind"))
    estimate = 1026.34 - 0.05504 * lat - 0.03536 * lon - 0.7357 * knots
    pressure = np.where(tracks["pressure"].isna(), estimate, tracks["pressure"])
    by_position = np.where((lat > 0) & (lon < 0), _AMBIENT["NA"], _AMBIENT["WP"])
    ambient = tracks["basin"].map(_AMBIENT).to_numpy(float, na_value=np.nan)
    ambient = np.where(np.isnan(ambient), by_position, ambient)

    # The storms are concatenated on one time axis, so that one interpolation serves them all.
    age = tracks["time"] - tracks["time"].groupby(storm).transform("first")
    age = age / pd.Timedelta(hours=1)
    steps = age.groupby(storm).max().to_numpy().astype(int)
    begins = np.cumsum(steps + 2) - steps - 2
    clock = begins[storm] + age.to_numpy()
    own = np.repeat(np.arange(len(events)), steps)
    ticks = np.arange(len(own)) + 2 * own + 1.0

    def at(values: Floats) -> Floats:
        return np.interp(ticks, clock, values)

    def rate(values: Floats) -> Floats:
        return at(values) - np.interp(ticks - 1, clock, values)

    lon = np.unwrap(lon, period=360)
    drop = np.maximum(at(ambient - pressure), 0)
    rates = rate(lat), rate(lon), -rate(pressure)
    return HourlyTracks(
        np.asarray(events, object), own, at(lat), at(lon), at(ambient), drop, *rates
    )


def peak_winds(hours: HourlyTracks, places: Floats, variation: Floats | None = None) -> Floats:
    """Events × places: the highest 1-minute wind. Places are unit vectors.

    `variation` has a row for each event: degrees north and east, and a factor on its pressure drop.
    """
    peaks = np.zeros((len(hours.events), len(places)))
    if variation is None:
        variation = np.tile([0.0, 0.0, 1.0], (len(hours.events), 1))
    live = np.flatnonzero(hours.drop > 0)
    size = max(_BLOCK // max(len(places), 1), 1)
    for first in range(0, len(live), size):
        rows = live[first : first + size]
        hour, place, wind = _winds(hours, rows, places, variation[hours.storm[rows]])
        np.maximum.at(peaks.reshape(-1), hours.storm[rows][hour] * len(places) + place, wind)
    return peaks


def _winds(
    hours: HourlyTracks, rows: Ints, places: Floats, variation: Floats
) -> tuple[Ints, Ints, Floats]:
    """Each pair of one of these hours and a place in its reach, and the wind there."""
    shift_north, shift_east, strength = variation.T
    lat, lon = hours.lat[rows] + shift_north, hours.lon[rows] + shift_east
    drop, deepening = hours.drop[rows] * strength, hours.deepening[rows] * strength
    metres_a_second = np.radians(globe.RADIUS_KM) / 3.6
    north = hours.north[rows] * metres_a_second
    east = hours.east[rows] * metres_a_second * np.cos(np.radians(lat))
    slowed = _MAX_FORWARD_SPEED / np.maximum(np.hypot(north, east), _MAX_FORWARD_SPEED)
    north, east = north * slowed, east * slowed
    forward = np.hypot(north, east)
    peakedness = (
        -4.4e-5 * drop**2
        + 0.01 * drop
        - 0.03 * deepening
        - 0.014 * np.abs(lat)
        + 0.15 * forward ** (0.6 * np.maximum(1 - drop / 215, 0))
        + 1
    ).clip(0.81, 2.25)
    eye = np.interp(hours.ambient[rows] - drop, _EYE_PRESSURE, _EYE_KM)

    centre = globe.vectors(lat, lon)
    cosine = centre @ places.T
    hour, place = np.nonzero(cosine > np.cos(REACH_KM / globe.RADIUS_KM))
    angle = np.maximum(np.arccos(np.minimum(cosine[hour, place], 1)), _MIN_KM / globe.RADIUS_KM)
    inside = eye[hour] / (globe.RADIUS_KM * angle)
    x = inside ** peakedness[hour]
    speed = np.sqrt((100 / _AIR_DENSITY * peakedness * drop)[hour] * x * np.exp(-x))

    # The wind circles anticlockwise in the north, so the storm's own motion adds on its right.
    to_east = np.column_stack([-np.sin(np.radians(lon)), np.cos(np.radians(lon)), 0 * lon])
    to_north = np.cross(centre, to_east)
    right = np.sign(lat)[:, None] * (north[:, None] * to_east - east[:, None] * to_north)
    fading = np.minimum(inside, 1)
    along = fading * (right @ places.T)[hour, place] / np.sin(angle)
    carried = fading * forward[hour]
    circling = speed - carried
    return hour, place, np.sqrt(np.maximum(circling**2 + 2 * circling * along + carried**2, 0))
