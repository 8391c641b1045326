from dataclasses import replace

import pytest

from reliefnet import InputError, Settings, evaluate, solve
from reliefnet.analysis.budget.compare import at_equal_money, compare, site_changes
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.solve import base_budget
from reliefnet.messages import Infeasible, Request
from reliefnet.project.kept_plans import MOST_KEPT, name_of, renamed, suggested_name, with_plan

LEAN = Settings(budget=480, samples=2000)


def stock_of(plan):
    return dict(plan.facilities.to_numpy())


def test_plans_with_the_same_conditions_keep_their_scores(tiny):
    plans = {"a": solve(tiny, LEAN), "b": solve(tiny, LEAN.replace(approach="uniform", budget=520))}
    for name, entry in compare(plans).items():
        assert not entry.retested and entry.score == plans[name].score


@pytest.mark.parametrize(
    "change", [{"seed": 7}, {"cv": 0.4}, {"scale": 0.9}, {"radius_km": 100, "budget": 550}]
)
def test_a_plan_made_under_other_conditions_is_tested_under_those_of_the_first(tiny, change):
    other = solve(tiny, LEAN.replace(**change))
    entry = compare({"first": solve(tiny, LEAN), "other": other})["other"]
    assert entry.retested and entry.score != other.score
    assert entry.score == evaluate(tiny, LEAN, stock_of(other)).score


def test_links_beyond_the_first_plans_radius_carry_nothing(tiny):
    far = solve(tiny, LEAN.replace(radius_km=900, closed_sites=["Port", "Junction"], scale=0.5))
    entry = compare({"near": solve(tiny, LEAN), "far": far})["far"]
    assert (entry.score.chance, entry.unreached) == (0, ("West",))


def test_plans_of_different_cases_are_not_tested_on_each_others_demand(tiny):
    edited = replace(tiny, areas=tiny.areas.assign(demand=[90.0, 150.0, 40.0]))
    plans = {"old": solve(tiny, LEAN), "new": solve(edited, LEAN.replace(seed=1))}
    assert [entry.score for entry in compare(plans).values()] == [p.score for p in plans.values()]


def test_site_changes_lead_from_one_plan_to_the_other(tiny):
    before = solve(tiny, LEAN.replace(budget=600, closed_sites=["Junction"]))
    after = solve(tiny, LEAN.replace(budget=600, closed_sites=["Port"], open_sites=["Pass"]))
    table = site_changes(before, after).set_index("name")
    assert table["change"][["Junction", "Port"]].tolist() == ["opens", "closes"]
    assert table["difference"].to_numpy() == pytest.approx(after.stock - before.stock)
    assert set(site_changes(before, before)["change"]) == {"same"}


def test_every_approach_gets_the_same_money_or_says_that_its_base_is_above_it(tiny):
    money = base_budget(tiny, LEAN.replace(approach="chebyshev")) - 5
    protected = LEAN.replace(approach="pooled", survive=1)
    found = {c.approach: c for c in at_equal_money(tiny, protected, money)}
    assert len(found) == len(APPROACHES)
    assert {name for name, c in found.items() if c.plan is None} == {"hoeffding", "chebyshev"}
    obstacle = found["chebyshev"].obstacle
    assert obstacle.code == Infeasible.BELOW_BASE.code
    assert dict(obstacle.values)["missing"] == pytest.approx(5)
    for contender in filter(lambda c: c.plan, found.values()):
        assert contender.plan.budget == money and not contender.plan.settings.protected
        assert contender.assigned_chance <= contender.plan.chance


def test_keeping_never_overwrites_or_pushes_out_a_plan(tiny):
    plan, kept = solve(tiny, LEAN), {}
    for _ in range(MOST_KEPT):
        kept = with_plan(kept, suggested_name(kept, plan), plan)
    assert len(kept) == MOST_KEPT
    with pytest.raises(
        InputError, check=lambda error: error.reason.code == Request.TOO_MANY_SAVED.code
    ):
        with_plan(kept, "one more", plan)
    first, second, *_ = kept
    with pytest.raises(
        InputError, check=lambda error: error.reason.code == Request.NAME_TAKEN.code
    ):
        renamed(kept, first, f" {second} ")
    with pytest.raises(
        InputError, check=lambda error: error.reason.code == Request.NAME_LENGTH.code
    ):
        renamed(kept, first, "  ")
    assert list(renamed(kept, first, "New"))[:2] == ["New", second]
    assert name_of(kept, tiny, LEAN) == first
    assert name_of(kept, replace(tiny, areas=tiny.areas[:2]), LEAN) is None
