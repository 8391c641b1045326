import pytest

from reliefnet import Case, InputError, Settings, evaluate, load_case, solve
from reliefnet.analysis.stock.steps import forced, setbacks, steps
from reliefnet.views.text.inventory import best_sentence, moves_sentence
from tests.makers import matrix_case


def test_a_plans_own_stock_scores_as_the_plan(rammasun):
    plan = solve(rammasun, Settings(cv=0.2, budget=310_000))
    today = evaluate(rammasun, plan.settings, plan.facilities.set_index("name")["stock"].to_dict())
    assert today.score == plan.score
    assert today.cost == pytest.approx(plan.cost)


def test_doubtful_stock_is_reported(tiny):
    today = evaluate(tiny, Settings(closed_sites=["Pass"]), {"Port": 500, "Pass": 100})
    assert today.chance == 0
    assert [warning.split()[3] for warning in today.warnings[:2]] == ["Pass", "Port"]


@pytest.mark.parametrize(
    ("stock", "message"),
    [
        (None, "no stock to evaluate"),
        ({"Prt": 1}, "Did you mean “Port”"),
        ({"Port": -1}, "negative"),
    ],
)
def test_bad_stock_is_refused(tiny, stock, message):
    with pytest.raises(InputError, match=message):
        evaluate(tiny, stock=stock)


@pytest.mark.parametrize(("held", "last"), [(100, "buy"), (400, "release")])
def test_the_steps_lead_from_today_to_the_plan(tiny, held, last):
    case = Case(tiny.areas, tiny.facilities.assign(stock=[0, held, 0]))
    plan = solve(case, Settings(approach="deterministic", theta=1))
    table = steps(evaluate(case), plan)
    stock = {"Port": 0, "Junction": held, "Pass": 0}
    for action, site, source, quantity in table.dropna().itertuples(index=False):
        stock[site] += -quantity if action == "release" else quantity
        if action == "move":
            stock[source] -= quantity
    assert stock == pytest.approx(dict(zip(case.network.sites.names, plan.stock, strict=True)))
    assert list(dict.fromkeys(table["action"])) == ["open", "move", last, "close"]


def test_a_plan_that_meets_less_demand_than_today_says_so():
    case = matrix_case([[1]], {}, {"stock": [600]}, scenarios=[[100], [900]])
    plan = solve(case, Settings(approach="pooled", target=0.5))
    assert "20.00% against 70.00%" in str(setbacks(evaluate(case), plan)[0])


def test_stock_that_no_whole_move_helps_is_not_called_well_placed():
    case = matrix_case([[10, 900], [900, 10]], {"demand": [0.2, 0.8], "sd": [0, 0]})
    sites = case.network.sites.names
    held = evaluate(case, Settings(samples=100), {sites[0]: 0.9}).stocktake()
    assert held.moves().empty
    assert "90.0%" in best_sentence(held)
    assert "best placement would do better" in moves_sentence(held)


def test_steps_that_release_items_in_use_say_what_is_lost():
    today = evaluate(case := load_case("mozambique-items"))
    plan = solve(case, Settings(approach="served", budget=today.cost / 2))
    released = steps(today, plan).query("action == 'release'")
    assert set(released["item"]) <= set(dict(forced(today, plan).values)["items"]) and len(released)


def test_a_hurried_placement_says_so_in_json():
    today = evaluate(load_case("mozambique-items"), Settings(time_limit=1e-6))
    assert any("Time ran out" in warning for warning in today.to_dict()["warnings"])
