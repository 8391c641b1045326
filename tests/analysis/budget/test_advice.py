import pytest

from reliefnet import Settings, solve
from reliefnet.analysis.budget.advice import advise, needs_solving
from reliefnet.messages import Advise
from reliefnet.views.text.advice import better_plan_sentence, cover_sentence
from tests.makers import matrix_case
from tests.messages.shown import shows


def near_and_far(price_near):
    """One area, 10 km from a site with dearer stock and 490 km from one with cheaper."""
    sites = {"unit_cost": [price_near, 1.0]}
    return matrix_case([[10], [490]], {}, sites, scenarios=[[2000], [3000]])


def test_a_much_sooner_plan_for_the_same_money_is_advised():
    plan = solve(near_and_far(1.001), Settings(approach="served", budget=1000))
    advice = advise(plan)
    assert (plan.mean_km, advice.sooner.mean_km) == pytest.approx((490, 10))
    assert (advice.sooner.settings.approach, advice.sooner.budget) == ("soonest", 1000)
    assert shows(better_plan_sentence(plan, advice), Advise.SOONER)
    assert not needs_solving(advice.sooner)


def test_taking_the_advice_twice_does_not_lose_the_chance(rammasun):
    served = advise(solve(rammasun, Settings(samples=1000))).sooner
    soonest = solve(rammasun, served.settings.replace(approach="soonest"))
    assert served.chance > 0.95 > 0.2 > soonest.chance and soonest.mean_km < 0.8 * served.mean_km
    assert advise(served).sooner is None


def test_a_sooner_plan_that_reaches_fewer_people_is_not_advised():
    case, settings = near_and_far(1.1), Settings(approach="served", budget=1000)
    assert solve(case, settings.replace(approach="soonest")).mean_km == pytest.approx(10)
    assert advise(solve(case, settings)).sooner is None


def test_pooling_is_advised_where_it_is_safer_and_nothing_is_sooner():
    case = matrix_case([[10] * 4, [10] * 4], {"demand": [100] * 4, "sd": [30] * 4})
    plan = solve(
        case, Settings(budget=480, sharing="assigned", samples=2000, approach="deterministic")
    )
    advice = advise(plan)
    assert advice.sooner is None and advice.safer.chance > plan.chance + 0.2
    assert shows(better_plan_sentence(plan, advice), Advise.SAFER)


@pytest.mark.parametrize(
    ("asked", "template", "values"),
    [
        ({"budget": 100}, Advise.COVER_SOON, {"other": "9.9%", "own": "9.0%", "hours": 6}),
        ({"budget": 100, "approach": "served"}, Advise.COVER_SERVED, {"own": "9.0%"}),
        ({"target": 0.05}, Advise.COVER_MONEY, {}),
        ({"budget": 2000}, Advise.COVER_FREE, {}),
    ],
)
def test_the_price_of_the_cover_is_the_same_plan_without_it(asked, template, values):
    """Ten of 100 units must lie where they are needed in one disaster out of ten."""
    far = float("inf")
    demand, chances = [[1000, 0], [1000, 100]], [0.9, 0.1]
    case = matrix_case([[10, far], [far, 10]], {}, scenarios=demand, probability=chances)
    plan = solve(case, Settings(**{"approach": "soonest", "cover": 10, **asked}))
    assert shows(cover_sentence(plan, advise(plan)), template, **values)
