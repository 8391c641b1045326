"""What is remembered from one solve must not change the answer of another."""

from dataclasses import replace

import numpy as np
import pytest

from reliefnet import ImpossibleError, solve
from reliefnet.cache.memory import clear_caches
from reliefnet.design.models import forms
from reliefnet.design.models.highs import Program
from reliefnet.design.models.network import site_form
from reliefnet.design.models.p2 import earmark_form, stock_form
from reliefnet.design.paper.shortfall import ShortfallSearch
from reliefnet.design.pooled.local_search import LocalSearch
from reliefnet.design.problem import Problem
from reliefnet.design.solve import base_budget
from reliefnet.settings import Settings
from tests.makers import random_case


@pytest.mark.parametrize("link_cost", [False, True])
def test_a_remembered_form_is_the_one_that_pyomo_would_compile(monkeypatch, link_cost):
    problem = Problem.of(random_case(3, link_costs=link_cost), Settings())
    sites, mean = problem.everything, problem.demand.mean

    def every_form(scale):
        need, stock = scale * mean, problem.useful_stock(scale * mean)
        return [
            site_form(problem, stock),
            stock_form(problem, sites),
            *(earmark_form(problem, need, *more) for more in ([], [sites], [sites, stock])),
            *(earmark_form(problem, need, chosen, short=True) for chosen in (None, sites)),
        ]

    def afresh(build, structure, *numbers):
        return forms.compiled_form(lambda: build(*numbers))

    remembered = (every_form(0.5), every_form(1.1))[1]
    for module in ("network", "p2"):
        monkeypatch.setattr(f"reliefnet.design.models.{module}.form_of", afresh)
    for ours, theirs in zip(remembered, every_form(1.1), strict=True):
        np.testing.assert_equal(vars(ours), vars(theirs))


def outcome(case, settings):
    try:
        plan = solve(case, settings)
    except ImpossibleError as error:
        return str(error)
    return {**vars(plan.allocation), "z": plan.z, "gap": plan.gap, "notes": plan.notes}


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_does_not_depend_on_what_was_solved_before(seed):
    case, rng = random_case(seed, sites=7, link_costs=seed == 5), np.random.default_rng(seed)
    if seed % 2:  # one unit cost, with which proofs reach farthest
        case = replace(case, facilities=case.facilities.assign(unit_cost=1.0))
    base = base_budget(case, Settings(approach="chebyshev"))
    asked = [
        Settings(approach=approach, budget=base * rng.uniform(0.5, 2.5), samples=50)
        for approach in ["normal", "deterministic", "uniform"] * 4
    ]
    for settings, warm in [(settings, outcome(case, settings)) for settings in asked]:
        clear_caches()
        np.testing.assert_equal(warm, outcome(case, settings))


def test_a_proof_spares_greater_budgets_their_search_until_the_sites_change(rammasun, monkeypatch):
    clear_caches()
    first, mips, real = solve(rammasun, Settings(budget=295_000)), [], Program.minimise
    monkeypatch.setattr(Program, "minimise", lambda *a, **k: mips.append(1) or real(*a, **k))
    for budget, same_sites in ((296_000, True), (298_958, True), (310_000, False)):
        warm = outcome(rammasun, Settings(budget=budget))
        assert (warm["is_open"] == first.allocation.is_open).all() == same_sites != bool(mips)
    warm = outcome(rammasun, Settings(budget=297_000))
    clear_caches()
    np.testing.assert_equal(warm, outcome(rammasun, Settings(budget=297_000)))


@pytest.mark.parametrize("seed", range(8))
def test_the_parametric_search_leaves_the_shortage_of_the_whole_model(seed, monkeypatch):
    case = random_case(seed, sites=7, link_costs=seed % 3 == 0)
    case = replace(case, facilities=case.facilities.eval("capacity = capacity / 4"))
    asked = [Settings(approach="deterministic", budget=b, samples=1) for b in (500, 800, 1300)]

    def figures(settings):
        if isinstance(found := outcome(case, settings), str):
            return 0.0, 0.0, 0.0
        flow, cost = found["quantity"], solve(case, settings).cost
        return flow.sum(), cost, (flow * case.network.km).sum()

    quick = np.array([*map(figures, asked)])
    monkeypatch.setattr(ShortfallSearch, "safest", lambda *_: None)
    assert quick.any() and quick == pytest.approx(np.array([*map(figures, asked)]), rel=1e-6)


@pytest.mark.parametrize(("seed", "theta"), [(0, 1.2), (1, 1.0), (2, 3.0), (4, 1.3)])
def test_the_pooled_search_skips_only_sites_that_would_have_lost(seed, theta, monkeypatch):
    case, settings = random_case(seed), Settings(approach="pooled", theta=theta, samples=50)
    quick, real = outcome(case, settings), LocalSearch._best
    clear_caches()
    monkeypatch.setattr(
        LocalSearch, "_best", lambda self, tried, place: real(self, tried, lambda s, _: place(s))
    )
    np.testing.assert_equal(quick, outcome(case, settings))
