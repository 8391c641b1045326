"""Cluster a country's towns into demand areas, and choose candidate warehouse sites."""

import heapq

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints
from reliefnet.case.schema.text import fold
from reliefnet.geography import sphere
from reliefnet.hazard.tracks import shipped_tracks

# With more than these, a plan for thousands of storms no longer comes in seconds.
MOST_AREAS, MAIN_SITES = 120, 20
# Past this many areas there are two towns to each, or villages would lend them their names.
_FEW_AREAS = 40
# Up to this many more sites go to areas that are farther than this from all the others (one islet
# of a province at most), and to islands without a site that have this share of the people.
_MAX_REMOTE_SITES, _OUT_OF_REACH_KM, _ISLAND_SHARE = 5, 600.0, 0.015
# A remote islet gets a site if it has such a town, or this exposure.
_ISLET_TOWN, _ISLET_EXPOSURE = 20_000, 0.75
# A town this near to a site is its suburb. With this many listed hubs, no other town is needed.
_SUBURB_KM, _ENOUGH_HUBS = 20.0, 4
# Without hubs, so many of the best-known towns may be sites, but none this near to a better-known
# one: between neighbours, a plan would pick the one that a few past storms happened to spare.
_BEST_KNOWN, _NEIGHBOUR_KM = 8, 60.0
# An islet has fewer people than this, and less than this share of the case's.
_ISLET_PEOPLE, _ISLET_SHARE = 500_000, 0.04
# An area whose people live this near to its middle is well within an eyewall, and is not split.
_MIN_SPREAD_KM = 8.0
# Merging across a border between provinces, or across the sea, counts as this many times worse.
_PROVINCE_PENALTY, _LANDMASS_PENALTY = 4.0, 8.0
# Exposure counts the fixes of this strength within this distance.
_STRONG_KNOTS, _EXPOSED_KM = 50, 200.0
# The exposure of a place that storms never reach, where the most exposed one has 1, and that
# from which a remote place gets a site.
_MIN_EXPOSURE, _EXPOSED = 0.02, 0.15
# Beyond this distance from the other sites, remoteness adds nothing to a town's score as a site.
_REMOTE_KM = 270.0
# In that distance, a crossing counts as this much more and its length as half as much again.
_CROSSING_KM = 220.0


def areas_of(towns: pd.DataFrame, for_storms: bool = True) -> pd.DataFrame:
    """Cluster towns into areas.

    The columns are name, region, lat, lon, population, landmass, islet and exposure, and the main
    town's people (town), standing, town_lat and town_lon.

    Each landmass of each province is bisected where most exposed people are spread most widely.
    Then Ward's (1963) method merges the parts down to `MOST_AREAS`. An area takes its name from
    its best-known town, and its position from the town nearest to the middle of its people.
    """
    at = sphere.vectors(towns["lat"], towns["lon"]) * sphere.RADIUS_KM
    towns = towns.reset_index(drop=True).assign(exposure=_exposure(at) if for_storms else 1.0)
    # The square root keeps sparse coasts from being lumped together beside large cities.
    weight = np.sqrt(towns["population"].to_numpy()) * towns["exposure"].to_numpy()
    groups = list(towns.groupby(["province", "landmass"]).indices.values())
    people, landmass = towns["population"].to_numpy(), towns["landmass"].to_numpy()
    standing, rows = towns["standing"].to_numpy(), []
    for group in _ward_merge(_bisect(groups, at, weight), at, weight, towns):
        main = group[standing[group].argmax()]
        middle = people[group] @ at[group] / people[group].sum()
        ashore = group[landmass[group] == landmass[main]]
        centre = ashore[np.linalg.norm(at[ashore] - middle, axis=1).argmin()]
        rows.append((main, centre, people[group].sum()))
    mains, centres, population = np.array(rows).T
    few = np.bincount(landmass, people) < min(_ISLET_PEOPLE, _ISLET_SHARE * people.sum())
    names = {"province": "region", "lat": "town_lat", "lon": "town_lon"}
    areas = towns.iloc[mains].rename(columns=names)
    areas = areas.assign(population=population, islet=few[landmass[mains]])
    areas[["lat", "lon"]] = towns[["lat", "lon"]].to_numpy()[centres]
    areas = areas.sort_values(["region", "name"], ignore_index=True)
    return areas.assign(name=_unique_names(areas))


def sites_of(areas: pd.DataFrame, for_storms: bool = True) -> pd.DataFrame:
    """Pick sites greedily among the areas' main towns, by standing, exposure and remoteness.

    An islet or a lesser town is picked only if it is a listed hub, or no other site is in reach.
    """
    at, landmass = areas[["town_lat", "town_lon"]].to_numpy(), areas["landmass"].to_numpy()
    line = sphere.great_circle(at[:, None], at)
    km = np.where(landmass[:, None] == landmass, line, _CROSSING_KM + 1.5 * line)
    np.fill_diagonal(km, 0)
    standing, exposure = areas["standing"], areas["exposure"].to_numpy()
    islet = areas["islet"].to_numpy()
    score, apart = np.sqrt(standing.to_numpy() * exposure), min(_SUBURB_KM, line.max() / 5)
    # Only the listed hubs of cyclone coasts have more standing than people.
    centres = standing > areas["town"]
    hub = centres.to_numpy(copy=True)
    islet = islet & ~hub
    if not for_storms or centres.sum() < _ENOUGH_HUBS:
        centres |= (standing * exposure**0.5).mask(islet).rank(ascending=False) <= _BEST_KNOWN
    if not for_storms:
        centres |= standing == standing.groupby(areas["region"]).transform("max")
    chosen, eligible = [int(standing.argmax())], centres.to_numpy() & ~islet
    for town in np.argsort(-standing.to_numpy(), kind="stable") if for_storms else ():
        if eligible[town]:
            eligible &= hub | (km[town] > _NEIGHBOUR_KM)
            eligible[town] = True
    while len(chosen) < MAIN_SITES and (left := eligible & (km[chosen].min(axis=0) > apart)).any():
        chosen.append(int((score * np.minimum(km[chosen].min(axis=0), _REMOTE_KM) * left).argmax()))
    peopled = areas["population"].to_numpy() > _ISLAND_SHARE * areas["population"].sum()
    minor = (areas["town"] < _ISLET_TOWN) & (exposure < _ISLET_EXPOSURE)
    for _ in range(_MAX_REMOTE_SITES):
        remote = (km[chosen].min(axis=0) > _OUT_OF_REACH_KM) & (exposure > _EXPOSED)
        has_site = areas["region"].isin(areas["region"].iloc[chosen])
        remote &= ~(islet & (has_site | minor).to_numpy())
        if (remote := remote | (peopled & ~np.isin(landmass, landmass[chosen]))).any():
            chosen.append(int((score * remote).argmax()))
    sites = areas.iloc[sorted(chosen)]
    return sites.assign(lat=sites["town_lat"], lon=sites["town_lon"])


def _exposure(at: Floats) -> Floats:
    from scipy.spatial import KDTree

    fixes = shipped_tracks().query(f"wind >= {_STRONG_KNOTS}")
    tree = KDTree(sphere.vectors(fixes["lat"], fixes["lon"]) * sphere.RADIUS_KM)
    count = tree.query_ball_point(at, _EXPOSED_KM, return_length=True)
    return np.maximum(count / max(count.max(), 1), _MIN_EXPOSURE)


def _bisect(groups: list[Ints], at: Floats, weight: Floats) -> list[Ints]:
    """Bisect along the principal axis, until all are compact or twice `MOST_AREAS` are added."""

    def entry(group: Ints) -> tuple[float, int, Ints, Floats]:
        offsets = at[group] - weight[group] @ at[group] / weight[group].sum()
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
    middle = np.array([weight[group] @ at[group] for group in groups]) / mass[:, None]
    first = towns.iloc[[group[0] for group in groups]]
    province, landmass = pd.factorize(first["province"])[0], first["landmass"].to_numpy().copy()
    left = np.ones(len(groups), bool)

    def costs(i: int) -> Floats:
        ward = mass[i] * mass / (mass[i] + mass) * ((middle - middle[i]) ** 2).sum(axis=1)
        ward *= np.where(province == province[i], 1, _PROVINCE_PENALTY)
        ward *= np.where(landmass == landmass[i], 1, _LANDMASS_PENALTY)
        return np.where(left & (np.arange(len(left)) != i), ward, np.inf)

    cost = np.array([costs(i) for i in range(len(groups))])
    for _ in range(len(groups) - np.clip(len(towns) // 2, _FEW_AREAS, MOST_AREAS)):
        pair = divmod(int(cost.argmin()), len(groups))
        gone, kept = sorted(pair, key=lambda i: mass[i])
        mass[kept] += mass[gone]
        middle[kept] += (middle[gone] - middle[kept]) * mass[gone] / mass[kept]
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
