"""What holds for every approach: refusals, time limits, fixed sites, threads."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from reliefnet import Case, ImpossibleError, InputError, Plan, Settings, solve
from reliefnet.cache import memory
from reliefnet.design.approaches import APPROACHES
from reliefnet.study.instances import square_instance
from reliefnet.views.text.plan import qualified
from tests.makers import matrix_case, random_case


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"radius_km": 250}, r"Lincang's nearest site is 268 km away.*at least 268 km"),
        ({"budget": 1000}, r"least that works is 287,460 thousand CNY a year"),
        (
            {"approach": "pooled", "budget": 100},
            r"least that works is [\d,]+ .*site in reach of every",
        ),
        ({"scale": 4}, r"too little capacity.*all of Hainan.* [\d,]+ too few"),
        ({"closed_sites": ["Puer"]}, r"Banna's nearest site is 520 km away.*reopen"),
        (
            {"approach": "deterministic", "target": 0.95},
            r"never buys beyond mean demand.*best is 4\d",
        ),
        ({"scale": 3, "cv": 0.3, "target": 0.95}, r"hold at most [\d,]+ packages.*the best is \d"),
    ],
)
def test_an_impossible_request_says_why(rammasun, settings, message):
    with pytest.raises(ImpossibleError, match=message):
        solve(rammasun, Settings(**settings))


def test_the_capacity_shortfall_is_the_true_one():
    case = matrix_case([[10, 900], [900, 10]], {"demand": [100, 50]}, {"capacity": [70, 999]})
    with pytest.raises(
        ImpossibleError, match=r"A00 is 100 packages.*\(S00\) hold at most 70: 30 too few"
    ):
        solve(case, Settings(approach="chebyshev"))


def test_the_least_budget_named_does_work(rammasun):
    assert solve(rammasun, Settings(budget=287_460)).z == pytest.approx(-3, abs=0.01)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"theta": 1.1, "budget": 5}, "cannot be combined"),
        ({"sd": 1, "cv": 0.1}, "cannot be combined"),
        ({"target": 95}, "target cannot be 95"),
        ({"radius_km": float("nan")}, "radius_km cannot be nan"),
        ({"samples": 10**9}, "1000000"),
        ({"raduis": 5}, "no setting “raduis”"),
        ({"survive": 1}, "soonest, served and pooled approaches can plan for a lost site"),
        ({"open_sites": ["Prot"]}, "Did you mean “Port”"),
        ({"open_sites": ["Port"], "closed_sites": ["Port"]}, "both open and closed"),
        ({"approach": "pooled", "self_sufficient": ["Hill"]}, "Did you mean “Hills”"),
    ],
)
def test_bad_settings_name_the_cure(tiny, settings, message):
    with pytest.raises(InputError, match=message):
        solve(tiny, Settings(**settings))


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize("mode", [{"theta": 1.05}, {"target": 0.4}])
def test_a_time_limit_gives_a_plan_that_is_not_called_optimal(rammasun, approach, mode):
    plan = solve(rammasun, Settings(approach=approach, time_limit=1e-6, **mode))
    assert (plan.status, plan.proven) == ("time_limit", False)
    assert 0 <= plan.gap < 1
    assert "time limit" in " ".join(plan.warnings)


def test_the_gap_of_a_hurried_plan_is_honest(rammasun):
    hurried = solve(rammasun, Settings(approach="deterministic", time_limit=1e-6))
    assert hurried.cost * (1 - hurried.gap) <= 295_816.86 < hurried.cost


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize("mode", [{"theta": 1.5}, {"budget": 2500}, {"target": 0.25}])
@pytest.mark.parametrize("kind", [{}, {"scenarios": 8}, {"link_costs": True}])
def test_features_combine(approach, mode, kind):
    case = random_case(4, cover=3, **kind)
    case = Case(
        **{
            **case.tables,
            "facilities": case.facilities.assign(status=["open", "closed", None, None, None]),
        }
    )
    settings = Settings(approach=approach, open_sites=["S04"], samples=1000, **mode)
    try:
        plan = solve(case, settings)
    except ImpossibleError as error:
        assert (approach, *mode) == ("deterministic", "target"), error
        return
    assert {"S00", "S04"} <= set(plan.facilities["name"]) <= {"S00", "S02", "S03", "S04"}
    prices = case.facilities.set_index("name").loc[plan.facilities["name"]]
    links = plan.links.merge(case.distances, on=["facility", "area"])
    bill = prices["fixed_cost"].sum() + prices["unit_cost"].to_numpy() @ plan.facilities["stock"]
    assert plan.cost == pytest.approx(bill + sum(links.get("link_cost", ())))
    asked = mode.get("budget", plan.cost) if "theta" not in mode else 1.5 * plan.base_budget
    assert plan.budget == pytest.approx(asked)
    assert getattr(plan, plan.measure) >= mode.get("target", 0)
    stored = json.loads(json.dumps(plan.to_dict(), allow_nan=False))
    assert Plan.from_dict(case, stored).to_dict() == stored


def test_a_broken_assumption_is_reported(tiny):
    plan = solve(tiny, Settings(approach="hoeffding", shape="lognormal"))
    assert plan.assumption_holds is False
    assert "may not hold" in plan.warnings[0]
    assert solve(tiny, Settings(approach="hoeffding", shape="uniform")).warnings == ()


def test_defaults_for_missing_data_are_reported():
    defaults = " ".join(solve(matrix_case([[10]], {"demand": [100]})).defaults)
    for word in ("fixed_cost", "unit_cost", "capacity", "sd"):
        assert f"No {word} is given" in defaults


def test_sharing_by_reach_helps_but_an_unpaid_link_does_not():
    km, areas = [[10, 400], [400, 10]], {"demand": [100, 100], "sd": [10, 10]}
    settings = Settings(approach="chebyshev", theta=1)
    free = matrix_case(km, areas)
    costly = matrix_case(km, areas, link_cost=[[0, 50], [50, 0]])
    assert solve(free, settings).chance == pytest.approx(0.5, abs=0.02)
    assert solve(free, settings.replace(sharing="assigned")).chance == pytest.approx(0.25, abs=0.02)
    assert solve(costly, settings).chance == pytest.approx(0.25, abs=0.02)


def test_solves_in_threads_finish_and_agree(rammasun):
    requests = [Settings(theta=1 + n / 100) for n in range(6)]
    requests += [Settings(approach="pooled", theta=1.002)] * 2
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda s: solve(rammasun, s).to_dict(), requests, timeout=120))
    assert together == [solve(rammasun, settings).to_dict() for settings in requests]


def test_a_target_reached_by_luck_says_so(tiny):
    plan = solve(tiny, Settings(target=0.95, samples=1))
    assert any("partly luck" in warning for warning in plan.warnings)


def test_unequal_probabilities_are_named_beside_the_chance():
    case = matrix_case([[1]], {}, scenarios=[[1], [5], [9]], probability=[0.9, 0.05, 0.05])
    said = qualified(solve(case, Settings(approach="pooled", target=0.9)), "chance")
    assert "90.0% (on the 3 probability-weighted scenarios" in said


def test_a_large_sparse_case_without_costs_is_solved():
    """Every site is free and all stock costs the same, so that almost everything ties."""
    drawn = square_instance(0, 1, sites=130, areas=200)
    case = Case(drawn.areas, drawn.facilities[["name"]], drawn.distances)
    plan = solve(case, Settings(radius_km=130, samples=100))
    need = np.maximum(case.network.demand + plan.z * case.network.sd, 0)
    assert need.sum() == pytest.approx(plan.budget)
    assert plan.links["km"] @ plan.links["quantity"] == pytest.approx(need @ case.network.km.min(0))


def test_the_solver_logs_its_progress(tiny, caplog):
    memory.clear_caches()
    with caplog.at_level("INFO", "reliefnet"):
        plan = solve(tiny, Settings(theta=1.21))
    assert f"incumbent: z = {plan.z:.6f}" in caplog.text
    assert "MIP for cost" in caplog.text


def test_notes_are_data_and_outlive_a_change_of_wording(tiny):
    plan = solve(tiny, Settings(approach="deterministic", theta=2, samples=10))
    assert [note.code for note in plan.notes] == ["Caveat.UNSPENT", "Caveat.FEW_DRAWS"]
    stored = json.loads(json.dumps(plan.to_stored()))
    assert Plan.from_dict(tiny, {**stored, "warnings": ["Old", "words"]}).notes == plan.notes
    stored["messages"][1]["code"] = "Caveat.SINCE_REMOVED"
    assert Plan.from_dict(tiny, stored).warnings == plan.warnings
