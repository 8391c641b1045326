from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reliefnet import InputError, Settings, backtest, evaluate, load_case, replay, solve
from reliefnet.analysis.risk.resampling import share_range
from reliefnet.case.schema.storms import StormModel
from reliefnet.views.maps.scenes.plan import LATE
from reliefnet.views.maps.scenes.storm import MET, MOSTLY_SHORT, storm_scene
from reliefnet.views.text.storms import (
    cause_sentence,
    disaster_sentence,
    history_sentence,
    years_sentence,
)
from tests.makers import matrix_case, random_case, with_damage
from tests.released.surface import FILES

STOCK = {"Port": 100, "Pass": 40}


@pytest.fixture
def past(tiny):
    rows = [
        ("Flood 2001", "West", 60),
        ("Gale 2003", "West", 100),
        ("Gale 2003", "Middle", 20),
        ("A stronger gale 2003", "West", 500),
        ("Gale 2008", "East", 50),
    ]
    damage = pd.DataFrame({"scenario": ["Gale 2003"], "facility": "Port", "lost": 0.75})
    scenarios = pd.DataFrame(rows, columns=["scenario", "area", "demand"])
    return replace(tiny, scenarios=scenarios.assign(variant=[0, 0, 0, 1, 0]), damage=damage)


@pytest.fixture
def history(past):
    return replay(evaluate(past, stock=STOCK))


def test_real_disasters_are_listed_from_the_worst_handled(history):
    table = history.disasters
    assert list(table["scenario"]) == ["Gale 2003", "Gale 2008", "Flood 2001"]
    assert table[["shortage", "lost"]].to_numpy().tolist() == [[75, 75], [10, 0], [0, 0]]
    assert history.served_share == pytest.approx(1 - 85 / 230)
    assert history.served_share_with_variants == pytest.approx(1 - 485 / 730)
    assert history.yearly_rate is None
    assert years_sentence(history) == ""


def test_one_disaster_accounts_for_every_unit(history):
    one = history.disaster("2003 gale")
    assert one.shipments[["facility", "area", "quantity"]].to_numpy().tolist() == [
        ["Port", "West", pytest.approx(25)],
        ["Pass", "Middle", pytest.approx(20)],
    ]
    sites = one.sites.set_index("name")
    assert list(sites.loc["Port"]) == pytest.approx([100, 75, 25, 0, 0, 0])
    assert list(sites.loc["Pass"]) == pytest.approx([40, 0, 20, 20, 20, 0])
    assert one.late_shipments[["facility", "area"]].to_numpy().tolist() == [["Pass", "West"]]
    assert (one.served_share, one.late_share) == pytest.approx((45 / 120, 20 / 120))
    assert list(one.unmet) == pytest.approx([0, 0, 55])
    assert history.disasters.loc[0, ["late", "unmet"]].tolist() == pytest.approx([20, 55])
    assert disaster_sentence(one) == "Gale 2003: 54.2% of the need is met. Most is lacking in West."
    assert cause_sentence(one).startswith("20 packages come from beyond the radius")
    scene = storm_scene(one)
    marks = scene.marks.set_index("label")
    assert list(marks.loc[["West", "Middle"], "colour"]) == [MOSTLY_SHORT, MET]
    assert list(marks.index[marks["hollow"]]) == ["Port"]
    assert scene.storm.empty
    assert list(scene.arcs["colour"]).count(LATE) == 1


def test_late_help_stops_at_the_horizon(past, history):
    hours = history.disaster("Gale 2003").late_hours
    one = replay(evaluate(past, Settings(horizon_hours=hours), STOCK)).disaster("Gale 2003")
    assert (one.late_share, one.sites["unused"].sum()) == (0, pytest.approx(20))
    assert cause_sentence(one).startswith("20 packages stay unused")


@pytest.mark.parametrize(("name", "says"), [("Gale", "could be"), ("Flod 2001", "Flood 2001")])
def test_an_unclear_name_is_explained(history, name, says):
    with pytest.raises(InputError, match=says):
        history.disaster(name)


def test_yearly_figures_match_simulated_years(past):
    model = StormModel(since=2001, until=2004, variants=1, seed=0, half_wind=50, least_people=1)
    rows = past.scenarios.assign(event=past.scenarios["scenario"].str[-4:])
    case = replace(past, scenarios=rows, info=past.info.replace(storms=model))
    history = replay(evaluate(case, stock=STOCK))
    assert history.yearly_rate == 0.5
    struck = np.random.default_rng(0).poisson(0.5 / 4, (100_000, 4)) > 0
    worst = (struck * [60, 120, 500, 50]).max(axis=1)
    assert list(history.return_levels["demand"]) == [
        np.quantile(worst, 1 - 1 / years) for years in (2, 5, 10, 25)
    ]
    assert history.short_years == pytest.approx(struck[:, 1:].any(axis=1).mean(), abs=0.005)


def test_a_plan_from_one_case_meets_the_disasters_of_another(tiny, past):
    plan = solve(tiny, Settings(theta=1.1))
    history = replay(plan, past)
    same = evaluate(past, stock=dict(zip(tiny.network.sites.names, plan.stock, strict=True)))
    assert history.scenarios.weights @ history.shortage == pytest.approx(same.score.mean_shortage)
    assert not history.fitted
    with pytest.raises(InputError, match="no table of disasters"):
        replay(plan)
    with pytest.raises(InputError, match="other units"):
        replay(plan, replace(past, info=past.info.replace(people_per_unit=5)))
    renamed = past.facilities.assign(name=["A", "B", "C"])
    with pytest.raises(InputError, match="does not have"):
        replay(plan, replace(past, facilities=renamed, damage=None))


def test_a_backtest_never_sees_the_later_disasters(past):
    result = backtest(past, Settings(approach="served", budget=140), until=2003)
    assert result.plan.facilities.to_numpy().tolist() == [["Port", pytest.approx(100)]]
    assert list(result.disasters["scenario"]) == ["Gale 2008"]
    assert (result.later.served_share, result.best.served_share) == (0, pytest.approx(1))
    with pytest.raises(InputError, match="from 2001 to 2007"):
        backtest(past, until=2008)
    with pytest.raises(InputError, match="each disaster's year"):
        backtest(load_case("mozambique"))


def test_half_the_papers_money_does_95_percent_as_well_as_hindsight():
    case = load_case("south-china")
    result = backtest(case, Settings(budget=case.settings().budget / 2), until=2009)
    assert result.plan.case.scenarios["event"].max() < "2010" < result.disasters["event"].min()
    assert result.best.served_share < 1
    assert result.share_of_hindsight >= 0.95


def test_given_stock_is_replayed_under_its_own_radius():
    today = evaluate(load_case("mozambique"), Settings(radius_km=150))
    assert replay(today).served_share == pytest.approx(today.served_share)


@pytest.mark.parametrize("seed", range(3))
def test_a_replay_agrees_with_the_plan_and_uses_no_link_that_was_not_bought(seed):
    case = with_damage(random_case(seed, link_costs=True, scenarios=8), seed)
    plan = solve(case, Settings(approach="soonest", radius_hours=6, budget=900, max_sites=3))
    history = replay(plan)
    assert history.served_share == pytest.approx(plan.served_share)
    assert history.mean_wait_hours == pytest.approx(plan.mean_wait_hours)
    late = sum(history.disaster(name).late_flow for name in history.scenarios.names)
    assert late.any()
    assert not late[plan.usable | ~plan.late_usable].any()


def test_an_inventory_is_replayed_item_by_item(past):
    """No site has both items, so there is not one complete package."""
    items = pd.DataFrame({"item": ["Blankets", "Tents"], "count": [4, 1]})
    held = {"facility": ["Port", "Pass"], "item": items["item"], "quantity": [400, 40]}
    history = replay(evaluate(replace(past, items=items, inventory=pd.DataFrame(held))))
    assert history.served_share == 0
    for row, alone in zip(history.items().itertuples(), [{"Port": 100}, {"Pass": 40}], strict=True):
        same = replay(evaluate(past, stock=alone))
        assert 0 < row.served_share == pytest.approx(same.served_share)
        assert row.late_share == pytest.approx(same.late_share)
    blankets = history.by_item["Blankets"].disaster("Flood")
    assert (blankets.need.sum(), blankets.info.unit) == (240, "Blankets")
    assert list(history.items("Flood")["served_share"]) == [1, 0]
    assert "(Tents)" in history_sentence(history)


def test_a_drought_of_about_1992_is_a_real_disaster():
    case = matrix_case([[1]], {}, scenarios=[[10], [1000]])
    named = replace(case, scenarios=case.scenarios.assign(scenario=["Flood", "Drought ~1992"]))
    assert replay(evaluate(named, stock={"S00": 10})).served_share == pytest.approx(20 / 1010)


def test_a_released_case_without_its_variants_keeps_its_return_periods():
    history = replay(solve(load_case(Path(__file__).parent / "faults/variants-deleted")))
    assert history.yearly_rate == pytest.approx(15 / 45)
    assert history.short_years == pytest.approx(0.12, abs=0.005)
    assert history.return_levels["demand"].iloc[-1] == pytest.approx(26_450, abs=1)


def test_a_backtest_knows_only_the_early_storms_and_hindsight_has_the_same_goal():
    fiji = load_case(FILES / "03724ae/starter")
    result = backtest(fiji, Settings(approach="soonest", max_sites=2), until=2010)
    early = result.plan.case.network.scenarios.totals
    budget = float(f"{np.ceil(max(np.quantile(early, 0.8), early.mean())):.2g}")
    assert result.plan.budget == result.hindsight.budget == budget != fiji.settings().budget
    assert (result.hindsight.settings.approach, result.hindsight.settings.max_sites) == (
        "soonest",
        2,
    )
    assert result.best.mean_wait_hours <= result.later.mean_wait_hours
    assert 0 < result.saved_share_of_hindsight < 1
    rate = len(result.disasters) / (fiji.info.storms.until - 2010)
    assert result.best.yearly_rate == pytest.approx(rate)
    given = Settings(budget=fiji.settings().budget)
    assert backtest(fiji, given, until=2010).plan.budget == given.budget


def test_the_range_is_that_of_a_binomial_and_variants_do_not_narrow_it():
    """Half of 100 equal disasters are met, so the share is binomial: 50% ± 1.645 × 5%."""

    def ranges(copies):
        case = matrix_case([[100, np.inf]], {}, scenarios=np.tile(np.eye(2), (50 * copies, 1)))
        event = case.scenarios["scenario"].str[1:].astype(int) % 100
        today = evaluate(
            replace(case, scenarios=case.scenarios.assign(event=event)), stock={"S00": 1}
        )
        assert share_range(today, hours=1) == (0, 0)
        return share_range(today), share_range(today, 2), replay(today).share_range()

    assert np.array([*ranges(1), *ranges(4)]) == pytest.approx(
        np.tile([0.42, 0.58], (6, 1)), abs=0.011
    )
    assert share_range(evaluate(random_case(0), stock={"S00": 1})) is None


def test_a_storm_is_named_in_either_language():
    history = replay(evaluate(load_case("south-china"), stock={"Nanning": 1}))
    names = ("Rammasun", "威马逊", "rammasun 2014", "2014190N08154", "2014年7月")
    assert {history.disaster(name).event for name in names} == {"2014190N08154"}
