"""What happens to a fixed plan when things go wrong, with shortages shared out fairly."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import Field

from reliefnet.arrays import Floats, Mask
from reliefnet.demand.draws import Stream
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.settings import Frozen
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import Score, Scored, score_of
from reliefnet.wording import listing


class WhatIf(Frozen):
    """Mishaps that all happen together. The default is none."""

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
        description="Speed as a share of normal: 0.8 shrinks the radius by 20%.",
    )

    def __str__(self) -> str:
        where = f"in {self.demand_region}" if self.demand_region else "everywhere"
        mishaps = {
            f"demand {self.demand_factor - 1:+.0%} {where}": self.demand_factor != 1,
            f"{listing(self.lost_sites)} lost": self.lost_sites,
            f"each site lost with a chance of {100 * self.failure_probability:g}%": (
                self.failure_probability
            ),
            f"{listing(self.cut_off)} cut off": self.cut_off,
            f"roads at {self.road_speed:.0%} of normal speed": self.road_speed != 1,
        }
        return "; ".join(text for text, happens in mishaps.items() if happens) or "nothing lost"


@dataclass(frozen=True, eq=False)
class StressResult(Scored):
    """`areas` and `regions` have name, short_chance, fill_rate and mean_shortage."""

    score: Score
    areas: pd.DataFrame
    regions: pd.DataFrame
    # The total shortage in each realization, and that realization's probability.
    shortage: Floats
    weights: Floats

    @property
    def worst_served(self) -> pd.Series | None:
        """The row of `areas` with the lowest fill rate, or None if nobody is ever short."""
        row = self.areas.iloc[int(self.areas["fill_rate"].round(12).argmin())]
        return row if self.score.chance < 1 else None

    def shortage_quantile(self, share: float) -> float:
        """The total shortage that is not exceeded with this probability."""
        return float(np.quantile(self.shortage, share, weights=self.weights, method="inverted_cdf"))


def stress(plan: Plan, what_if: WhatIf | None = None) -> StressResult:
    """Test the plan, unchanged, on the same draws as before but with the mishaps."""
    what_if, network = what_if or WhatIf(), plan.case.network
    usable = _links_after(plan, what_if)
    regions = network.regions
    in_region = (network.areas.regions[:, None] == np.array(regions, dtype=object)).astype(float)
    sums = np.zeros((3, len(network.areas) + len(regions)))
    parts = []
    for weights, stock, demand in _realizations(plan, what_if):
        supply = Supply(usable, stock)
        unmet = demand * (1 - supply.fair_rates(demand))
        parts.append((supply.shortage(demand), demand.sum(axis=1), weights))
        unmet, demand = (np.hstack([values, values @ in_region]) for values in (unmet, demand))
        share = np.divide(unmet, demand, out=np.zeros_like(unmet), where=demand > 0)
        sums += [weights @ (unmet > 0), weights @ share, weights @ unmet]
    shortage, total, weights = (np.concatenate(part) for part in zip(*parts, strict=True))
    table = pd.DataFrame(
        {
            "name": [*network.areas.names, *regions],
            "short_chance": sums[0].round(12),
            "fill_rate": (1 - sums[1]).round(12) + 0.0,
            "mean_shortage": sums[2],
        }
    )
    n = len(network.areas)
    exhaustive = plan.score.exhaustive and not what_if.failure_probability
    score = score_of(shortage, total, weights, exhaustive)
    return StressResult(score, table[:n], table[n:].reset_index(drop=True), shortage, weights)


def _links_after(plan: Plan, what_if: WhatIf) -> Mask:
    network = plan.case.network
    lost = network.sites.named(what_if.lost_sites)
    if shut := list(network.sites.names[lost & ~plan.allocation.is_open]):
        raise InputError(
            f"This plan does not open {listing(shut)}, so there is nothing to lose there. Choose "
            f"among {listing(plan.facilities['name'], 30)}."
        )
    in_time = network.km <= plan.settings.radius_km * what_if.road_speed
    usable = plan.usable & in_time & ~lost[:, None]
    for region in what_if.cut_off:
        usable &= ~network.crossing(region)
    return usable


def _realizations(plan: Plan, what_if: WhatIf) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Blocks of weights, stock and demand."""
    network, draws = plan.case.network, plan.draws
    factor: Floats | float = what_if.demand_factor
    if what_if.demand_region is not None:
        factor = np.where(network.in_regions(network.areas, [what_if.demand_region]), factor, 1.0)
    if not what_if.failure_probability:
        yield from ((w, plan.stock, demand * factor) for w, demand in draws.weighted_blocks())
        return
    # Failures are random even where demand is a table, so each scenario is then repeated.
    repeats = -(-draws.samples // len(draws.weights))
    random = np.random.default_rng([draws.seed, Stream.FAILURES])
    for _ in range(repeats):
        for weights, demand in draws.weighted_blocks():
            standing = random.random((len(demand), len(plan.stock))) >= what_if.failure_probability
            yield weights / repeats, plan.stock * standing, demand * factor
