"""Simulate one disaster in detail: what each warehouse ships, and what each area receives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.routes import Routes
from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.case.schema.info import CaseInfo
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.transport import shipments

# An amount below this share of the disaster's need, or of the stock, is rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Disaster:
    """The deliveries in one scenario. Arrays follow the case's network; `info` has their unit.

    Scarce stock is shared fairly within the radius, by the shortest routes: that is `received` and
    `flow`. What is left is shared likewise among those still short, if it beats the horizon.
    """

    case: Case
    info: CaseInfo
    name: str
    event: str
    real: bool
    hazard: str
    routes: Routes
    stock: Floats
    lost: Floats
    need: Floats
    received: Floats
    flow: Floats
    late_flow: Floats

    @staticmethod
    def of(case: Case, info: CaseInfo, stock: Floats, routes: Routes, one: Scenarios) -> "Disaster":
        assert one.names is not None and one.events is not None
        left, need = np.atleast_2d(one.stock(stock))[0], one.demand[0]
        received = need * Supply(routes.usable, left).fair_rates(one.demand)[0]
        flow = _tidy(shipments(left, routes.usable, case.network.km, received), need)
        spare, short = _tidy(left - flow.sum(axis=1), stock), need - received
        late = np.zeros_like(flow)
        if spare.any() and short.any():
            shares = short * Supply(routes.late, spare).fair_rates(short[None])[0]
            late = _tidy(shipments(spare, routes.late, routes.hours, shares), need)
        which = one.names[0], one.events[0], bool(one.real[0]), next(iter(one.of_hazard()), "")
        amounts = stock.copy(), stock - left, need, received, flow, late
        return Disaster(case, info, *which, routes, *amounts)

    @property
    def served_share(self) -> float:
        return float(self.received.sum() / self.need.sum()) if self.need.any() else 1.0

    @property
    def late_share(self) -> float:
        """The share of the need that late help meets, on top of `served_share`."""
        return float(self.late_flow.sum() / self.need.sum()) if self.need.any() else 0.0

    @property
    def unmet(self) -> Floats:
        """What each area still lacks after late help."""
        return _tidy(self.need - self.received - self.late_flow.sum(axis=0), self.need)

    @property
    def mean_km(self) -> float | None:
        return _mean(self.case.network.km, self.flow)

    @property
    def mean_hours(self) -> float | None:
        """The mean travel time of deliveries within the radius."""
        return _mean(self.routes.hours, self.flow)

    @property
    def late_hours(self) -> float | None:
        """The same for late help."""
        return _mean(self.routes.hours, self.late_flow)

    @property
    def track(self) -> pd.DataFrame | None:
        """The storm's fixes, if the case has them. A variant's are not kept."""
        track = self.case.track
        if track is None or "event" not in track or not self.real:
            return None
        own = track[track["event"] == self.event]
        return own if len(own) > 1 else None

    @property
    def areas(self) -> pd.DataFrame:
        """Areas in need, the worst off first: name, demand, received, shortage, served_share.

        Of the shortage, `late` comes from beyond the radius and `unmet` never does.
        """
        columns = {"name": self.case.network.areas.names, "demand": self.need}
        table = pd.DataFrame(columns).assign(received=self.received)
        table["shortage"] = table["demand"] - table["received"]
        table["served_share"] = table["received"] / table["demand"]
        table = table.assign(late=self.late_flow.sum(axis=0), unmet=self.unmet)[self.need > 0]
        return table.sort_values(["shortage", "demand"], ascending=False, ignore_index=True)

    @property
    def sites(self) -> pd.DataFrame:
        """Sites with stock: name, stock, lost, and what is shipped within the radius and left.

        Of what is left, `late` goes beyond the radius and `unused` stays.
        """
        shipped, late = self.flow.sum(axis=1), self.late_flow.sum(axis=1)
        left = _tidy(self.stock - self.lost - shipped, self.stock)
        columns = {"name": self.case.network.sites.names, "stock": self.stock, "lost": self.lost}
        table = pd.DataFrame(columns).assign(shipped=shipped, left=left, late=late)
        table["unused"] = _tidy(left - late, self.stock)
        return table[self.stock > 0].reset_index(drop=True)

    @property
    def shipments(self) -> pd.DataFrame:
        """Those within the radius, the largest first: facility, area, km, quantity and hours."""
        return self._table_of(self.flow)

    @property
    def late_shipments(self) -> pd.DataFrame:
        """The same for those beyond it."""
        return self._table_of(self.late_flow)

    def _table_of(self, flow: Floats) -> pd.DataFrame:
        network, (site, area) = self.case.network, np.nonzero(flow)
        ends = {"facility": network.sites.names[site], "area": network.areas.names[area]}
        figures = {"km": network.km, "quantity": flow, "hours": self.routes.hours}
        table = pd.DataFrame(ends | {name: values[site, area] for name, values in figures.items()})
        return table.sort_values("quantity", ascending=False, ignore_index=True)


def _tidy(amounts: Floats, whole: Floats) -> Floats:
    return np.where(amounts > _ROUNDING * whole.sum(), amounts, 0.0)


def _mean(values: Floats, flow: Floats) -> float | None:
    sent = flow > 0
    return float(np.average(values[sent], weights=flow[sent])) if sent.any() else None
