"""A last check of every plan, by arithmetic that owes nothing to the solver."""

import numpy as np

from reliefnet.design.problem import Layout, Problem
from reliefnet.errors import SolverError

_SLACK = 1 + 1e-8


def verify(problem: Problem, layout: Layout, budget: float) -> None:
    """Raise a `SolverError` rather than let out a plan that breaks a rule."""
    network, stock = problem.network, layout.stock
    dust = 1e-6 * problem.unit
    rules = {
        "exceeds the budget": layout.cost(network) <= budget * _SLACK,
        "exceeds a capacity": (stock <= network.capacity * _SLACK).all(),
        "has negative stock": (stock >= 0).all() and (layout.quantity >= 0).all(),
        "stocks a site that is not open": not stock[~layout.is_open].any(),
        "links a site that is not open": not layout.linked[~layout.is_open].any(),
        "exceeds the rescue radius": (network.km[layout.linked] <= problem.radius_km).all(),
        "leaves an area without a site": layout.linked.any(axis=0).all(),
        "ships where there is no link": not layout.quantity[~layout.linked].any(),
        "ships more than a site holds": (
            layout.quantity.sum(axis=1) <= stock * _SLACK + dust
        ).all(),
        "uses a closed site": not np.any(layout.is_open & problem.closed),
        "shuts a site that must stay open": layout.is_open[problem.must_open].all(),
    }
    if broken := [name for name, holds in rules.items() if not holds]:
        raise SolverError(
            f"The solver's plan {' and '.join(broken)}, so it was thrown away. Change the budget "
            "slightly, and report this as a fault in reliefnet."
        )
