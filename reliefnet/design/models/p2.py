"""The paper's models in Pyomo. Numbers in brackets are its equations.

Pairs beyond the radius are left out, and a link that costs nothing has no variable of its own.
The budget (2) is a limit on the `cost` objective, set through `Program.limit`.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, Constraint, Objective, Var, maximize
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from reliefnet.arrays import Floats, Mask
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.errors import InputError

# Pyomo needs about a kilobyte for each variable.
MAX_FLOWS = 400_000


def site_model(problem: Problem, most_stock: Floats) -> ConcreteModel:
    """Sites (Y), their stock (I_i) and costly links (X)."""
    network = problem.network
    m = _stock_and_safety(most_stock)
    lowest, highest = problem.always_open.tolist(), problem.everything.is_open.tolist()
    m.open = Var(
        m.sites, domain=Binary, bounds=lambda m, i: (int(lowest[i]), int(highest[i]))
    )  # (8)
    m.link = Var(_pairs(problem.paid), domain=Binary)  # (8)
    m.cost = Objective(  # (2)
        expr=_dot(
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
        free, paid = (
            np.flatnonzero(pairs[:, j]).tolist() for pairs in (problem.free, problem.paid)
        )
        return _total([*(m.open[i] for i in free), *(m.link[i, j] for i in paid)]) >= 1

    areas = np.union1d(problem.hardest_areas, np.flatnonzero(problem.paid.any(axis=0)))
    m.every_area_is_linked = Constraint(areas.tolist(), rule=linked)  # Definition 1
    return m


def stock_model(problem: Problem, choice: SiteSelection, most_stock: Floats) -> ConcreteModel:
    """What remains of `site_model` once the sites and links are chosen."""
    m = _stock_and_safety(np.where(choice.is_open, most_stock, 0.0))
    stock_cost = _dot(problem.network.unit_cost, m.stock.values())
    m.cost = Objective(expr=stock_cost + choice.cost(problem.network))  # (2)
    return m


def with_earmarks(
    m: ConcreteModel, problem: Problem, links: Mask, need: Floats, *, may_fall_short: bool = False
) -> ConcreteModel:
    """Add the stock kept for each area (I_ij), which must meet `need`: base + slope × z.

    With `may_fall_short` this is the deterministic model of section 5.2.
    """
    links = links & (need > 0)
    to_area = _add_flows(m, links)
    m.shortage = Var(range(len(need)), bounds=(0, None if may_fall_short else 0))
    m.need_is_met = Constraint(  # (10), in the linear forms (14) to (17)
        range(len(need)), rule=lambda m, j: _total([*to_area[j], m.shortage[j]]) == float(need[j])
    )
    if hasattr(m, "link"):
        m.flow_needs_link = Constraint(  # (12), with the area's own need in place of a big M
            _pairs(links & problem.paid),
            rule=lambda m, i, j: m.flow[i, j] <= float(need[j]) * m.link[i, j],
        )
    m.total_shortage = Objective(expr=_total(m.shortage.values()))
    m.package_km = Objective(expr=_dot(problem.network.km[links], m.flow.values()))
    return m


def with_earmarks_for_z(
    m: ConcreteModel, links: Mask, base: Floats, slope: Floats
) -> ConcreteModel:
    """The same with z as a variable, as in the paper."""
    to_area = _add_flows(m, links)
    m.need_is_met = Constraint(  # (10), in the linear forms (14) to (17)
        range(len(base)),
        rule=lambda m, j: _total(to_area[j]) - float(slope[j]) * m.z >= float(base[j]),
    )
    return m


def with_cheapest_then_nearest(m: ConcreteModel, problem: Problem, links: Mask) -> ConcreteModel:
    """Add one objective that puts least cost first and least package-km second, exactly.

    Which stock is cheapest depends only on the order of the unit costs, so their ranks can stand in
    for them, weighted to outweigh the longest possible chain of rerouted deliveries.
    """
    network, used = problem.network, links.any(axis=1)
    rank = np.searchsorted(np.unique(network.unit_cost[used]), network.unit_cost) + 1
    weight = (used.sum() + 1) * (network.km[links].max(initial=0) + 1)
    m.cheapest_then_nearest = Objective(
        expr=_dot(weight * rank * used, m.stock.values()) + m.package_km.expr
    )
    return m


def _add_flows(m: ConcreteModel, links: Mask) -> dict[int, list[Any]]:
    """Add I_ij, and return each area's."""
    if links.sum() > MAX_FLOWS:
        raise InputError(
            f"This plan needs a variable for each of {links.sum():,} site-area pairs. The limit "
            f"is {MAX_FLOWS:,}. Shorten the rescue radius, or split the case into regions."
        )
    m.flow = Var(_pairs(links), bounds=(0, None))  # (13)
    to_area, from_site = defaultdict(list), defaultdict(list)
    for (i, j), flow in m.flow.items():
        to_area[j].append(flow)
        from_site[i].append(flow)
    m.flow_comes_from_stock = Constraint(  # (11)
        list(from_site), rule=lambda m, i: _total(from_site[i]) <= m.stock[i]
    )
    return to_area


def _stock_and_safety(most_stock: Floats) -> ConcreteModel:
    m = ConcreteModel()
    m.sites = range(len(most_stock))
    m.stock = Var(m.sites, bounds=lambda m, i: (0, float(most_stock[i])))  # (7)
    m.z = Var()
    m.safety = Objective(expr=m.z, sense=maximize)
    return m


def _pairs(mask: Mask) -> list[tuple[int, int]]:
    return list(zip(*(index.tolist() for index in np.nonzero(mask)), strict=True))


def _total(variables: Iterable[Any]) -> Any:
    return LinearExpression(list(variables))


def _dot(weights: Iterable[float], variables: Iterable[Any]) -> Any:
    terms = zip(map(float, weights), variables, strict=True)
    return LinearExpression([MonomialTermExpression(term) for term in terms])
