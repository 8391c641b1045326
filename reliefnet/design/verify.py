"""A feasibility check of every finished plan, independent of the solver."""

import numpy as np

from reliefnet.design.problem import Allocation, Problem
from reliefnet.design.tolerances import FEASIBILITY, SOLVER_NOISE
from reliefnet.errors import SolverError
from reliefnet.messages import Rule, Solver

_SLACK = 1 + FEASIBILITY


def verify(problem: Problem, allocation: Allocation, budget: float) -> None:
    """Raise a `SolverError` rather than let out a plan that breaks a rule."""
    network, is_open, linked = problem.network, allocation.is_open, allocation.linked
    stock, flow = allocation.stock, allocation.quantity
    late = problem.as_planned.late & (problem.hours < problem.horizon)
    allowed = late | (problem.length <= problem.radius)
    rules = {
        Rule.BUDGET: allocation.cost(network) <= budget * _SLACK,
        Rule.CAPACITY: (stock <= network.capacity * _SLACK).all(),
        Rule.NEGATIVE: (stock >= 0).all() and (flow >= 0).all(),
        Rule.STOCK_NOT_OPEN: not stock[~is_open].any(),
        Rule.LINK_NOT_OPEN: not linked[~is_open].any(),
        Rule.RADIUS: allowed[linked].all(),
        Rule.UNLINKED_AREA: linked[:, problem.required].any(axis=0).all(),
        Rule.NO_LINK: not flow[~linked].any(),
        Rule.OVERDRAWN: (flow.sum(axis=1) <= stock * _SLACK + SOLVER_NOISE * problem.unit).all(),
        Rule.CLOSED: not np.any(is_open & problem.closed),
        Rule.MUST_OPEN: is_open[problem.must_open].all(),
        Rule.MAX_SITES: is_open.sum() <= problem.max_sites,
        Rule.COVER: problem.keeps_cover(stock),
    }
    if broken := [rule() for rule, holds in rules.items() if not holds]:
        raise SolverError(Solver.BROKEN_RULES(rules=broken))
