"""The plain ways of doing things. Tests check the engine against them, and benchmarks race them."""

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory


def printed_p2(problem, base, slope, budget=None, z=None, **options):
    """P2 as the paper prints it, through Pyomo's own HiGHS interface.

    With `budget` it returns the greatest z; with `z` it returns the least cost. Either is None if
    there is no solution.
    """
    network = problem.network
    sites, areas = range(len(network.sites)), range(len(network.areas))
    # The paper's two big numbers: M, and the cost of a link beyond the radius.
    most_need = np.maximum(base + slope * (z or 0), 0).sum() if budget is None else np.inf
    capacity = np.minimum(network.capacity, most_need)
    big_m = float(capacity.max())
    dearest = network.fixed_cost.sum() + network.unit_cost @ capacity + network.link_cost.sum()
    link_cost = np.where(problem.reach, network.link_cost, 10 * (budget or dearest) + 1)

    m = pyo.ConcreteModel()
    m.Y = pyo.Var(sites, domain=pyo.Binary)
    m.X = pyo.Var(sites, areas, domain=pyo.Binary)
    m.I = pyo.Var(sites, domain=pyo.NonNegativeReals)
    m.Iij = pyo.Var(sites, areas, domain=pyo.NonNegativeReals)
    m.z = pyo.Var(bounds=(z, z))
    cost = sum(network.fixed_cost[i] * m.Y[i] + network.unit_cost[i] * m.I[i] for i in sites) + sum(
        link_cost[i, j] * m.X[i, j] for i in sites for j in areas
    )
    m.c5 = pyo.Constraint(sites, areas, rule=lambda m, i, j: m.X[i, j] <= m.Y[i])
    m.c6 = pyo.Constraint(sites, rule=lambda m, i: m.I[i] <= capacity[i] * m.Y[i])
    m.c10 = pyo.Constraint(
        areas, rule=lambda m, j: sum(m.Iij[i, j] for i in sites) >= base[j] + slope[j] * m.z
    )
    m.c11 = pyo.Constraint(sites, rule=lambda m, i: sum(m.Iij[i, j] for j in areas) == m.I[i])
    m.c12 = pyo.Constraint(sites, areas, rule=lambda m, i, j: m.Iij[i, j] <= big_m * m.X[i, j])
    m.linked = pyo.Constraint(areas, rule=lambda m, j: sum(m.X[i, j] for i in sites) >= 1)
    for i in np.flatnonzero(problem.must_open):
        m.Y[i].setlb(1)
    if budget is None:
        m.objective = pyo.Objective(expr=cost)
    else:
        m.c2 = pyo.Constraint(expr=cost <= budget)
        m.objective = pyo.Objective(expr=m.z, sense=pyo.maximize)
    result = SolverFactory("highs").solve(
        m, load_solutions=False, raise_exception_on_nonoptimal_result=False, **options
    )
    value = result.incumbent_objective
    return None if value is None or (budget is None and value > dearest) else value


def ortools_shortages(stock, usable, demand):
    """One OR-Tools maximum flow for each realization, in thousandths of a unit."""
    from ortools.graph.python import max_flow

    stocked = stock > 0
    stock, (site, area) = stock[stocked], np.nonzero(usable[stocked])
    n_sites, n_areas = len(stock), demand.shape[1]
    source, sink = n_sites + n_areas, n_sites + n_areas + 1
    solver = max_flow.SimpleMaxFlow()
    held = np.round(1000 * stock).astype(np.int64)
    solver.add_arcs_with_capacity(np.full(n_sites, source), np.arange(n_sites), held)
    solver.add_arcs_with_capacity(site, n_sites + area, held[site])
    to_sink = solver.add_arcs_with_capacity(
        n_sites + np.arange(n_areas), np.full(n_areas, sink), np.zeros(n_areas, np.int64)
    )
    shortages = np.empty(len(demand))
    for n, need in enumerate(np.round(1000 * demand).astype(np.int64)):
        solver.set_arcs_capacity(to_sink, need)
        solver.solve(source, sink)
        shortages[n] = (need.sum() - solver.optimal_flow()) / 1000
    return shortages
