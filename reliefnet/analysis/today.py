"""Scoring the stock that is held today, and the steps from it to a plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.case.network import Network, great_circle_km
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.messages import Answer, Message, Request, Today, sentences
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, Scored, simulate

# Less stock than this is rounding, and not worth a step.
_DUST = 1e-6
# Fill rates are shown to two decimals of a percent, so a smaller fall would not be seen.
_VISIBLE = 1e-4


@dataclass(frozen=True, eq=False)
class Evaluation(Scored):
    """Given stock, tested. `cost` is that of its sites and stock at the case's prices."""

    case: Case
    stock: Floats
    score: Score
    cost: float
    notes: tuple[Message, ...]
    defaults: tuple[Message, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader must know before acting on the figures."""
        return sentences(self.notes)

    def summary(self) -> str:
        """The answer in one plain sentence."""
        figures = {"stock": self.stock.sum(), "fill_rate": self.fill_rate}
        return str(Answer.STOCK(**figures, verdict=self.score.verdict(), units=self.case.info))

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        notes = {"warnings": list(self.warnings), "defaults": list(sentences(self.defaults))}
        return {
            **self.score.to_dict(),
            "stock": float(self.stock.sum()),
            "cost": self.cost,
            **notes,
        }


def evaluate(
    case: Case, settings: Settings | None = None, stock: Mapping[str, float] | None = None
) -> Evaluation:
    """Simulate given stock, without designing anything.

    Args:
        case: The sites, areas and demand.
        settings: The radius, the demand and the draws. The approach and budget are not used.
        stock: The amount at each site, by name. By default, the case's own `stock` column.

    Returns:
        `chance`, `fill_rate`, `cost`, `warnings`, `summary()` and `to_dict()`.

    Raises:
        InputError: There is no stock, a site is unknown, or an amount is negative or missing.
    """
    settings = settings or Settings()
    problem, network = Problem.of(case, settings), case.network
    held = network.stock_today if stock is None else _as_array(network, stock)
    if held is None:
        raise InputError(Request.NO_STOCK())
    stocked, sites = held > 0, network.sites.names
    unreached = ~problem.reach[stocked].any(axis=0) & (problem.demand.high > 0)
    doubts = {
        Today.CLOSED: sites[stocked & problem.closed],
        Today.OVERFULL: sites[held > network.capacity * (1 + _DUST)],
        Today.UNREACHED: network.areas.names[unreached],
    }
    notes = [doubt(names=names) for doubt, names in doubts.items() if len(names)]
    if settings.sharing == "assigned" or problem.paid.any():
        notes.append(Today.NO_LINKS())
    score = simulate(held, problem.reach, problem.test_scenarios(settings))
    cost = float(network.fixed_cost[stocked | problem.must_open].sum() + network.unit_cost @ held)
    return Evaluation(case, held, score, cost, (*problem.demand.notes, *notes), problem.defaults)


def setbacks(today: Evaluation, plan: Plan) -> list[Message]:
    """A warning if following the plan would leave people worse off than they are today."""
    if plan.chance < today.chance:
        return [Today.LOWER_CHANCE(chance=today.chance)]
    if plan.fill_rate < today.fill_rate - _VISIBLE:
        return [Today.LOWER_FILL_RATE(plan=plan.fill_rate, today=today.fill_rate)]
    return []


def steps(today: Evaluation, plan: Plan) -> pd.DataFrame:
    """What turns today's stock into the plan: action, site, source and quantity.

    Spare stock moves, nearest sites first, before any is bought. Moving has no cost in the model.
    """
    network, names = plan.case.network, plan.case.network.sites.names
    was_open, is_open = (today.stock > 0) | (network.status == "open"), plan.allocation.is_open
    rows: list[tuple[str, str, str, float]] = [
        ("open", name, "", np.nan) for name in names[is_open & ~was_open]
    ]
    wanted = plan.stock - today.stock
    km = np.nan_to_num(great_circle_km(network.sites, network.sites), nan=np.inf)
    sources, targets = np.nonzero((wanted < -_DUST)[:, None] & (wanted > _DUST))
    for pair in np.argsort(km[sources, targets], kind="stable"):
        source, target = sources[pair], targets[pair]
        if (moved := min(-wanted[source], wanted[target])) > _DUST:
            rows.append(("move", names[target], names[source], moved))
            wanted[[source, target]] += moved, -moved
    rows += [("buy", names[i], "", wanted[i]) for i in np.flatnonzero(wanted > _DUST)]
    rows += [("release", names[i], "", -wanted[i]) for i in np.flatnonzero(wanted < -_DUST)]
    rows += [("close", name, "", np.nan) for name in names[was_open & ~is_open]]
    return pd.DataFrame(rows, columns=["action", "site", "source", "quantity"])


def _as_array(network: Network, stock: Mapping[str, float]) -> Floats:
    network.sites.named(stock.keys())
    held = np.array([stock.get(name, 0.0) for name in network.sites.names], float)
    if wrong := list(network.sites.names[~np.isfinite(held) | (held < 0)]):
        raise InputError(Request.BAD_STOCK(sites=wrong))
    return held
