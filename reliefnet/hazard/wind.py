"""Compute a cyclone's peak surface wind at given places, by the model of Holland (2008).

Pressures are in hPa and speeds in m/s. The constants for what tracks lack are those published with
CLIMADA (Aznar-Siguan and Bresch 2019).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.geography import sphere

KNOT = 0.514444
GALE = 17.5
# Farther from the centre, the wind is taken as 0.
REACH_KM = 300.0

# For the north and the south, against degrees east: the ambient pressure, and the longitude that
# the regression for a missing pressure takes. Neither may jump at 180°, where people live.
_AMBIENT = (
    ((30, 35, 185, 195), (1010, 1005, 1005, 1010)),
    ((0, 10, 134, 136, 280, 300), (1010, 1005, 1005, 1004, 1004, 1010)),
)
_LONGITUDE = ((0, 185, 195, 360), (0, 185, -165, 0)), ((0, 280, 300, 360), (0, 280, -60, 0))
# The radius of maximum wind against central pressure.
_EYE_PRESSURE, _EYE_KM = (872, 940, 980, 1021), 1.852 * np.array([14.91, 15.73, 25.74, 56.86])
_AIR_DENSITY = 1.15
_MAX_FORWARD_SPEED = 30 * KNOT
# At the very centre, the direction of the wind is undefined.
_MIN_KM = 0.01
# A storm is striking while some place has this share of its highest wind.
_NEARLY = 0.8
# Pairs of an hour and a place that are held in memory at once.
_BLOCK = 1_000_000


@dataclass(frozen=True)
class HourlyTracks:
    """Tracks at hourly steps. `storm` indexes `events`; the rates are per hour."""

    events: np.ndarray
    storm: Ints
    time: np.ndarray
    knots: Floats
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
    ambient, longitude = (
        np.where(lat > 0, np.interp(lon % 360, *north), np.interp(lon % 360, *south))
        for north, south in (_AMBIENT, _LONGITUDE)
    )
    estimate = 1026.34 - 0.05504 * lat - 0.03536 * longitude - 0.7357 * knots
    pressure = np.where(tracks["pressure"].isna(), estimate, tracks["pressure"])

    # The storms are concatenated on one time axis, so that one interpolation serves them all.
    first = tracks["time"].groupby(storm).first().to_numpy()
    age = (tracks["time"] - first[storm]) / pd.Timedelta(hours=1)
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
    time = first[own] + (ticks - begins[own]).astype("timedelta64[h]")
    state = at(knots), at(lat), at(lon), at(ambient), drop
    return HourlyTracks(np.asarray(events, object), own, time, *state, *rates)


def peak_winds(
    hours: HourlyTracks, places: Floats, variation: Floats | None = None, above: float = 0.0
) -> Floats:
    """Events × places: the highest 1-minute wind. Places are unit vectors.

    `variation` has a row for each event: degrees north and east, and a factor on its pressure drop.
    Peaks up to `above` may come out lower, which saves the work for weak storms.
    """
    peaks = np.zeros((len(hours.events), len(places)))
    for row, place, wind in _blocks(hours, hours.drop > 0, places, variation, above):
        np.maximum.at(peaks.reshape(-1), hours.storm[row] * len(places) + place, wind)
    return peaks


def hours_to_gales(hours: HourlyTracks, places: Floats, start: np.datetime64) -> Floats:
    """Events × places: the last hour after `start` that is still free of gales, or infinity."""
    first = np.full((len(hours.events), len(places)), np.inf)
    before = (hours.time - start) / np.timedelta64(1, "h") - 1
    for row, place, wind in _blocks(hours, hours.drop > 0, places, None, GALE):
        row, place = row[wind >= GALE], place[wind >= GALE]
        np.minimum.at(first, (hours.storm[row], place), before[row])
    return first


def strikes(
    hours: HourlyTracks, places: Floats, storms: Ints, variation: Floats | None = None
) -> pd.DataFrame:
    """Where and when each of these storms struck, by event: its `place`, `time` and `knots`.

    The place and time are those of the highest wind. A storm weakens fast once ashore, so `knots`
    is the most that it had while some place had nearly that wind, which was first so
    when it `began`.
    """
    live = np.isin(hours.storm, storms)
    felt, where = np.zeros(len(live)), np.zeros(len(live), int)
    for row, place, wind in _blocks(hours, live & (hours.drop > 0), places, variation):
        np.maximum.at(felt, row, wind)
        where[row[wind == felt[row]]] = place[wind == felt[row]]
    columns = {"place": where, "time": hours.time, "felt": felt}
    table = pd.DataFrame(columns).assign(event=hours.events[hours.storm], knots=hours.knots)[live]
    by_event = table.groupby("event")["felt"]
    striking = table[table["felt"] >= _NEARLY * by_event.transform("max")]
    worst = table.loc[by_event.idxmax()].set_index("event")
    spell = striking.groupby("event")
    return worst.assign(knots=spell["knots"].max(), began=spell["time"].min())


def _blocks(
    hours: HourlyTracks, live: Mask, places: Floats, variation: Floats | None, above: float = 0.0
) -> Iterator[tuple[Ints, Ints, Floats]]:
    if variation is None:
        variation = np.tile([0.0, 0.0, 1.0], (len(hours.events), 1))
    chosen, size = np.flatnonzero(live), max(_BLOCK // max(len(places), 1), 1)
    for first in range(0, len(chosen), size):
        rows = chosen[first : first + size]
        hour, place, wind = _winds(hours, rows, places, variation[hours.storm[rows]], above)
        yield rows[hour], place, wind


def _winds(
    hours: HourlyTracks, rows: Ints, places: Floats, variation: Floats, above: float
) -> tuple[Ints, Ints, Floats]:
    """Each pair of one of these hours and a place in its reach, and the wind there."""
    shift_north, shift_east, strength = variation.T
    lat, lon = hours.lat[rows] + shift_north, hours.lon[rows] + shift_east
    drop, deepening = hours.drop[rows] * strength, hours.deepening[rows] * strength
    metres_a_second = np.radians(sphere.RADIUS_KM) / 3.6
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

    centre = sphere.vectors(lat, lon)
    # No wind of an hour exceeds the profile's peak, or twice the storm's own speed.
    scale, reach = 100 / _AIR_DENSITY * peakedness * drop, np.full(len(rows), REACH_KM)
    if above:  # both fade with distance, and are below `above` beyond so many eye radii
        radii = np.maximum((scale / above**2) ** (1 / peakedness), 2 * forward / above)
        reach = np.minimum(reach, eye * radii)
    live = np.flatnonzero(np.maximum(np.sqrt(scale / np.e), 2 * forward) > above)
    cosine = centre[live] @ places.T
    pair = np.flatnonzero(cosine > np.cos(reach[live, None] / sphere.RADIUS_KM))
    hour, place = live[pair // len(places)], pair % len(places)
    angle = np.maximum(np.arccos(np.minimum(cosine.take(pair), 1)), _MIN_KM / sphere.RADIUS_KM)
    inside = eye[hour] / (sphere.RADIUS_KM * angle)
    x = inside ** peakedness[hour]
    speed = np.sqrt(scale[hour] * x * np.exp(-x))

    # The wind circles anticlockwise in the north, so the storm's own motion adds on its right.
    to_east = np.column_stack([-np.sin(np.radians(lon)), np.cos(np.radians(lon)), 0 * lon])
    to_north = np.cross(centre, to_east)
    right = np.sign(lat)[:, None] * (north[:, None] * to_east - east[:, None] * to_north)
    fading = np.minimum(inside, 1)
    along = fading * (right[live] @ places.T).take(pair) / np.sin(angle)
    carried = fading * forward[hour]
    circling = speed - carried
    return hour, place, np.sqrt(np.maximum(circling**2 + 2 * circling * along + carried**2, 0))
