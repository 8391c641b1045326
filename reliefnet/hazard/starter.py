"""Build a starter case for any country from the shipped towns, outlines and cyclones."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.case.schema.info import PLACEHOLDER_CURRENCY, CaseInfo
from reliefnet.case.schema.stand_ins import BY_ROAD, BY_SEA, PLACEHOLDER
from reliefnet.errors import InputError
from reliefnet.hazard.areas import ROAD_KMH, SEA_DELAY_HOURS, SEA_KMH, areas_of, routes, sites_of
from reliefnet.hazard.countries import Country, country_named
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.scenarios import NoDisasterError, Progress, Storms, Tracks, model_storms
from reliefnet.i18n.languages import english
from reliefnet.i18n.wording import labelled, listing, mark_term
from reliefnet.messages import Starter, tr
from reliefnet.messages.values import Cause
from reliefnet.settings import Settings

PEOPLE_PER_KIT = 5
# The first radius is the least of these that puts this share of the need in reach of two sites,
# since a storm may wreck the nearer one.
_RADII_KM, _TWICE_COVERED_SHARE = (500, 750, 1000, 1500, 2000, 3000, 5000), 0.95
# Without storms, the first budget buys this much more than mean demand.
_RESERVE = 1.05


def new_case(
    country: str,
    regions: Iterable[str] = (),
    options: StormOptions | None = None,
    tracks: Tracks = None,
    share: float | None = None,
) -> Case:
    """A starter case: areas, sites, routes, outlines and cyclones, with placeholder costs.

    Args:
        country: Its English name or ISO code.
        regions: Some of its provinces. By default, all.
        options: The years, the variants and the scale of need.
        tracks: The path of an IBTrACS CSV file, to use instead of the shipped tracks.
        share: Plan for this share of the population instead of for cyclones.

    Raises:
        InputError: The country or a province is unknown, or nobody lives there.
        ImpossibleError: No cyclone has been a disaster there, and no `share` is given.
    """
    return build_starter(country, regions, options, tracks, share).case


def build_starter(
    country: str,
    regions: Iterable[str] = (),
    options: StormOptions | None = None,
    tracks: Tracks = None,
    share: float | None = None,
    progress: Progress | None = None,
) -> Storms:
    """`new_case`, with the winds."""
    if share is not None and not 0 < share <= 1:
        raise InputError(Starter.BAD_SHARE(share=share))
    if share is not None and (tracks is not None or options not in (None, StormOptions())):
        raise InputError(Starter.SHARE_AND_STORMS())
    found = country_named(country)
    case = _case_without_demand(
        found, found.provinces([regions] if isinstance(regions, str) else regions)
    )
    if share is None:
        try:
            storms = model_storms(case, options, tracks, progress, found.code)
        except NoDisasterError as error:
            what = Starter.NO_CYCLONES(title=case.info.title, reason=Cause(error.reason))
            raise NoDisasterError(what) from None
        case = storms.case
        assert case.network.scenarios is not None
        need, winds = case.network.scenarios.mean, storms.winds
    else:
        demand = (case.areas["population"] * share / PEOPLE_PER_KIT).round(3)
        start = Settings(approach="served", budget=float(np.ceil(_RESERVE * demand.sum())))
        info = case.info.replace(start=start)
        case = replace(case, areas=case.areas.assign(demand=demand), info=info)
        need, winds = case.network.demand, pd.DataFrame(columns=["event", "area", "wind_ms"])
    start = case.settings().replace(radius_km=_initial_radius(case.network.km, need))
    return Storms(replace(case, info=case.info.replace(start=start)), winds)


def starter_credits() -> tuple[str, ...]:
    sea = {"sea": SEA_KMH, "delay": SEA_DELAY_HOURS, "road": ROAD_KMH}
    with english():
        return tr(Starter.TOWNS), tr(Starter.OUTLINES), tr(Starter.ROUTES, **sea)


def _case_without_demand(country: Country, provinces: list[str]) -> Case:
    """Areas, sites and  With one kit as the unit of cost, a budget is so many kits."""
    towns, title = country.towns(), country.name
    if provinces:
        towns = towns[towns["province"].isin(provinces)]
        with english():
            title = labelled(title, listing(provinces, 3))
    info = CaseInfo(
        title=title,
        unit=mark_term("family kits"),
        people_per_unit=PEOPLE_PER_KIT,
        currency=PLACEHOLDER_CURRENCY,
        speed_kmh=ROAD_KMH,
        credits=starter_credits(),
    )
    areas = areas_of(towns)
    sites = sites_of(areas, routes(areas, info.detour)[0])
    km, by_sea = (
        pairs[: len(sites), len(sites) :].ravel()
        for pairs in routes(pd.concat([sites, areas]), info.detour)
    )
    distances = pd.merge(sites["name"].rename("facility"), areas["name"].rename("area"), "cross")
    where = ["name", "region", "lat", "lon"]
    return Case(
        areas[[*where, "population"]].assign(demand=0.0),
        sites[where].assign(fixed_cost=0.0, unit_cost=1.0, costs=PLACEHOLDER),
        distances.assign(km=km.round(), estimate=np.where(by_sea, BY_SEA, BY_ROAD)),
        info=info,
        outlines=country.outlines(towns["province"]),
    )


def _initial_radius(km: Floats, need: Floats) -> float:
    second = np.sort(km, axis=0)[:2][-1]
    enough = (r for r in _RADII_KM if need[second <= r].sum() >= _TWICE_COVERED_SHARE * need.sum())
    return next(enough, _RADII_KM[-1])
