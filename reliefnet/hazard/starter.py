"""Generate ready-to-use input data for any country, from bundled towns, borders and cyclones."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case, with_info
from reliefnet.case.schema.info import PLACEHOLDER_CURRENCY, CaseInfo
from reliefnet.case.schema.stand_ins import BY_ROAD, BY_SEA, PLACEHOLDER
from reliefnet.errors import InputError
from reliefnet.files.records import Records, load_records
from reliefnet.geography.routes import SEA_DELAY_HOURS, SEA_KMH, estimate_routes, truck_kmh
from reliefnet.hazard.areas import areas_of, sites_of
from reliefnet.hazard.countries import Country, country_named
from reliefnet.hazard.invented import invented_disasters
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.records.scenarios import RecordOptions, with_records
from reliefnet.hazard.scenarios import (
    NoDisasterError,
    Progress,
    Storms,
    Tracks,
    first_budget,
    model_storms,
)
from reliefnet.i18n.languages import english
from reliefnet.i18n.wording import labelled, listing, mark_term, two_digits
from reliefnet.messages import BadRecords, Starter, tr
from reliefnet.messages.values import Cause
from reliefnet.settings import Settings

PEOPLE_PER_KIT = 5
# The first budget buys this much more than an invented disaster needs.
_RESERVE = 1.05


def build_starter(
    country: str,
    regions: Iterable[str] = (),
    options: StormOptions | None = None,
    tracks: Tracks = None,
    share: float | None = None,
    progress: Progress | None = None,
    records: str | Path | Records | None = None,
    chosen: RecordOptions | None = None,
) -> Storms:
    """A country's case with a first budget, and its winds. See `analysis.starter.new_case`."""
    if share is not None and not 0 < share <= 1:
        raise InputError(Starter.BAD_SHARE(share=share))
    chosen, modelled = (
        chosen or RecordOptions(),
        tracks is not None or options not in (None, StormOptions()),
    )
    if records is None and chosen != RecordOptions():
        raise InputError(BadRecords.WITHOUT_RECORDS())
    if records is not None and (share is not None or (modelled and not chosen.with_storms)):
        raise InputError(BadRecords.NOT_MODELLED())
    if share is not None and modelled:
        raise InputError(Starter.SHARE_AND_STORMS())
    found = country_named(country)
    records = None if records is None else load_records(records, chosen.count)
    provinces = found.provinces([regions] if isinstance(regions, str) else regions)
    case = case_without_demand(found, tuple(provinces), share is None and records is None)
    made = Storms(case, pd.DataFrame(columns=["event", "area", "wind_ms"]))
    if share is not None:
        demand = (case.areas["population"] * share / PEOPLE_PER_KIT).round(3)
        info = case.info.replace(
            start=Settings(budget=two_digits(np.ceil(_RESERVE * demand.sum()))), invented=share
        )
        scenarios = invented_disasters(case.areas, share, PEOPLE_PER_KIT)
        case = replace(case, areas=case.areas.assign(demand=demand), scenarios=scenarios, info=info)
        return replace(made, case=case)
    if records is None or chosen.with_storms:
        try:
            made = model_storms(case, options, tracks, progress, found.code)
        except NoDisasterError as error:
            what = Starter.NO_CYCLONES(title=case.info.title, reason=Cause(error.reason))
            raise NoDisasterError(what if records is None else error.reason) from None
    if records is None:
        return made
    case = with_records(made.case, records, chosen)[0]
    return replace(made, case=with_info(case, start=Settings(budget=first_budget(case))))


def is_starter(case: Case) -> bool:
    with english():
        return tr(Starter.TOWNS) in case.info.credits


def starter_credits(territories: bool = True) -> tuple[str, ...]:
    sea = {"sea": SEA_KMH, "delay": SEA_DELAY_HOURS}
    with english():
        credits = tr(Starter.TOWNS), tr(Starter.OUTLINES), tr(Starter.ROUTES, **sea)
        return (tr(Starter.TERRITORIES),) * territories + credits


@memoize(4)
def case_without_demand(country: Country, provinces: tuple[str, ...], for_storms: bool) -> Case:
    """Areas, sites and routes. With one kit as the unit of cost, a budget is so many kits."""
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
        speed_kmh=(speed := truck_kmh(country.code)),
        credits=starter_credits(country.code in ("US", "FR", "GB", "NL", "NZ") and not provinces),
    )
    areas = areas_of(towns, for_storms)
    sites = sites_of(areas, for_storms)
    starts, ends = (places[["lon", "lat"]].to_numpy() for places in (sites, areas))
    routes = estimate_routes(starts, ends, info.detour, speed, country.code)
    assert routes is not None
    mode = np.where(routes.by_sea, BY_SEA, BY_ROAD).ravel()
    distances = pd.merge(sites["name"].rename("facility"), areas["name"].rename("area"), "cross")
    distances = distances.assign(km=routes.km.ravel().round(), hours=routes.hours.ravel().round(2))
    distances = distances.assign(mode=mode, estimate=mode)
    where = ["name", "region", "lat", "lon"]
    return Case(
        areas[[*where, "population"]].assign(demand=0.0),
        sites[where].assign(fixed_cost=0.0, unit_cost=1.0, costs=PLACEHOLDER),
        distances[np.isfinite(distances["km"])].reset_index(drop=True),
        info=info,
        outlines=country.outlines(towns["province"]),
    )
