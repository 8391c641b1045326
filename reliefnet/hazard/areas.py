"""Cluster a country's towns into areas, choose candidate sites, and estimate their routes."""

import heapq

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.case.schema.text import fold
from reliefnet.hazard import globe
from reliefnet.hazard.tracks import shipped_tracks

# With more than these, a plan for thousands of storms no longer comes in seconds.
MOST_AREAS, MAIN_SITES = 120, 20
# Up to this many more sites go to areas that are farther than this from all the others.
_MAX_REMOTE_SITES, _OUT_OF_REACH_KM = 5, 500.0
# An area whose people live this near to its middle is well within an eyewall, and is not split.
_MIN_SPREAD_KM = 8.0
# Merging across a border between provinces, or across the sea, counts as this many times worse.
_PROVINCE_PENALTY, _LANDMASS_PENALTY = 4.0, 8.0
# Exposure counts the fixes of this strength within this distance.
_STRONG_KNOTS, _EXPOSED_KM = 50, 200.0
# The exposure of a place that storms never reach, where the most exposed one has 1.
_MIN_EXPOSURE = 0.02
# Beyond this distance from the other sites, remoteness adds nothing to a town's score as a site.
_REMOTE_KM = 400.0
ROAD_KMH, SEA_KMH = 50.0, 25.0
# Waiting for a boat, loading it and unloading it.
SEA_DELAY_HOURS = 6.0


def areas_of(towns: pd.DataFrame) -> pd.DataFrame:
    """Cluster towns into areas.

    The columns are name, region, lat, lon, population, landmass and exposure, and the main town's
    population and position in town, town_lat and town_lon.

    Each landmass of each province is bisected where most exposed people are spread most widely.
    Then Ward's (1963) method merges the parts down to `MOST_AREAS`. An area takes its name from
    its largest town, and its position from the town nearest to the middle of its people.
    """
    at = globe.vectors(towns["lat"], towns["lon"]) * globe.RADIUS_KM
    towns = towns.reset_index(drop=True).assign(exposure=_exposure(at))
    # The square root keeps sparse coasts from being lumped together beside large cities.
    weight = np.sqrt(towns["population"].to_numpy()) * towns["exposure"].to_numpy()
    groups = list(towns.groupby(["province", "landmass"]).indices.values())
    rows = []
    for group in _ward_merge(_bisect(groups, at, weight), at, weight, towns):
        own = towns.iloc[group]
        main = own.loc[own["town"].idxmax()]
        middle = np.average(at[group], axis=0, weights=own["population"])
        same_landmass = group[own["landmass"].to_numpy() == main["landmass"]]
        centre = towns.iloc[
            same_landmass[np.linalg.norm(at[same_landmass] - middle, axis=1).argmin()]
        ]
        rows.append(
            {
                "name": main["name"],
                "region": main["province"],
                "lat": centre["lat"],
                "lon": centre["lon"],
                "population": own["population"].sum(),
                **main[["landmass", "town", "exposure"]],
                "town_lat": main["lat"],
                "town_lon": main["lon"],
            }
        )
    areas = pd.DataFrame(rows).sort_values(["region", "name"], ignore_index=True)
    return areas.assign(name=_unique_names(areas))


def sites_of(areas: pd.DataFrame, km: Floats) -> pd.DataFrame:
    """Pick sites greedily: the largest town, then the best by size, exposure and remoteness."""
    score = areas["town"].to_numpy(float) ** 0.5 * areas["exposure"].to_numpy() ** 0.5
    chosen = [int(areas["town"].argmax())]
    while len(chosen) < min(MAIN_SITES, len(areas)):
        remoteness = np.minimum(km[chosen].min(axis=0), _REMOTE_KM) + 1
        remoteness[chosen] = 0
        chosen.append(int((score * remoteness).argmax()))
    for _ in range(_MAX_REMOTE_SITES):
        if (remote := km[chosen].min(axis=0) > _OUT_OF_REACH_KM).any():
            chosen.append(int((score * remote).argmax()))
    sites = areas.iloc[sorted(chosen)]
    return sites.assign(lat=sites["town_lat"], lon=sites["town_lon"])


def routes(places: pd.DataFrame, detour: float) -> tuple[Floats, Mask]:
    """The quickest route between each two places, and whether it crosses the sea.

    Its length is the km that a truck would cover in the same time. Places on one `landmass`
    are joined by a road `detour` times the straight line. A boat sails straight between any two
    others, so a route may drive to where the crossing is short.
    """
    from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

    at = globe.vectors(places["lat"], places["lon"])
    line, landmass = globe.km_between(at, at), places["landmass"].to_numpy()
    by_sea = landmass[:, None] != landmass
    direct = np.where(by_sea, (SEA_DELAY_HOURS + line / SEA_KMH) * ROAD_KMH, line * detour)
    return floyd_warshall(csgraph_from_dense(direct, null_value=np.inf)), by_sea


def _exposure(at: Floats) -> Floats:
    from scipy.spatial import KDTree

    fixes = shipped_tracks().query(f"wind >= {_STRONG_KNOTS}")
    tree = KDTree(globe.vectors(fixes["lat"], fixes["lon"]) * globe.RADIUS_KM)
    count = tree.query_ball_point(at, _EXPOSED_KM, return_length=True)
    return np.maximum(count / max(count.max(), 1), _MIN_EXPOSURE)


def _bisect(groups: list[Ints], at: Floats, weight: Floats) -> list[Ints]:
    """Bisect along the principal axis, until all are compact or twice `MOST_AREAS` are added."""

    def entry(group: Ints) -> tuple[float, int, Ints, Floats]:
        offsets = at[group] - np.average(at[group], axis=0, weights=weight[group])
        spread = weight[group] @ (offsets**2).sum(axis=1)
        coarse = spread > weight[group].sum() * _MIN_SPREAD_KM**2
        return -spread * coarse, group[0], group, offsets

    heap = sorted(map(entry, groups))
    while heap[0][0] < 0 and len(heap) < len(groups) + 2 * MOST_AREAS:
        *_, group, offsets = heapq.heappop(heap)
        axis = np.linalg.eigh((offsets.T * weight[group]) @ offsets)[1][:, -1]
        for side in (offsets @ axis > 0, offsets @ axis <= 0):
            heapq.heappush(heap, entry(group[side]))
    return [item[2] for item in sorted(heap, key=lambda item: item[1])]


def _ward_merge(groups: list[Ints], at: Floats, weight: Floats, towns: pd.DataFrame) -> list[Ints]:
    mass = np.array([weight[group].sum() for group in groups])
    middle = np.array([np.average(at[group], axis=0, weights=weight[group]) for group in groups])
    first = towns.iloc[[group[0] for group in groups]]
    province, landmass = pd.factorize(first["province"])[0], first["landmass"].to_numpy().copy()
    left = np.ones(len(groups), bool)

    def costs(i: int) -> Floats:
        ward = mass[i] * mass / (mass[i] + mass) * ((middle - middle[i]) ** 2).sum(axis=1)
        ward *= np.where(province == province[i], 1, _PROVINCE_PENALTY)
        ward *= np.where(landmass == landmass[i], 1, _LANDMASS_PENALTY)
        return np.where(left & (np.arange(len(left)) != i), ward, np.inf)

    cost = np.array([costs(i) for i in range(len(groups))])
    while left.sum() > MOST_AREAS:
        pair = divmod(int(cost.argmin()), len(groups))
        gone, kept = sorted(pair, key=lambda i: mass[i])
        middle[kept] = np.average(middle[[kept, gone]], axis=0, weights=mass[[kept, gone]])
        mass[kept] += mass[gone]
        groups[kept], left[gone] = np.concatenate([groups[kept], groups[gone]]), False
        cost[gone] = cost[:, gone] = np.inf
        cost[kept] = cost[:, kept] = costs(kept)
    return [group for group, kept in zip(groups, left, strict=True) if kept]


def _unique_names(areas: pd.DataFrame) -> pd.Series:
    """Towns of one name are told apart by their province, and then by a number."""
    names = areas["name"]
    names = names.mask(names.map(fold).duplicated(keep=False), names + " (" + areas["region"] + ")")
    earlier = names.groupby(names.map(fold)).cumcount()
    return names.mask(earlier > 0, names + " " + (earlier + 1).astype(str))
