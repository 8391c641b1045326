import numpy as np
import pandas as pd
import pytest

from benchmarks.baselines import ortools_shortages
from reliefnet import Case, InputError, Settings, WhatIf, solve, stress
from reliefnet.analysis.risk import weak_points
from reliefnet.views.maps.scenes.plan import risk_scene
from reliefnet.views.tables.plan import areas_table
from reliefnet.views.text.risks import worst_served_sentence
from tests.makers import matrix_case, shuffled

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
