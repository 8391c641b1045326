"""`Network`: the input tables (warehouses, areas, routes) as NumPy arrays for the optimiser.

Sites, areas and scenarios are sorted by name, so that no result depends on the order of rows.
Every array in the engine follows that order; matrices are sites × areas.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.case.inventory import Inventory, inventory_of
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.records import UNNAMED
from reliefnet.case.schema.stand_ins import stand_ins
from reliefnet.case.validation.cells import numbers
from reliefnet.case.validation.findings import Tables
from reliefnet.errors import InputError
from reliefnet.geography.sphere import great_circle
from reliefnet.messages import Default, Doubt, Frequency, Group, Message, Request, Template
from reliefnet.messages.values import suggestion
from reliefnet.scenarios import Scenarios

# Probabilities typed to six places, such as 0.333333, are meant to sum to 1.
_TYPED_PRECISION = 1e-6
# Stands in for an unknown speed. The paper's radius rests on it too.
USUAL_SPEED_KMH = 50.0
_ROAD, _SEA, _AIR = range(3)


@dataclass(frozen=True, eq=False)
class Places:
    """Named points. A missing coordinate is NaN; a missing region or local name is ""."""

    kind: str
    names: np.ndarray
    local_names: np.ndarray
    regions: np.ndarray
    lat: Floats
    lon: Floats

    def __len__(self) -> int:
        return len(self.names)

    def named(self, names: Iterable[str]) -> Mask:
        """Which sites have these names. An unknown name is an `InputError`."""
        return _among(self.names, names, self.names, Request.NO_SUCH_SITE)


@dataclass(frozen=True, eq=False)
class Network:
    """A case as arrays. `km` is infinite without a route; `hours` and demand NaN if not given.

    With an `inventory`, `stock_today` is the complete units that each site could make up alone.
    """

    sites: Places
    areas: Places
    fixed_cost: Floats
    unit_cost: Floats
    capacity: Floats
    status: np.ndarray
    stock_today: Floats | None
    km: Floats
    hours: Floats
    by_road: Mask
    by_air: Mask
    link_cost: Floats
    demand: Floats
    sd: Floats
    low: Floats
    high: Floats
    scenarios: Scenarios | None
    # What stands in for missing data.
    defaults: tuple[Message, ...]
    # What anyone who acts on this demand must know.
    notes: tuple[Message, ...] = ()
    inventory: Inventory | None = None

    @property
    def regions(self) -> list[str]:
        """The regions that hold at least one area."""
        return sorted(set(self.areas.regions) - {""})

    @property
    def has_map(self) -> bool:
        return bool(np.isfinite(self.sites.lat).any() and np.isfinite(self.areas.lat).any())

    @property
    def cost_is_stock(self) -> bool:
        """Whether a unit costs 1 and all else nothing, so that a budget is an amount of stock."""
        free = not (self.fixed_cost.any() or self.link_cost.any())
        return free and bool((self.unit_cost == 1).all())

    def travel_hours(self, speed_kmh: float) -> Floats:
        """Each route's own hours, or else its km at this speed."""
        return np.where(np.isnan(self.hours), self.km / speed_kmh, self.hours)

    def in_regions(self, places: Places, regions: Iterable[str]) -> Mask:
        """Which places lie in these regions. An unknown region is an `InputError`."""
        return _among(places.regions, regions, self.regions, Request.NO_SUCH_REGION)

    def crossing(self, region: str) -> Mask:
        """The site-area pairs that are lost when a region is cut off."""
        inside = self.in_regions(self.areas, [region])
        if unplaced := list(self.sites.names[self.sites.regions == ""]):
            raise InputError(Request.UNPLACED_SITES(region=region, sites=unplaced))
        return self.in_regions(self.sites, [region])[:, None] != inside


def build_network(tables: Tables, info: CaseInfo) -> Network:
    """Arrays from checked tables."""
    given = tables["facilities"], tables["areas"]
    site_table, area_table = (table.iloc[np.argsort(_texts(table, "name"))] for table in given)
    sites, areas = _places("site", site_table), _places("area", area_table)
    defaults: list[Message] = []

    def site_figure(column: str, default: float) -> Floats:
        values = numbers(site_table, column)
        if (blank := np.isnan(values)).any():
            who = [Group.ANY_SITE()] if blank.all() else sites.names[blank]
            note = Default.SITE_FIGURE(column=column, sites=who, value=default)
            defaults.append(Default.CAPACITY(sites=who) if column == "capacity" else note)
        return np.where(blank, default, values)

    if "distances" in tables:
        km, hours, mode, link_cost = _routes(tables["distances"], sites, areas, info)
    else:
        km, hours, mode = _estimated_routes(sites, areas, info, defaults)
        link_cost = np.zeros_like(km)
    scenarios = _scenarios(tables, sites, areas, defaults) if "scenarios" in tables else None
    inventory = inventory_of(tables, info, sites.names)
    has_stock = inventory is None and not np.isnan(numbers(site_table, "stock")).all()
    complete = inventory.complete if inventory else None
    status = _texts(site_table, "status")
    return Network(
        sites=sites,
        areas=areas,
        fixed_cost=site_figure("fixed_cost", 0.0),
        unit_cost=site_figure("unit_cost", 1.0),
        capacity=site_figure("capacity", np.inf),
        status=np.where(status == "", "candidate", status),
        stock_today=site_figure("stock", 0.0) if has_stock else complete,
        km=km,
        hours=hours,
        by_road=mode == _ROAD,
        by_air=mode == _AIR,
        link_cost=link_cost,
        demand=numbers(area_table, "demand"),
        sd=numbers(area_table, "sd"),
        low=numbers(area_table, "low"),
        high=numbers(area_table, "high"),
        scenarios=scenarios,
        defaults=(*defaults, *stand_ins(tables, info)),
        notes=info.caveats() if scenarios else (),
        inventory=inventory,
    )


def great_circle_km(sites: Places, areas: Places) -> Floats:
    """Straight-line distances, as sites × areas."""
    ends = (np.column_stack([places.lat, places.lon]) for places in (sites, areas))
    return great_circle(next(ends)[:, None], next(ends))


def _among(
    values: np.ndarray, wanted: Iterable[str], known: Iterable[str], unknown: Template
) -> Mask:
    wanted, known = list(wanted), list(known)
    for name in sorted(set(wanted) - set(known)):
        raise InputError(unknown(name=name, cure=suggestion(name, known)))
    return np.isin(values, np.array(wanted, dtype=object))


def _texts(table: pd.DataFrame, column: str) -> np.ndarray:
    if column not in table:
        return np.full(len(table), "", dtype=object)
    return table[column].to_numpy(dtype=object, na_value="")


def _places(kind: str, table: pd.DataFrame) -> Places:
    names, local_names, regions = (_texts(table, c) for c in ("name", "local_name", "region"))
    return Places(kind, names, local_names, regions, numbers(table, "lat"), numbers(table, "lon"))


def _routes(
    table: pd.DataFrame, sites: Places, areas: Places, info: CaseInfo
) -> tuple[Floats, Floats, Ints, Floats]:
    """The km, hours, mode and link cost of every pair."""
    site = pd.Index(sites.names).get_indexer(table["facility"])
    area = pd.Index(areas.names).get_indexer(table["area"])

    def matrix(values: np.ndarray, absent: float) -> np.ndarray:
        filled = np.full((len(sites), len(areas)), absent)
        filled[site, area] = values
        return filled

    km, hours = numbers(table, "km"), numbers(table, "hours")
    km = np.where(np.isnan(km), hours * (info.speed_kmh or USUAL_SPEED_KMH), km)
    # Starter cases once marked their sea routes only as estimates.
    mode = _texts(table, "mode" if "mode" in table else "estimate")
    mode = np.select([mode == "sea", mode == "air"], [_SEA, _AIR], _ROAD)
    link_cost = np.nan_to_num(numbers(table, "link_cost"))
    return matrix(km, np.inf), matrix(hours, np.nan), matrix(mode, _ROAD), matrix(link_cost, 0.0)


def _estimated_routes(
    sites: Places, areas: Places, info: CaseInfo, defaults: list[Message]
) -> tuple[Floats, Floats, Ints]:
    """Km, hours and mode from coordinates. Where the map shows no way, the road is straight."""
    km, found = great_circle_km(sites, areas) * info.detour, None
    if info.routes == "land":
        # Imported here, since a case with distances need not wait for it.
        from reliefnet.geography.routes import estimate_routes

        starts, ends = (np.column_stack([places.lon, places.lat]) for places in (sites, areas))
        found = estimate_routes(starts, ends, info.detour, info.speed_kmh or USUAL_SPEED_KMH, None)
    defaults.append((Default.OVER_LAND if found else Default.DISTANCES)(detour=info.detour))
    if not found:
        return km, np.broadcast_to(np.nan, km.shape), np.full(km.shape, _ROAD, np.int8)
    km = np.where(np.isinf(found.km) | np.isclose(found.km, km), km, found.km)
    return km, np.where(found.by_sea, found.hours, np.nan), np.where(found.by_sea, _SEA, _ROAD)


def _scenarios(tables: Tables, sites: Places, areas: Places, defaults: list[Message]) -> Scenarios:
    table = tables["scenarios"]
    rows, names = pd.factorize(_texts(table, "scenario"), sort=True)
    demand = np.zeros((len(names), len(areas)))
    demand[rows, pd.Index(areas.names).get_indexer(table["area"])] = numbers(table, "demand")
    weight, often, variants = (
        pd.Series(numbers(table, column)).groupby(rows).first().to_numpy()
        for column in ("probability", "frequency", "variant")
    )
    frequency = None
    if np.nansum(often):
        frequency = np.nan_to_num(often, nan=(usual := float(np.median(often[often > 0]))))
        if (blank := np.isnan(often)).any():
            defaults.append(Frequency.BLANK(scenarios=names[blank], frequency=usual))
    if not np.isnan(weight).all():
        if abs(weight.sum() - 1) > _TYPED_PRECISION:
            defaults.append(Default.PROBABILITY_SUM(total=weight.sum()))
    elif frequency is not None and (np.ptp(frequency) or "hazard" in table):
        weight = frequency / frequency.max()
    else:
        weight = np.ones(len(names))
        defaults.append(Default.PROBABILITY())
    survival = None
    if (damage := tables.get("damage")) is not None:
        survival = np.ones((len(names), len(sites)))
        hit = pd.Index(names).get_indexer(damage["scenario"])
        where = pd.Index(sites.names).get_indexer(damage["facility"])
        survival[hit, where] = 1 - numbers(damage, "lost")
    events = _events(table, names, defaults)
    weight, variants = weight / weight.sum(), np.ceil(np.nan_to_num(variants)).astype(int)
    hazards = None
    if "hazard" in table and table["hazard"].notna().any():
        hazards = table["hazard"].groupby(rows).first().to_numpy(object, na_value=UNNAMED)
    more = {"variants": variants, "frequency": frequency, "hazards": hazards}
    return Scenarios(demand, weight, names, events, survival, **more)


def _events(table: pd.DataFrame, names: np.ndarray, defaults: list[Message]) -> np.ndarray:
    """Each scenario's event. An inconsistent column is ignored: older cases kept remarks there."""
    given = table.reindex(columns=["scenario", "event"]).dropna().drop_duplicates()
    if len(mixed := given.loc[given["scenario"].duplicated(), "scenario"].unique()):
        defaults.append(Doubt.EVENTS(names=list(mixed)))
        return names
    events = dict(zip(given["scenario"], given["event"], strict=True))
    taken = set(events.values())
    for name in (name for name in names if name not in events):
        events[name] = name
        while events[name] in taken:
            events[name] += "*"
        taken.add(events[name])
    return np.array([events[name] for name in names], dtype=object)
