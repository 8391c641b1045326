"""Mean shipments, distances and waiting times, from a minimum-cost flow for each disaster."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask, plain
from reliefnet.jobs.threads import Task
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.pivot_kernel import add_mean_flows
from reliefnet.simulation.routing_kernel import Arcs, Slopes, add_slopes, mean_flows
from reliefnet.simulation.score import relevant_losses

# Of random draws, as many are routed as make about this many arcs in all, but at least so many.
# The mean distance of a large network varies little from draw to draw.
_MOST_ARCS, _FEWEST_DRAWS = 200_000, 20
# From so many draws on, pivoting from each to the next is faster than solving each afresh.
_MANY_DRAWS = 100
# From so many scenarios × arcs on, a second thread saves more than it takes to start.
_WORTH_A_THREAD = 500_000


def arcs_of(links: Mask, cost: Floats) -> Arcs:
    """The `links`, without limits, by area and then by cost."""
    site, area = np.nonzero(links)
    order = np.lexsort((cost[site, area], area))
    site, area = site[order], area[order]
    first = np.searchsorted(area, np.arange(links.shape[1] + 1))
    return Arcs(first, site, area, plain(cost[site, area]), np.full(len(site), np.inf))


def safe_penalty(arcs: Arcs, steps: int) -> float:
    """More than any augmenting path of `steps` deliveries costs, so that no flow is withheld."""
    return float(arcs.cost.max(initial=0.0) * steps + 1)


def mean_shipments(
    stock: Floats, usable: Mask, cost: Floats, scenarios: Scenarios, penalty: float | None = None
) -> Floats:
    """What each site sends to each area in a disaster, on average: a minimum-cost flow.

    A unit of unmet need costs `penalty`. By default that is so much that the flow is maximal.
    """
    return _routed(stock, usable, cost, scenarios, penalty)[0]


def _routed(
    stock: Floats, usable: Mask, cost: Floats, scenarios: Scenarios, penalty: float | None
) -> tuple[Floats, float]:
    """`mean_shipments`, and the mean total need of the scenarios that were routed."""
    arcs = arcs_of(scenarios.links(usable) & (stock > 0)[:, None], cost)
    if not scenarios.exhaustive:
        draws = max(_MOST_ARCS // max(len(arcs.site), 1), _FEWEST_DRAWS)
        scenarios = next(scenarios.blocks()).take(slice(draws))
    held, flow = plain(np.atleast_2d(scenarios.stock(stock))), np.zeros(cost.shape)
    penalty = penalty or safe_penalty(arcs, min(cost.shape))
    demand, weights = plain(scenarios.demand), plain(scenarios.weights)
    alike = not scenarios.exhaustive and len(held) == 1 and len(demand) >= _MANY_DRAWS
    mean = _by_pivots(arcs, penalty, held[0], demand, weights) if alike else None
    if mean is None:
        halves = _in_halves(partial(mean_flows, arcs, penalty), arcs, held, demand, weights)
        mean = np.sum(halves, axis=0)
    flow[arcs.site, arcs.area] = mean
    return np.maximum(flow, 0.0), float(scenarios.mean.sum()) + scenarios.left_out


def slopes_at(
    stock: Floats,
    likely: Floats,
    every: Arcs,
    binary_of: Ints,
    penalty: float,
    scenarios: Scenarios,
    group: Ints,
    n_binaries: int,
) -> Slopes:
    """Each group's cost at `stock`, and its slopes, in units of `penalty`. See `add_slopes`."""
    kept = (every.share > 0) & (stock[every.site] > 0)
    parts: list[Any] = [part[kept] for part in every[1:]]
    used, n = Arcs(np.append(0, np.cumsum(kept))[every.first], *parts), group.max() + 1
    # Far areas are the ones to go short, so serving them last saves undoing their flows.
    order = np.argsort(np.append(used.cost, 0.0)[used.first[:-1]], kind="stable")

    def summed(*rows: Any) -> Slopes:
        sums = Slopes._make(np.zeros(shape) for shape in (n, n, (n, len(stock)), (n, n_binaries)))
        add_slopes(used, order, every, binary_of, penalty, plain(stock), likely, *rows, sums)  # type: ignore[call-arg]
        return sums

    survival = np.ones((1, len(stock))) if scenarios.survival is None else scenarios.survival
    rows = plain(survival), plain(scenarios.demand), plain(scenarios.weights), group
    halves = _in_halves(summed, used, *rows)
    return Slopes._make(sum(sums) / penalty for sums in zip(*halves, strict=True))


def _in_halves(work: Callable[..., Any], arcs: Arcs, *tables: np.ndarray) -> list[Any]:
    """`work` on each half of the scenarios at once. A table has a row for each, or one for all.

    The split does not depend on the number of cores, so neither does the result.
    """
    n = len(tables[-1])
    if n < 2 or n * len(arcs.site) < _WORTH_A_THREAD:
        return [work(*tables)]
    # Like scenarios are often neighbours, so taking turns shares the work evenly.
    first, second = ([t[k::2].copy() if len(t) == n else t for t in tables] for k in (0, 1))
    with Task(work, *second).start() as task:
        return [work(*first), task.result()]


def _by_pivots(
    arcs: Arcs, penalty: float, stock: Floats, demand: Floats, weights: Floats
) -> Floats | None:
    """`mean_flows`, starting from the tree in which each area asks its nearest site."""
    m, n, n_arcs = len(stock), demand.shape[1], len(arcs.site)
    sites, areas = np.arange(m), m + np.arange(n)
    tail = np.concatenate([arcs.site, sites, np.full(n, m + n)])
    head = np.concatenate([m + arcs.area, np.full(m, m + n), areas])
    cost = np.concatenate([arcs.cost, np.zeros(m), np.full(n, penalty)])
    nearest = np.where(np.diff(arcs.first) > 0, arcs.first[:-1], n_arcs + areas)
    tree, mean = np.append(n_arcs + sites, nearest), np.zeros(len(tail))
    solved = add_mean_flows(tail, head, cost, tree, stock, demand, weights, mean)
    return mean[:n_arcs] if solved else None


def shipments(
    stock: Floats, usable: Mask, cost: Floats, demand: Floats, penalty: float | None = None
) -> Floats:
    """The same for one disaster, given the stock that survives it and each area's demand."""
    return mean_shipments(stock, usable, cost, Scenarios(demand[None], np.ones(1)), penalty)


def mean_km(stock: Floats, usable: Mask, km: Floats, scenarios: Scenarios) -> float | None:
    """The mean distance of a delivered unit, or None if nothing is ever delivered."""
    return mean_of(km, mean_shipments(stock, usable, km, scenarios))


def mean_of(length: Floats, flow: Floats) -> float | None:
    """The mean km or hours of a unit that is shipped, if any is."""
    return float(flow[flow > 0] @ length[flow > 0] / flow.sum()) if flow.any() else None


@dataclass(frozen=True, eq=False)
class Wait:
    """How soon need is met. Whoever gets nothing from the stock waits until the `horizon`.

    `flow` and `hours` are sites × areas. The flow and the total `need` are means over disasters.
    """

    flow: Floats
    hours: Floats
    horizon: float
    need: float

    @property
    def saved(self) -> float:
        """By how many hours the stock shortens the mean wait."""
        if not self.need:
            return self.horizon
        sent = self.flow > 0
        return float(self.flow[sent] @ (self.horizon - self.hours[sent]) / self.need)

    @property
    def mean_hours(self) -> float:
        return max(self.horizon - self.saved, 0.0)

    @property
    def curve(self) -> tuple[Floats, Floats]:
        """The hours at which shipments arrive, and the share of all need that is met by each."""
        hours, arrival = np.unique(self.hours[self.flow > 0], return_inverse=True)
        met = np.bincount(arrival, self.flow[self.flow > 0]).cumsum()
        return hours, (met / (self.need or 1.0)).round(12)

    def share_by(self, hours: float) -> float:
        """The share of all need that is met within so many hours."""
        met = self.flow[self.hours <= hours].sum()
        return min(round(float(met / self.need), 12), 1.0) if self.need else 1.0


def wait_of(
    stock: Floats, usable: Mask, hours: Floats, horizon: float, scenarios: Scenarios
) -> Wait:
    """Each disaster's stock is shipped so as to leave the least waiting in all."""
    flow, need = _routed(stock, usable & (hours < horizon), hours, scenarios, horizon)
    return Wait(flow, hours, horizon, need)


def waits_after(
    stock: Floats, usable: Mask, hours: Floats, horizon: float, losses: Sequence[Scenarios]
) -> list[tuple[Wait, Scenarios]]:
    """The wait after each loss that matters. `losses[0]`, with nothing lost, counts only alone."""
    losses = relevant_losses(losses, stock)[1:] or losses[:1]
    return [(wait_of(stock, usable, hours, horizon, loss), loss) for loss in losses]
