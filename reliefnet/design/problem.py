"""`Problem`: the arrays that an optimisation needs, and the types of its solutions."""

import hashlib
import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask, distinct_rows, overlap
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.network import USUAL_SPEED_KMH, Network
from reliefnet.case.schema.info import CaseInfo
from reliefnet.demand.draws import scenarios_of
from reliefnet.demand.model import Demand, demand_of
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.messages import Default, Message, Radius
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings, Sharing
from reliefnet.simulation.score import Score, shortages, simulate

# Stands in for an unlimited capacity in a maximum flow.
_PLENTY = 1e30
# By risk, an area with this share of all the mean need has the full cover. The others have it
# in proportion, down to this share of it.
_FULL_COVER, _LEAST_COVER = 0.05, 0.1
_CACHE_BYTES, _BYTES_PER_PROBLEM, _BYTES_PER_CELL = 64 * 2**20, 100_000, 40


@dataclass(frozen=True, eq=False)
class SiteSelection:
    """The binary decisions: the open sites (Y), and the costly links that are bought (X)."""

    is_open: Mask
    bought: Mask

    def links(self, problem: "Problem") -> Mask:
        """The pairs that may carry stock."""
        return (problem.free | self.bought) & self.is_open[:, None]

    def with_every_link(self, problem: "Problem") -> "SiteSelection":
        return self.opening(self.is_open, problem)

    def opening(self, sites: Mask, problem: "Problem") -> "SiteSelection":
        """With `sites` open too, and all their links bought."""
        return SiteSelection(self.is_open | sites, self.bought | (problem.paid & sites[:, None]))

    def binaries(self, problem: "Problem") -> Mask:
        """Y and X, in the order of the model's variables."""
        return np.append(self.is_open, self.bought[problem.paid])

    def cost(self, network: Network, stock: Floats | None = None) -> float:
        """The fixed costs, and that of `stock` if it is given."""
        fixed = network.fixed_cost[self.is_open].sum() + network.link_cost[self.bought].sum()
        return float(fixed if stock is None else fixed + network.unit_cost @ stock)


@dataclass(frozen=True, eq=False)
class Allocation:
    """Open sites (the paper's Y), stock (I_i), links (X) and the quantity on each link (I_ij)."""

    is_open: Mask
    stock: Floats
    linked: Mask
    quantity: Floats

    def cost_split(self, network: Network) -> dict[str, float]:
        return {
            "sites": float(network.fixed_cost[self.is_open].sum()),
            "stock": float(network.unit_cost @ self.stock),
            "links": float(network.link_cost[self.linked].sum()),
        }

    def cost(self, network: Network) -> float:
        return sum(self.cost_split(network).values())


@dataclass(frozen=True, eq=False)
class PlannerResult:
    """What an approach returns. See `plan.Figures` for the meaning of the figures."""

    allocation: Allocation
    gap: float | None
    proven: bool = True
    z: float | None = None
    notes: tuple[Message, ...] = ()
    # With a target: no plan of any approach reaches it for less.
    bound: float | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """A network and its demand, under the settings that do not change with the budget.

    `demand` is what is planned for: `whole_demand`, or that without the areas out of reach. The
    `required` areas must each have a link (the paper's Definition 1). In a `late` problem, the
    horizon takes the place of the radius.
    """

    network: Network
    info: CaseInfo
    demand: Demand
    settings: Settings
    sharing: Sharing
    must_open: Mask
    closed: Mask
    whole_demand: Demand
    required: Mask
    max_sites: float = math.inf
    late: bool = False

    @staticmethod
    def of(case: Case, settings: Settings) -> "Problem":
        """One object for all budgets, so that what it has worked out is shared between them."""
        return _problem_of(case, settings)

    @staticmethod
    def _of(case: Case, settings: Settings) -> "Problem":
        network, approach = case.network, APPROACHES[settings.approach]
        opened = network.sites.named(settings.open_sites)
        shut = network.sites.named(settings.closed_sites)
        closed = ((network.status == "closed") | shut) & ~opened
        demand, most = demand_of(network, settings), settings.max_sites or math.inf
        problem = Problem(
            network,
            case.info,
            demand,
            settings.replace(budget=0.0),
            settings.sharing,
            must_open=((network.status == "open") | opened) & ~shut,
            closed=closed,
            whole_demand=demand,
            required=(demand.high > 0) & (not approach.by_share),
            max_sites=most if most < (~closed).sum() else math.inf,
        )
        leaves_out = settings.reachable_only and not approach.late
        if leaves_out and problem.reach[:, demand.high > 0].any():
            return replace(problem.within_reach, required=problem.required & ~problem.out_of_reach)
        return problem

    @cached_property
    def within_reach(self) -> "Problem":
        """The problem of the areas in reach alone, each of which must have a link."""
        demand, beyond = self.demand, self.out_of_reach
        demand = demand.without(beyond) if demand.high[beyond].any() else demand
        return replace(self, demand=demand, required=demand.high > 0)

    @cached_property
    def by_horizon(self) -> "Problem":
        return replace(self, late=True)

    @property
    def as_planned(self) -> "Problem":
        """With the reach that the approach plans for."""
        return self.by_horizon if APPROACHES[self.settings.approach].late else self

    @cached_property
    def with_any_sites(self) -> "Problem":
        """Without the limit on the number of sites."""
        return self if self.max_sites == math.inf else replace(self, max_sites=math.inf)

    @property
    def speed_kmh(self) -> float | None:
        """The speed that the settings or the case give, if any."""
        return self.settings.speed_kmh or self.info.speed_kmh

    @cached_property
    def hours(self) -> Floats:
        return self.network.travel_hours(self.speed_kmh or USUAL_SPEED_KMH)

    @property
    def horizon(self) -> float:
        return self.settings.horizon_hours

    @property
    def radius(self) -> float:
        """In the unit of `length`."""
        hours = self.settings.radius_hours
        return self.settings.radius_km if hours is None else hours

    @property
    def length(self) -> Floats:
        """Each route in the unit of the radius: km, or hours."""
        return self.network.km if self.settings.radius_hours is None else self.hours

    def in_units(self, length: float) -> Message:
        """A `length`, with its unit."""
        in_km = self.settings.radius_hours is None
        return Radius.KM(km=length) if in_km else Radius.HOURS(hours=length)

    @property
    def nearest(self) -> Floats:
        """Each area's `length` from the nearest site that may be used."""
        return self.length[~self.closed].min(axis=0, initial=np.inf)

    @property
    def out_of_reach(self) -> Mask:
        """The areas that no usable site reaches within the radius."""
        return self.nearest > self.radius

    def list_out_of_reach(self) -> list[dict[str, Any]]:
        """The `name` and mean `demand` of each area out of reach."""
        names, mean = self.network.areas.names, self.whole_demand.mean
        return [
            {"name": names[j], "demand": float(mean[j])} for j in np.flatnonzero(self.out_of_reach)
        ]

    @cached_property
    def in_radius(self) -> Mask:
        """The pairs within the radius, among sites that may be used."""
        return (self.length <= self.radius) & ~self.closed[:, None]

    @cached_property
    def in_time(self) -> Mask:
        """The pairs that beat the horizon, among sites that may be used."""
        return (self.hours < self.horizon) & ~self.closed[:, None]

    @property
    def reach(self) -> Mask:
        """The pairs that may be linked."""
        return self.in_time if self.late else self.in_radius

    def cover_rows(self, cover: float | None = None) -> tuple[Mask, Floats]:
        """The cover, by default the settings' own, as rows  sites @ stock >= need."""
        cover, mean = cover or self.settings.cover or 0.0, self.whole_demand.mean
        by_risk = self.settings.cover_by_risk and mean.any()
        share = np.clip(mean / (_FULL_COVER * mean.sum()), _LEAST_COVER, 1) if by_risk else 1.0
        need = np.minimum(cover * share, self.whole_demand.high)
        promised = np.flatnonzero((need > 0) & self.in_radius.any(axis=0))
        sites, row = distinct_rows(self.in_radius.T[promised])
        np.maximum.at(needs := np.zeros(len(sites)), row, need[promised])
        return sites, needs

    def keeps_cover(self, stock: Floats) -> bool:
        sites, need = self.cover_rows()
        return bool((sites @ stock >= need * (1 - SOLVER_NOISE) - SOLVER_NOISE * self.unit).all())

    @cached_property
    def paid(self) -> Mask:
        """The pairs in reach whose link has a cost."""
        return self.reach & (self.network.link_cost > 0)

    @cached_property
    def free(self) -> Mask:
        """The pairs in reach whose link costs nothing."""
        return self.reach & ~self.paid

    @cached_property
    def always_open(self) -> Mask:
        """The sites that need no decision: they must be open, or opening them is free."""
        free = (self.network.fixed_cost == 0) & (self.max_sites == math.inf)
        return self.must_open | (free & ~self.closed)

    @cached_property
    def everything(self) -> SiteSelection:
        """Every site and link that could be of use."""
        useful = self.reach.any(axis=1) | self.cover_rows()[0].any(axis=0)
        return SiteSelection(useful | self.always_open, self.paid)

    @cached_property
    def hardest_areas(self) -> Ints:
        """The undominated rows of the set-covering constraint: reach these, and all are reached."""
        if not len(areas := np.flatnonzero(self.required)):
            return areas
        patterns, pattern = distinct_rows(self.reach.T[areas])
        # How many patterns lie within each, itself included; in blocks, to bound the memory.
        blocks = np.array_split(patterns, 1 + len(patterns) // 1000)
        within = sum((~overlap(block, ~patterns.T)).sum(axis=0) for block in blocks)
        return areas[np.unique(pattern, return_index=True)[1][within == 1]]

    @cached_property
    def unit(self) -> float:
        """The solver's unit of stock: a power of two that keeps its tolerances meaningful."""
        total = float((self.demand.mean + self.demand.sd).sum())
        return 2.0 ** round(math.log2(total / 1e4)) if total > 0 else 1.0

    @cached_property
    def site_fingerprint(self) -> bytes:
        """A digest of all that the cost of a given need depends on."""
        network = self.network
        arrays = (network.fixed_cost, network.unit_cost, network.capacity, self.must_open)
        links = (self.closed, self.required, self.reach, self.paid, network.link_cost[self.paid])
        sites = (self.everything.is_open, np.array(self.max_sites, float))
        return hashlib.sha256(b"".join(part.tobytes() for part in arrays + links + sites)).digest()

    @cached_property
    def without_link_costs(self) -> "Problem":
        if not self.paid.any():
            return self
        free = replace(self.network, link_cost=np.zeros_like(self.network.link_cost))
        return replace(self, network=free)

    @property
    def full_stock(self) -> Floats:
        """Every site that may be used, filled to capacity."""
        return np.where(self.closed, 0.0, np.minimum(self.network.capacity, _PLENTY))

    def useful_stock(self, need: Floats, links: Mask | None = None) -> Floats:
        """The most that each site could use: its capacity, or the `need` of all it reaches."""
        return np.minimum(self.network.capacity, (self.reach if links is None else links) @ need)

    def ample_stock(self, scenarios: Scenarios) -> Floats:
        """The most that each site could use in any scenario, allowing for damage."""
        most = np.zeros(len(self.closed))
        for block in scenarios.blocks():
            need, left = block.demand @ self.reach.T, block.stock(np.ones(len(most)))
            most = np.maximum(most, (need / np.where(left > 0, left, np.inf)).max(axis=0))
        return np.minimum(self.network.capacity, most)

    def least_shortage(self, losses: list[Scenarios]) -> float:
        """The mean shortage that remains after the worst loss with every site open and full."""
        full, reach = self.full_stock, self.reach
        return max(float(loss.weights @ shortages(full, reach, loss)) for loss in losses)

    @property
    def defaults(self) -> tuple[Message, ...]:
        timed = self.as_planned.late or self.settings.radius_hours is not None
        guessed = timed and not self.speed_kmh and np.isnan(self.network.hours[self.in_time]).any()
        speed = (Default.SPEED(speed=USUAL_SPEED_KMH),) if guessed else ()
        return self.network.defaults + self.demand.defaults + speed

    def usable(self, allocation: Allocation) -> Mask:
        """The pairs in reach that may carry stock once demand is known."""
        linked = allocation.linked & self.reach
        if self.sharing == "assigned":
            return linked
        return linked | (self.free & allocation.is_open[:, None])

    def late_usable(self, allocation: Allocation) -> Mask:
        """The same within the horizon, whatever the radius."""
        return self.by_horizon.usable(allocation)

    def test_scenarios(self, settings: Settings) -> Scenarios:
        """The disasters that plans are tested on: the case's table, or the settings' draws."""
        return scenarios_of(self.demand, settings.samples, settings.seed)

    def score(self, allocation: Allocation, scenarios: Scenarios) -> Score:
        return simulate(allocation.stock, self.usable(allocation), scenarios)


def _cache_key(case: Case, settings: Settings) -> Hashable:
    asked = (value for name, value in settings if name not in ("theta", "budget", "target"))
    return case.network, *asked


def _size(problem: Problem) -> int:
    table = problem.network.scenarios
    cells = problem.network.km.size + (table.demand.size if table else 0)
    return _BYTES_PER_PROBLEM + _BYTES_PER_CELL * cells


_problem_of = memoize(_CACHE_BYTES, _size, _cache_key)(Problem._of)
