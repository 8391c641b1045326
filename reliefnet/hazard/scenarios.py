"""Turn cyclone tracks into disaster scenarios: each area's demand, and each site's lost stock."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.case.case import Case
from reliefnet.case.network import Network
from reliefnet.case.schema import limits
from reliefnet.case.schema.records import MODELLED
from reliefnet.case.schema.storms import StormModel, variant_name
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.files.load import load_places
from reliefnet.geography import sphere
from reliefnet.hazard import impact, labels, wind
from reliefnet.hazard import tracks as tracking
from reliefnet.hazard.countries import country_of
from reliefnet.hazard.ibtracs import read_tracks
from reliefnet.hazard.options import StormOptions
from reliefnet.i18n.languages import english
from reliefnet.jobs.threads import first_done, thread_pool
from reliefnet.messages import Cyclones, Past, TooLarge, tr
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings

Tracks: TypeAlias = pd.DataFrame | str | Path | None
# A callback that receives the share of the work that is done.
Progress = Callable[[float], object]

# Before satellites, the record misses storms and misjudges their strength.
FIRST_YEAR = 1980
_LEAST_PEOPLE, _LEAST_SHARE = 1000.0, 1e-3
# An area's need below this share of the smallest disaster, and a loss below this, get no row.
_NEGLIGIBLE = 1e-3
_MAP_KM = 900.0
# A record that reaches this month is taken to hold the whole year.
_LAST_BUSY_MONTH = 11
# The first budget buys stock for about four disasters in five, at this many sites. The mean of
# these quantiles is steadier than one of them, as neighbouring disasters can be far apart in size.
_BUDGET_QUANTILES, _FIRST_SITES = np.linspace(0.7, 0.9, 21), 5


class NoDisasterError(ImpossibleError):
    """No real storm of the chosen years was a disaster for these areas."""


@dataclass(frozen=True, eq=False)
class Storms:
    """The case with its storms, and the real tracks' gales: event, area and wind_ms."""

    case: Case
    winds: pd.DataFrame


def add_storms(
    case: Case | str | Path, options: StormOptions | None = None, tracks: Tracks = None
) -> Case:
    """The case with cyclone `scenarios` and `damage` in place of any that it had.

    Args:
        case: A case, or its name or path. Its areas need lat, lon and population, but no demand.
        options: The years, the variants and the scale of need.
        tracks: The path of an IBTrACS CSV file, to use instead of the shipped tracks.

    Raises:
        InputError: An area lacks what is needed, or the tracks or the anchor are wrong.
        ImpossibleError: No storm of those years was a disaster here.
    """
    case = case.refreshed() if isinstance(case, Case) else load_places(case)
    return model_storms(case, options, tracks).case


def model_storms(
    case: Case,
    options: StormOptions | None = None,
    tracks: Tracks = None,
    progress: Progress | None = None,
    country: str | None = None,
) -> Storms:
    """`add_storms`, with the winds. `country` is a code; by default it follows from the areas."""
    options, areas, sites = options or StormOptions(), case.network.areas, case.network.sites
    population = _population(case)
    record = read_tracks(tracks) if isinstance(tracks, str | Path) else tracks
    record = tracking.shipped_tracks() if record is None else record
    since, until = _years(record, options)
    located = np.isfinite(sites.lat)
    at_areas = sphere.vectors(areas.lat, areas.lon)
    places = np.vstack([at_areas, sphere.vectors(sites.lat[located], sites.lon[located])])

    anchored, anchor, half = options.anchored, None, options.half_wind
    whole = country == "CN" and set(case.network.regions) >= impact.RAMMASUN_PROVINCES
    if whole and tracks is None and not (anchored or half):
        anchored = impact.RAMMASUN
    if anchored:
        anchor, half = _calibrate(case, record, population, *anchored)
    half = half or impact.default_half(country or country_of(at_areas, population))
    least = options.least_people or min(_LEAST_PEOPLE, _LEAST_SHARE * population.sum())

    chosen = record[tracking.years_of(record["event"]).between(since, until)]
    near = tracking.passing(
        chosen, places, wind.REACH_KM + tracking.most_shift_km(options.variants)
    )
    ends = _early_end(record, areas.lat, until)
    no_disaster = NoDisasterError(Cyclones.NONE(since=since, until=ends or until, people=least))
    if near.empty:
        raise no_disaster
    hours = wind.hourly(near)
    variations = tracking.variations(hours.events, options.variants, options.seed)

    def strike(number: int) -> tuple[Mask, Floats]:
        """Which storms of a variant are disasters, and their winds; of the real ones, all winds."""
        peaks = wind.peak_winds(hours, places, variations[:, number], impact.CALM if number else 0)
        disaster = impact.impact_share(peaks[:, : len(areas)], half) @ population >= least
        return disaster, peaks[disaster] if number else peaks

    winds, storm, variant = [], [], []
    with thread_pool() as submit:
        for number, job in enumerate([submit(strike, n) for n in range(1 + options.variants)]):
            disaster, peaks = first_done([job]).result()
            if number == 0:
                real, peaks = peaks[:, : len(areas)], peaks[disaster]
                if not disaster.any():
                    raise no_disaster
            winds.append(peaks)
            storm += list(np.flatnonzero(disaster))
            variant += [number] * int(disaster.sum())
            cells = len(storm) * len(areas)
            limits.refuse_beyond(limits.SCENARIO_CELLS, cells, TooLarge.SCENARIOS)
            if progress:
                progress((1 + number) / (1 + options.variants))
    order = np.argsort(storm, kind="stable")
    storm_of, variant_of = np.array(storm)[order], np.array(variant)[order]
    at_area, at_site = np.hsplit(np.vstack(winds)[order], [len(areas)])

    events = hours.events[storm_of]
    # A storm that only its variants bring here is named after where they strike.
    first = np.unique(storm_of, return_index=True)[1]
    variation = variations[:, 0].copy()
    variation[storm_of[first]] = variations[storm_of[first], variant_of[first]]
    label = _labels(case, near, hours, storm_of[first], variation)
    names = np.array(list(map(variant_name, label[events], variant_of)), object)

    people = impact.impact_share(at_area, half) * population
    row, area = np.nonzero(people >= np.minimum(_NEGLIGIBLE * least, people.max(1, keepdims=True)))
    demand = _round_significant(people[row, area] / (case.info.people_per_unit or 1), 5)
    columns = {"scenario": names[row], "area": areas.names[area], "demand": demand}
    scenarios = pd.DataFrame(columns).assign(event=events[row], variant=variant_of[row])
    totals = np.bincount(row, demand).astype(float)
    lost = impact.impact_share(at_site, impact.HALF_DAMAGE)
    row, site = np.nonzero(lost >= _NEGLIGIBLE)
    columns = {"scenario": names[row], "facility": sites.names[located][site]}
    damage = pd.DataFrame(columns).assign(lost=lost[row, site].round(3))

    model = StormModel(
        since=since,
        until=until,
        variants=options.variants,
        seed=options.seed,
        half_wind=round(half, 3),
        least_people=least,
        anchor=anchor,
        anchor_people=anchored[1] if anchored else None,
        record_ends=ends,
    )
    with english():
        credits = dict.fromkeys([*case.info.credits, tr(Cyclones.CREDIT)])
    start = (case.info.start or Settings()).replace(approach="soonest")
    if start.budget is None:
        equally = Scenarios(totals[:, None], np.full(len(totals), 1 / len(totals)))
        start = start.replace(budget=_budget(case.network, equally))
    scenarios = scenarios.assign(frequency=model.frequency)
    # Records that already stand beside modelled cyclones hold none of their own, and so can stay.
    if (records := case.info.storms and case.info.records) and case.scenarios is not None:
        recorded = case.scenarios[case.scenarios["hazard"] != MODELLED]
        scenarios = pd.concat([recorded, scenarios.assign(hazard=MODELLED)], ignore_index=True)
    unknown = "demand" in case.areas and not case.areas["demand"].any()
    with_storms = replace(
        case,
        areas=case.areas.drop(columns="demand") if unknown else case.areas,
        scenarios=scenarios,
        damage=damage if len(damage) else None,
        track=_tracks_for_map(chosen[chosen["event"].isin(events[variant_of == 0])], at_areas),
        info=case.info.replace(storms=model, records=records, credits=tuple(credits), start=start),
        reading_notes=(),
    )
    row, area = np.nonzero(real >= wind.GALE)
    gales = pd.DataFrame({"event": hours.events[row], "area": areas.names[area]})
    return Storms(with_storms, gales.assign(wind_ms=real[row, area].round(2)))


def first_budget(case: Case) -> float:
    """The budget with which a case starts, from its scenarios and costs alone."""
    assert case.network.scenarios is not None
    return _budget(case.network, case.network.scenarios)


def _budget(network: Network, table: Scenarios) -> float:
    most = np.mean([table.quantile(table.totals, share) for share in _BUDGET_QUANTILES])
    stock = np.ceil(np.maximum(most, table.weights @ table.totals))
    sites = network.fixed_cost[network.status == "open"].sum()
    sites += np.median(network.fixed_cost) * min(len(network.sites), _FIRST_SITES)
    return float(_round_significant(stock * np.median(network.unit_cost) + sites, 2))


def _population(case: Case) -> Floats:
    """The areas' populations, in the network's order. Blank ones, or positions, are refused."""
    table = case.areas.set_index("name").reindex(columns=["lat", "lon", "population"])
    table = table.loc[case.network.areas.names]
    for column, values in table.items():
        if values.isna().all():
            raise InputError(Cyclones.NO_COLUMN(column=column))
        if values.isna().any():
            raise InputError(Cyclones.BLANKS(column=column, areas=list(table.index[values.isna()])))
    if not table["population"].any():
        raise InputError(Cyclones.NO_COLUMN(column="population"))
    return table["population"].to_numpy(float)


def _years(record: pd.DataFrame, options: StormOptions) -> tuple[int, int]:
    """The chosen years, cut to those on record: an unrecorded year is not a quiet one."""
    first, last = map(int, tracking.years_of(record["event"].iloc[[0, -1]]))
    until = min(options.until or last, last)
    since = max(options.since or (FIRST_YEAR if until >= FIRST_YEAR else first), first)
    if since > until:
        raise InputError(Cyclones.NOT_ON_RECORD(first=first, last=last))
    return since, until


def _early_end(record: pd.DataFrame, lat: Floats, until: int) -> str | None:
    """The month in which the tracks of the areas' hemisphere stop, if that cuts `until` short.

    IBTrACS is published by season, and the southern one runs over the new year.
    """
    last = record["time"][(record["lat"] > 0) == (np.median(lat) > 0)].max()
    return f"{last:%Y-%m}" if last < pd.Timestamp(until, _LAST_BUSY_MONTH, 1) else None


def _labels(
    case: Case,
    tracks: pd.DataFrame,
    hours: wind.HourlyTracks,
    storms: Ints,
    variation: Floats | None = None,
) -> pd.Series:
    """The labels of some storms of `hours`, by how they struck the inhabited areas."""
    areas = case.areas[case.areas["population"] > 0].sort_values("name")
    hit = wind.strikes(hours, sphere.vectors(areas["lat"], areas["lon"]), storms, variation)
    where = areas.iloc[hit["place"]].set_axis(hit.index)
    names = tracks.groupby("event")["name"].first()
    return labels.storm_labels(hit.assign(name=names, place=where["name"], lon=where["lon"]))


def _calibrate(
    case: Case, record: pd.DataFrame, population: Floats, wanted: str, people: int
) -> tuple[str, float]:
    """The anchor's name or id, and the half-way wind that gives it these people in need."""
    areas = sphere.vectors(case.network.areas.lat, case.network.areas.lon)
    by_id = record["event"] == wanted.upper()
    near = tracking.passing(record[by_id] if by_id.any() else record, areas, wind.REACH_KM)
    found = pd.Series()
    if len(near):
        hours = wind.hourly(near)
        peaks = wind.peak_winds(hours, areas, above=impact.CALM) * (population > 0)
        found = _labels(case, near, hours, np.flatnonzero((peaks > impact.CALM).any(axis=1)))
        local = case.areas.set_index("name").get("local_name", pd.Series()).dropna().to_dict()
        found = found[labels.match_storms(wanted, found.index, found, local)]
    if len(found) > 1:
        raise InputError(
            Cyclones.SEVERAL(name=wanted, choices=[Past.QUOTED(name=n) for n in found])
        )
    names = record.groupby("event")["name"].first()
    if found.empty:
        named = names[names != ""]
        if by_id.any() or labels.match_storms(wanted, named.index, named).any():
            raise InputError(Cyclones.ANCHOR_MISSED(name=wanted, calm=impact.CALM))
        raise InputError(Cyclones.NO_SUCH_STORM(name=wanted))
    event = found.index[0]
    own = peaks[hours.events == event][0]
    if people >= (exposed := (own > impact.CALM) @ population):
        name, most = Past.QUOTED(name=found[event]), float(_round_significant(exposed, 2))
        raise InputError(Cyclones.ANCHOR_TOO_MANY(name=name, people=people, most=most))
    return names[event] or event, impact.anchored_half(own, population, people)


def _tracks_for_map(tracks: pd.DataFrame, areas: Floats) -> pd.DataFrame:
    near = tracking.passing(tracks, areas, _MAP_KM)[["event", "time", "lat", "lon", "wind"]]
    return near.assign(time=near["time"].dt.strftime("%Y-%m-%dT%H:%MZ"), wind=near["wind"].round())


def _round_significant(values: Floats, digits: int) -> Floats:
    places = digits - 1 - np.floor(np.log10(np.where(values > 0, values, 1)))
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    return np.round(values * up / down) * down / up
