import itertools

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import binomtest

from benchmarks.baselines import ortools_shortages
from reliefnet import Settings, solve
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import score_of
from tests.makers import networkx_shortage


def random_network(seed, most_sites=9, most_areas=14):
    """Some sites are empty, some areas are out of reach, and some demands are 0."""
    rng = np.random.default_rng(seed)
    sites, areas = rng.integers(1, most_sites), rng.integers(1, most_areas)
    usable = rng.random((sites, areas)) < rng.uniform(0.15, 0.6)
    stock = rng.uniform(0, 90 * areas / sites, sites) * (rng.random(sites) < 0.85)
    demand = rng.uniform(0, 60, (6, areas)) * (rng.random((6, areas)) < 0.8)
    return (stock.round(), usable, demand.round()) if seed % 2 else (stock, usable, demand)


@pytest.mark.parametrize("seed", range(60))
def test_same_flows_as_networkx(seed):
    stock, usable, demand = random_network(seed)
    expected = [networkx_shortage(stock, usable, row) for row in demand]
    assert Supply(usable, stock).shortage(demand) == pytest.approx(expected, abs=1e-4)


def test_same_flows_as_ortools_on_the_shipped_case(rammasun):
    plan = solve(rammasun, Settings(cv=0.3, budget=310_000, sharing="assigned"))
    demand = plan.scenarios.demand
    ours = Supply(plan.usable, plan.stock).shortage(demand)
    assert ours == pytest.approx(ortools_shortages(plan.stock, plan.usable, demand), abs=0.02)
    assert plan.chance == pytest.approx((ours == 0).mean())
    assert plan.fill_rate == pytest.approx((1 - ours / demand.sum(axis=1)).mean())


@pytest.mark.parametrize("seed", range(20))
def test_short_groups_account_for_the_whole_shortage(seed):
    stock, usable, demand = random_network(seed)
    supply = Supply(usable, stock)
    groups, realization, group = supply.short_groups(demand)
    held = (groups @ usable.T) @ stock
    deficit = (demand[realization] * groups[group]).sum(axis=1) - held[group]
    assert (deficit > 0).all()
    assert np.bincount(realization, deficit, len(demand)) == pytest.approx(supply.shortage(demand))


def rates_by_linear_programs(stock, usable, demand):
    """Raise the lowest rate as far as it goes, freeze whoever cannot rise beyond it, and repeat."""
    i, j = np.nonzero(usable)
    from_site, to_area = i == np.arange(len(stock))[:, None], j == np.arange(len(demand))[:, None]
    rates = np.where(demand > 0, np.nan, 1.0)

    def highest(rising, floor):
        rows = np.block(
            [[from_site, np.zeros((len(stock), 1))], [-1.0 * to_area, (demand * rising)[:, None]]]
        )
        limits = np.append(stock, -demand * ~rising * np.maximum(floor - 1e-10, 0))
        bounds = [(0, None)] * len(i) + [(0, 1)]
        return -linprog(np.append(np.zeros(len(i)), -1), rows, limits, bounds=bounds).fun

    while (free := np.isnan(rates)).any():
        level = highest(free, np.nan_to_num(rates))
        floor = np.where(free, level, rates)
        for area in np.flatnonzero(free):
            if highest(np.arange(len(demand)) == area, floor) <= level + 1e-6:
                rates[area] = level
    return rates


@pytest.mark.parametrize("seed", range(20))
def test_fair_shares_match_a_sequence_of_linear_programs(seed):
    stock, usable, demand = random_network(seed, 6, 8)
    stock, demand = 0.6 * stock, demand[:2]
    supply = Supply(usable, stock)
    rates = supply.fair_rates(demand)
    for ours, row in zip(rates, demand, strict=True):
        assert ours == pytest.approx(rates_by_linear_programs(stock, usable, row), abs=1e-5)
    assert (demand * (1 - rates)).sum(axis=1) == pytest.approx(supply.shortage(demand), abs=1e-6)


def test_fair_shares_ignore_the_order_of_areas():
    stock, usable = np.array([30.0, 50.0]), np.array([[1, 1, 0, 0], [0, 1, 1, 1]], bool)
    demand, expected = np.array([40.0, 40, 5, 15]), np.array([0.75, 5 / 6, 5 / 6, 5 / 6])
    for order in map(list, itertools.permutations(range(4))):
        rates = Supply(usable[:, order], stock).fair_rates(demand[None, order])[0]
        assert rates == pytest.approx(expected[order])


def test_stock_may_differ_between_realizations():
    supply = Supply(np.ones((2, 1), bool), np.array([[5.0, 5.0], [0.0, 5.0], [0.0, 0.0]]))
    assert list(supply.shortage(np.full((3, 1), 8.0))) == [0, 3, 8]


def test_a_realization_without_demand_is_fully_met():
    score = score_of(np.array([0.0, 5.0]), np.array([0.0, 10.0]), np.full(2, 0.5), exhaustive=True)
    assert (score.chance, score.fill_rate) == (0.5, 0.75)


@pytest.mark.parametrize("met", [0, 3, 950, 1000])
def test_the_interval_is_wilsons(met):
    score = score_of(1.0 * (np.arange(1000) >= met), np.ones(1000), np.full(1000, 1e-3), False)
    assert score.chance_interval == pytest.approx(
        binomtest(met, 1000).proportion_ci(method="wilson")
    )
