"""The served approach against the full program, and what must hold for it on any case."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.baselines import full_program
from reliefnet import ImpossibleError, Settings, solve, stress
from reliefnet.design.problem import Problem
from reliefnet.design.sample import losses_of
from reliefnet.project.restore import restore
from reliefnet.views.text.delivery import worst_areas_sentence
from tests.makers import matrix_case, random_case, renamed_scenarios, storm_case, with_damage

SERVED = Settings(approach="served")


def mixed_case(seed):
    """Weights, link costs, damage and areas out of reach, in every combination."""
    case = random_case(seed, link_costs=seed % 3 == 0, scenarios=7, cover=seed % 5 % 3)
    return with_damage(case, seed) if seed % 4 < 2 else case


def optimum(case, settings, **request):
    problem = Problem.of(case, settings)
    losses = losses_of(problem, settings, problem.demand.scenarios)
    return full_program(problem, losses, nearest=True, **request)


@pytest.mark.parametrize("seed", range(24))
def test_a_budget_matches_the_full_program(seed):
    case = mixed_case(seed)
    settings = SERVED.replace(
        budget=(250, 600, 1100, 5000)[seed // 6],
        open_sites=["S01"] * (seed % 7 == 0),
        closed_sites=["S02"] * (seed % 5 == 1),
        survive=int(seed % 8 == 3),
    )
    plan, (most, km) = solve(case, settings), optimum(case, settings, budget=settings.budget)
    share = plan.protected_served_share if settings.survive else plan.served_share
    assert (plan.proven, plan.gap) == (True, 0)
    assert share * plan.problem.demand.mean.sum() == pytest.approx(most, rel=1e-6, abs=1e-6)
    assert plan.mean_km == pytest.approx(km, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_a_target_matches_the_full_program(seed):
    case, settings = (
        mixed_case(seed),
        SERVED.replace(target=(0.3, 0.6)[seed % 2], survive=int(seed == 2)),
    )
    if (best := optimum(case, settings, share=settings.target)) is None:
        with pytest.raises(ImpossibleError, match="No plan meets"):
            solve(case, settings)
        return
    plan = solve(case, settings)
    assert (plan.cost, plan.lower_bound, plan.mean_km) == pytest.approx((best[0], *best), rel=1e-5)
    assert plan.proven and (plan.protected_served_share or plan.served_share) >= settings.target
    again = solve(case, settings.replace(budget=plan.cost))
    assert again.served_share == pytest.approx(plan.served_share, rel=1e-5)


def test_grouped_scenarios_match_the_full_program():
    """With more scenarios than groups, cuts are sums."""
    case, settings = storm_case(1, 6, 10, 250, damage=True), SERVED.replace(budget=60_000)
    plan, (most, km) = solve(case, settings), optimum(case, settings, budget=60_000)
    assert (plan.served, plan.mean_km) == pytest.approx((most, km), rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_more_money_or_radius_never_serves_fewer(seed):
    case = mixed_case(seed)
    by_budget = [
        solve(case, SERVED.replace(budget=b)).served for b in (0, 100, 300, 700, 2000, 1e6)
    ]
    by_radius = [
        solve(case, SERVED.replace(budget=700, radius_km=r)).served for r in (400, 500, 700, 2000)
    ]
    for served in (by_budget, by_radius):
        assert (np.diff(served) >= -1e-6).all()
    assert by_budget[0] == 0 < by_budget[-1]


@pytest.mark.parametrize("approach", ["served", "pooled"])
def test_no_result_depends_on_the_names_or_order_of_scenarios(approach):
    case, settings = (
        storm_case(2, 6, 12, 600, damage=approach == "served"),
        Settings(approach=approach, target=0.7 if approach == "served" else 0.98),
    )
    one, other = (solve(each, settings) for each in (case, renamed_scenarios(case)))
    assert list(one.stock) == list(other.stock)
    assert one.cross_validated_served_share == other.cross_validated_served_share


@pytest.mark.parametrize("approach", ["served", "pooled"])
def test_stock_beyond_every_scenario_is_not_bought(approach):
    case = matrix_case([[10, 900], [900, 10]], {}, scenarios=[[40, 0], [0, 70], [10, 10]])
    plan = solve(case, Settings(approach=approach, budget=1000))
    assert (list(plan.stock), plan.chance) == ([pytest.approx(40), pytest.approx(70)], 1)
    assert "no use for 890 packages: every need within reach is already" in plan.warnings[0]


def test_stock_that_only_shortens_trips_is_said_to_do_that():
    case = matrix_case([[10, 11], [11, 10]], {}, scenarios=[[100, 0], [0, 100]])
    plan = solve(case, SERVED.replace(budget=1000))
    assert plan.cost == pytest.approx(200) and "only where it shortens trips" in plan.warnings[0]


def test_destroyed_stock_is_named_as_a_reason_for_unspent_money():
    damage = pd.DataFrame({"scenario": ["E001"], "facility": ["S00"], "lost": [1.0]})
    case = replace(matrix_case([[10]], {}, scenarios=[[100], [120]]), damage=damage)
    assert "is destroyed" in solve(case, SERVED.replace(budget=500)).warnings[0]


def test_the_chance_after_a_loss_is_the_lowest_of_any_loss():
    """Losing S00 costs the most need, and losing S01 fails the most scenarios."""
    case = matrix_case([[10, 900], [900, 10]], {}, scenarios=[[1000, 0], [0, 10], [0, 11], [0, 12]])
    plan = solve(case, SERVED.replace(budget=2000, survive=1))
    assert (plan.protected_chance, plan.worst_loss) == (0.25, "after losing S00")


def test_a_small_area_served_badly_is_named_when_nearly_all_need_is_met():
    def plan_with(capacity):
        sites, table = {"capacity": [1e5, capacity]}, [[10_000, 100], [9_000, 100]]
        case = matrix_case([[10, 900], [900, 10]], {}, sites, scenarios=table)
        return solve(case, SERVED.replace(budget=20_000))

    assert "A01 (20%)" in worst_areas_sentence(plan_with(20))
    assert any("leaves out A01" in warning for warning in plan_with(5).warnings)


def test_no_money_serves_nobody_and_that_is_proven():
    table = [[10, 0, 5], [0, 40, 0], [100, 100, 100], [3, 3, 3], [0, 0, 0]]
    case = matrix_case([[10, 100, 900], [200, 20, 300]], {}, {"fixed_cost": [5, 7]}, None, table)
    plan = solve(case, SERVED.replace(budget=0))
    assert (plan.served, plan.proven) == (pytest.approx(0), True)


def test_money_that_cannot_open_the_next_site_is_said_to_be_that():
    case = matrix_case([[10, 900], [900, 10]], {}, {"fixed_cost": [0, 500]}, scenarios=[[40, 70]])
    plan = solve(case, SERVED.replace(budget=300))
    assert (
        "260 cost units is left unspent: more would be served only from a site" in plan.warnings[1]
    )
    full = replace(case, facilities=case.facilities.assign(capacity=30))
    assert "beyond what the sites can hold" in solve(full, SERVED.replace(budget=900)).warnings[0]


@pytest.mark.parametrize("approach", ["served", "pooled"])
def test_stock_is_kept_out_of_harms_way(approach):
    case = matrix_case([[10], [400]], {}, scenarios=[[100]])
    damage = case.scenarios[["scenario"]].assign(facility="S00", lost=0.6)
    plan = solve(replace(case, damage=damage), Settings(approach=approach, budget=100))
    assert (list(plan.stock), plan.chance, plan.mean_km) == ([0, pytest.approx(100)], 1, 400)
    blind = solve(replace(case, damage=damage), Settings(approach="chebyshev", budget=100))
    assert (blind.served, stress(blind).fill_rate) == pytest.approx((40, 0.4))
    assert not blind.assumption_holds and "does not plan for damage" in blind.warnings[0]


def test_variants_of_one_event_stay_together_in_cross_validation():
    """Each event strikes its own area, twice alike. Only its twin could prepare a plan for it."""
    case = matrix_case(
        np.where(np.eye(5), 10, np.inf), {}, scenarios=np.repeat(100 * np.eye(5), 2, 0)
    )
    events = case.scenarios["scenario"].str[1:].astype(int) // 2
    together = replace(case, scenarios=case.scenarios.assign(event=events))
    assert solve(together, SERVED.replace(budget=500)).cross_validated_served_share == 0
    assert solve(case, SERVED.replace(budget=500)).cross_validated_served_share > 0.5


def test_sampled_demand_has_a_closed_form():
    """Two separate areas at one price: the optimum gives both the same chance of needing more."""
    case = matrix_case([[10, np.inf], [np.inf, 10]], {"demand": [1000, 400], "sd": [200, 50]})
    plan = solve(case, SERVED.replace(budget=1650))
    assert list(plan.stock) == pytest.approx([1200, 450], abs=8)
    standard_error = np.hypot(200, 50) / np.sqrt(plan.settings.samples)
    assert plan.served == pytest.approx(1400 - 250 * 0.083315, abs=3 * standard_error)
    assert not plan.proven and plan.gap < 1e-3
    by_target = solve(case, SERVED.replace(target=plan.served_share))
    assert by_target.served_share >= plan.served_share and by_target.cost == pytest.approx(
        1650, rel=0.01
    )


@pytest.mark.parametrize("mode", [{"budget": 900}, {"target": 0.5}, {"budget": 900, "survive": 1}])
def test_a_plan_comes_back_from_a_project_file(mode):
    plan = solve(case := mixed_case(4), SERVED.replace(**mode))
    stored = json.loads(json.dumps(plan.to_stored(), allow_nan=False))
    assert restore(case, stored).to_dict() == plan.to_dict()


def test_the_gap_of_a_hurried_plan_is_true():
    case, settings = storm_case(3, 12, 20, 200), SERVED.replace(budget=90_000)
    best, hurried = solve(case, settings), solve(case, settings.replace(time_limit=1e-6))
    assert (hurried.status, hurried.proven) == ("time_limit", False)
    assert 0 < hurried.served < best.served <= hurried.served / (1 - hurried.gap) * (1 + 1e-9)


def test_need_out_of_reach_in_one_case_does_not_reach_the_next():
    settings = Settings(approach="served", target=0.5, reachable_only=True, samples=500)
    for far in (800, 100):
        case = matrix_case([[10, 900]], {"demand": [1000, far], "sd": [1, 1]})
        assert solve(case, settings).stock.sum() == pytest.approx((1000 + far) / 2, rel=0.01)


@pytest.mark.parametrize("budget", [298_958, 305_000, 320_000])
def test_money_that_serves_everyone_shortens_the_trips(rammasun, budget):
    """Rammasun's first plan has trips of 309 km, and the first sites that serve all about 280."""
    plan = solve(rammasun, Settings(approach="served", budget=budget, samples=2_000))
    assert plan.mean_km < 100 and plan.served_share > 0.9999
