from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from benchmarks.baselines import ortools_shortages
from reliefnet import Case, InputError, Settings, WhatIf, solve, stress
from reliefnet.analysis.risk import weak_points
from reliefnet.views.maps.scenes.plan import LATE, risk_scene
from reliefnet.views.maps.scenes.storm import what_if_scene
from reliefnet.views.tables.plan import areas_table
from reliefnet.views.text.risks import largest_site_sentence, main_risks, worst_served_sentence
from tests.makers import matrix_case, random_case, shuffled, with_damage

SETTINGS = Settings(cv=0.3, budget=325_000, samples=2000)


@pytest.fixture(scope="module")
def plan(rammasun):
    return solve(rammasun, SETTINGS)


def test_with_nothing_lost_it_is_the_plans_own_test(plan):
    outcome = stress(plan)
    assert outcome.score == plan.score
    for table in (outcome.areas, outcome.regions):
        assert table["mean_shortage"].sum() == pytest.approx(plan.score.mean_shortage)
    assert outcome.worst_served["served_share"] == outcome.areas["served_share"].min()


def test_each_what_if_matches_an_independent_simulation(plan):
    network, demand, reach = plan.case.network, plan.scenarios.demand, plan.case.network.km <= 500
    island, on_island = network.areas.regions == "Hainan", network.sites.regions == "Hainan"
    expected = {
        WhatIf(demand_factor=1.1): (plan.stock, reach, 1.1 * demand),
        WhatIf(demand_factor=1.3, demand_region="Hainan"): (
            plan.stock,
            reach,
            demand * (1 + 0.3 * island),
        ),
        WhatIf(lost_sites=["Yulin"]): (
            plan.stock * (network.sites.names != "Yulin"),
            reach,
            demand,
        ),
        WhatIf(cut_off=["Hainan"]): (plan.stock, reach & (on_island[:, None] == island), demand),
        WhatIf(road_speed=0.8): (plan.stock, network.km <= 400, demand),
    }
    for what_if, arguments in expected.items():
        outcome = stress(plan, what_if)
        assert outcome.shortage == pytest.approx(ortools_shortages(*arguments), abs=0.02)
        assert outcome.fill_rate < plan.fill_rate


@pytest.mark.parametrize("scenarios", [None, [[100, 100]]])
def test_sites_fail_independently(scenarios):
    areas = {} if scenarios else {"demand": [100, 100], "sd": [0, 0]}
    plan = solve(matrix_case([[1, np.inf], [np.inf, 1]], areas, scenarios=scenarios))
    outcome = stress(plan, WhatIf(failure_probability=0.2))
    assert (outcome.chance, outcome.fill_rate) == pytest.approx((0.64, 0.8), abs=0.015)
    assert outcome.score.chance_interval[0] < outcome.chance


def test_area_figures_do_not_change_when_rows_are_shuffled(rammasun, plan):
    ours = areas_table(plan)
    pd.testing.assert_frame_equal(ours, areas_table(solve(shuffled(rammasun), SETTINGS)))
    assert ours["worst_served"].sum() == 1
    assert ours["fill_rate"].nunique() > 1


def test_bad_what_ifs_name_the_cure(plan, tiny):
    with pytest.raises(InputError, match=r"does not open Zhaotong.*Choose among Baise"):
        stress(plan, WhatIf(lost_sites=["Zhaotong"]))
    with pytest.raises(InputError, match="Did you mean “Hainan”"):
        stress(plan, WhatIf(cut_off=["Heinan"]))
    with pytest.raises(InputError, match="Fill in the region column"):
        stress(
            solve(Case(tiny.areas, tiny.facilities.drop(columns="region"))),
            WhatIf(cut_off=["Hills"]),
        )


def test_sites_are_ranked_by_the_harm_of_their_loss(plan):
    ranking = weak_points.site_losses(plan).set_index("name")
    assert ranking["fill_rate"].is_monotonic_increasing
    assert ranking.index[0] == "Nanning"
    assert "Banna" in ranking.loc["Puer", "stranded"]
    assert ranking.loc["Puer", "fill_rate"] == stress(plan, WhatIf(lost_sites=["Puer"])).fill_rate


def test_the_bottleneck_is_where_more_stock_helps():
    """The steady area is given a reserve that it never needs; the skewed one runs short."""
    table = np.column_stack([np.tile([90.0, 110.0], 5), [0] * 9 + [300]])
    plan = solve(matrix_case([[1, np.inf], [np.inf, 1]], {}, scenarios=table), Settings(budget=330))
    (group,) = weak_points.tightest_groups(plan).to_dict("records")
    assert (group["areas"], group["sites"], group["frequency"]) == (
        "A01",
        "S01",
        pytest.approx(0.1),
    )
    additions = weak_points.best_additions(plan)
    assert list(additions["name"]) == ["S01", "S00"]
    assert list(additions["shortage_avoided"]) == pytest.approx([9, 0])


def test_the_premium_is_the_difference_between_two_plans(tiny):
    settings = Settings(approach="pooled", target=0.9)
    protected = solve(tiny, settings.replace(self_sufficient=["Hills"]))
    extra = weak_points.premium(protected).extra_cost
    assert extra == pytest.approx(protected.cost - solve(tiny, settings).cost)
    assert extra > 0


def test_money_to_spare_is_not_counted_as_protection(tiny):
    lavish = solve(tiny, Settings(approach="pooled", budget=1000, self_sufficient=["Hills"]))
    exact = solve(tiny, lavish.settings.replace(target=0.99))
    assert weak_points.premium(lavish).extra_cost == weak_points.premium(exact).extra_cost


def test_an_area_that_is_seldom_hit_and_never_helped_is_the_worst_served(tiny):
    need = [("West", 200)] * 9 + [("East", 50)]
    storms = pd.DataFrame(need, columns=["area", "demand"]).assign(scenario=list("abcdefghij"))
    case = Case(tiny.areas, tiny.facilities, scenarios=storms)
    outcome = stress(plan := solve(case, Settings(approach="served", budget=140)))
    marks = risk_scene(plan, outcome).marks.set_index("name")
    assert (
        marks.loc["East", "colour"] == marks.loc["West", "colour"] != marks.loc["Middle", "colour"]
    )
    areas = outcome.areas.set_index("name")
    assert areas["fill_rate"].idxmin() == "West" and areas.loc["West", "served_share"] == 0.5
    assert "East: it gets 0% of its need, and runs short in 10.0%" in worst_served_sentence(outcome)


@pytest.mark.parametrize("column", ["mode", "estimate"])
def test_slower_roads_do_not_slow_boats(column):
    """Released starter cases have no `mode`, and mark their sea routes as estimates."""
    places = {"lat": [0, 3], "lon": [3, 0]}, {"lat": [0], "lon": [0]}
    case = matrix_case([[450, 450]], *places, scenarios=[[10, 30]])
    case = replace(case, distances=case.distances.assign(**{column: ["road", "sea"]}))
    for radius in ({"radius_km": 500}, {"radius_hours": 10}):
        plan = solve(case, Settings(approach="soonest", budget=40, **radius))
        outcome = stress(plan, WhatIf(road_speed=0.8))
        assert (outcome.served_share, outcome.late_share) == pytest.approx((0.75, 0.25))
        assert outcome.mean_wait_hours == pytest.approx(0.25 * 9 / 0.8 + 0.75 * 9)
        assert list(what_if_scene(outcome).arcs["colour"]) == [LATE]
    assert stress(plan, WhatIf(road_speed=0.1)).late_share == 0


@pytest.mark.parametrize("seed", range(6))
def test_late_help_is_the_most_that_costs_no_delivery_within_the_radius(seed):
    case = with_damage(random_case(seed, scenarios=5), seed)
    settings = Settings(approach="served", budget=1500, radius_km=450, horizon_hours=17)
    outcome = stress(plan := solve(case, settings), WhatIf(road_speed=0.7))
    km, table, (m, n) = case.network.km.ravel(), case.network.scenarios, case.network.km.shape
    near, late = km <= 450 * 0.7, (km > 450 * 0.7) & (km / 50 / 0.7 < 17)
    rows = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    flows = [
        linprog(-(1000.0 * near + late), rows, np.append(plan.stock * left, need)).x
        for left, need in zip(table.survival, table.demand, strict=True)
    ]
    mean = table.weights @ flows / table.mean.sum()
    assert outcome.served_share == pytest.approx(mean @ near)
    assert 0 < outcome.late_share == pytest.approx(mean @ late)


def test_late_help_on_draws_fills_a_gap_that_there_is_stock_for(plan):
    outcome = stress(plan, WhatIf(road_speed=0.6))
    assert 0.01 < outcome.late_share <= 1 - outcome.served_share + 1e-9


def test_the_weak_points_of_a_soonest_plan_are_in_hours():
    """Either site alone reaches both areas in time, so only the wait tells them apart."""
    case = matrix_case([[50, 400], [400, 50]], {}, scenarios=[[30, 10], [30, 10]])
    plan = solve(case, Settings(approach="soonest", budget=40))
    losses = weak_points.site_losses(plan)
    assert list(losses["name"]) == ["S00", "S01"]
    assert list(losses["mean_wait_hours"]) == pytest.approx([(10 + 30 * 72) / 40, (30 + 720) / 40])
    assert "S00 holds 75%" in largest_site_sentence(plan)
    assert "from 100% to 25.0%" in largest_site_sentence(plan)
    assert any("within 6 hours" in risk for risk in main_risks(plan))
    short = solve(case, plan.settings.replace(budget=20, max_sites=1))
    assert list(weak_points.best_additions(short)["hours_saved"]) == [
        pytest.approx((10 * 71 + 10 * 64) / 100)
    ]
    premium = weak_points.premium(solve(case, plan.settings.replace(survive=1)))
    assert premium.unprotected.mean_wait_hours == pytest.approx(1)
    assert premium.protected.mean_wait_hours > 1
    assert largest_site_sentence(premium.protected) == ""
