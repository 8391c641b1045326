"""`replay`: test a plan or given stock on past disasters, singly and as return levels."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.today import Evaluation
from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.schema.storms import are_real
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.messages import Past
from reliefnet.messages.values import suggestion
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import share_of, shortages
from reliefnet.simulation.transport import shipments

RETURN_YEARS = (2, 5, 10, 25)
# A shipment below this share of the disaster's need is rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Disaster:
    """The deliveries in one scenario. Arrays follow the case's network.

    Scarce stock is shared fairly, and those shares travel by the shortest routes.
    """

    case: Case
    name: str
    event: str
    stock: Floats
    lost: Floats
    need: Floats
    received: Floats
    flow: Floats

    @property
    def served_share(self) -> float:
        return float(self.received.sum() / self.need.sum()) if self.need.any() else 1.0

    @property
    def mean_km(self) -> float | None:
        sent = self.flow > 0
        km = self.case.network.km[sent]
        return float(np.average(km, weights=self.flow[sent])) if sent.any() else None

    @property
    def track(self) -> pd.DataFrame | None:
        """The storm's fixes, if the case has them. A variant's are not kept."""
        track = self.case.track
        if track is None or "event" not in track or not are_real([self.name])[0]:
            return None
        own = track[track["event"] == self.event]
        return own if len(own) > 1 else None

    @property
    def areas(self) -> pd.DataFrame:
        """Areas in need, the worst off first: name, demand, received, shortage, served_share."""
        columns = {"name": self.case.network.areas.names, "demand": self.need}
        table = pd.DataFrame(columns).assign(received=self.received)[self.need > 0]
        table["shortage"] = table["demand"] - table["received"]
        table["served_share"] = table["received"] / table["demand"]
        return table.sort_values(["shortage", "demand"], ascending=False, ignore_index=True)

    @property
    def sites(self) -> pd.DataFrame:
        """Sites with stock: name, stock, lost, shipped and left."""
        columns = {"name": self.case.network.sites.names, "stock": self.stock, "lost": self.lost}
        table = pd.DataFrame(columns).assign(shipped=self.flow.sum(axis=1))
        left = table["stock"] - table["lost"] - table["shipped"]
        table["left"] = left.where(left > _ROUNDING * self.stock.sum(), 0.0)
        return table[self.stock > 0].reset_index(drop=True)

    @property
    def shipments(self) -> pd.DataFrame:
        """facility, area, km and quantity, the largest first."""
        network, (site, area) = self.case.network, np.nonzero(self.flow)
        ends = {"facility": network.sites.names[site], "area": network.areas.names[area]}
        table = pd.DataFrame(ends).assign(km=network.km[site, area], quantity=self.flow[site, area])
        return table.sort_values("quantity", ascending=False, ignore_index=True)


@dataclass(frozen=True, eq=False)
class History:
    """Stock, tested on a case's scenarios. `fitted` says that it was designed on them."""

    case: Case
    stock: Floats
    usable: Mask
    scenarios: Scenarios
    fitted: bool

    @cached_property
    def shortage(self) -> Floats:
        """The total shortage in every scenario, variants included."""
        return shortages(self.stock, self.usable, self.scenarios)

    @property
    def disasters(self) -> pd.DataFrame:
        """Real disasters, worst first: scenario, event, demand, shortage, served_share, lost."""
        table, need = self.scenarios, self.scenarios.totals
        unmet = np.divide(self.shortage, need, out=np.zeros_like(need), where=need > 0)
        lost = (self.stock - np.atleast_2d(table.stock(self.stock))).sum(axis=1)
        rows = pd.DataFrame({"scenario": table.names, "event": table.events, "demand": need})
        rows = rows.assign(shortage=self.shortage, served_share=1 - unmet)
        rows["lost"] = np.broadcast_to(lost, len(rows))
        rows = rows[self._real].sort_values(["shortage", "demand"], ascending=False)
        return rows.reset_index(drop=True)

    @property
    def served_share(self) -> float:
        """The share of all need in the real disasters that is met."""
        return self._share_met(self.scenarios.weights * self._real)

    @property
    def served_share_with_variants(self) -> float | None:
        """The same over all scenarios, if some are variants."""
        return None if self._real.all() else self._share_met(self.scenarios.weights)

    @property
    def yearly_rate(self) -> float | None:
        """Disasters in a year, if the scenarios were modelled from storms."""
        model, table = self.case.info.storms, self.case.network.scenarios
        return model.yearly_rate(len(table)) if model and table else None

    @property
    def short_years(self) -> float | None:
        """The share of years in which someone runs short, if stock is refilled between storms."""
        short = share_of(self.shortage > 0, self.scenarios.weights)
        return None if self.yearly_rate is None else -math.expm1(-self.yearly_rate * short)

    @property
    def return_levels(self) -> pd.DataFrame:
        """The `demand` and `shortage` that a storm exceeds in one year out of `years`.

        Storms come as a Poisson process, so P(no storm exceeds x in a year) = exp(−rate × P(> x)).
        """
        rate, table, rows = self.yearly_rate, self.scenarios, []
        for years in RETURN_YEARS if rate else ():
            share = 1 + math.log1p(-1 / years) / (rate or 1)
            amounts = table.totals, self.shortage
            rows.append((years, *(table.quantile(amount, share) for amount in amounts)))
        return pd.DataFrame(rows, columns=["years", "demand", "shortage"])

    def disaster(self, name: str) -> Disaster:
        """One scenario, by its name, its event, or words that only its name has."""
        one = self.scenarios.take(np.array([self._row(name)]))
        assert one.names is not None and one.events is not None
        left, need = np.atleast_2d(one.stock(self.stock))[0], one.demand[0]
        received = need * Supply(self.usable, left).fair_rates(one.demand)[0]
        flow = shipments(left, self.usable, self.case.network.km, received)
        flow = np.where(flow > _ROUNDING * need.sum(), flow, 0.0)
        ids = one.names[0], one.events[0]
        return Disaster(self.case, *ids, self.stock.copy(), self.stock - left, need, received, flow)

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        return {
            "served_share": self.served_share,
            "served_share_with_variants": self.served_share_with_variants,
            "in_sample": self.fitted,
            "yearly_rate": self.yearly_rate,
            "short_years": self.short_years,
            "return_levels": self.return_levels.to_dict("records"),
            "disasters": self.disasters.to_dict("records"),
        }

    @cached_property
    def _real(self) -> Mask:
        assert self.scenarios.names is not None
        real = are_real(self.scenarios.names)
        return real if real.any() else ~real

    def _share_met(self, weights: Floats) -> float:
        need = weights @ self.scenarios.totals
        return float(1 - weights @ self.shortage / need) if need else 1.0

    def _row(self, wanted: str) -> int:
        names, events = self.scenarios.names, self.scenarios.events
        assert names is not None and events is not None
        worded = np.array([_words(wanted) <= _words(name) for name in names])
        for fits in (names == wanted, (events == wanted) & self._real, worded & self._real):
            if fits.sum() == 1:
                return int(fits.argmax())
            if fits.any():
                choices = [Past.QUOTED(name=name) for name in names[fits]]
                raise InputError(Past.SEVERAL(name=wanted, choices=choices))
        raise InputError(Past.UNKNOWN(name=wanted, cure=suggestion(wanted, names[self._real])))


def replay(
    plan: Plan | Evaluation, history: Case | None = None, settings: Settings | None = None
) -> History:
    """Test a plan, or stock that was evaluated, on a table of disasters.

    Args:
        plan: What `solve` or `evaluate` returned.
        history: A case with scenarios and the plan's sites. By default, the plan's own.
        settings: Gives the rescue radius and the demand scale. By default, the plan's own.

    Returns:
        `disasters` (a table, the worst first), `served_share`, `return_levels`, `to_dict()`, and
        `disaster(name)`, whose `areas`, `sites` and `shipments` tell how that one is met.

    Raises:
        InputError: There are no scenarios, or the history has other sites or units.
    """
    case, ours = history.refreshed() if history else plan.case.unedited(), plan.case.network
    if case.scenarios is None:
        raise InputError(Past.NO_SCENARIOS(title=case.info.title))
    units = [(one.info.unit, one.info.people_per_unit) for one in (plan.case, case)]
    if units[0] != units[1]:
        raise InputError(Past.OTHER_UNITS(title=case.info.title))
    held = pd.Series(plan.stock, ours.sites.names)
    if missing := sorted(set(held.index[held > 0]) - set(case.network.sites.names)):
        raise InputError(Past.OTHER_SITES(title=case.info.title, sites=missing))
    settings = plan.case.settings(settings or plan.settings)
    problem = Problem.of(case, Settings(radius_km=settings.radius_km, scale=settings.scale))
    usable = case.network.km <= settings.radius_km
    if isinstance(plan, Plan):
        # Links that the plan did not buy or assign stay out of use. New areas have no such rule.
        barred = ~plan.usable & (ours.km <= plan.settings.radius_km)
        names = case.network.sites.names, case.network.areas.names
        table = pd.DataFrame(barred, ours.sites.names, ours.areas.names)
        usable &= ~table.reindex(index=names[0], columns=names[1], fill_value=False).to_numpy()
    else:
        usable &= ~problem.closed[:, None]
    stock = held.reindex(case.network.sites.names, fill_value=0.0).to_numpy(copy=True)
    assert problem.demand.scenarios is not None
    fitted = isinstance(plan, Plan) and case.fingerprint == plan.case.fingerprint
    return History(case, stock, usable, problem.demand.scenarios, fitted)


def _words(text: str) -> set[str]:
    return set(text.casefold().replace(",", " ").split())
