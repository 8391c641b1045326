from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from reliefnet.case.network import great_circle_km
from reliefnet.study.instances import (
    case_instance,
    most_likely_demand,
    outcomes,
    square_instance,
    truncated_normal,
)


@pytest.mark.parametrize("instance", [case_instance, square_instance])
def test_an_instance_depends_on_its_index_and_seed_alone(instance):
    assert instance(3, 7) == instance(3, 7)
    demands = {instance(i, seed).network.demand.tobytes() for i, seed in [(0, 1), (1, 0), (1, 1)]}
    assert len(demands) == 3


def test_case_instances_fill_the_papers_ranges(rammasun):
    base, drawn = rammasun.network, [case_instance(index, 1).network for index in range(12)]
    national = np.isin(base.sites.names, ["Kunming", "Nanning"])
    for values, low, high in [
        ([n.demand / base.demand for n in drawn], 0.9, 1.1),
        ([n.sd for n in drawn], 10, 30),
        ([n.unit_cost for n in drawn], 2.4, 4.4),
        ([n.fixed_cost - base.fixed_cost for n in drawn], -200, 200),
        ([n.capacity[national] for n in drawn], 35_403.3, 47_403.3),
        ([n.capacity[~national] for n in drawn], 9_606.5, 17_606.5),
    ]:
        assert low <= np.min(values) and np.max(values) <= high
        assert stats.kstest(np.ravel(values), "uniform", (low, high - low)).pvalue > 0.001
    # The extremes of 100 normal draws lie 2.51 standard deviations out, on average.
    assert np.mean([(n.high - n.demand) / n.sd for n in drawn]) == pytest.approx(2.51, abs=0.06)
    assert np.array_equal(drawn[0].km, base.km)


def test_a_square_instance_has_straight_distances_and_rammasuns_demands(rammasun):
    case = square_instance(0, 1, sites=11, areas=23)
    network = case.network
    assert network.km.shape == (11, 23)
    assert network.km == pytest.approx(great_circle_km(network.sites, network.areas), rel=0.01)
    assert 500 < network.km.max() <= 700 * 2**0.5
    assert set(most_likely_demand(case)) <= set(rammasun.network.demand)


def test_most_likely_demand_follows_the_networks_order(rammasun):
    case = case_instance(0, 1)
    backwards = replace(case, areas=case.areas[::-1])
    assert np.array_equal(most_likely_demand(backwards), rammasun.network.demand)


def test_negative_draws_are_made_again_not_raised_to_zero():
    values = truncated_normal(np.random.default_rng(1), np.array([10.0]), np.array([30.0]), 5_000)
    expected = stats.truncnorm(-1 / 3, np.inf, loc=10, scale=30)
    assert stats.kstest(values[:, 0], expected.cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("shape", "kurtosis"), [("uniform", -1.2), ("triangular", -0.6), ("normal", 0.0)]
)
def test_outcomes_have_their_shape_and_the_readings_mean(shape, kurtosis):
    case = case_instance(0, 1)
    large = case.network.demand > 2_000
    forecast, fresh = (
        np.concatenate(list(outcomes(case, 0, 1, shape, means, 8_000)))[:, large]
        for means in ("forecast", "fresh")
    )
    assert len(fresh) == 8_000
    assert stats.kurtosis(fresh).mean() == pytest.approx(kurtosis, abs=0.08)
    assert np.abs(forecast.mean(axis=0) - case.network.demand[large]).max() < 45
    assert np.abs(fresh.mean(axis=0) - case.network.demand[large]).max() > 200
    assert fresh.mean(axis=0) == pytest.approx(most_likely_demand(case)[large], rel=0.12)


def test_blocks_do_not_grow_with_the_number_of_samples():
    case = case_instance(0, 1)
    few, many = (next(outcomes(case, 0, 1, "normal", "fresh", n)) for n in (20_000, 1_000_000))
    assert np.array_equal(few, many)
