from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from reliefnet.design.solve import solve
from reliefnet.errors import SolverError
from reliefnet.settings import Settings
from reliefnet.study import instances as drawing
from reliefnet.study import measure as measuring
from reliefnet.study.experiments import EXPERIMENTS, READINGS, Study
from reliefnet.study.instances import case_instance
from reliefnet.study.measure import measure
from reliefnet.study.results import Results, summarise
from reliefnet.views.charts.study import study_chart
from reliefnet.views.tables.study import comparison
from reliefnet.views.text.study import verdict


@pytest.fixture
def narrow(monkeypatch):
    """Makes the budget table one of θ = 1.04 alone, at the given radii."""

    def change(*radii):
        experiment = replace(EXPERIMENTS["budget"], thetas=(1.04,), radii=radii)
        monkeypatch.setitem(EXPERIMENTS, "budget", experiment)

    return change


def shipped(stock, usable, demand):
    graph = nx.DiGraph((f"s{i}", f"a{j}") for i, j in np.argwhere(usable))
    graph.add_edges_from(("in", f"s{i}", {"capacity": x}) for i, x in enumerate(stock))
    graph.add_edges_from((f"a{j}", "out", {"capacity": x}) for j, x in enumerate(demand))
    return nx.maximum_flow_value(graph, "in", "out")


def test_figures_agree_with_networkx_under_every_reading(narrow, monkeypatch):
    narrow(500.0)
    monkeypatch.setattr(drawing, "_BLOCK_CELLS", 42 * 12)  # blocks of unequal size
    records = measure(Study(samples=30, seed=1, every_reading=True), 0)
    case = case_instance(0, 1)
    plan = solve(case, Settings(approach="normal", theta=1.04, samples=1))
    in_reach = (case.network.km <= 500) & plan.allocation.is_open[:, None]
    normal = [record for record in records if record["approach"] == "normal"]
    assert [(record["means"], record["sharing"]) for record in normal] == list(READINGS)
    for record in normal:
        demands = np.concatenate(list(drawing.outcomes(case, 0, 1, "normal", record["means"], 30)))
        usable = in_reach if record["sharing"] == "reach" else plan.allocation.linked
        met = np.array([shipped(plan.stock, usable, row) / row.sum() for row in demands])
        assert record["fill_rate"] == pytest.approx(met.mean(), abs=1e-9)
        assert record["chance"] == pytest.approx((met > 1 - 1e-10).mean())
        assert record["area_level"] == plan.area_level
        assert record["open_sites"] == len(plan.facilities)
        assert record["arcs"] == len(plan.links)
        assert record["multi_sourced"] == (plan.links["area"].value_counts() > 1).sum()
    assert any(0 < record["chance"] < 1 for record in normal)
    alone = measure(Study(samples=30, seed=1, means="forecast"), 0)
    assert alone == [r for r in records if (r["means"], r["sharing"]) == ("forecast", "assigned")]


def test_rivals_get_the_same_money():
    records = measure(Study(table="deterministic", samples=50, pooled=True), 0)
    money = {r["approach"]: r["budget"] for r in records if r["approach"] == r["money_of"]}
    assert len(records) == 9
    assert [r["money_of"] for r in records if r["approach"] == "pooled"] == ["normal"]
    for record in records:
        assert record["budget"] == money[record["money_of"]]
        assert record["cost"] <= record["budget"] * (1 + 1e-6)


def test_means_and_standard_errors_are_over_instances(narrow):
    narrow(500.0)
    study = Study(instances=3, samples=50)
    instances = [measure(study, index) for index in range(3)]
    results = summarise(study, instances)
    row, levels = results.rows.iloc[1], [records[1]["area_level"] for records in instances]
    assert (row["approach"], row["instances"], row["published_chance"]) == ("normal", 3, 0.1924)
    assert row["area_level"] == pytest.approx(np.mean(levels))
    assert row["area_level_se"] == pytest.approx(np.std(levels, ddof=1) / 3**0.5)
    assert results.warnings == []
    assert Results.from_json(results.to_json()).rows.equals(results.rows)


def test_infeasible_instances_are_counted_and_reported(narrow, in_thread):
    narrow(100.0, 500.0)
    results = in_thread(Study(instances=1, samples=10))
    assert list(results.rows["infeasible"]) == [1] * 4 + [0] * 4
    assert list(results.rows["chance"].isna()) == [True] * 4 + [False] * 4
    assert results.warnings[0].startswith("4 of 8 solves had no feasible plan")
    cells = comparison(results, READINGS[0])
    assert list(cells.loc[0, ["Instances", "Chance (%)"]]) == ["0", "n/a"]


def test_a_run_with_no_plan_at_all_can_still_be_shown(narrow, in_thread):
    narrow(100.0)
    results = in_thread(Study(instances=1, samples=10, pooled=True))
    assert results.warnings[0].startswith("5 of 5 solves")
    assert verdict(results, READINGS[0]).startswith("No plan was found")
    assert np.isnan(study_chart(results, READINGS[0]).data[0].y).all()


def test_solves_that_run_out_of_time_are_counted_and_reported(narrow, in_thread, monkeypatch):
    def hurried(case, settings):
        if settings.approach == "uniform":
            raise SolverError("Time ran out.")
        return replace(solve(case, settings), status="time_limit")

    narrow(500.0)
    monkeypatch.setattr(measuring, "solve", hurried)
    results = in_thread(Study(instances=1, samples=10))
    assert list(results.rows["instances"]) == [0, 1, 1, 1]
    unsolved, cut_short = results.warnings
    assert unsolved.startswith("1 of 4 solves ended before")
    assert cut_short.startswith("3 of 4 solves hit the time limit")
