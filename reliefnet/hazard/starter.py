"""Build a starter case for any country from the shipped towns, outlines and cyclones."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.schema.info import PLACEHOLDER_CURRENCY, CaseInfo
from reliefnet.case.schema.stand_ins import BY_ROAD, BY_SEA, PLACEHOLDER
from reliefnet.errors import InputError
from reliefnet.geography.routes import SEA_DELAY_HOURS, SEA_KMH, estimate_routes, truck_kmh
from reliefnet.hazard.areas import areas_of, sites_of
from reliefnet.hazard.countries import Country, country_named
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.scenarios import NoDisasterError, Progress, Storms, Tracks, model_storms
from reliefnet.i18n.languages import english
from reliefnet.i18n.wording import labelled, listing, mark_term
from reliefnet.messages import Starter, tr
from reliefnet.messages.values import Cause
from reliefnet.settings import Settings

PEOPLE_PER_KIT = 5
# Without storms, the first budget buys this much more than mean demand.
_RESERVE = 1.05


def build_starter(
    country: str,
    regions: Iterable[str] = (),
    options: StormOptions | None = None,
    tracks: Tracks = None,
    share: float | None = None,
    progress: Progress | None = None,
) -> Storms:
    """A country's case with a first budget, and its winds. See `analysis.starter.new_case`."""
    if share is not None and not 0 < share <= 1:
        raise InputError(Starter.BAD_SHARE(share=share))
    if share is not None and (tracks is not None or options not in (None, StormOptions())):
        raise InputError(Starter.SHARE_AND_STORMS())
    found = country_named(country)
    case = _case_without_demand(
        found, found.provinces([regions] if isinstance(regions, str) else regions), share is None
    )
    if share is None:
        try:
            return model_storms(case, options, tracks, progress, found.code)
        except NoDisasterError as error:
            what = Starter.NO_CYCLONES(title=case.info.title, reason=Cause(error.reason))
            raise NoDisasterError(what) from None
    demand = (case.areas["population"] * share / PEOPLE_PER_KIT).round(3)
    info = case.info.replace(start=Settings(budget=float(np.ceil(_RESERVE * demand.sum()))))
    case = replace(case, areas=case.areas.assign(demand=demand), info=info)
    return Storms(case, pd.DataFrame(columns=["event", "area", "wind_ms"]))


def starter_credits(territories: bool = True) -> tuple[str, ...]:
    sea = {"sea": SEA_KMH, "delay": SEA_DELAY_HOURS}
    with english():
        credits = tr(Starter.TOWNS), tr(Starter.OUTLINES), tr(Starter.ROUTES, **sea)
        return (tr(Starter.TERRITORIES),) * territories + credits


def _case_without_demand(country: Country, provinces: list[str], for_storms: bool) -> Case:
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
