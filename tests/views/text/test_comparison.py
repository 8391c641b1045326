"""The sentences must follow the figures, so these tests set the figures."""

from dataclasses import replace

import numpy as np
import pytest

from reliefnet import Settings, solve
from reliefnet.analysis.compare import Contender, compare
from reliefnet.analysis.radius import Cell, Limit
from reliefnet.simulation.score import score_of
from reliefnet.views.charts import radius as radius_charts
from reliefnet.views.maps.change_scene import change_scene, change_sentence
from reliefnet.views.text import comparison, equal_budget
from tests.makers import random_case

SETTINGS = Settings(budget=520, samples=1000)


def scoring(plan, met, approach=None, n=10_000):
    score = score_of((np.arange(n) >= met) * 1.0, np.full(n, 10.0), np.full(n, 1 / n), False)
    settings = plan.settings.replace(approach=approach or plan.settings.approach)
    return replace(plan, score=score, settings=settings)


@pytest.fixture
def plan(tiny):
    return solve(tiny, SETTINGS)


@pytest.mark.parametrize(
    ("normal", "pooled", "verdict", "reason"),
    [
        (9000, 9020, "Normal and Pooled are about equally safe", "no clear gain"),
        (9900, 9996, "Pooled is the safest: nobody runs short in 99.96%", "gain is slight"),
        (7000, 9000, "against 70.0% for Normal", "that pays: 90.0% against 70.0%"),
        (9000, 7000, "Normal is the safest", "does worse"),
        (0, 0, "whatever the approach", "no clear gain"),
    ],
)
def test_a_gain_is_claimed_only_where_the_figures_show_it(plan, normal, pooled, verdict, reason):
    contenders = [
        Contender(name, scoring(plan, met, name), met / 10_000)
        for name, met in (("normal", normal), ("pooled", pooled))
    ]
    reasons = " ".join(equal_budget.reasons(contenders))
    assert verdict in equal_budget.contest_verdict(contenders)
    assert reason in reasons and "neighbours" not in reasons


def test_help_from_neighbours_and_missing_plans_are_explained(plan):
    contenders = [
        Contender("normal", scoring(plan, 9000), 0.4),
        Contender("chebyshev", obstacle="Its base budget is too high."),
    ]
    reasons = " ".join(equal_budget.reasons(contenders))
    assert "falls from 90.0% to 40.0%" in reasons
    assert "Chebyshev has no plan. Its base budget is too high." in reasons
    assert equal_budget.contest_table(contenders)["Simulated chance"].tolist() == [
        "90.0%",
        "no plan",
    ]


def test_a_difference_within_the_luck_of_the_draws_names_no_winner(plan):
    def verdict(a, b):
        return comparison.verdict(compare({"A": scoring(plan, a), "B": scoring(plan, b)}))

    assert "no clear difference. They cost the same." in verdict(9000, 9030)
    assert verdict(8000, 9000).startswith("With “B”, nobody runs short in 90.0%")


def test_retested_plans_say_on_which_draws_and_keep_three_figures_apart(tiny, plan):
    plans = {"A": plan, "B": solve(tiny, SETTINGS.replace(cv=0.3, seed=5))}
    entries = compare(plans)
    basis = comparison.basis_sentence(entries)
    assert "“B” was made under other settings" in basis and "(seed 2014)" in basis
    rows = set(comparison.figures_table(entries).index)
    assert rows >= {"Simulated chance", "Area level, as designed", "Guarantee, as designed"}
    assert list(comparison.differences_table(plans).index) == ["Spread of demand", "Random seed"]


def test_results_on_scenarios_never_appear_without_the_cross_validated_figure():
    case = random_case(2, scenarios=10)
    plans = {
        str(theta): solve(case, Settings(approach="chebyshev", theta=theta)) for theta in (1.5, 3)
    }
    entries, plan = compare(plans), plans["1.5"]
    table = comparison.figures_table(entries)
    assert "on the design scenarios" in table.loc["Simulated chance", "3"]
    assert "Cross-validated chance" in table.index
    assert "Cross-validated, it is" in comparison.verdict(entries)
    assert "cross-validated" in equal_budget.contest_verdict([Contender("chebyshev", plan, 0.0)])
    held_out = replace(plan, cross_validated_chance=0.25)
    cell = Cell(plan.settings.replace(budget=plan.budget), held_out)
    squares = radius_charts.heat_map([cell], [plan.budget], [500.0], case.info)
    assert squares.data[0].z[0][0] == 0.25 != plan.chance


def test_a_site_that_an_edit_removed_is_still_drawn_closing(tiny):
    before = solve(tiny, SETTINGS.replace(budget=600, open_sites=["Port"]))
    after = solve(replace(tiny, facilities=tiny.facilities[1:]), SETTINGS.replace(budget=600))
    marks = change_scene(before, after).located()
    assert marks[marks["hollow"]]["label"].str.startswith("Port −").any()
    assert "close Port" in change_sentence(before, after)
    assert change_sentence(after, after) == "The same sites hold the same stock."


def test_the_radius_chart_marks_the_limit_and_the_radii_without_a_plan(tiny, plan):
    cells = [Cell(SETTINGS.replace(radius_km=30), obstacle="Too <b>dear"), Cell(SETTINGS, plan)]
    figure = radius_charts.radius_curves(cells, [30, 500], Limit(29.4, ("<i>",)))
    assert figure.layout.shapes[0].x1 == 29.4
    assert figure.layout.annotations[0].text == "&lt;i&gt; out of reach"
    assert (figure.data[-1].x, figure.data[-1].hovertext) == ((30,), ("Too &lt;b&gt;dear",))
    assert "no plan at any of these radii" in radius_charts.radius_sentence(cells[:1], tiny.info)
