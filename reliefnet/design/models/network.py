"""The Pyomo variables and constraints that all models share: sites, stock, links and cost.

Numbers in brackets are the paper's equations.

    cost = Σ f_i Y_i + Σ h_i I_i + Σ c_ij X_ij <= B       (2)
    X_ij <= Y_i                                           (5)
    0 <= I_i <= Q_i Y_i                                   (6), (7)
    Y_i, X_ij binary                                      (8)
    Σ_i X_ij >= 1   for each area that must have a link   (Definition 1)
    Σ_i Y_i <= N    if the number of sites is limited

Y is `open`, I is `stock` and X is `link`. Pairs beyond the radius are left out, and a link that
costs nothing has no variable: X_ij = Y_i. Cost is an objective, so that it can be minimised too;
`Program.limit("cost", budget)` makes it constraint (2).
"""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, Constraint, Objective, Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from reliefnet.arrays import Floats, Mask
from reliefnet.design.models.forms import QUANTITY, Form, form_of
from reliefnet.design.models.highs import SolverResult
from reliefnet.design.problem import Problem, SiteSelection


def site_model(problem: Problem, most_stock: Floats) -> ConcreteModel:
    """(2) and (5) to (8). `most_stock` is Q_i, lowered to the most that could be of use."""
    network, m = problem.network, _stock(most_stock)
    lowest, highest = problem.always_open.tolist(), problem.everything.is_open.tolist()
    m.open = Var(m.sites, domain=Binary, bounds=lambda m, i: (int(lowest[i]), int(highest[i])))
    m.link = Var(pairs(problem.paid), domain=Binary)
    m.cost = Objective(  # (2)
        expr=dot(
            [*network.fixed_cost, *network.unit_cost, *network.link_cost[problem.paid]],
            [*m.open.values(), *m.stock.values(), *m.link.values()],
        )
    )
    m.link_needs_open_site = Constraint(  # (5)
        m.link.index_set(), rule=lambda m, i, j: m.link[i, j] <= m.open[i]
    )
    m.stock_needs_open_site = Constraint(  # (6)
        m.sites, rule=lambda m, i: m.stock[i] <= float(most_stock[i]) * m.open[i]
    )

    def linked(m: ConcreteModel, j: int) -> Any:
        free, paid = (np.flatnonzero(kind[:, j]).tolist() for kind in (problem.free, problem.paid))
        return total([*(m.open[i] for i in free), *(m.link[i, j] for i in paid)]) >= 1

    areas = np.union1d(
        problem.hardest_areas, np.flatnonzero(problem.paid.any(axis=0) & problem.required)
    )
    m.every_area_is_linked = Constraint(areas.tolist(), rule=linked)  # Definition 1
    if problem.max_sites < math.inf:
        m.few_sites = Constraint(expr=total(m.open.values()) <= problem.max_sites)
    return m


def site_form(problem: Problem, most_stock: Floats) -> Form:
    return form_of(partial(site_model, problem), ("sites", problem.site_fingerprint), most_stock)


def stock_model(problem: Problem, fixed_cost: float, most_stock: Floats) -> ConcreteModel:
    """The linear program that remains of `site_model` once Y and X are fixed."""
    m = _stock(most_stock)
    stock_cost = dot(problem.network.unit_cost, m.stock.values())
    m.cost = Objective(expr=stock_cost + float(fixed_cost))  # (2)
    return m


def read_selection(result: SolverResult, problem: Problem, above: float = 0.5) -> SiteSelection:
    """Y and X in a solution of `site_model`: the variables that are `above` a value."""
    bought = np.zeros_like(problem.paid)
    bought[problem.paid] = result["link"] > above
    return SiteSelection(result["open"] > above, bought)


def _stock(most_stock: Floats) -> ConcreteModel:
    m = ConcreteModel()
    m.sites = range(len(most_stock))
    m.stock = Var(m.sites, bounds=lambda m, i: (0, float(most_stock[i])), doc=QUANTITY)  # (7)
    return m


def pairs(mask: Mask) -> list[tuple[int, int]]:
    return list(zip(*(index.tolist() for index in np.nonzero(mask)), strict=True))


def total(variables: Iterable[Any]) -> Any:
    """The sum, built several times faster than by `sum`."""
    return LinearExpression(list(variables))


def dot(weights: Iterable[float], variables: Iterable[Any]) -> Any:
    terms = zip(map(float, weights), variables, strict=True)
    return LinearExpression([MonomialTermExpression(term) for term in terms])
