"""Which of several equally good plans is given, and that breaking a tie costs no safety."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reliefnet import Case, Settings, load_case, solve
from reliefnet.cache.plans import plan_for
from reliefnet.cli.main import main
from reliefnet.design.pooled import planner
from reliefnet.design.pooled.exact import ScenarioPooling
from tests.makers import matrix_case, random_case, with_damage

POOLED = Settings(approach="pooled")


def coast(**facilities):
    areas = pd.DataFrame({"name": ["A", "B"], "lat": 10.0, "lon": [20.0, 21.0], "demand": 100.0})
    sites = {"name": ["X", "Y", "Z"], "lat": 10.0, "lon": [20.0, 20.5, 21.0], **facilities}
    return Case(areas, pd.DataFrame(sites))


@pytest.mark.parametrize("more", [{}, {"shape": "uniform"}, {"cv": 0}])
def test_pooled_stock_lies_beside_those_who_need_it(more):
    plan = solve(coast(), POOLED.replace(budget=260, **more))
    assert plan.stock[1] == 0 and plan.stock[0] == pytest.approx(plan.stock[2])
    assert plan.mean_km < 0.2


def test_of_two_sites_at_one_price_the_nearer_is_opened():
    for km in ([[400], [10]], [[10], [400]]):
        for scenarios in (None, [[50], [100]]):
            case = matrix_case(km, {"demand": [100]}, {"fixed_cost": [20, 20]}, None, scenarios)
            assert solve(case, POOLED.replace(budget=130)).mean_km == pytest.approx(10)


def test_every_entry_point_keeps_todays_stock_if_no_plan_is_better(folder, capsys):
    case, settings = coast(stock=[140.0, 0.0, 140.0]), POOLED.replace(budget=300, cv=0)
    case = replace(case, facilities=case.facilities.assign(unit_cost=0.0))
    path = folder(**{name: table.to_csv(index=False) for name, table in case.tables.items()})
    main(["plan", str(path), "--approach", "pooled", "--budget", "300", "--cv", "0", "--json"])
    printed = [site["stock"] for site in json.loads(capsys.readouterr().out)["facilities"]]
    assert printed == [140, 140]
    for entry in (solve, plan_for):
        assert entry(case, settings).stock.tolist() == [140, 0, 140]


@pytest.mark.parametrize("seed", range(4))
def test_moving_stock_nearer_loses_no_safety_and_costs_no_more(seed, monkeypatch):
    case = random_case(seed, sites=6, areas=4, cover=5)
    case = replace(case, facilities=case.facilities.assign(unit_cost=1.0, fixed_cost=seed % 2))
    settings = POOLED.replace(theta=1.1, samples=500)
    near = solve(case, settings)
    monkeypatch.setattr(planner, "moved_nearer", lambda *_: None)
    plain = solve(case, settings)
    assert near.chance >= plain.chance and near.cost <= plain.cost * (1 + 1e-9)
    assert near.mean_km <= plain.mean_km + 1e-9


def test_no_scenario_is_missed_by_a_trace():
    case = load_case(Path(__file__).parent / "faults" / "pooled-drops-a-scenario")
    plan = solve(case, POOLED.replace(radius_km=400, budget=245))
    assert plan.proven and plan.chance == pytest.approx(13 / 15)


def test_plans_with_damage_have_the_chance_that_the_search_found(monkeypatch):
    claimed, real = [], ScenarioPooling._tie_broken
    monkeypatch.setattr(
        ScenarioPooling, "_tie_broken", lambda *given: claimed.append(given[2]) or real(*given)
    )
    for seed in range(16):
        case = with_damage(random_case(seed, sites=3, areas=5, scenarios=6), seed)
        case = replace(case, facilities=case.facilities.assign(fixed_cost=0.0))
        budget = np.random.default_rng(seed).integers(150, 900)
        assert solve(case, POOLED.replace(budget=budget)).chance >= claimed[-1] - 1e-6
