from dataclasses import replace

import pytest

from reliefnet import Settings, StormOptions, new_case, solve
from reliefnet.analysis.starter import with_first_plan
from reliefnet.hazard.starter import build_starter

FEW = StormOptions(variants=1)


def stock_of(case):
    plan = solve(case, case.settings())
    return plan, dict(zip(plan.facilities["name"], plan.facilities["stock"], strict=True))


def test_the_philippines_keeps_stock_in_the_visayas_and_mindanao():
    case = new_case("Philippines", options=FEW)
    (plan, stock), start = stock_of(case), case.settings()
    assert (start.approach, start.radius_hours) == ("soonest", 12)
    assert {"Cebu City", "Iloilo", "Tacloban"} & set(stock)
    assert {"Davao", "Cagayan de Oro", "Butuan", "Surigao"} & set(stock)
    assert {"San Fernando (La Union)", "Tuguegarao"} & set(stock)
    assert min(stock.values()) >= 0.002 * start.budget
    unlimited = solve(case, start.replace(max_sites=None))
    assert plan.wait.saved >= 0.98 * unlimited.wait.saved


@pytest.mark.parametrize(
    ("country", "town", "least"),
    [
        ("Dominica", "Roseau", 0.9),
        ("Martinique", "Fort-de-France", 0.9),
        ("Mauritius", "Port Louis", 0.8),
        ("Montserrat", "Brades", 0.9),  # a volcano buried Plymouth
        ("Puerto Rico", "San Juan", 0.1),
    ],
)
def test_a_small_island_keeps_stock_in_its_main_town(country, town, least):
    _, stock = stock_of(new_case(country))
    assert stock[town] >= least * sum(stock.values())


def test_a_starting_cover_follows_the_risk_and_shrinks_with_the_budget():
    case = new_case("USA")
    (_, stock), start = stock_of(case), case.settings()
    assert stock["Houston"] > 2 * stock["Honolulu"] > 0
    assert "Puerto Rico" in case.info.credits[0]
    less = solve(case, Settings(budget=start.budget / 4))
    assert less.settings.cover == pytest.approx(start.cover / 4)
    assert less.notes[0].code == "Caveat.COVER_LOWERED"
    own = Settings(budget=start.budget / 4, cover=50, cover_by_risk=False)
    assert solve(case, own).facilities.set_index("name")["stock"]["Honolulu"] >= 49.99


@pytest.mark.parametrize("kits", [1, 70, 10**9])
def test_any_first_budget_keeps_its_cover(kits):
    case = with_first_plan(build_starter("Vanuatu", options=FEW).case, kits)
    plan, stock = stock_of(case)
    assert plan.budget == kits
    assert case.fingerprint == replace(case).fingerprint
    assert stock
    assert plan.problem.keeps_cover(plan.stock)


def test_a_share_of_the_people_gets_a_first_plan():
    plan, stock = stock_of(case := new_case("Nepal", share=0.01))
    assert plan.settings.cover > 0
    assert len(stock) <= plan.settings.max_sites
    assert solve(case, Settings(approach="normal")).chance < 0.5  # earmarked stock cannot follow
    by_theta = solve(case, Settings(approach="normal", theta=1.1, cv=0.2))
    assert by_theta.stock.sum() == pytest.approx(1.1 * case.areas["demand"].sum(), rel=0.01)
    assert "Recorded.NO_SPREAD" in {note.code for note in by_theta.notes}
    assert solve(replace(case, scenarios=None), by_theta.settings).problem.demand.shape == "normal"
    assert "Kathmandu" in stock
    assert plan.reached_share > 0.95
