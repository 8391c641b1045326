from types import SimpleNamespace

import pytest

from reliefnet import Settings, solve
from reliefnet.analysis.budget.compare import Contender
from reliefnet.messages import Common
from reliefnet.views.tables.comparison import equal_budget_table
from reliefnet.views.text import equal_budget
from tests.views.scored import scoring


@pytest.mark.parametrize(
    ("normal", "pooled", "verdict", "reason"),
    [
        (9000, 9020, "any of Normal and Pooled", "not clearly safer"),
        (9900, 9996, "is 99.96%, against 99.0% for Normal", "gain is slight"),
        (7000, 9000, "against 70.0% for Normal", "that pays: 90.0% against 70.0%"),
        (9000, 7000, "choose “Normal”", "does worse"),
        (0, 0, "To meet the most need", "not clearly safer"),
    ],
)
def test_a_gain_is_claimed_only_where_the_figures_show_it(plan, normal, pooled, verdict, reason):
    contenders = [
        Contender(name, scoring(plan, met, name), met / 10_000)
        for name, met in (("normal", normal), ("pooled", pooled))
    ]
    reasons = " ".join(equal_budget.reasons(contenders))
    assert verdict in " ".join(equal_budget.advice(contenders))
    assert reason in reasons and "neighbours" not in reasons


def test_help_from_neighbours_and_missing_plans_are_explained(plan):
    contenders = [
        Contender("normal", scoring(plan, 9000), 0.4),
        *(
            Contender(name, obstacle=Common.VERBATIM(text="Too dear."))
            for name in ("hoeffding", "chebyshev")
        ),
    ]
    reasons = " ".join(equal_budget.reasons(contenders))
    assert "falls from 90.0% to 40.0%" in reasons
    assert equal_budget.obstacles(contenders) == ["No plan by Hoeffding and Chebyshev. Too dear."]
    table = equal_budget_table(contenders, "normal")
    assert table.loc["Normal (in use)", "Chance nobody runs short"] == "90.0%"
    assert len(table) == 1


@pytest.mark.parametrize(
    ("met", "km", "advice"),
    [
        ((7000, 9000), (50, 80), "To keep shortages rare, choose “Pooled”."),
        ((9000, 9020), (50, 50.5), "To keep shortages rare, choose any of Normal and Pooled."),
        ((9000, 9020), (50, 80), "To keep shortages rare, choose “Normal”."),
        ((0, 0), (50, 50), "To meet the most need, choose any of Normal and Pooled."),
    ],
)
def test_the_advice_is_the_safest_and_of_equals_the_nearest(plan, met, km, advice):
    plans = [scoring(plan, n, name) for n, name in zip(met, ("normal", "pooled"), strict=True)]
    for one, distance in zip(plans, km, strict=True):
        one.set_trip(distance, None)
    said = equal_budget.advice([Contender(p.settings.approach, p) for p in plans])
    assert said[0] == advice
    assert ("shortest trips: 50 km" in said[-1]) == (met == (9000, 9020) and km[1] == 80)


@pytest.mark.parametrize(("shares", "best"), [((0.45249, 0.45251), 2), ((0.452, 0.454), 1)])
def test_a_tie_does_not_depend_on_where_the_shares_round(shares, best):
    plans = [SimpleNamespace(served_share=share) for share in shares]
    assert equal_budget._best(plans, "served_share") == plans[-best:]


def test_much_sooner_help_is_worth_a_trace_of_safety(rammasun):
    """As the Plan page advises: about 70 km instead of 309, at a chance of over 98%."""
    asked = [Settings(approach=name, budget=298_958.0464) for name in ("served", "normal")]
    served, normal = plans = [solve(rammasun, settings) for settings in asked]
    said = equal_budget.advice([Contender(plan.settings.approach, plan) for plan in plans])
    assert served.chance < normal.chance and "choose “Most served”" in said[0]
    assert "for Normal" in said[1] and "instead of 309 km" in said[2]
