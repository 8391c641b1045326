"""The Pyomo model that reserves stock for each area, and maximises one safety-stock factor z.

This is the paper's P2. Numbers in brackets are its equations.

    max z   subject to (2) and (5) to (8), which are in `network`, and
    Σ_i I_ij >= base_j + slope_j z      (10), in the linear forms (14) to (17)
    Σ_j I_ij <= I_i                     (11)
    0 <= I_ij <= M X_ij                 (12), (13)

I_ij is `flow`. `approaches.SafetyRule` gives base and slope, and the area level that z stands for.
The search mostly leaves I_ij out: `cuts.add_coverage_cuts` says the same in far fewer variables.
"""

import hashlib
from collections import defaultdict
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Var, maximize

from reliefnet.arrays import Floats, Mask
from reliefnet.design.models.forms import QUANTITY, Form, compiled_form, form_of
from reliefnet.design.models.network import dot, pairs, site_model, stock_model, total
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.errors import InputError
from reliefnet.messages import Request

# Pyomo needs about a kilobyte for each variable.
MAX_FLOWS = 400_000


def stock_form(
    problem: Problem, selection: SiteSelection, line: tuple[Floats, Floats] | None = None
) -> Form:
    """P2 for fixed sites and links, with z as a variable.

    Given the `line` of base and slope, it has (10), (11) and (13). Otherwise cuts must stand in.
    """
    network = problem.network
    numbers = selection.cost(network), np.where(selection.is_open, network.capacity, 0.0)

    def build(fixed_cost: float, most_stock: Floats) -> ConcreteModel:
        m = _with_safety_factor(stock_model(problem, fixed_cost, most_stock))
        if line is not None:
            (base, slope), to_area = line, _add_flows(m, selection.links(problem))
            m.need_is_met = Constraint(  # (10)
                range(len(base)),
                rule=lambda m, j: total(to_area[j]) - float(slope[j]) * m.z >= float(base[j]),
            )
        return m

    if line is None:
        return form_of(build, ("stock", network.unit_cost.tobytes()), *numbers)
    return compiled_form(lambda: build(*numbers))


def earmark_form(
    problem: Problem,
    need: Floats,
    selection: SiteSelection | None = None,
    stock: Floats | None = None,
    short: bool = False,
) -> Form:
    """The whole of P2 for a fixed z, at which base + slope × z is `need`.

    Given a `selection` it is a linear program, within `stock` if that is given too. With `short`,
    areas may fall short of their need: the deterministic model of section 5.2.
    """
    network = problem.network
    if selection is None:
        links, most_stock, fixed_cost = problem.reach, problem.useful_stock(need), 0.0
    else:
        links = selection.links(problem) & (stock is None or (stock > 0)[:, None])
        most_stock = np.where(selection.is_open, network.capacity if stock is None else stock, 0.0)
        fixed_cost = selection.cost(network)
    carrying = links & (need > 0)

    def build(need: Floats, most_stock: Floats, fixed_cost: float) -> ConcreteModel:
        if selection is None:
            m = _with_earmarks(site_model(problem, most_stock), problem, carrying, need, short)
            m.flow_needs_link = Constraint(  # (12), with the area's own need in place of M
                pairs(carrying & problem.paid),
                rule=lambda m, i, j: m.flow[i, j] <= float(need[j]) * m.link[i, j],
            )
            return m
        # z is idle here, but without its column HiGHS would break ties between links differently.
        m = _with_safety_factor(stock_model(problem, fixed_cost, most_stock))
        m = _with_earmarks(m, problem, carrying, need, short)
        return m if short or stock is not None else _with_cheapest_then_nearest(m, problem, links)

    content = hashlib.sha256(links.tobytes() + carrying.tobytes() + network.km[links].tobytes())
    kind = selection is None, stock is None, short
    structure = "earmarks", kind, problem.site_fingerprint, content.digest()
    return form_of(build, structure, need, most_stock, fixed_cost)


def _with_safety_factor(m: ConcreteModel) -> ConcreteModel:
    """Add z, and P2's objective."""
    m.z = Var()
    m.safety = Objective(expr=m.z, sense=maximize)
    return m


def _with_earmarks(
    m: ConcreteModel, problem: Problem, links: Mask, need: Floats, short: bool
) -> ConcreteModel:
    areas = range(len(need))
    to_area = _add_flows(m, links)
    m.shortage = Var(areas, bounds=(0, None if short else 0), doc=QUANTITY)
    m.need_is_met = Constraint(  # (10)
        areas, rule=lambda m, j: total([*to_area[j], m.shortage[j]]) == float(need[j])
    )
    m.total_shortage = Objective(expr=total(m.shortage.values()))
    m.package_km = Objective(expr=dot(problem.network.km[links], m.flow.values()))
    return m


def _with_cheapest_then_nearest(m: ConcreteModel, problem: Problem, links: Mask) -> ConcreteModel:
    """Add one objective that is exactly lexicographic: least cost, then least package-km.

    Which stock is cheapest depends only on the order of the unit costs, so their ranks can stand in
    for them, weighted to outweigh the longest possible chain of rerouted deliveries.
    """
    network, used = problem.network, links.any(axis=1)
    rank = np.searchsorted(np.unique(network.unit_cost[used]), network.unit_cost) + 1
    weight = (used.sum() + 1) * (network.km[links].max(initial=0) + 1)
    ranked_cost = dot(weight * rank * used, m.stock.values())
    m.cheapest_then_nearest = Objective(expr=ranked_cost + m.package_km.expr)
    return m


def _add_flows(m: ConcreteModel, links: Mask) -> dict[int, list[Any]]:
    """Add I_ij with (11) and (13), and return each area's."""
    if links.sum() > MAX_FLOWS:
        raise InputError(Request.PAIRS(n=links.sum(), limit=MAX_FLOWS))
    m.flow = Var(pairs(links), bounds=(0, None), doc=QUANTITY)  # (13)
    to_area, from_site = defaultdict(list), defaultdict(list)
    for (i, j), flow in m.flow.items():
        to_area[j].append(flow)
        from_site[i].append(flow)
    m.flow_comes_from_stock = Constraint(  # (11)
        list(from_site), rule=lambda m, i: total(from_site[i]) <= m.stock[i]
    )
    return to_area
