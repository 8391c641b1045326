"""Estimate the quickest routes between places: by road over the land, and by boat."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.cache.memory import memoize
from reliefnet.geography import land
from reliefnet.geography.paths import km_within, line_km, locate
from reliefnet.paths import DATA

_TRUCK_KMH, SEA_KMH = 50.0, 25.0
# Waiting for a boat, loading it and unloading it.
SEA_DELAY_HOURS = 6.0
# This share of the usual detour is spent on going round things, and is not to be counted twice.
_WAY_ROUND = 0.8
# A place this many degrees off a coast is on it, since coasts are drawn coarsely.
_ASHORE = 0.07
# On an island without a coastal town, a place this many degrees from the water is its own port.
_INLAND = 0.5
# If more than this share or number of the places lie in open water, our map does not know the case.
_AFLOAT_SHARE, _MOST_AFLOAT = 0.25, 100
# More pairs than this would take many seconds.
_MOST_PAIRS = 250_000
# Places in several countries that span more degrees than this are served by air, not by road.
_WIDEST = 60.0
# Ports are the best-known coastal towns of about so many stretches of coast, and the ends of each
# crossing up to this long.
_STRETCHES, _FERRY_KM = 40, 70.0


@dataclass(frozen=True, eq=False)
class Routes:
    """Starts × ends. `km` and `hours` are infinite where neither a road nor a boat goes."""

    km: Floats
    hours: Floats
    by_sea: Mask


def truck_kmh(country: str) -> float:
    """A truck's usual speed in the country of this code."""
    speeds = pd.read_csv(DATA / "countries" / "speeds.csv", index_col="code")["kmh"]
    return float(speeds.get(country, _TRUCK_KMH))


@memoize(8, key=lambda starts, ends, *more: (starts.tobytes(), ends.tobytes(), *more))
def estimate_routes(
    starts: Floats, ends: Floats, detour: float, speed_kmh: float, country: str | None
) -> Routes | None:
    """The quickest routes between rows of lon and lat, or None if the map does not fit them.

    A road is `detour` times the straight line, and longer where the shortest way over land is much
    longer. The land is the `country`'s (a code), or else that of the countries among the places.
    """
    if not 0 < len(starts) * len(ends) <= _MOST_PAIRS:
        return None
    points = np.vstack([starts, ends])
    middle = land.middle_of(points[:, 0])
    points[:, 0] = land.unwrapped(points[:, 0], middle)
    if not (codes := [country] if country else _countries_of(points, middle)):
        return None
    polygons = land.land_of(codes, middle)
    home = locate(polygons, points, _ASHORE)
    if not country and (home < 0).sum() > min(_AFLOAT_SHARE * len(home), _MOST_AFLOAT):
        return None
    ports, landmass = _ports(land.coastal_towns(codes, middle), polygons, points, home)
    # Roads run from the starts and the ports, to the ends and the ports.
    n, m, each = len(starts), len(ends), np.arange(len(ports))
    rows, columns = np.r_[:n, n + m + each], np.r_[n : n + m, n + m + each]
    points, home = np.vstack([points, ports]), np.r_[home, landmass]
    line = line_km(points[rows, None], points[columns])
    way = km_within(polygons, points, home, rows, columns)
    drive = detour * np.maximum(line, way - _WAY_ROUND * (1 - 1 / detour) * line)
    drive[line == 0] = 0
    km = drive[:n, :m]
    by_road = Routes(km, km / speed_kmh, np.zeros(km.shape, bool))
    least_by_sea = SEA_DELAY_HOURS + line[:n, :m] / max(SEA_KMH, speed_kmh / detour)
    if len(ports) < 2 or (by_road.hours <= least_by_sea).all():
        return by_road

    water = land.water_around(ports)
    sail = km_within(water, ports, locate(water, ports, _INLAND), each, each)
    driven, sailed = _legs(drive / speed_kmh, drive), _legs(SEA_DELAY_HOURS + sail / SEA_KMH, sail)
    between = np.minimum(driven[n:, m:], sailed)
    for port in each:
        between = np.minimum(between, between[:, port, None] + between[port])
    best = _chained(_chained(driven[:n, m:], between), driven[n:, :m])
    # Two roads that meet at a port may beat the one by a little. That is no crossing.
    by_sea = best.real < by_road.hours - SEA_DELAY_HOURS / 100
    by_sea &= ~np.isclose(best.real * speed_kmh, best.imag)
    return Routes(
        np.where(by_sea, best.imag, km), np.where(by_sea, best.real, by_road.hours), by_sea
    )


def _countries_of(points: Floats, middle: float) -> list[str]:
    """The one country that has all the places ashore, or else all that lie among them."""
    if np.ptp(points, axis=0).max() > 2 * _WIDEST:
        return []
    places = shapely.multipoints(points)
    codes = land.countries_under(places, middle, _ASHORE)
    ashore = np.array([locate(land.land_of([c], middle), points, _ASHORE) >= 0 for c in codes])
    for code, own in zip(codes, ashore, strict=True):
        if (own == ashore.any(axis=0)).all():
            return [code]
    if not codes or np.ptp(points, axis=0).max() > _WIDEST:
        return []
    return land.countries_under(places.convex_hull, middle, _ASHORE)


def _ports(towns: Floats, polygons: Any, points: Floats, home: Ints) -> tuple[Floats, Ints]:
    """Where boats call, and the landmass of each."""
    low, high = points.min(axis=0) - 3, points.max(axis=0) + 3
    towns = towns[((low < towns) & (towns < high)).all(axis=1)]
    landmass = locate(polygons, towns, _ASHORE)
    used = np.isin(landmass, home[home >= 0])
    towns, landmass = towns[used], landmass[used]
    table, size = pd.DataFrame({"on": landmass}), 0.1
    while True:
        stretches = table.assign(x=towns[:, 0] // size, y=towns[:, 1] // size).drop_duplicates()
        if len(stretches) <= _STRETCHES + len(set(landmass)) or size > 20:
            break
        size *= 1.3
    chosen = np.union1d(stretches.index, _crossings(towns, landmass))
    first = np.isin(np.arange(len(home)), np.unique(home, return_index=True)[1])
    portless = (home < 0) | (first & ~np.isin(home, landmass))
    return np.vstack([towns[chosen], points[portless]]), np.r_[landmass[chosen], home[portless]]


def _crossings(towns: Floats, landmass: Ints) -> Ints:
    """The towns at the ends of the shortest crossing between each two landmasses."""
    pairs = KDTree(towns).query_pairs(_FERRY_KM / 111, output_type="ndarray")
    pairs = pairs[landmass[pairs[:, 0]] != landmass[pairs[:, 1]]]
    pairs = pairs[np.argsort(line_km(towns[pairs[:, 0]], towns[pairs[:, 1]]), kind="stable")]
    return pairs[np.unique(np.sort(landmass[pairs]), axis=0, return_index=True)[1]].ravel()


def _legs(hours: Floats, km: Floats) -> Any:
    """Hours and km as one complex number, which NumPy orders by the hours and adds by parts."""
    legs = hours.astype(complex)
    legs.imag = km
    return legs


def _chained(one: Any, other: Any) -> Any:
    """The quickest leg of `one` followed by a leg of `other`: their min-plus product."""
    return np.array([(row[:, None] + other).min(axis=0) for row in one])
