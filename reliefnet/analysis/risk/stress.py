"""`stress`: simulate a stock plan with warehouses lost, roads cut or demand above the forecast."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from reliefnet.analysis.risk.routes import Routes, Waited
from reliefnet.arrays import Floats
from reliefnet.demand.draws import Stream, scenarios_of
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.i18n.wording import clauses
from reliefnet.messages import Mishap, Request
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Frozen
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import Score, Scored, score_of, shortages
from reliefnet.simulation.transport import Wait

# Of random draws that run short, so many are routed to find the late help.
_LATE_DRAWS = 200


class WhatIf(Frozen):
    """Mishaps that all happen together. The default is none.

    Immutable. A value out of range, or an unknown name of a field, raises `InputError`.
    """

    demand_factor: float = Field(
        default=1.0,
        gt=0,
        le=1000,
        description="Demand as a multiple of the forecast: 1.2 is 20% more.",
    )
    demand_region: str | None = Field(default=None, description="Limits that change to one region.")
    lost_sites: tuple[str, ...] = Field(
        default=(), description="Sites that are lost with their stock."
    )
    failure_probability: float = Field(
        default=0.0, ge=0, le=1, description="Each site's own chance of being lost: 0.05."
    )
    cut_off: tuple[str, ...] = Field(
        default=(), description="Regions that nothing can enter or leave."
    )
    road_speed: float = Field(
        default=1.0,
        gt=0,
        le=1,
        description="Speed on roads as a share of normal: 0.8. Boats and aircraft keep theirs.",
    )

    def __str__(self) -> str:
        change, region = self.demand_factor - 1, self.demand_region
        demand = Mishap.DEMAND_IN(change=change, region=region) if region else None
        mishaps = {
            demand or Mishap.DEMAND(change=change): change,
            Mishap.LOST(sites=self.lost_sites): self.lost_sites,
            Mishap.FAILURES(percent=100 * self.failure_probability): self.failure_probability,
            Mishap.CUT_OFF(regions=self.cut_off): self.cut_off,
            Mishap.SLOW_ROADS(speed=self.road_speed): self.road_speed != 1,
        }
        return clauses(m for m, happens in mishaps.items() if happens) or str(Mishap.NONE())


@dataclass(frozen=True, eq=False)
class StressResult(Scored, Waited):
    """`areas` and `regions` have name, short_chance, fill_rate, mean_shortage, served_share.

    Those count deliveries within the radius. `late_share` and `wait` count the others too.
    """

    score: Score
    areas: pd.DataFrame
    regions: pd.DataFrame
    # The total shortage in each realization, and that realization's probability.
    shortage: Floats
    weights: Floats
    plan: Plan = field(repr=False)
    what_if: WhatIf
    routes: Routes = field(repr=False)

    @cached_property
    def wait(self) -> Wait:
        if self.what_if == WhatIf():
            return self.plan.wait
        return self.routes.wait(self.plan.stock, self._routed)

    @cached_property
    def late_flow(self) -> Floats:
        """The mean shipments of leftover stock to areas beyond the radius, as sites × areas."""
        stock, table = self.plan.stock, self._routed
        short = shortages(stock, self.routes.usable, table)
        rows = np.flatnonzero(short * table.weights)[: None if table.exhaustive else _LATE_DRAWS]
        if not len(rows):
            return np.zeros(self.routes.usable.shape)
        table = replace(table.take(rows), names=rows)  # named, so that all of them are routed
        scale = self.areas["mean_shortage"].sum() / (table.weights @ short[rows])
        return self.routes.late_flow(stock, table) * scale

    @property
    def late_share(self) -> float:
        """The share of all need that this late help meets, on top of `served_share`."""
        need = self.served + self.areas["mean_shortage"].sum()
        return round(float(self.late_flow.sum() / need), 12) if need else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        names = ("late_share", "mean_wait_hours", "reached")
        return {**self.score.to_dict(), **{name: getattr(self, name) for name in names}}

    @cached_property
    def _routed(self) -> Scenarios:
        """All of a table's scenarios, or the first block of draws."""
        first = next(blocks := _blocks(self.plan, self.what_if))
        parts = [first, *blocks] if first.exhaustive else [first]
        joined = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in ("source", "weights", "names", "survival")
            if getattr(first, name) is not None
        }
        return Scenarios(**joined).take(slice(None))  # type: ignore[arg-type]

    @property
    def worst_served(self) -> pd.Series | None:
        """The row of `areas` that gets least of its need, or None if nobody is ever short.

        The fill rate would not do, since it counts a disaster with no need there as met.
        """
        order = np.lexsort((-self.areas["mean_shortage"].round(9), self.areas["served_share"]))
        row = self.areas.iloc[order[0]]
        return row if row["short_chance"] > 0 or self.score.chance < 1 else None

    def shortage_quantile(self, share: float) -> float:
        """The total shortage that is not exceeded with this probability."""
        return float(np.quantile(self.shortage, share, weights=self.weights, method="inverted_cdf"))


def stress(plan: Plan, what_if: WhatIf | None = None) -> StressResult:
    """Test a plan, unchanged, on the same draws as before but with some mishaps.

    Args:
        plan: A plan from `solve`.
        what_if: The mishaps. By default there are none.

    Returns:
        `chance` and `fill_rate`, and DataFrames `areas` and `regions` with each one's
        `short_chance`, `fill_rate`, `mean_shortage` and `served_share` under max-min fair
        shares. `late_share` is the further share of need that leftover stock meets from beyond
        the radius, before the horizon.

    Raises:
        InputError: A site or region is unknown, or a lost site is not open in the plan.
    """
    what_if, network = what_if or WhatIf(), plan.case.network
    stock, routes, regions = plan.stock, _routes_after(plan, what_if), network.regions
    in_region = (network.areas.regions[:, None] == np.array(regions, dtype=object)).astype(float)
    sums = np.zeros((4, len(network.areas) + len(regions)))
    # Areas that the plan leaves out are in the tables, but not in the chance or the fill rate.
    left_out = plan.problem.out_of_reach & bool(plan.problem.demand.left_out)
    left_out_need, parts = 0.0, []
    for block in _blocks(plan, what_if):
        supply = Supply(routes.usable, block.stock(stock))
        demand, weights = block.demand, block.weights
        unmet, planned = demand * (1 - supply.fair_rates(demand)), demand * ~left_out
        parts.append((supply.shortage(planned), planned.sum(axis=1), weights))
        left_out_need += float(weights @ demand @ left_out)
        unmet, demand = (np.hstack([values, values @ in_region]) for values in (unmet, demand))
        share = np.divide(unmet, demand, out=np.zeros_like(unmet), where=demand > 0)
        sums += [weights @ (unmet > 0), weights @ share, weights @ unmet, weights @ demand]
    shortage, total, weights = (np.concatenate(part) for part in zip(*parts, strict=True))
    table = pd.DataFrame(
        {
            "name": [*network.areas.names, *regions],
            "short_chance": sums[0].round(12),
            "fill_rate": (1 - sums[1]).round(12) + 0.0,
            "mean_shortage": sums[2],
            "served_share": (1 - sums[2] / np.where(sums[3] > 0, sums[3], 1.0)).round(12) + 0.0,
        }
    )
    n = len(network.areas)
    exhaustive = plan.score.exhaustive and not what_if.failure_probability
    score = score_of(shortage, total, weights, exhaustive, left_out_need)
    tables = table[:n], table[n:].reset_index(drop=True)
    return StressResult(score, *tables, shortage, weights, plan, what_if, routes)


def _routes_after(plan: Plan, what_if: WhatIf) -> Routes:
    network, problem = plan.case.network, plan.problem
    lost = network.sites.named(what_if.lost_sites)
    if shut := list(network.sites.names[lost & ~plan.allocation.is_open]):
        raise InputError(Request.NOT_OPEN(sites=shut, open=plan.facilities["name"]))
    intact = np.broadcast_to(~lost[:, None], network.km.shape)
    for region in what_if.cut_off:
        intact = intact & ~network.crossing(region)
    speed = np.where(network.by_road, what_if.road_speed, 1.0)
    hours = problem.hours / speed
    usable = plan.usable & intact & (problem.length <= problem.radius * speed)
    in_time = plan.late_usable & intact & (hours < problem.horizon)
    return Routes(usable, in_time, hours, problem.horizon)


def _blocks(plan: Plan, what_if: WhatIf) -> Iterator[Scenarios]:
    """The plan's test scenarios, with demand scaled and sites failing at random."""
    network, settings, risk = plan.case.network, plan.settings, what_if.failure_probability
    scenarios = scenarios_of(plan.problem.whole_demand, settings.samples, settings.seed)
    factor: Floats | float = what_if.demand_factor
    if what_if.demand_region is not None:
        factor = np.where(network.in_regions(network.areas, [what_if.demand_region]), factor, 1.0)
    # Failures are random even where demand is a table, so each scenario is then repeated.
    repeats = -(-settings.samples // len(scenarios)) if risk else 1
    random = np.random.default_rng([settings.seed, Stream.FAILURES])
    for block in (block for _ in range(repeats) for block in scenarios.blocks()):
        if risk:
            standing = random.random((len(block), len(plan.stock))) >= risk
            block = replace(block, survival=block.stock(standing.astype(float)))
        yield replace(block, source=block.demand * factor, weights=block.weights / repeats)
