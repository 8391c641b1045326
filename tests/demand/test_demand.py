import tracemalloc

import numpy as np
import pytest
from scipy import stats

from reliefnet import Settings
from reliefnet.cache import memory
from reliefnet.demand.draws import scenarios_of
from reliefnet.demand.model import demand_of
from reliefnet.simulation.score import simulate
from tests.makers import matrix_case

SHAPES = ("normal", "uniform", "triangular", "lognormal")


def demand_for(columns, **settings):
    case = matrix_case(np.ones((1, len(columns["demand"]))), columns)
    return demand_of(case.network, Settings(**settings))


@pytest.mark.parametrize("shape", SHAPES)
def test_draws_have_the_moments_that_the_approaches_are_given(shape):
    demand = demand_for({"demand": [100, 4000]}, shape=shape, cv=0.2, scale=1.5)
    draws = scenarios_of(demand, 40_000, 1).demand
    assert demand.mean == pytest.approx([150, 6000])
    assert demand.sd == pytest.approx([30, 1200])
    assert draws.mean(axis=0) == pytest.approx(demand.mean, rel=0.005)
    assert draws.std(axis=0) == pytest.approx(demand.sd, rel=0.02)
    if shape in ("uniform", "triangular"):
        assert draws.min(axis=0) == pytest.approx(demand.low, rel=0.02)
        assert draws.max(axis=0) == pytest.approx(demand.high, rel=0.02)


@pytest.mark.parametrize(
    ("shape", "reference"),
    [("uniform", stats.uniform(60, 120)), ("triangular", stats.triang(1 / 6, 60, 120))],
)
def test_a_bounded_shape_uses_the_given_range(shape, reference):
    demand = demand_for({"demand": [320 / 3], "low": [60], "high": [180]}, shape=shape)
    assert (demand.mean[0], demand.sd[0]) == pytest.approx((reference.mean(), reference.std()))
    assert stats.kstest(scenarios_of(demand, 5000, 1).demand[:, 0], reference.cdf).pvalue > 0.01
    assert bool(demand.notes) == (shape == "uniform")


def test_the_default_range_and_the_floor_at_zero():
    demand = demand_for({"demand": [100, 10], "sd": [20, 20]})
    assert (list(demand.low), list(demand.high)) == ([50, 0], [150, 60])
    assert scenarios_of(demand, 1000, 1).demand.min() == 0
    assert "exceeds the mean for A01" in str(demand.notes[0])


def test_correlation():
    demand = demand_for({"demand": [100, 200, 300]}, correlation=0.5)
    matrix = np.corrcoef(scenarios_of(demand, 30_000, 1).demand.T)
    assert matrix[np.triu_indices(3, 1)] == pytest.approx(0.5, abs=0.02)


def test_the_seed_decides_the_draws():
    demand = demand_for({"demand": [100, 200]})
    first = scenarios_of(demand, 25_000, 1).demand
    memory.clear_caches()
    assert (scenarios_of(demand, 12_000, 1).demand == first[:12_000]).all()
    assert not (scenarios_of(demand, 25_000, 2).demand == first).any()
    assert len(np.unique(first[:, 0])) == 25_000


def test_scenarios_are_the_demand_model_and_keep_their_probabilities():
    case = matrix_case([[1, 1]], {}, scenarios=[[10, 0], [30, 8]], probability=[0.75, 0.25])
    demand = demand_of(case.network, Settings(scale=2, cv=0.3))
    assert (list(demand.mean), list(demand.high)) == ([30, 4], [60, 16])
    assert "cv had no effect" in str(demand.notes[0])
    score = simulate(np.array([38.0]), np.ones((1, 2), bool), scenarios_of(demand, 10_000, 1))
    assert (score.chance, score.samples, score.fill_rate) == (0.75, 2, 0.75 + 0.25 * 0.5)


def test_memory_does_not_grow_with_the_draws(rammasun):
    demand, links = demand_of(rammasun.network, Settings()), rammasun.network.km <= 500

    def peak(samples):
        memory.clear_caches()
        tracemalloc.start()
        simulate(np.full(26, 4000.0), links, scenarios_of(demand, samples, 1))
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    # Keeping the draws would take 336 bytes for each realization; the results take 16.
    assert (peak(600_000)[0] - peak(300_000)[0]) / 300_000 < 80
