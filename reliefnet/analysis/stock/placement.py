"""Each item's figures as it lies today, beside those of the same quantity best placed.

An item is so many units' worth, so the engine simulates and places it as it does any stock. The
comparison is the balance metric of Acimovic and Goentzel (2016), taken on the need that is met.
"""

from dataclasses import dataclass, replace

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.design.served.planner import Serving
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, simulate
from reliefnet.simulation.transport import mean_km


@dataclass(frozen=True, eq=False)
class Placed:
    """Units' worth of one item at each site, simulated."""

    worth: Floats
    score: Score
    mean_km: float | None

    @staticmethod
    def of(worth: Floats, problem: Problem, test: Scenarios) -> "Placed":
        km = mean_km(worth, problem.reach, problem.network.km, test)
        return Placed(worth, simulate(worth, problem.reach, test), km)


def most_worth(problem: Problem, held: Floats, barred: Mask) -> Floats:
    """The most of one item that each site may end with.

    A site with room for C units takes C units' worth of each item, so all of them fit together.
    One that is overfull or `barred` may keep what it has.
    """
    return np.where(barred | problem.closed, held, np.maximum(problem.network.capacity, held))


def best_placed(
    today: Placed,
    problem: Problem,
    settings: Settings,
    test: Scenarios,
    barred: Mask,
    deadline: Deadline,
) -> Placed:
    """The same quantity where it serves the most, and then travels least. Sites cost nothing.

    This is the served plan for a budget of that quantity, at a cost of 1 a unit.
    """
    total, network = float(today.worth.sum()), problem.network
    if not total or not problem.reach[:, problem.demand.high > 0].any():
        return today
    free = replace(
        network,
        fixed_cost=np.zeros(len(barred)),
        unit_cost=np.ones(len(barred)),
        link_cost=np.zeros_like(network.link_cost),
        capacity=most_worth(problem, today.worth, barred),
    )
    found = Serving(replace(problem, network=free), settings, deadline).for_budget(total)
    best = Placed.of(found.allocation.stock, problem, test)
    # A search on other draws, or one that is cut short, can end behind today.
    gain, noise = best.score.served - today.score.served, SOLVER_NOISE * today.score.served
    nearer = (best.mean_km or 0.0) < (today.mean_km or 0.0)
    return best if gain > noise or (gain >= -noise and nearer) else today
