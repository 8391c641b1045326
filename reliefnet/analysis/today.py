"""Scoring the stock that is held today, and the steps from it to a plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.case.network import Network, great_circle_km
from reliefnet.demand.draws import Draws
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, Scored, simulate
from reliefnet.wording import listing, percent

_DUST = 1e-6


@dataclass(frozen=True, eq=False)
class Evaluation(Scored):
    """Given stock, tested. `cost` is that of its sites and stock at the case's prices."""

    case: Case
    stock: Floats
    score: Score
    cost: float
    warnings: tuple[str, ...]
    defaults: tuple[str, ...]

    def summary(self) -> str:
        """The answer in plain words."""
        return (
            f"With {self.case.info.quantity(self.stock.sum())}, {self.score.verdict}, "
            f"and the fill rate is {percent(self.fill_rate, 2)}."
        )

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        notes = {"warnings": list(self.warnings), "defaults": list(self.defaults)}
        return {
            **self.score.to_dict(),
            "stock": float(self.stock.sum()),
            "cost": self.cost,
            **notes,
        }


def evaluate(
    case: Case, settings: Settings | None = None, stock: Mapping[str, float] | None = None
) -> Evaluation:
    """Test `stock` (site name to amount), or else the case's own `stock` column."""
    settings = settings or Settings()
    problem, network = Problem.of(case, settings), case.network
    held = network.stock_today if stock is None else _as_array(network, stock)
    if held is None:
        raise InputError(
            "There is no stock to evaluate. Give a table with the columns name and stock, or add a "
            "stock column to the case's facilities."
        )
    stocked, sites = held > 0, network.sites.names
    doubts = {
        "The stock at {} was not counted: a closed site is never used.": (
            sites[stocked & problem.closed]
        ),
        "The stock at {} exceeds the site's capacity. All of it was counted.": (
            sites[held > network.capacity * (1 + _DUST)]
        ),
        "No stock is within the rescue radius of {}.": (
            network.areas.names[~problem.reach[stocked].any(axis=0) & (problem.demand.high > 0)]
        ),
    }
    warnings = [text.format(listing(names)) for text, names in doubts.items() if len(names)]
    if settings.sharing == "assigned" or problem.paid.any():
        warnings.append(
            "Given stock comes with no links, so every site may help any area within the radius, "
            "and link costs are left out."
        )
    return Evaluation(
        case,
        held,
        simulate(held, problem.reach, Draws(problem.demand, settings.samples, settings.seed)),
        float(network.fixed_cost[stocked | problem.must_open].sum() + network.unit_cost @ held),
        (*problem.demand.warnings, *warnings),
        problem.defaults,
    )


def setbacks(today: Evaluation, plan: Plan) -> list[str]:
    """A warning if following the plan would leave people worse off than they are today."""
    if plan.chance < today.chance:
        return [f"This plan's chance is lower than today's {percent(today.chance)}."]
    if plan.fill_rate < today.fill_rate - 1e-4:
        return [
            f"This plan meets less of the demand than today's stock does: a fill rate of "
            f"{percent(plan.fill_rate, 2)} against {percent(today.fill_rate, 2)}. It is designed "
            "to meet whole disasters, and gives nothing for meeting part of one."
        ]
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
        raise InputError(f"The stock at {listing(wrong)} is negative or missing. Give 0 or more.")
    return held
