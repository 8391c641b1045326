from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reliefnet import InputError, Settings, backtest, evaluate, load_case, replay, solve
from reliefnet.case.schema.storms import StormModel
from reliefnet.views.maps.scenes.storm import MET, MOSTLY_SHORT, storm_scene
from reliefnet.views.text.storms import cause_sentence, disaster_sentence, years_sentence

STOCK = {"Port": 100, "Pass": 40}


@pytest.fixture
def past(tiny):
    rows = [
        ("Flood 2001", "West", 60),
        ("Gale 2003", "West", 100),
        ("Gale 2003", "Middle", 20),
        ("Gale 2003 ~1", "West", 500),
        ("Gale 2008", "East", 50),
    ]
    damage = pd.DataFrame({"scenario": ["Gale 2003"], "facility": "Port", "lost": 0.75})
    scenarios = pd.DataFrame(rows, columns=["scenario", "area", "demand"])
    return replace(tiny, scenarios=scenarios, damage=damage)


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
    assert list(sites.loc["Port"]) == pytest.approx([100, 75, 25, 0])
    assert list(sites.loc["Pass"]) == pytest.approx([40, 0, 20, 20])
    assert disaster_sentence(one) == "Gale 2003: 37.5% of the need is met. Most is lacking in West."
    assert cause_sentence(one).startswith("20 packages stay unused")
    scene = storm_scene(one)
    marks = scene.marks.set_index("label")
    assert list(marks.loc[["West", "Middle"], "colour"]) == [MOSTLY_SHORT, MET]
    assert list(marks.index[marks["hollow"]]) == ["Port"]
    assert scene.storm.empty


@pytest.mark.parametrize(("name", "says"), [("Gale", "could be"), ("Flod 2001", "Flood 2001")])
def test_an_unclear_name_is_explained(history, name, says):
    with pytest.raises(InputError, match=says):
        history.disaster(name)


def test_yearly_figures_match_simulated_years(past):
    model = StormModel(since=2001, until=2004, variants=1, seed=0, half_wind=50, least_people=1)
    rows = past.scenarios.assign(event=past.scenarios["scenario"].str.removesuffix(" ~1"))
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
