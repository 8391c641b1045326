"""Textbook implementations of the models, as references for tests and baselines for benchmarks."""

from collections import defaultdict

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array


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


def full_program(problem, losses, budget=np.inf, share=None, nearest=False, **options):
    """The served approach as one MIP, with a flow for each scenario and pair, in SciPy's HiGHS.

    For a `budget` it returns the most served after the worst of the `losses`; for a `share` of the
    need, the least cost. With `nearest`, it returns the mean km among those optima too.
    """
    network, table = problem.network, losses[0]
    m, paid = len(network.sites), np.argwhere(problem.paid)
    link_of = {(i, j): 2 * m + k for k, (i, j) in enumerate(paid)}
    survival = np.broadcast_to(table.stock(np.ones(m)), (len(table), m))
    useful = (table.demand @ problem.reach.T / np.where(survival > 0, survival, np.inf)).max(axis=0)
    most = np.minimum(network.capacity, useful)
    worst = 2 * m + len(paid)  # the columns are Y, I, X, the least served, and then the flows
    rows, upper, weights, km = [], [], [], []

    def at_most(terms, limit):
        rows.append(terms)
        upper.append(limit)

    for i in range(m):
        at_most({m + i: 1, i: -most[i]}, 0)
    for (i, _), column in link_of.items():
        at_most({column: 1, i: -1}, 0)
    for k, loss in enumerate(losses):
        links, served = loss.links(problem.reach), {worst: 1}
        for s, demand in enumerate(table.demand):
            from_site, to_area = defaultdict(dict), defaultdict(dict)
            for i, j in np.argwhere(links & (demand > 0)):
                column = worst + 1 + len(km)
                from_site[i][column] = to_area[j][column] = 1
                served[column] = -table.weights[s]
                weights.append(table.weights[s] * (k == 0))
                km.append(network.km[i, j])
                if (i, j) in link_of:
                    at_most({column: 1, link_of[i, j]: -demand[j]}, 0)
            for i, flows in from_site.items():
                at_most({**flows, m + i: -survival[s, i]}, 0)
            for j, flows in to_area.items():
                at_most(flows, demand[j])
        at_most(served, 0)

    n = worst + 1 + len(km)
    entries = [(r, c, value) for r, terms in enumerate(rows) for c, value in terms.items()]
    r, c, values = zip(*entries, strict=True)
    constraints = [LinearConstraint(coo_array((values, (r, c)), (len(rows), n)), ub=upper)]
    cost, low, high, binary = np.zeros(n), np.zeros(n), np.full(n, np.inf), np.zeros(n)
    cost[:worst] = [*network.fixed_cost, *network.unit_cost, *network.link_cost[problem.paid]]
    binary[:m] = binary[2 * m : worst] = high[2 * m : worst] = 1
    low[:m], high[:m], high[m : 2 * m] = problem.must_open, ~problem.closed, most
    low[worst] = (share or 0) * problem.whole_demand.mean.sum()
    constraints.append(LinearConstraint(cost, ub=budget))

    def minimise(objective):
        bounds = Bounds(low, high)
        result = milp(
            objective,
            integrality=binary,
            bounds=bounds,
            constraints=constraints,
            options={"mip_rel_gap": 1e-9, **options},
        )
        if result.x is not None:
            constraints.append(LinearConstraint(objective, ub=result.fun + 1e-7))
        return result.fun

    best = minimise(cost) if share else -minimise(-1.0 * (np.arange(n) == worst))
    if not nearest or best is None:
        return best
    delivered = np.append(np.zeros(worst + 1), weights)
    served = -minimise(-delivered)
    return best, minimise(
        delivered * np.append(np.zeros(worst + 1), km)
    ) / served if served > 1e-6 else None


def full_wait_program(
    network, hours, budget, horizon=72, max_sites=None, cover=None, lost=(None,), **options
):
    """The least mean wait by one MILP with a flow for each scenario and pair, or None.

    `cover` is (which pairs are within the radius, units). With `lost` sites, it is the wait after
    the worst of those losses.
    """
    table, m = network.scenarios, len(network.sites)
    survival = np.broadcast_to(table.stock(np.ones(m)), (len(table), m))
    in_time = hours < horizon
    paid = in_time & (network.link_cost > 0)
    link_of = 2 * m + np.cumsum(paid).reshape(paid.shape) - 1
    saved = n = 2 * m + paid.sum()  # the columns are Y, I, X, the hours saved, and then the flows
    blocks, upper, n = [], [], n + 1

    def at_most(row, column, value, limit):
        blocks.append(np.broadcast_arrays(sum(map(len, upper)) + row, column, value))
        upper.append(limit)

    def also(row, column, value):
        blocks.append(np.broadcast_arrays(sum(map(len, upper[:-1])) + row, column, value))

    sites, one = np.arange(m), np.zeros(1, int)
    most = np.minimum(network.capacity, budget / np.maximum(network.unit_cost, 1e-3))
    at_most(sites, m + sites, 1.0, np.zeros(m))
    also(sites, sites, -most)
    at_most(np.arange(paid.sum()), link_of[paid], 1.0, np.zeros(paid.sum()))
    also(np.arange(paid.sum()), np.nonzero(paid)[0], -1.0)
    cost = [*network.fixed_cost, *network.unit_cost, *network.link_cost[paid]]
    at_most(0, np.arange(saved), np.array(cost), [budget])
    at_most(0, sites, 1.0, [max_sites or m])
    if cover:
        promise = np.minimum(cover[1], table.demand.max(axis=0)) * cover[0].any(axis=0)
        at_most(np.nonzero(cover[0])[1], m + np.nonzero(cover[0])[0], -1.0, -promise)
    for site in lost:
        usable = in_time & (sites != site)[:, None]
        s, i, j = np.nonzero(usable & (table.demand > 0)[:, None])
        flows, n = n + np.arange(len(s)), n + len(s)
        at_most(s * m + i, flows, 1.0, np.zeros(len(table) * m))
        also(np.arange(len(table) * m), m + np.tile(sites, len(table)), -survival.ravel())
        at_most(s * hours.shape[1] + j, flows, 1.0, table.demand.ravel())
        dear = np.flatnonzero(paid[i, j])
        at_most(np.arange(len(dear)), flows[dear], 1.0, np.zeros(len(dear)))
        also(np.arange(len(dear)), link_of[i, j][dear], -table.demand[s, j][dear])
        at_most(one, saved, 1.0, [0.0])
        also(0, flows, -table.weights[s] * (horizon - hours[i, j]))

    row, column, value = (np.concatenate(part) for part in zip(*blocks, strict=True))
    limits = np.concatenate(upper)
    binary = np.zeros(n, bool)
    binary[:m], binary[2 * m : saved] = (network.fixed_cost > 0) | bool(max_sites), True
    result = milp(
        -1.0 * (np.arange(n) == saved),
        integrality=binary,
        bounds=Bounds(0, np.where(binary, 1, np.inf)),
        constraints=LinearConstraint(
            coo_array((value, (row, column)), (len(limits), n)), ub=limits
        ),
        options={"mip_rel_gap": 1e-9, **options},
    )
    return None if result.x is None else horizon + result.fun / table.mean.sum()
