"""`replay`: simulate warehouse stock against each past disaster, with results by return period."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.disaster import Disaster
from reliefnet.analysis.risk.resampling import Range, met_by, ratio_range
from reliefnet.analysis.risk.routes import Routes, Waited
from reliefnet.analysis.stock.today import Evaluation
from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.hazard.labels import match_storms
from reliefnet.messages import Past
from reliefnet.messages.values import suggestion
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import share_of, shortages
from reliefnet.simulation.transport import Wait

RETURN_YEARS = (2, 5, 10, 25)
# The settings that a replay uses.
CONDITIONS = {"radius_km", "radius_hours", "horizon_hours", "speed_kmh", "scale"}


@dataclass(frozen=True, eq=False)
class History(Waited):
    """Stock, tested on a case's scenarios. `fitted` says that it was designed on them.

    `info` has the unit of its amounts. With an `inventory`, `stock` is the units that are complete
    at one site, and `by_item` tells more.
    """

    case: Case
    info: CaseInfo
    settings: Settings
    stock: Floats
    routes: Routes
    scenarios: Scenarios
    fitted: bool
    inventory: Inventory | None = None

    @property
    def timed(self) -> bool:
        """Whether the goal in use is a short wait."""
        return APPROACHES[self.settings.approach].late

    @property
    def usable(self) -> Mask:
        return self.routes.usable

    @cached_property
    def shortage(self) -> Floats:
        """The total shortage within the radius in every scenario, variants included."""
        return shortages(self.stock, self.usable, self.scenarios)

    @property
    def disasters(self) -> pd.DataFrame:
        """Real disasters, worst first: scenario, event, demand, shortage, served_share, lost.

        Of the shortage, `late` comes from beyond the radius and `unmet` never does.
        """
        table, need = self.scenarios, self.scenarios.totals
        unmet = np.divide(self.shortage, need, out=np.zeros_like(need), where=need > 0)
        lost = (self.stock - np.atleast_2d(table.stock(self.stock))).sum(axis=1)
        rows = pd.DataFrame({"scenario": table.names, "event": table.events, "demand": need})
        rows = rows.assign(shortage=self.shortage, served_share=1 - unmet)
        rows["lost"] = np.broadcast_to(lost, len(rows))
        rows["late"], rows["unmet"] = self._late_and_unmet
        rows = rows[self._real].sort_values(["shortage", "demand"], ascending=False)
        return rows.reset_index(drop=True)

    @property
    def served_share(self) -> float:
        """The share of all need in the real disasters that is met within the radius."""
        return self._share_met(self.scenarios.real_weights)

    @property
    def late_share(self) -> float:
        """The further share of it that leftover stock meets from beyond the radius."""
        weights = self.scenarios.real_weights
        return float(weights @ self._late_and_unmet[0] / (weights @ self.scenarios.totals or 1.0))

    @cached_property
    def wait(self) -> Wait:
        """How soon help arrives in the real disasters."""
        return self.routes.wait(self.stock, self._past(self._real))

    @cached_property
    def hazards(self) -> pd.DataFrame:
        """The real disasters by hazard, if the scenarios name any, the most need first.

        The columns are hazard, disasters, per_year, need_share, served_share and mean_wait_hours.
        """
        table, rows = self.scenarios, []
        need = table.real_weights * table.totals
        for hazard, own in table.of_hazard().items():
            if need[own].any():
                rate = None if table.frequency is None else table.frequency[own].sum()
                wait = self.routes.wait(self.stock, self._past(real := own & self._real))
                shares = need[own].sum() / need.sum(), self._share_met(table.real_weights * own)
                rows.append((hazard, int(real.sum()), rate, *shares, wait.mean_hours))
        figures = ["disasters", "per_year", "need_share", "served_share", "mean_wait_hours"]
        found = pd.DataFrame(rows, columns=["hazard", *figures])
        return found.sort_values("need_share", ascending=False, ignore_index=True)

    def share_range(self, hours: float | None = None) -> Range | None:
        """A 90% interval of `served_share`, or of the share met by some `hours`."""
        table, short = self._past(self._real), self.shortage[self._real]
        met = met_by(hours, self.stock, self.routes, table) if hours else table.totals - short
        return ratio_range(met, table.totals, table)

    @cached_property
    def by_item(self) -> dict[str, "History"]:
        """The replay of each of the inventory's items, counted in pieces of that item."""
        if (held := self.inventory) is None:
            return {}
        found, people = {}, self.info.people_per_unit
        for name, count, quantity in zip(held.names, held.count, held.quantity, strict=True):
            info = self.info.replace(unit=name, people_per_unit=people and people / count)
            table = replace(self.scenarios, source=self.scenarios.demand * count)
            found[name] = replace(self, info=info, stock=quantity, scenarios=table, inventory=None)
        return found

    def items(self, disaster: str | None = None) -> pd.DataFrame:
        """Each item's quantity and shares of need met, in all real disasters or in one."""
        figures, rows = ["served_share", "late_share"], []
        figures += ["reached_share", "mean_wait_hours"] * (self.timed and not disaster)
        for item, history in self.by_item.items():
            result = history.disaster(disaster) if disaster else history
            rows.append((item, history.stock.sum(), *(getattr(result, name) for name in figures)))
        return pd.DataFrame(rows, columns=["item", "quantity", *figures])

    @property
    def served_share_with_variants(self) -> float | None:
        """The same over all scenarios, if some are variants."""
        return None if self._real.all() else self._share_met(self.scenarios.weights)

    @property
    def yearly_rate(self) -> float | None:
        """Disasters in a year, if the scenarios have a frequency."""
        return self.scenarios.yearly_rate

    @property
    def short_years(self) -> float | None:
        """The share of years in which someone runs short, if stock is refilled in between."""
        short = share_of(self.shortage > 0, self.scenarios.weights)
        return None if self.yearly_rate is None else -math.expm1(-self.yearly_rate * short)

    @property
    def return_levels(self) -> pd.DataFrame:
        """The `demand` and `shortage` that a disaster exceeds in one year out of `years`.

        Disasters come as a Poisson process, so P(none exceeds x in a year) = exp(−rate × P(> x)).
        """
        rate, table, rows = self.yearly_rate, self.scenarios, []
        for years in RETURN_YEARS if rate else ():
            share = 1 + math.log1p(-1 / years) / (rate or 1)
            amounts = table.totals, self.shortage
            rows.append((years, *(table.quantile(amount, share) for amount in amounts)))
        return pd.DataFrame(rows, columns=["years", "demand", "shortage"])

    def disaster(self, name: str) -> Disaster:
        """One scenario, by its name, its event, or words of its name in either language."""
        return self._disaster(self._row(name))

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
            "hazards": self.hazards.to_dict("records"),
            "late_share": self.late_share,
            "mean_wait_hours": self.mean_wait_hours,
            "reached": self.reached,
            "items": self.inventory and self.items().to_dict("records"),
        }

    @cached_property
    def _real(self) -> Mask:
        real = self.scenarios.real
        return real if real.any() else ~real

    @cached_property
    def _late_and_unmet(self) -> Floats:
        """By scenario. Variants are not routed."""
        totals = np.array([np.zeros_like(self.shortage), self.shortage])
        for row in np.flatnonzero(self._real & (self.shortage > 0)):
            one = self._disaster(int(row))
            if late := one.late_flow.sum():
                totals[:, row] = late, one.unmet.sum()
        return totals

    def _past(self, rows: Mask) -> Scenarios:
        return replace(self.scenarios, weights=self.scenarios.real_weights).take(rows)

    def _disaster(self, row: int) -> Disaster:
        one = self.scenarios.take(np.array([row]))
        return Disaster.of(self.case, self.info, self.stock, self.routes, one)

    def _share_met(self, weights: Floats) -> float:
        need = weights @ self.scenarios.totals
        return float(1 - weights @ self.shortage / need) if need else 1.0

    def _row(self, wanted: str) -> int:
        names, events = self.scenarios.names, self.scenarios.events
        assert names is not None and events is not None
        if wanted in names:
            return int((names == wanted).argmax())
        real, areas = np.flatnonzero(self._real), self.case.network.areas
        places = {
            name: own for name, own in zip(areas.names, areas.local_names, strict=True) if own
        }
        found = real[match_storms(wanted, events[real], names[real], places)]
        if len(found) > 1:
            choices = [Past.QUOTED(name=name) for name in sorted(names[found])]
            raise InputError(Past.SEVERAL(name=wanted, choices=choices))
        if not len(found):
            raise InputError(Past.UNKNOWN(name=wanted, cure=suggestion(wanted, names[real])))
        return int(found[0])


def replay(
    plan: Plan | Evaluation, history: Case | None = None, settings: Settings | None = None
) -> History:
    """Test a plan, or stock that was evaluated, on a table of disasters.

    Args:
        plan: What `solve` or `evaluate` returned.
        history: A case with scenarios and the plan's sites. By default, the plan's own.
        settings: Gives the radius, the horizon and the demand scale. By default, the plan's own.

    Returns:
        `disasters` (a table, the worst first), `served_share`, `return_levels`, `hazards`,
        `to_dict()`, and
        `disaster(name)`, whose `areas`, `sites` and `shipments` tell how that one is met.
        `late_share` is what leftover stock adds from beyond the radius, before the horizon. For an
        inventory, `items()` and `by_item` go item by item.

    Raises:
        InputError: There are no scenarios, or the history has other sites or units.
    """
    case, ours = history.refreshed() if history else plan.case.unedited(), plan.case.network
    if case.scenarios is None:
        raise InputError(Past.NO_SCENARIOS(title=case.info.title))
    units = [(one.info.unit, one.info.people_per_unit) for one in (plan.case, case)]
    if units[0] != units[1]:
        raise InputError(Past.OTHER_UNITS(title=case.info.title))
    inventory = None if isinstance(plan, Plan) else plan.inventory
    items = inventory.quantity * ~plan.problem.closed if inventory else ()
    held = pd.DataFrame([plan.stock, *items], columns=ours.sites.names)
    if missing := sorted(set(held.columns[held.any()]) - set(case.network.sites.names)):
        raise InputError(Past.OTHER_SITES(title=case.info.title, sites=missing))
    settings = plan.case.settings(settings or plan.settings)
    problem = Problem.of(case, Settings(**settings.model_dump(include=CONDITIONS)))
    sites, areas = case.network.sites.names, case.network.areas.names
    links = [problem.length <= problem.radius, problem.hours < problem.horizon]
    if isinstance(plan, Plan):
        # Links that the plan did not buy or assign stay out of use. New areas have no such rule.
        own = plan.problem
        asked = (own.length <= own.radius) | (own.hours < own.horizon)
        barred = (own.length <= own.radius) & ~plan.usable, asked & ~plan.usable & ~plan.late_usable
        for pairs, out in zip(links, barred, strict=True):
            table = pd.DataFrame(out, ours.sites.names, ours.areas.names)
            pairs &= ~table.reindex(index=sites, columns=areas, fill_value=False).to_numpy()
    else:
        links = [pairs & ~problem.closed[:, None] for pairs in links]
    stock = held.reindex(columns=sites, fill_value=0.0).to_numpy(copy=True)
    assert problem.demand.scenarios is not None
    fitted = isinstance(plan, Plan) and case.fingerprint == plan.case.fingerprint
    routes = Routes(links[0], links[1], problem.hours, problem.horizon)
    inventory = inventory and replace(inventory, quantity=stock[1:])
    scenarios = problem.demand.scenarios
    return History(case, case.info, settings, stock[0], routes, scenarios, fitted, inventory)
