import networkx as nx
import numpy as np
import pytest

from reliefnet.scenarios import Scenarios
from reliefnet.simulation import transport
from reliefnet.simulation.transport import mean_km, shipments


def networkx_flow(stock, usable, km, demand):
    """The amount and the package-km of a minimum-cost maximum flow. All figures must be whole."""
    graph = nx.DiGraph()
    graph.add_edges_from(("source", f"s{i}", {"capacity": int(n)}) for i, n in enumerate(stock))
    graph.add_edges_from((f"a{j}", "sink", {"capacity": int(n)}) for j, n in enumerate(demand))
    graph.add_edges_from(
        (f"s{i}", f"a{j}", {"weight": int(km[i, j])}) for i, j in np.argwhere(usable)
    )
    flow = nx.max_flow_min_cost(graph, "source", "sink")
    return sum(flow["source"].values()), nx.cost_of_flow(graph, flow)


@pytest.mark.parametrize("seed", range(30))
def test_mean_km_matches_an_independent_minimum_cost_flow(seed):
    rng = np.random.default_rng(seed)
    sites, areas = rng.integers(2, 10), rng.integers(2, 14)
    km = rng.integers(0, (6, 900)[seed % 2], (sites, areas)).astype(float)  # many ties, or few
    usable, stock = rng.random(km.shape) < rng.uniform(0.25, 0.9), 4.0 * rng.integers(1, 40, sites)
    demand = rng.integers(0, 150, (6, areas)) * (rng.random((6, areas)) < 0.7) * 1.0
    survival, weights = rng.choice([0, 0.25, 1, 1], (6, sites)), rng.dirichlet(np.ones(6))
    expected = [
        networkx_flow(stock * v, usable, km, d) for v, d in zip(survival, demand, strict=True)
    ]
    served, package_km = weights @ expected
    table = Scenarios(demand, weights, np.arange(6), survival=survival)
    assert mean_km(stock, usable, km, table) == pytest.approx(package_km / served)

    flow = shipments(stock * survival[0], usable, km, demand[0])
    assert (flow.sum(), (flow * km).sum()) == pytest.approx(expected[0])
    assert not flow[~usable].any() and (flow.sum(axis=0) <= demand[0] + 1e-9).all()
    assert (flow.sum(axis=1) <= stock * survival[0] + 1e-9).all()


@pytest.mark.parametrize("seed", range(30))
def test_pivoting_from_draw_to_draw_matches_an_independent_minimum_cost_flow(seed, monkeypatch):
    monkeypatch.setattr(transport, "mean_flows", lambda *_: pytest.fail("it gave up pivoting"))
    rng = np.random.default_rng(seed)
    sites, areas = rng.integers(2, 10), rng.integers(2, 14)
    km = rng.integers(0, (4, 900)[seed % 2], (sites, areas)).astype(float)
    usable, stock = rng.random(km.shape) < rng.uniform(0.25, 0.9), 10.0 * rng.integers(0, 9, sites)
    usable[0, 0], stock[0] = True, (30, 1e9)[seed % 5 == 0]
    demand = 10.0 * rng.integers(0, 8, (8, areas))  # round figures make bases degenerate
    drawn = rng.integers(0, 8, 200)
    expected = np.array([networkx_flow(stock, usable, km, row) for row in demand])[drawn]
    draws = Scenarios(demand[drawn], np.full(200, 1 / 200))
    flow = transport.mean_shipments(stock, usable, km, draws)
    assert (flow.sum(), (flow * km).sum()) == pytest.approx(expected.mean(axis=0))
    assert not flow[~usable].any() and (flow.sum(axis=1) <= stock + 1e-9).all()


def test_a_longer_trip_is_taken_if_it_lets_more_through():
    km, usable = np.array([[1.0, 400], [450, 999]]), np.array([[True, True], [True, False]])
    assert shipments(np.array([5.0, 5]), usable, km, np.array([5.0, 5])).tolist() == [
        [0, 5],
        [5, 0],
    ]


def test_nothing_delivered_has_no_distance():
    one = Scenarios(np.ones((1, 1)), np.ones(1))
    assert mean_km(np.zeros(1), np.ones((1, 1), bool), np.ones((1, 1)), one) is None


@pytest.mark.parametrize("damaged", [False, True])
def test_two_threads_give_the_flows_and_slopes_of_one(damaged, monkeypatch):
    rng = np.random.default_rng(3)
    hours, stock, n = rng.uniform(1, 90, (5, 9)), rng.uniform(0, 60, 5), 41
    survival = rng.choice([0, 0.5, 1], (n, 5)) if damaged else None
    demand = rng.uniform(0, 80, (n, 9)) * (rng.random((n, 9)) < 0.5)
    table = Scenarios(demand, rng.dirichlet(np.ones(n)), np.arange(n), survival=survival)
    arcs = transport.arcs_of(hours < 72, hours)

    def solved():
        slopes = transport.slopes_at(stock, stock, arcs, arcs.site, 72, table, np.arange(n) % 4, 5)
        return transport.wait_of(stock, hours < 72, hours, 72, table).flow, *slopes

    alone = solved()
    monkeypatch.setattr(transport, "_WORTH_A_THREAD", 0)
    for halved, whole in zip(solved(), alone, strict=True):
        assert halved == pytest.approx(whole)
