"""Small cases, and slow but plain calculations to check the engine against."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd

from reliefnet import Case


def matrix_case(km, areas, facilities=None, link_cost=None, scenarios=None, probability=None):
    """Sites S00…, areas A00…. `areas` and `facilities` hold columns; an infinite km is no route."""
    km = np.asarray(km, float)
    sites = np.array([f"S{i:02}" for i in range(km.shape[0])])
    places = np.array([f"A{j:02}" for j in range(km.shape[1])])
    i, j = np.nonzero(np.isfinite(km))
    distances = pd.DataFrame({"facility": sites[i], "area": places[j], "km": km[i, j]})
    if link_cost is not None:
        distances["link_cost"] = np.asarray(link_cost, float)[i, j]
    table = None
    if scenarios is not None:
        scenarios = np.asarray(scenarios, float)
        s, j = np.indices(scenarios.shape).reshape(2, -1)
        names = [f"E{n:03}" for n in s]
        table = pd.DataFrame({"scenario": names, "area": places[j], "demand": scenarios[s, j]})
        if probability is not None:
            table["probability"] = np.asarray(probability)[s]
    return Case(
        pd.DataFrame({"name": places, **areas}),
        pd.DataFrame({"name": sites, **(facilities or {})}),
        distances,
        table,
    )


def random_case(seed, sites=5, areas=7, link_costs=False, scenarios=0, cover=1):
    """Every area has at least `cover` sites within 500 km. Some costs tie; some capacities bind."""
    rng = np.random.default_rng(seed)
    km = rng.uniform(20, 1000, (sites, areas)).round()
    for j in range(areas):
        km[rng.choice(sites, cover, replace=False), j] = rng.uniform(20, 500, cover).round()
    mean = rng.uniform(10, 200, areas).round()
    facilities = {
        "fixed_cost": rng.choice([0, 50, 50, 120, 200], sites),
        "unit_cost": rng.choice([1.0, 1.0, 1.3, 2.0], sites),
        "capacity": (rng.uniform(0.6, 2.5, sites) * mean.sum()).round(),
    }
    link_cost = rng.choice([0, 0, 15, 40], km.shape) if link_costs else None
    if not scenarios:
        spread = (mean * rng.uniform(0.05, 0.45, areas)).round(1)
        return matrix_case(km, {"demand": mean, "sd": spread}, facilities, link_cost)
    table = (
        mean * rng.uniform(0, 2, (scenarios, areas)) * (rng.random((scenarios, areas)) < 0.6)
    ).round()
    probability = rng.dirichlet(np.full(scenarios, 5.0)) if seed % 2 else None
    return matrix_case(km, {}, facilities, link_cost, table, probability)


def with_damage(case, seed):
    """A third of the sites lose some or all of their stock in each scenario."""
    rng = np.random.default_rng(seed)
    names = case.scenarios["scenario"].unique(), case.facilities["name"]
    pairs = pd.MultiIndex.from_product(names, names=["scenario", "facility"]).to_frame(index=False)
    pairs = pairs.sample(frac=1 / 3, random_state=seed)
    return replace(case, damage=pairs.assign(lost=rng.choice([0.2, 0.5, 0.9, 1.0], len(pairs))))


def renamed_scenarios(case, seed=0):
    """The same disasters under names that sort in another order."""
    old = case.scenarios["scenario"].unique()
    new = dict(
        zip(old, map("T{}".format, np.random.default_rng(seed).permutation(len(old))), strict=True)
    )
    tables = {name: table for name, table in case.tables.items() if "scenario" in table}
    return shuffled(
        replace(case, **{k: t.assign(scenario=t["scenario"].map(new)) for k, t in tables.items()})
    )


def storm_case(seed, sites, areas, scenarios, fixed_cost=12_000, damage=False):
    """Heavy-tailed storms, each over a few neighbouring areas of a square 1,500 km wide."""
    rng = np.random.default_rng(seed)
    area_xy = rng.uniform(0, 1500, (areas, 2))
    site_xy = area_xy[rng.choice(areas, sites, replace=False)] + rng.normal(0, 30, (sites, 2))
    centre, reach = area_xy[rng.choice(areas, scenarios)], rng.uniform(100, 350, (scenarios, 1))

    def strength(xy):
        return np.maximum(1 - np.linalg.norm(centre[:, None] - xy, axis=2) / reach, 0)

    size = rng.lognormal(0, 1.5, (scenarios, 1)) * rng.lognormal(7, 0.7, areas)
    demand = (size * strength(area_xy)).round()
    site_names, area_names = (
        np.array([f"{k}{n:03}" for n in range(size)]) for k, size in (("S", sites), ("A", areas))
    )
    km = np.linalg.norm(site_xy[:, None] - area_xy, axis=2).round()
    (i, j), (s, struck) = np.indices(km.shape).reshape(2, -1), np.nonzero(demand)
    lost = (0.8 * strength(site_xy)).round(2)
    hit, at = np.nonzero(lost * demand.any(axis=1)[:, None])
    costs = {
        "fixed_cost": (fixed_cost * rng.uniform(0.5, 1.5, sites)).round(),
        "unit_cost": rng.uniform(2, 4, sites).round(2),
    }
    return Case(
        pd.DataFrame({"name": area_names}),
        pd.DataFrame({"name": site_names, **costs}),
        pd.DataFrame({"facility": site_names[i], "area": area_names[j], "km": km[i, j]}),
        pd.DataFrame({"scenario": s, "area": area_names[struck], "demand": demand[s, struck]}),
        damage=pd.DataFrame({"scenario": hit, "facility": site_names[at], "lost": lost[hit, at]})
        if damage
        else None,
    )


def networkx_shortage(stock, usable, demand):
    """In whole millionths, since NetworkX is only exact on integers."""
    graph = nx.DiGraph()
    graph.add_nodes_from(["source", "sink"])
    need = [round(amount * 1e6) for amount in demand]
    for i, amount in enumerate(stock):
        graph.add_edge("source", ("site", i), capacity=round(amount * 1e6))
    for j, amount in enumerate(need):
        graph.add_edge(("area", j), "sink", capacity=amount)
    graph.add_edges_from(
        (("site", i), ("area", j)) for i, j in zip(*np.nonzero(usable), strict=True)
    )
    return (sum(need) - nx.maximum_flow_value(graph, "source", "sink")) / 1e6


def shuffled(case, seed=0):
    return Case(
        **{name: table.sample(frac=1, random_state=seed) for name, table in case.tables.items()}
    )
