"""Scoring the stock that is held today."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.network import Network
from reliefnet.design.delivery import Delivered
from reliefnet.design.problem import Problem
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.errors import InputError
from reliefnet.messages import Answer, Message, Request, Today, sentences
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, simulate


@dataclass(frozen=True, eq=False)
class Evaluation(Delivered):
    """Given stock, tested. `cost` is that of its sites and stock at the case's prices.

    What is `held` at a closed site is not part of `stock`, nor of the cost.
    """

    case: Case
    settings: Settings
    held: Floats
    score: Score
    cost: float
    notes: tuple[Message, ...]
    defaults: tuple[Message, ...]

    @property
    def stock(self) -> Floats:
        return self.held * ~self.problem.closed

    @property
    def usable(self) -> Mask:
        return self.problem.reach

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader must know before acting on the figures."""
        return sentences(self.notes)

    def summary(self) -> str:
        """The answer in plain words."""
        figures = {"stock": self.stock.sum(), "fill_rate": self.fill_rate}
        answer = Answer.STOCK(**figures, verdict=self.score.verdict(), units=self.case.info)
        left_out = self.problem.demand.left_out
        return str(Answer.LEFT_OUT(answer=answer, areas=self.unreached) if left_out else answer)

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        notes = {"warnings": list(self.warnings), "defaults": list(sentences(self.defaults))}
        return {
            **self.delivery(),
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
        `chance`, `fill_rate`, `served`, `served_share`, `mean_km`, `cost`, `warnings`,
        `summary()` and `to_dict()`.

    Raises:
        InputError: There is no stock, a site is unknown, or an amount is negative or missing.
    """
    case = case.refreshed()
    settings = case.settings(settings)
    problem, network = Problem.of(case, settings), case.network
    held = network.stock_today if stock is None else _as_array(network, stock)
    if held is None:
        raise InputError(Request.NO_STOCK())
    stocked, sites = held > 0, network.sites.names
    unreached = ~problem.reach[stocked].any(axis=0) & (problem.whole_demand.high > 0)
    doubts = {
        Today.CLOSED: sites[stocked & problem.closed],
        Today.OVERFULL: sites[held > network.capacity * (1 + SOLVER_NOISE)],
        Today.UNREACHED: network.areas.names[unreached],
    }
    notes = [doubt(names=names) for doubt, names in doubts.items() if len(names)]
    if settings.sharing == "assigned" or problem.paid.any():
        notes.append(Today.NO_LINKS())
    used = held * ~problem.closed
    score = simulate(used, problem.reach, problem.test_scenarios(settings))
    cost = float(
        network.fixed_cost[(used > 0) | problem.must_open].sum() + network.unit_cost @ used
    )
    return Evaluation(
        case, settings, held, score, cost, (*problem.demand.notes, *notes), problem.defaults
    )


def _as_array(network: Network, stock: Mapping[str, float]) -> Floats:
    network.sites.named(stock.keys())
    held = np.array([stock.get(name, 0.0) for name in network.sites.names], float)
    if wrong := list(network.sites.names[~np.isfinite(held) | (held < 0)]):
        raise InputError(Request.BAD_STOCK(sites=wrong))
    return held
