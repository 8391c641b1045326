"""Today's stock by item, against linear programs with a flow for each scenario and pair."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

from reliefnet import Settings, evaluate, load_case, solve
from reliefnet.analysis.stock.steps import forced, setbacks, steps
from reliefnet.design.problem import Problem
from reliefnet.simulation.score import simulate
from tests.makers import matrix_case, networkx_shortage, random_case, with_damage

COUNTS = {"=Nets": 0.4, "<b>Mats</b>": 3.0, "Tents": 1 / 6}


def stocked(case, quantity, counts=COUNTS, **columns):
    """The case with an inventory of items × sites."""
    pairs = pd.MultiIndex.from_product(
        [counts, case.facilities["name"]], names=["item", "facility"]
    )
    items = pd.DataFrame({"item": list(counts), "count": list(counts.values()), **columns})
    inventory = pairs.to_frame(index=False).assign(quantity=np.ravel(quantity))
    return replace(case, items=items, inventory=inventory)


@cache
def awkward(seed):
    """Damage, tight capacity, a closed site that holds stock, and an area out of reach."""
    rng, case = np.random.default_rng(seed), with_damage(random_case(seed, scenarios=8), seed)
    sites = case.facilities.assign(capacity=rng.integers(80, 300, 5), status=None)
    sites.loc[seed % 5, "status"] = "closed"
    routes = case.distances[case.distances["area"] != "A00"]
    worth = rng.uniform(0, 1, (3, 5)) * (rng.random((3, 5)) < 0.7) * sites["capacity"].to_numpy()
    quantity = np.floor(worth * np.array([*COUNTS.values()])[:, None])
    return stocked(replace(case, facilities=sites, distances=routes), quantity)


def by_program(case, lower, upper, total):
    """The greatest share served, and then the least mean km, of stock within these bounds."""
    network, table = case.network, case.network.scenarios
    site, area = np.nonzero((network.km <= 500) & (network.status != "closed")[:, None])
    n, (m, areas) = len(table), network.km.shape
    sent, got = (sparse.eye_array(k).tocsr()[:, end] for k, end in ((m, site), (areas, area)))
    left = sparse.vstack([sparse.diags_array(row) for row in table.survival])
    each = sparse.eye_array(n)
    rows = sparse.block_array(
        [[-left, sparse.kron(each, sent)], [None, sparse.kron(each, got)], [np.ones((1, m)), None]]
    )
    limits = np.concatenate([np.zeros(n * m), table.demand.ravel(), [total]])
    bounds = [*zip(lower, upper, strict=True), *[(0, None)] * (n * len(site))]
    flow = np.append(np.zeros(m), table.weights.repeat(len(site)))
    served = -linprog(-flow, rows, limits, bounds=bounds).fun
    km = flow * np.append(np.zeros(m), np.tile(network.km[site, area], n))
    rows, limits = sparse.vstack([rows, -flow[None]]), np.append(limits, -served * (1 - 1e-10))
    haul = linprog(km, rows, limits, bounds=bounds).fun
    return served / table.mean.sum(), haul / served if served else np.nan


def held_by_item(case):
    table = case.inventory.pivot_table("quantity", "item", "facility", "sum")
    return table.reindex(columns=case.network.sites.names).fillna(0.0)


@pytest.mark.parametrize("seed", range(5))
def test_figures_today_and_best_placed_are_those_of_the_full_program(seed):
    case = awkward(seed)
    for row in evaluate(case).items.itertuples():
        worth = held_by_item(case).loc[row.item].to_numpy() / COUNTS[row.item]
        today = by_program(case, worth, worth, worth.sum() + 1)
        best = by_program(case, 0 * worth, case.network.capacity, worth.sum())
        assert (row.served_share, row.mean_km) == pytest.approx(today, rel=1e-5, nan_ok=True)
        assert row.best_served_share == pytest.approx(best[0], rel=1e-6)
        assert row.best_mean_km == pytest.approx(best[1], rel=1e-3, nan_ok=True)


@pytest.mark.parametrize("seed", range(3))
def test_each_gain_is_real_once_the_moves_above_it_are_made(seed):
    case = awkward(seed)
    network, table, held = case.network, case.network.scenarios, held_by_item(case)
    reach = (network.km <= 500) & (network.status != "closed")[:, None]

    def shortage(item):
        stock = held.loc[item].to_numpy() / COUNTS[item] * table.survival
        both = zip(stock, table.demand, strict=True)
        return table.weights @ [networkx_shortage(s, reach, d) for s, d in both]

    today, gained = evaluate(case), 0.0
    items = today.items
    possible = (items["best_served_share"] - items["served_share"]).sum() * table.mean.sum()
    assert len(today.moves)
    for move in today.moves.itertuples():
        before = shortage(move.item)
        held.loc[move.item, [move.source, move.site]] += np.array([-1, 1]) * move.quantity
        gained += (gain := before - shortage(move.item))
        assert move.gain == pytest.approx(gain, abs=1e-4) and gain > 1e-3
        assert move.cumulative_share == pytest.approx(gained / possible, abs=1e-4)
        assert move.quantity % 1 == 0 and (held.to_numpy() >= 0).all()
        assert (held.loc[move.item] <= network.capacity * COUNTS[move.item] + 1e-9).all()
        assert network.status[network.sites.named([move.site])] != "closed"


@pytest.mark.parametrize("seed", range(3))
def test_no_move_of_any_size_beats_the_first_and_no_smaller_one_matches_it(seed):
    case = awkward(seed)
    problem, table = Problem.of(case, Settings()), case.network.scenarios
    held, count = held_by_item(case).loc["Tents"].to_numpy(), COUNTS["Tents"]
    room, served = case.network.capacity * count - held + 1e-9, {}
    for source, target in itertools.permutations(range(5), 2):
        for n in range(int(min(held[source], room[target])) + 1):
            after = held + n * (np.eye(5)[target] - np.eye(5)[source])
            served[source, target, n] = simulate(after / count, problem.reach, table).served
    best = max(served.values())
    first = evaluate(case).stocktake().ranked_moves("Tents")[0]
    assert first.gain == pytest.approx(best - served[0, 1, 0])
    assert first.quantity == min(n for (*_, n), value in served.items() if value > best - 1e-9)


def test_stock_that_no_move_improves_gets_none_however_far_it_travels():
    case = matrix_case([[400], [10]], {}, scenarios=[[100], [300]])
    today = evaluate(stocked(case, [50, 0], {"Nets": 1}))
    assert today.moves.empty
    assert today.items[["mean_km", "best_mean_km"]].to_numpy().tolist() == [[400, 10]]


def test_under_soonest_a_move_that_only_shortens_trips_counts():
    case = stocked(matrix_case([[400], [10]], {}, scenarios=[[100], [300]]), [50, 0], {"Nets": 1})
    today = evaluate(case, Settings(approach="soonest", speed_kmh=10))
    (move,) = today.moves.itertuples()
    assert (move.quantity, move.gain, move.hours_saved) == (50, 0, pytest.approx(50 * 39))
    (nets,) = today.to_dict()["items"]
    waits = nets["mean_wait_hours"], nets["best_mean_wait_hours"]
    assert waits == pytest.approx([(50 * hours + 150 * 72) / 200 for hours in (40, 1)])
    assert [point["share"] for point in nets["reached"]] == [0, 0, 0, 0.25, 0.25]


def test_the_best_served_share_means_the_same_under_soonest():
    served, soonest = (evaluate(awkward(1), Settings(approach=a)) for a in ("served", "soonest"))
    assert soonest.items["best_served_share"].equals(served.items["best_served_share"])


def test_moves_are_ranked_by_priority():
    case = matrix_case([[900], [10]], {}, scenarios=[[100]])
    case = stocked(case, [[50, 0], [20, 0]], {"Mats": 1, "Nets": 1}, priority=[1, 5])
    moves = evaluate(case).moves[["item", "gain", "cumulative_share"]]
    assert moves.to_numpy().tolist() == [["Nets", 20, 0.666667], ["Mats", 50, 1]]


def test_a_site_that_is_ruled_out_keeps_its_stock_and_is_sent_none():
    case = matrix_case([[10, 900], [900, 10], [900, 20]], {}, scenarios=[[10, 50]])
    today = evaluate(stocked(case, [60, 5, 0], {"Nets": 1}))
    moves = today.stocktake(barred=("S01",)).moves()
    assert moves[["source", "site", "quantity"]].to_numpy().tolist() == [["S00", "S02", 45]]


def test_without_scenarios_gains_are_measured_on_the_test_draws(tiny):
    case = replace(tiny, facilities=tiny.facilities.assign(stock=[300, 0, 0]))
    today = evaluate(case, Settings(samples=500))
    stock = {"Port": 300.0, "Junction": 0.0, "Pass": 0.0}
    for move in today.moves.itertuples():
        stock[move.source] -= move.quantity
        stock[move.site] += move.quantity
    gain = evaluate(case, today.settings, stock).served - today.served
    assert today.moves["gain"].sum() == pytest.approx(gain) and gain > 5


def test_items_in_different_towns_are_no_complete_unit_in_either():
    case = matrix_case([[10], [10]], {}, scenarios=[[100]])
    today = evaluate(stocked(case, [[40, 3], [10, 50]], {"Mats": 2, "Nets": 1}))
    assert (today.stock.tolist(), today.served) == ([10, 1], 11)
    assert "21 complete packages, limited by Mats. As they lie, 11 can" in today.summary()


def test_an_item_that_nobody_holds_limits_the_units_and_has_figures():
    case = matrix_case([[10]], {}, scenarios=[[100]])
    values = evaluate(stocked(case, [40, 0], {"Mats": 2, "Nets": 1})).to_dict()
    assert (values["complete_units"], values["limiting_items"]) == (0, ["Nets"])
    nets = values["items"][1]
    assert (nets["best_served_share"], nets["mean_km"], nets["people"]) == (0, None, None)


@cache
def plan_of(seed):
    return solve(awkward(seed), Settings(approach="served", budget=600 + 300 * seed))


@settings(max_examples=15, phases=[Phase.generate])
@given(
    seed=st.integers(0, 3),
    quantity=st.lists(st.integers(0, 900) | st.just(0), min_size=15, max_size=15),
)
def test_on_a_tight_budget_the_steps_turn_the_inventory_into_exactly_the_plan(seed, quantity):
    case = stocked(awkward(seed), quantity, price=[2, 3, 50], volume_m3=[0.1, 0.2, 0.3])
    plan, today = replace(plan_of(seed), case=case), replace(evaluate(case), cost=1e9)
    table, held = steps(today, plan), held_by_item(case)
    before, count = held.copy(), held.index.map(COUNTS).to_numpy()[:, None]
    room = np.maximum(before, count * case.network.capacity + 1e-9)
    for step in table.dropna(subset="quantity").itertuples():
        assert step.quantity > 0 and step.quantity % 1 == 0
        held.loc[step.item, step.site] += step.quantity * (-1 if step.action == "release" else 1)
        if step.action == "move":
            held.loc[step.item, step.source] -= step.quantity
        assert ((held >= 0) & (held <= room)).all(axis=None)
    wanted = np.ceil(count * plan.stock - 1e-4)
    wanted -= wanted > count * case.network.capacity + 1e-9
    assert held.to_numpy().tolist() == wanted.tolist()
    bought = table[table["action"] == "buy"].groupby("item").sum(numeric_only=True)
    bought = bought.reindex(held.index, fill_value=0)
    lacking = (held - before).sum(axis=1).clip(lower=0)
    assert bought["quantity"].tolist() == lacking.tolist()
    each = case.items.set_index("item").loc[held.index]
    assert bought["purchase_price"].tolist() == pytest.approx([*lacking * each["price"]])
    assert bought["volume_m3"].tolist() == pytest.approx([*lacking * each["volume_m3"]])


def after(table, held):
    for step in table.dropna(subset="quantity").itertuples():
        held.loc[step.item, step.site] += step.quantity * (-1 if step.action == "release" else 1)
        if step.action == "move":
            held.loc[step.item, step.source] -= step.quantity
    return held


@pytest.mark.parametrize("approach", ["served", "soonest"])
@pytest.mark.parametrize("seed", range(6))
def test_for_todays_money_no_item_is_given_up_or_meets_less_need(seed, approach):
    today = evaluate(case := awkward(seed), Settings(approach=approach))
    plan = solve(case, today.settings.replace(budget=today.cost))
    held = after(table := steps(today, plan), held_by_item(case))
    count = held.index.map(COUNTS).to_numpy()[:, None]
    assert len(table) and "release" not in set(table["action"]) and not forced(today, plan)
    assert (held >= np.floor(count * plan.stock)).all(axis=None)
    assert (held <= count * case.network.capacity + 1e-9).all(axis=None)
    assert not held[table.loc[table["action"] == "close", "site"]].any(axis=None)
    for row, worth in zip(today.items.itertuples(), held.to_numpy() / count, strict=True):
        assert by_program(case, worth, worth, worth.sum() + 1)[0] >= row.served_share - 2e-6


def test_items_stay_where_moving_them_to_the_plan_would_meet_less_need():
    sites = {"unit_cost": [5, 1]}
    case = matrix_case([[10, 900], [900, 10]], {}, sites, scenarios=[[100, 0], [100, 60]])
    today = evaluate(case := stocked(case, [[100, 0], [0, 0]], {"Mats": 1, "Nets": 1}))
    plan = solve(case, Settings(approach="served", target=0.2))
    held = after(steps(today, plan), held_by_item(case))
    assert plan.stock == pytest.approx([0, 52], abs=0.01)
    # Today 100 are used in a mean disaster. The 52 at the plan's site are used in half of them.
    assert held.loc["Mats"].tolist() == pytest.approx([100 - 26, 52], abs=1)


def test_scarce_blankets_are_kept_unless_the_planners_budget_forces_it():
    case = matrix_case([[10], [20]], {}, scenarios=[[1250], [1400], [610]])
    today = evaluate(case := stocked(case, [[600, 600], [0, 0]], {"Blankets": 3, "Tarps": 2}))
    plan = solve(case, Settings(approach="served", budget=today.cost))
    assert after(steps(today, plan), held_by_item(case)).loc["Blankets"].sum() == 1200
    assert [note.code for note in setbacks(today, plan)] == ["Held.KEPT"]
    plan = solve(case, plan.settings.replace(budget=today.cost / 2))
    assert after(steps(today, plan), held_by_item(case)).loc["Blankets"].sum() == 300
    assert list(dict(forced(today, plan).values)["items"]) == ["Blankets"]
    # A budget that came with the case is not the planner's choice.
    case = replace(case, info=case.info.replace(start=plan.settings))
    assert "release" not in set(steps(evaluate(case), solve(case))["action"])


def test_madagascar_keeps_its_buckets(outside):
    today = evaluate(case := load_case(outside / "madagascar"))
    table = steps(today, solve(case, Settings(approach="served", budget=today.cost)))
    assert len(table) and "release" not in set(table["action"])


def test_fractions_count_but_stay_where_they_are():
    case = matrix_case([[900], [10]], {}, scenarios=[[5]])
    today = evaluate(case := stocked(case, [7.5, 0], {"Rice": 1}))
    plan = solve(case, Settings(approach="served", budget=5))
    assert today.items["quantity"].tolist() == [7.5]
    assert "quantities of Rice are not whole" in " ".join(today.warnings)
    assert steps(today, plan)["quantity"].dropna().tolist() == [5, 2]
    assert forced(today, plan).code == "Held.FORCED"


def test_an_item_that_is_not_short_is_released_as_surplus():
    today = evaluate(case := stocked(matrix_case([[10]], {}, scenarios=[[5]]), [8], {"Rice": 1}))
    plan = solve(case, Settings(approach="served", target=1))
    assert steps(today, plan)[["action", "quantity"]].to_numpy().tolist() == [["release", 3]]
    assert [note.code for note in setbacks(today, plan)] == ["Held.SURPLUS"]


def test_madagascars_own_files_give_the_reference_figures(outside):
    items = evaluate(load_case(outside / "madagascar")).items.set_index("item")
    assert len(items) == 15
    figures = items.loc[["Buckets", "Tents"]]
    assert figures["quantity"].tolist() == [40_811, 285]
    assert figures["people"].tolist() == pytest.approx([102_027.5, 1_425])
    assert figures["served_share"].tolist() == pytest.approx([0.24982, 0.00720], abs=5e-6)
    assert figures["best_served_share"].tolist() == pytest.approx([0.31697, 0.00802], abs=5e-6)
    buckets = items.loc["Buckets", ["chance", "mean_km", "best_mean_km"]]
    assert buckets.tolist() == pytest.approx([29 / 64, 144.6, 198.3], rel=5e-4)
