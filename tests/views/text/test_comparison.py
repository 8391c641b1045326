"""The sentences must follow the figures, so these tests set the figures."""

from dataclasses import replace

import pytest

from reliefnet import Settings, solve
from reliefnet.analysis.budget.compare import Contender, compare
from reliefnet.analysis.budget.radius import Cell
from reliefnet.design.plan import Review
from reliefnet.messages import Curve
from reliefnet.views.charts.radius import heat_map
from reliefnet.views.tables.comparison import differences_table, figures_table
from reliefnet.views.text import comparison, equal_budget
from tests.makers import random_case
from tests.views.scored import SETTINGS, scoring


def test_a_difference_within_the_luck_of_the_draws_names_no_winner(plan):
    def verdict(a, b):
        return " ".join(comparison.verdict(compare({"A": scoring(plan, a), "B": scoring(plan, b)})))

    assert "no clear difference. They cost the same." in verdict(9000, 9030)
    assert verdict(8000, 9000).startswith("With “B”, nobody runs short in 90.0%")


def test_retested_plans_say_on_which_draws_and_keep_three_figures_apart(tiny, plan):
    plans = {"A": plan, "B": solve(tiny, SETTINGS.replace(cv=0.3, seed=5))}
    entries = compare(plans)
    basis = comparison.basis_sentence(entries)
    assert "“B” was made under other settings" in basis and "(seed 2014)" in basis
    rows = set(figures_table(entries).index)
    assert rows >= {"Simulated chance", "Area level, as designed", "Guarantee, as designed"}
    assert list(differences_table(plans).index) == ["Spread of demand", "Random seed"]


def test_results_on_scenarios_never_appear_without_the_cross_validated_figure():
    case = random_case(2, scenarios=10)
    plans = {
        str(theta): solve(case, Settings(approach="chebyshev", theta=theta)) for theta in (1.5, 3)
    }
    entries, plan = compare(plans), plans["1.5"]
    table = figures_table(entries)
    assert "on the design scenarios" in table.loc["Simulated chance", "3"]
    assert "Cross-validated chance" in table.index
    assert "Cross-validated, it is" in " ".join(comparison.verdict(entries))
    assert str(Curve.UNSEEN()) in equal_budget.advice([Contender("chebyshev", plan, 0.0)])
    waiting = replace(plan, reviewer=lambda _: pytest.fail("the advice waited"))
    assert str(Curve.IN_SAMPLE()) in equal_budget.advice([Contender("chebyshev", waiting, 0.0)])
    held_out = replace(plan, reviewer=Review(cross_validated_chance=0.25))
    cell = Cell(plan.settings.replace(budget=plan.budget), held_out)
    squares = heat_map([cell], [plan.budget], [500.0], case, True, plan.settings)
    assert squares.data[0].z[0][0] == 0.25 != plan.chance
