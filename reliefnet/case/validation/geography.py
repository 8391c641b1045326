"""Detect geographic anomalies: outlying places, and distances that coordinates contradict."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema.columns import NAMED_IN, REQUIRED
from reliefnet.case.schema.limits import PAIRS
from reliefnet.case.schema.qualifiers import KM_PER
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.cells import numbers
from reliefnet.case.validation.findings import Anomaly, Tables
from reliefnet.geography.sphere import great_circle
from reliefnet.i18n.wording import two_digits
from reliefnet.messages import Count, Doubt

# No land is this near to 0, 0, so places that are must be invented.
_OPEN_SEA_KM = 400.0
# A place is astray if it is this far from the rest, and this many times their own spread.
_OUTLIER_KM, _OUTLIER_SPREADS = 500.0, 5.0
_REMOTE_KM = 3000.0
# A point stands for a whole town or district, so a route may be this much shorter than the line.
_SLACK_KM = 25.0
# A site may lie in a province whose point is this far away.
_PROVINCE_KM = 300.0
# Road length ÷ straight line on most routes of a table.
_DETOURS = (0.9, 3.0)
# Ferries and mountains make single routes longer, but not three quarters of them by this much.
_TOO_WINDING = 15.0
# A median route longer than a quarter of the equator is not in km.
_LONGEST_KM = 40_075 / 4
# Hours on the road ÷ km in a straight line, at 10 km/h or more.
_LIKE_HOURS = 0.15
# Km/h on a usual road, above any truck's, and below that of most routes of any table.
_ROAD_KMH, _FASTEST_KMH, _SLOWEST_KMH = 50.0, 150.0, 2.0
_MOST_QUOTED = 5


def points(table: pd.DataFrame) -> Floats:
    """Rows of lat and lon, with NaN for both where either is missing or off the globe."""
    pairs = np.column_stack([numbers(table, "lat"), numbers(table, "lon")])
    return np.where((np.abs(pairs) <= [90, 180]).all(axis=1, keepdims=True), pairs, np.nan)


def strays(tables: Tables) -> Iterator[Anomaly]:
    """Places at 0, 0, and places far from all the others."""
    at = {name: points(tables[name]) for name in REQUIRED if "name" in tables.get(name, ())}
    all_points = np.concatenate([np.empty((0, 2)), *at.values()])
    real = all_points[np.isfinite(all_points[:, 0]) & all_points.any(axis=1)]
    synthetic = len(real) and great_circle(real, np.zeros(2)).min() < _OPEN_SEA_KM

    def named(table: str, rows: Mask) -> list[str]:
        return [tidy(name) for name in tables[table]["name"][rows]]

    for name, positions in at.items():
        if (unknown := (positions == 0).all(axis=1)).any() and not synthetic:
            what = Doubt.NULL_ISLAND(names=named(name, unknown))
            yield Anomaly("unplaced", name, unknown, what, certain=True)
            positions[unknown] = np.nan
    for name, positions in at.items():
        others = np.concatenate([np.empty((0, 2)), *(at[n] for n in at if n != name)])
        # A table is held against the other one, so that a whole table without its signs shows.
        for reference in (others, real):
            placed = reference[np.isfinite(reference[:, 0])]
            is_far, corrected = _outliers(positions, placed, reference is real)
            rows = np.isfinite(corrected[:, 0])
            if rows.any() and (name == "facilities" or not rows.all()):
                what = Doubt.MIRRORED(names=named(name, rows))
                yield Anomaly("stray_places", name, rows, what, corrected=corrected[rows])
                break
        else:
            # A far-off hub is usual, but a far-off area is not.
            if name == "areas" and is_far.any():
                yield Anomaly("remote", name, is_far, Doubt.REMOTE(names=named(name, is_far)))


def _outliers(positions: Floats, reference: Floats, includes_own: bool) -> tuple[Mask, Floats]:
    """A mask of remote points, and their corrected positions if a sign or swap explains them."""
    corrected = np.full_like(positions, np.nan)
    if len(reference) < (3 if includes_own else 2):
        return np.zeros(len(positions), dtype=bool), corrected
    # The median of directions, since that of longitudes is wrong across 180°.
    lon = np.radians(reference[:, 1])
    middle = np.degrees(np.arctan2(np.median(np.sin(lon)), np.median(np.cos(lon))))
    centre = np.array([np.median(reference[:, 0]), middle])
    spread = np.quantile(great_circle(reference, centre), 0.75, method="lower")
    away = great_circle(positions, centre)
    is_far = away > max(_OUTLIER_KM, _OUTLIER_SPREADS * spread)
    for option in (positions * [-1, 1], positions * [1, -1], -positions, positions[:, ::-1]):
        near = great_circle(option, centre) < np.minimum(away / 4, max(3 * spread, _OUTLIER_KM / 2))
        fits = is_far & near & (np.abs(option[:, 0]) <= 90) & np.isnan(corrected[:, 0])
        corrected[fits] = option[fits]
    return is_far & (away > _REMOTE_KM), corrected


def routes(tables: Tables) -> Iterator[Anomaly]:
    """Distances that the coordinates, or the other distances, contradict."""
    table = tables.get("distances", pd.DataFrame())
    if not set(NAMED_IN) <= set(table) or not len(table):
        return
    km, anomaly = numbers(table, "km"), partial(Anomaly, table="distances")
    line, quoted = _lines(tables), partial(_quoted, table)
    # A time of 0 is as doubtful as a distance of 0.
    length = np.where(np.isnan(km), numbers(table, "hours") * _ROAD_KMH, km)

    def nearest() -> Floats:
        """For each route, the straight line from its site to the site's nearest area."""
        return pd.Series(line).groupby(table["facility"].to_numpy()).transform("min").to_numpy()

    if (zero := length == 0).any():
        sites, areas = (each(fold, table[key][zero]) for key in NAMED_IN)
        zero[zero] = (sites != areas).to_numpy()
    if zero.any():
        wrong = zero & (line > _SLACK_KM) & ((line > nearest() + _SLACK_KM) | (line > _PROVINCE_KM))
        # A table of nothing but zeros only says which routes there are.
        if wrong.any() and (length > 0).any():
            wrong |= zero & (line > nearest())
            what = Doubt.ZERO_KM(**quoted(wrong))
            yield anomaly("short_routes", rows=wrong, what=what, certain=True)
        elif (wrong := zero & np.isnan(line) & _zeros_disagree(table, length)).any():
            yield anomaly("short_routes", rows=wrong, what=Doubt.ZERO_KM(**quoted(wrong)))

    measured = (km > 0) & (line > 0.5)
    ratios, everything = km[measured] / line[measured], np.ones(len(table), dtype=bool)
    if not len(ratios):
        if (km > 0).any() and np.median(km[km > 0]) > _LONGEST_KM:
            yield anomaly("unit", rows=everything, what=Doubt.TOO_LONG(), units=["seconds"])
        return
    low, high = np.quantile(ratios, [0.25, 0.75])
    short = high < _DETOURS[0] and np.median((line - km)[measured]) > _SLACK_KM / 5
    if short or low > _TOO_WINDING:
        least, most = _DETOURS[0], 2 * _DETOURS[1] if low > 1 else 2.0
        fits = [unit for unit, size in KM_PER.items() if least <= low * size <= high * size <= most]
        if high < _LIKE_HOURS or low > 1:
            fits.append("hours" if high < 1 else "seconds")
        what = Doubt.OUT_OF_SCALE(ratio=two_digits(np.median(ratios)))
        metres = _DETOURS[0] <= np.median(ratios) / 1000 <= _DETOURS[1]
        yield anomaly("unit", rows=everything, what=what, certain=bool(metres), units=fits)
    elif (wrong := measured & (3 * km < line) & (line - km > 4 * _SLACK_KM)).any():
        wrong &= (line > nearest()) | (line > _PROVINCE_KM)
        if wrong.any():
            yield anomaly("short_routes", rows=wrong, what=Doubt.TOO_SHORT(**quoted(wrong)))


def paces(tables: Tables) -> Iterator[Anomaly]:
    """Travel times that the km, or else the straight lines, contradict."""
    if "hours" not in (table := tables.get("distances", pd.DataFrame())):
        return
    km, hours = numbers(table, "km"), numbers(table, "hours")
    km = np.where(np.isnan(km), _lines(tables) - _SLACK_KM, km)
    by_road = ~table.reindex(columns=["mode"])["mode"].isin(["sea", "air"]).to_numpy()
    timed = (km > _SLACK_KM) & np.isfinite(hours)
    if timed.any() and np.median(hours[timed] / km[timed]) > 1 / _SLOWEST_KMH:
        yield Anomaly("pace", "distances", timed, Doubt.TOO_SLOW(speed=_SLOWEST_KMH))
    # Times may have been rounded to whole hours.
    elif (fast := by_road & (km > _FASTEST_KMH * (hours + 0.5))).any():
        what = Doubt.TOO_FAST(speed=_FASTEST_KMH, **_quoted(table, fast))
        yield Anomaly("pace", "distances", fast, what)


def _lines(tables: Tables) -> Floats:
    table = tables["distances"]
    return great_circle(
        *(_positions_of(tables.get(home), table[k]) for k, home in NAMED_IN.items())
    )


def _quoted(table: pd.DataFrame, rows: Mask) -> dict[str, object]:
    some = table[rows].head(_MOST_QUOTED)
    pairs = [Doubt.PAIR(site=s, area=a) for s, a in some[["facility", "area"]].to_numpy()]
    return {"routes": Count.ROUTES(n=rows.sum()), "pairs": pairs}


def _positions_of(places: pd.DataFrame | None, names: pd.Series) -> Floats:
    if places is None or "name" not in places:
        return np.full((len(names), 2), np.nan)
    once = places[~places["name"].duplicated()]
    at = np.vstack([points(once), [np.nan, np.nan]])
    return at[pd.Index(once["name"]).get_indexer(names)]


def _zeros_disagree(table: pd.DataFrame, km: Floats) -> bool:
    """Whether sites at 0 km from one area are far apart by other routes, or areas likewise."""
    codes = [pd.factorize(table[key], use_na_sentinel=False)[0] for key in ("facility", "area")]
    shape = [int(code.max()) + 1 for code in codes]
    if shape[0] * shape[1] > PAIRS:  # the names are not validated yet, and will be refused
        return False
    matrix = np.full(shape, np.nan)
    matrix[codes[0], codes[1]] = km
    for grid in (matrix, matrix.T):
        for together in (grid == 0).T[(grid == 0).sum(axis=0) > 1][:_MOST_QUOTED]:
            extent = np.fmax.reduce(grid[together]) - np.fmin.reduce(grid[together])
            if (extent > 2 * _SLACK_KM).any():
                return True
    return False
