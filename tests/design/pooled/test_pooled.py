import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from scipy.stats import norm

from benchmarks.baselines import ortools_shortages
from reliefnet import ImpossibleError, InputError, Settings, solve
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.pooled import local_search
from reliefnet.design.problem import Problem
from tests.makers import matrix_case, random_case, with_damage

MEAN_DEMAND_BUDGET = 295_816.86
POOLED = Settings(approach="pooled")


def fresh_draws(case, cv=None, correlation=0.0, n=20_000):
    """Normal demand from a generator that shares nothing with the engine's."""
    mean = case.network.demand
    sd = case.network.sd if cv is None else cv * mean
    covariance = np.outer(sd, sd) * (correlation + (1 - correlation) * np.eye(len(mean)))
    rng = np.random.Generator(np.random.Philox(7))
    return np.maximum(rng.multivariate_normal(mean, covariance, n, method="cholesky"), 0)


def independent_chance(stock, links, demand):
    return (ortools_shortages(stock, links, demand) < 0.05).mean()


@pytest.mark.parametrize(
    ("spread", "most_reserve", "least_reserve"),
    [
        ({}, 0.0031, 0.0025),
        ({"cv": 0.1}, 0.043, 0.0348),
        ({"cv": 0.3}, 0.13, 0.102),
        ({"cv": 0.3, "correlation": 0.5}, 0.41, 0.348),
    ],
)
def test_reserve_for_95_percent_on_the_shipped_case(rammasun, spread, most_reserve, least_reserve):
    plan = solve(rammasun, POOLED.replace(target=0.95, **spread))
    assert plan.base_budget == pytest.approx(MEAN_DEMAND_BUDGET, rel=1e-5)
    assert plan.cost / MEAN_DEMAND_BUDGET - 1 <= most_reserve
    assert plan.lower_bound / MEAN_DEMAND_BUDGET - 1 == pytest.approx(least_reserve, rel=0.05)
    assert plan.chance >= 0.95
    assert not plan.proven
    reach = rammasun.network.km <= 500
    assert independent_chance(plan.stock, reach, fresh_draws(rammasun, **spread)) >= 0.945


def test_the_design_never_sees_the_test_draws(tiny, monkeypatch):
    seen, tails = [], local_search.Tails
    monkeypatch.setattr(local_search, "Tails", lambda sample: seen.append(sample) or tails(sample))
    plan = solve(tiny, POOLED.replace(theta=1.1))
    (design,) = seen
    assert not np.isin(plan.scenarios.demand, design.demand).any()


def test_risk_goes_where_protection_is_dear():
    """Two separate areas have a closed form, in which one z for both is not optimal."""
    case = matrix_case([[10, np.inf], [np.inf, 10]], {"demand": [1000, 100], "sd": [200, 10]})
    z = np.linspace(1.29, 2, 5000)
    best = (1100 + 200 * z + 10 * norm.ppf(0.9 / norm.cdf(z))).min()
    plan = solve(case, POOLED.replace(target=0.9))
    assert plan.cost == pytest.approx(best, abs=6)
    assert plan.cost < 1100 + 210 * norm.ppf(0.9**0.5) - 40
    assert plan.lower_bound <= best


@pytest.mark.parametrize("seed", range(12))
def test_never_worse_than_p2_at_equal_money(seed):
    case = random_case(seed, link_costs=seed % 3 == 0, cover=2)
    shape = ("normal", "uniform", "triangular", "lognormal")[seed % 4]
    settings = POOLED.replace(
        shape=shape, correlation=0.4 * (seed % 2), theta=(1.05, 1.15, 1.35)[seed // 4]
    )
    pooled = solve(case, settings)
    for approach in ("uniform", "normal", "hoeffding", "chebyshev", "deterministic"):
        other = solve(case, settings.replace(approach=approach, budget=pooled.budget))
        assert pooled.chance >= other.chance - 0.01


def brute_force(case, settings):
    """The least cost of meeting each set of scenarios, over every choice of sites and links."""
    problem, network = Problem.of(case, settings), case.network
    table, (n_sites, n_areas) = network.scenarios, network.km.shape
    groups = np.array(list(itertools.product([0, 1], repeat=n_areas))[1:])
    totals = table.demand @ groups.T
    costs = {}
    for is_open in map(np.array, itertools.product([False, True], repeat=n_sites)):
        on_offer = np.argwhere(problem.paid & is_open[:, None])
        for picks in itertools.product([False, True], repeat=len(on_offer)):
            links = problem.free & is_open[:, None]
            links[tuple(on_offer[list(picks)].T)] = True
            if not links.any(axis=0).all():
                continue
            fixed = network.fixed_cost @ is_open + network.link_cost[links].sum()
            reach, room = (groups @ links.T > 0) * 1.0, [(0, q) for q in network.capacity]
            for met in itertools.product([False, True], repeat=len(totals)):
                need = totals[list(met)].max(axis=0, initial=0)
                if fixed < costs.get(met, np.inf):
                    result = linprog(network.unit_cost, -reach, -need, bounds=room)
                    if result.success:
                        costs[met] = min(costs.get(met, np.inf), fixed + result.fun)
    return [(table.weights[list(met)].sum(), cost) for met, cost in costs.items()]


@pytest.mark.parametrize("seed", range(8))
def test_scenarios_match_brute_force(seed):
    paid = seed >= 5
    case = random_case(
        seed, sites=3, areas=3 if paid else 4, scenarios=4 if paid else 5, link_costs=paid
    )
    options = brute_force(case, POOLED)
    for target in (0.4, 0.7):
        least = min(cost for chance, cost in options if chance >= target - 1e-9)
        plan = solve(case, POOLED.replace(target=target))
        assert plan.proven
        assert plan.cost == pytest.approx(least)
        for budget in (least, 1.25 * least):
            plan = solve(case, POOLED.replace(budget=budget))
            assert plan.chance == pytest.approx(max(p for p, c in options if c <= budget + 1e-7))
            assert plan.cost <= budget * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_damage_and_protection_match_brute_force(seed):
    """Every choice of sites, and of scenarios to meet after each loss, is one linear program."""
    case = with_damage(random_case(seed, sites=3, areas=3, scenarios=4, cover=3), seed)
    case = replace(case, facilities=case.facilities.drop(columns="capacity"))
    settings = POOLED.replace(target=0.6, survive=seed % 2)
    problem, network, table = Problem.of(case, settings), case.network, case.network.scenarios
    groups = np.array(list(itertools.product([0, 1], repeat=3))[1:])
    subsets = map(np.array, itertools.product([False, True], repeat=4))
    enough = [met for met in subsets if table.weights @ met >= 0.6]
    least_sets = [met for met in enough if sum((other <= met).all() for other in enough) == 1]
    standing, costs = 1 - np.eye(3) if settings.survive else np.ones((1, 3)), []
    for is_open in map(np.array, itertools.product([0, 1], repeat=3)):
        reach = (groups @ problem.reach.T > 0) * is_open
        for choice in itertools.product(least_sets, repeat=len(standing)):
            kept = [
                (up, s) for up, met in zip(standing, choice, strict=True) for s in met.nonzero()[0]
            ]
            supply = np.vstack([reach * up * table.survival[s] for up, s in kept])
            need = np.concatenate([groups @ table.demand[s] for _, s in kept])
            if (
                reach.any(axis=1).all()
                and (lp := linprog(network.unit_cost, -supply, -need)).success
            ):
                costs.append(network.fixed_cost @ is_open + lp.fun)
    plan = solve(case, settings)
    assert (plan.cost, plan.proven) == (pytest.approx(min(costs)), True)
    assert solve(case, settings.replace(budget=plan.cost * (1 + 1e-7))).least_chance >= 0.6


def test_cross_validation_exposes_a_plan_fitted_to_its_scenarios():
    """Each scenario strikes another area, so no plan is ready for the one that it never saw."""
    case = matrix_case(np.where(np.eye(4), 10, np.inf), {}, scenarios=100 * np.eye(4))
    plan = solve(case, POOLED.replace(target=1))
    assert (plan.chance, plan.cross_validated_chance) == (1, 0)
    assert "is 0% in unseen disasters" in plan.summary()


def test_the_search_for_large_tables_comes_close_to_the_exact_optimum():
    """Four copies of each scenario make a large table with the small one's optimum."""
    case, settings = random_case(2, scenarios=150, cover=2), POOLED.replace(target=0.9)
    copies = [case.scenarios.assign(scenario=case.scenarios["scenario"] + n) for n in "abcd"]
    exact, searched = (
        solve(case, settings),
        solve(replace(case, scenarios=pd.concat(copies)), settings),
    )
    assert (exact.proven, searched.score.samples) == (True, 600)
    assert searched.chance >= 0.9
    assert searched.lower_bound <= exact.cost <= searched.cost <= 1.04 * exact.cost


def test_links_show_who_serves_and_who_backs_up(rammasun):
    plan = solve(rammasun, POOLED.replace(cv=0.1, theta=1.05))
    links = plan.links
    served = links.groupby("area")["quantity"].sum()
    assert served.to_numpy() == pytest.approx(rammasun.network.demand)
    assert len(links) == (rammasun.network.km[plan.stock > 0] <= 500).sum()
    assert (links.loc[links["role"] == "backup", "quantity"] == 0).all()
    assert (plan.z, plan.area_level, plan.guarantee) == (None, None, None)


def test_survives_the_loss_of_any_one_site(rammasun):
    plan = solve(rammasun, POOLED.replace(target=0.9, cv=0.1, radius_km=550, survive=1))
    assert (
        plan.cost <= 1.13 * solve(rammasun, Settings(approach="deterministic", radius_km=550)).cost
    )
    assert plan.protected_chance >= 0.9
    reach, demand = rammasun.network.km <= 550, fresh_draws(rammasun, cv=0.1, n=10_000)
    for site in np.flatnonzero(plan.stock):
        stock = np.where(np.arange(26) == site, 0, plan.stock)
        assert independent_chance(stock, reach, demand) >= 0.9


def test_survival_is_exact_for_scenarios():
    case = matrix_case(
        np.full((3, 1), 10), {}, {"fixed_cost": 10.0}, scenarios=[[60], [100], [500]]
    )
    plan = solve(case, POOLED.replace(target=0.6, survive=1))
    assert list(plan.stock) == pytest.approx([50, 50, 50])
    assert plan.protected_chance == pytest.approx(2 / 3)


def test_a_region_holds_out_on_its_own(rammasun):
    plan = solve(rammasun, POOLED.replace(target=0.95, cv=0.1, self_sufficient=["Hainan"]))
    network = rammasun.network
    same_side = (network.sites.regions == "Hainan")[:, None] == (network.areas.regions == "Hainan")
    links = (network.km <= 500) & same_side
    assert independent_chance(plan.stock, links, fresh_draws(rammasun, cv=0.1)) >= 0.945
    assert plan.worst_loss == "with Hainan cut off"


@pytest.mark.parametrize("budget", [{"target": 0.9}, {"theta": 1.3}])
def test_impossible_protection_names_its_cause(rammasun, budget):
    with pytest.raises(ImpossibleError, match=r"at 500 km only Puer reaches Banna.*520 km"):
        solve(rammasun, POOLED.replace(survive=1, **budget))


def test_one_full_site_does_not_stop_the_reserve_elsewhere():
    """Twelve separate areas, one of which has room for its mean demand only."""
    room = {"capacity": [1000] + [9000] * 11, "fixed_cost": 10.0}
    case = matrix_case(np.where(np.eye(12), 10, np.inf), {"demand": [1000] * 12}, room)
    assert solve(case, POOLED.replace(budget=20_000)).chance == pytest.approx(0.5, abs=0.015)
    by_target = solve(case, POOLED.replace(target=0.45))
    assert by_target.cost == pytest.approx(12_120 + 1100 * norm.ppf(0.9 ** (1 / 11)), rel=0.01)


def test_cross_validation_that_runs_out_of_time_says_so():
    plan = solve(random_case(2, scenarios=8), POOLED.replace(target=0.5, time_limit=1e-6))
    assert any("Cross-validation ran out of time" in warning for warning in plan.warnings)


def test_too_many_areas_are_refused(tiny, monkeypatch):
    monkeypatch.setitem(APPROACHES, "pooled", replace(APPROACHES["pooled"], most_areas=2))
    with pytest.raises(InputError, match="3 areas; the limit is 2"):
        solve(tiny, POOLED)
