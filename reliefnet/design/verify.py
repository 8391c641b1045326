"""A last check of every plan, by arithmetic that owes nothing to the solver."""

import numpy as np

from reliefnet.design.problem import Allocation, Problem
from reliefnet.errors import SolverError

_SLACK = 1 + 1e-8


def verify(problem: Problem, allocation: Allocation, budget: float) -> None:
    """Raise a `SolverError` rather than let out a plan that breaks a rule."""
    network, stock = problem.network, allocation.stock
    dust = 1e-6 * problem.unit
    rules = {
        "exceeds the budget": allocation.cost(network) <= budget * _SLACK,
        "exceeds a capacity": (stock <= network.capacity * _SLACK).all(),
        "has negative stock": (stock >= 0).all() and (allocation.quantity >= 0).all(),
        "stocks a site that is not open": not stock[~allocation.is_open].any(),
        "links a site that is not open": not allocation.linked[~allocation.is_open].any(),
        "exceeds the rescue radius": (network.km[allocation.linked] <= problem.radius_km).all(),
        "leaves an area without a site": allocation.linked.any(axis=0).all(),
        "ships where there is no link": not allocation.quantity[~allocation.linked].any(),
        "ships more than a site holds": (
            allocation.quantity.sum(axis=1) <= stock * _SLACK + dust
        ).all(),
        "uses a closed site": not np.any(allocation.is_open & problem.closed),
        "shuts a site that must stay open": allocation.is_open[problem.must_open].all(),
    }
    if broken := [name for name, holds in rules.items() if not holds]:
        raise SolverError(
            f"The solver's plan {' and '.join(broken)}, so it was thrown away. Change the budget "
            "slightly, and report this as a fault in reliefnet."
        )
