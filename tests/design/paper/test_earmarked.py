import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks.baselines import printed_p2
from reliefnet import ImpossibleError, Settings, solve
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.problem import Problem
from reliefnet.design.search import coverage, sites
from reliefnet.study.instances import case_instance, square_instance
from tests.makers import matrix_case, random_case, shuffled

P2 = ("uniform", "normal", "hoeffding", "chebyshev")
EXACTLY = {"rel_gap": 1e-9, "solver_options": {"mip_feasibility_tolerance": 1e-9}}


def check_against_printed_model(case, settings):
    problem, rule = Problem.of(case, settings), APPROACHES[settings.approach].rule
    line = rule.base(problem.demand), rule.slope(problem.demand)
    base = printed_p2(problem, *line, z=rule.base_z, **EXACTLY)
    if base is None:
        with pytest.raises(ImpossibleError):
            solve(case, settings)
        return
    plan = solve(case, settings)
    assert plan.base_budget == pytest.approx(base, rel=1e-6)
    assert plan.z == pytest.approx(
        printed_p2(problem, *line, budget=plan.budget, **EXACTLY), abs=1e-4
    )
    assert plan.cost == pytest.approx(
        printed_p2(problem, *line, z=plan.z - 1e-8, **EXACTLY), rel=1e-6
    )
    need = np.maximum(line[0] + line[1] * plan.z, 0)
    assert plan.allocation.quantity.sum(axis=0) == pytest.approx(need, abs=1e-4)


@pytest.mark.parametrize("seed", range(32))
def test_same_optimum_as_the_printed_model(seed):
    settings = Settings(
        approach=P2[seed % 4],
        theta=(1.0, 1.1, 1.7, 4.0, 12.0)[seed % 5],
        open_sites=["S01"] * (seed % 7 == 0),
        samples=1,
    )
    check_against_printed_model(random_case(seed, link_costs=seed % 3 == 0), settings)


def test_same_optimum_as_the_printed_model_at_the_papers_size():
    check_against_printed_model(case_instance(0, 1), Settings(theta=1.08, samples=1))


def test_same_optimum_when_the_search_falls_back_on_flows(monkeypatch):
    monkeypatch.setattr(coverage, "MOST_ROUNDS", 1)
    settings = Settings(theta=1.06, radius_km=260, samples=1)
    check_against_printed_model(square_instance(0, 1, sites=22, areas=30), settings)


@pytest.mark.parametrize("seed", range(8))
def test_z_never_falls_as_budget_or_radius_grows(seed):
    case, settings = random_case(seed, cover=2), Settings(approach=P2[seed % 4], samples=1)
    by_budget = [solve(case, settings.replace(theta=t)) for t in (1, 1.02, 1.2, 1.5, 3, 9)]
    money = settings.replace(budget=by_budget[2].budget)
    by_radius = [solve(case, money.replace(radius_km=km)) for km in (500, 600, 750, 1000)]
    for plans in (by_budget, by_radius):
        assert all(b.z >= a.z - 1e-7 for a, b in itertools.pairwise(plans))
    assert by_budget[-1].z > by_budget[0].z


@pytest.mark.parametrize("sharing", ["reach", "assigned"])
@pytest.mark.parametrize(
    ("approach", "shape"),
    [
        ("uniform", "uniform"),
        ("normal", "normal"),
        ("hoeffding", "triangular"),
        ("chebyshev", "lognormal"),
    ],
)
def test_chance_is_not_below_the_guarantee(approach, shape, sharing):
    guarantees = []
    for seed in range(4):
        case = random_case(seed, areas=4, cover=2)
        settings = Settings(approach=approach, shape=shape, sharing=sharing, correlation=seed / 5)
        at_mean = solve(case, settings.replace(approach="deterministic")).cost
        for factor in (1.3, 1.5, 2.2):
            plan = solve(case, settings.replace(budget=factor * at_mean))
            assert plan.assumption_holds
            assert plan.chance >= plan.guarantee - 0.015
            guarantees.append(plan.guarantee)
    assert any(0.3 < guarantee < 0.99 for guarantee in guarantees)


@pytest.mark.parametrize("seed", range(8))
def test_ties_go_to_the_least_package_km(seed):
    rng = np.random.default_rng(seed)
    km, need = rng.uniform(10, 480, (4, 5)).round(), rng.integers(20, 90, 5).astype(float)
    room = 0.6 * need.sum()
    case = matrix_case(km, {"demand": need, "sd": 5.0}, {"fixed_cost": 100.0, "capacity": room})

    def least_km(pair):
        to_area, from_site = np.tile(np.eye(5), 2), np.repeat(np.eye(2), 5, axis=1)
        return linprog(km[list(pair)].ravel(), from_site, [room, room], to_area, need).fun

    for approach in ("chebyshev", "deterministic"):
        links = solve(case, Settings(approach=approach, theta=1)).links
        best = min(map(least_km, itertools.combinations(range(4), 2)))
        assert links["km"] @ links["quantity"] == pytest.approx(best)


def test_a_negative_requirement_does_not_offset_another_area():
    case = matrix_case([[10, 10]], {"demand": [100, 10], "sd": [1, 20]})
    plan = solve(case, Settings(theta=1))
    assert plan.base_budget == pytest.approx(97)
    assert list(plan.links["quantity"]) == pytest.approx([97, 0])


def test_row_order_changes_nothing(rammasun):
    settings = Settings(cv=0.2, budget=320_000)
    ours, theirs = (solve(case, settings).to_dict() for case in (rammasun, shuffled(rammasun)))
    assert ours == theirs


@pytest.mark.parametrize(("goods", "money"), [(1e-4, 1.0), (1e5, 1e7), (1e3, 1e-3)])
def test_units_change_nothing(rammasun, goods, money):
    areas, sites = rammasun.areas.copy(), rammasun.facilities.copy()
    areas[["demand", "sd"]] *= goods
    sites["capacity"] *= goods
    sites["fixed_cost"] *= money
    sites["unit_cost"] *= money / goods
    plan = solve(type(rammasun)(areas, sites, rammasun.distances))
    assert plan.base_budget == pytest.approx(287_459.66 * money, rel=1e-7)
    assert plan.z == pytest.approx(1.09986, abs=1e-4)


def test_demand_without_spread_needs_no_reserve(tiny):
    plan = solve(tiny, Settings(sd=0, theta=2))
    assert (plan.z, plan.area_level, plan.chance) == (None, 1, 1)
    assert plan.stock.sum() == pytest.approx(350)


def test_free_unlimited_stock_does_not_make_z_infinite():
    case = matrix_case([[10]], {"demand": [100], "sd": [10]}, {"unit_cost": 0.0, "fixed_cost": 5.0})
    plan = solve(case)
    assert plan.z == sites.FREE_Z
    assert "z stops at" in plan.warnings[0]


@pytest.mark.parametrize("approach", P2)
def test_target_is_the_least_budget_that_reaches_it(rammasun, approach):
    settings = Settings(approach=approach, cv=0.1, sharing="assigned")
    plan = solve(rammasun, settings.replace(target=0.9))
    assert plan.chance >= 0.9
    assert plan.lower_bound < plan.cost == plan.budget
    assert solve(rammasun, settings.replace(budget=plan.budget * 0.999)).chance < 0.9


@pytest.mark.parametrize("seed", range(8))
def test_deterministic_shortage_matches_brute_force(seed):
    case = random_case(seed, sites=4, areas=5)
    problem, network = Problem.of(case, Settings()), case.network
    budget = 0.75 * network.demand.sum() + network.fixed_cost.sum() / 2 + 100
    plan = solve(case, Settings(approach="deterministic", budget=budget, samples=1))
    best = 0.0
    for is_open in map(np.array, itertools.product([False, True], repeat=4)):
        links, left = problem.reach & is_open[:, None], budget - network.fixed_cost @ is_open
        if links.any(axis=0).all() and left >= 0:
            i, j = np.nonzero(links)
            rows = np.vstack(
                [i == np.arange(4)[:, None], j == np.arange(5)[:, None], network.unit_cost[i]]
            )
            limits = [*network.capacity, *network.demand, left]
            best = max(best, -linprog(-np.ones(len(i)), rows, limits).fun)
    assert plan.stock.sum() == pytest.approx(best)
