from dataclasses import replace

import pytest

from reliefnet import Settings, evaluate, load_case, solve
from reliefnet.analysis.budget.first_plan import first_settings, useful_settings
from tests.makers import matrix_case, random_case


def test_a_history_starts_with_the_soonest_help_for_todays_money():
    case = load_case("mozambique")
    settings, today = first_settings(case), evaluate(case)
    assert (settings.approach, settings.budget) == ("soonest", today.cost)
    assert solve(case, settings).mean_wait_hours < today.mean_wait_hours


def test_without_stock_the_budget_is_the_cost_of_mean_need_rounded_up():
    settings = first_settings(matrix_case([[10]], {}, scenarios=[[100], [2369]]))
    assert (settings.approach, settings.budget) == ("soonest", 1300)


def test_a_forecast_starts_safe_unless_no_plan_can_be():
    settings = first_settings(matrix_case([[10]], {"demand": [100]}))
    assert (settings.approach, settings.target) == ("pooled", 0.95)
    for room in (50, 0.3):
        cramped = matrix_case([[10]], {"demand": [100]}, {"capacity": [room]})
        assert solve(cramped, first_settings(cramped)).served == pytest.approx(0.9 * room, rel=0.02)


def test_a_cases_own_start_comes_first():
    case = random_case(1, scenarios=4)
    case = replace(case, info=case.info.model_validate({"start": {"approach": "chebyshev"}}))
    assert first_settings(case).model_dump() == Settings(approach="chebyshev").model_dump()


def test_an_inventory_without_a_complete_unit_still_starts_from_todays_money():
    case = load_case("mozambique-items")
    held = case.inventory
    case = replace(case, inventory=held[held["item"] != held["item"].iloc[0]])
    assert not evaluate(case).stock.any()
    assert useful_settings(case).budget == evaluate(case).cost
