from types import SimpleNamespace

import pytest

from reliefnet.analysis.budget.compare import Contender
from reliefnet.views.tables.comparison import equal_budget_table
from reliefnet.views.text import equal_budget
from tests.views.scored import scoring


@pytest.mark.parametrize(
    ("normal", "pooled", "verdict", "reason"),
    [
        (9000, 9020, "Normal and Pooled are about equally safe", "not clearly safer"),
        (9900, 9996, "Pooled is the safest: nobody runs short in 99.96%", "gain is slight"),
        (7000, 9000, "against 70.0% for Normal", "that pays: 90.0% against 70.0%"),
        (9000, 7000, "Normal is the safest", "does worse"),
        (0, 0, "whatever the approach", "not clearly safer"),
    ],
)
def test_a_gain_is_claimed_only_where_the_figures_show_it(plan, normal, pooled, verdict, reason):
    contenders = [
        Contender(name, scoring(plan, met, name), met / 10_000)
        for name, met in (("normal", normal), ("pooled", pooled))
    ]
    reasons = " ".join(equal_budget.reasons(contenders))
    assert verdict in equal_budget.verdict(contenders)
    assert reason in reasons and "neighbours" not in reasons


def test_help_from_neighbours_and_missing_plans_are_explained(plan):
    contenders = [
        Contender("normal", scoring(plan, 9000), 0.4),
        Contender("chebyshev", obstacle="Its base budget is too high."),
    ]
    reasons = " ".join(equal_budget.reasons(contenders))
    assert "falls from 90.0% to 40.0%" in reasons
    assert "Chebyshev has no plan. Its base budget is too high." in reasons
    table = equal_budget_table(contenders, "normal")
    assert table.loc["Normal (in use)", "Chance nobody runs short"] == "90.0%"
    assert table.loc["Chebyshev"].iloc[0] == "no plan"


@pytest.mark.parametrize(
    ("met", "km", "advice"),
    [
        ((7000, 9000), (50, 80), "To keep shortages rare, choose “Pooled”."),
        ((9000, 9020), (50, 50.5), "To keep shortages rare, choose any of Normal and Pooled."),
        (
            (9000, 9020),
            (50, 80),
            "To keep shortages rare, choose “Normal”. Of those that do equally well, that gives "
            "the shortest trips: 50 km.",
        ),
        ((0, 0), (50, 50), "To meet the most need, choose any of Normal and Pooled."),
    ],
)
def test_the_advice_is_the_safest_and_of_equals_the_nearest(plan, met, km, advice):
    plans = [scoring(plan, n, name) for n, name in zip(met, ("normal", "pooled"), strict=True)]
    for one, distance in zip(plans, km, strict=True):
        one.set_trip(distance, None)
    assert equal_budget.advice([Contender(p.settings.approach, p) for p in plans]) == advice


@pytest.mark.parametrize(("shares", "best"), [((0.45249, 0.45251), 2), ((0.452, 0.454), 1)])
def test_a_tie_does_not_depend_on_where_the_shares_round(shares, best):
    plans = [SimpleNamespace(served_share=share) for share in shares]
    assert equal_budget._best(plans, "served_share") == plans[-best:]
