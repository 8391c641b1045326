"""Purchases, against one linear program with a flow for each item, scenario and pair."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linprog

from reliefnet import InputError, Settings, evaluate, load_case
from reliefnet.analysis.stock.expiry import expiring
from tests.analysis.stock.test_stocktake import COUNTS, awkward, held_by_item, stocked
from tests.makers import matrix_case

SPEED, HORIZON = 40, 16


def settings_for(approach):
    return Settings(approach=approach, speed_kmh=SPEED, horizon_hours=HORIZON)


def by_program(case, approach, worth, money=0.0):
    """The greatest value, by priority, of stock of items × sites and of what the money adds."""
    network, table = case.network, case.network.scenarios
    items = case.items.set_index("item").sort_index()
    value = HORIZON - network.km / SPEED if approach == "soonest" else 1.0 * (network.km <= 500)
    site, area = np.nonzero((value > 0) & (network.status != "closed")[:, None])
    n, (m, areas) = len(table), network.km.shape
    sent, got = (sparse.eye_array(k).tocsr()[:, end] for k, end in ((m, site), (areas, area)))
    left, each = sparse.vstack([*map(sparse.diags_array, table.survival)]), sparse.eye_array(n)
    one = sparse.block_array([[-left, sparse.kron(each, sent)], [None, sparse.kron(each, got)]])
    flows = np.outer(table.weights, value[site, area]).ravel()
    gain = np.kron(items["priority"], np.append(np.zeros(m), flows))
    cost = np.kron(items["price"] * items["count"], np.append(np.ones(m), 0 * flows))
    limits = [np.append(left @ held, table.demand) for held in worth]
    room = [np.append((network.capacity - held).clip(0), flows + np.inf) for held in worth]
    rows = sparse.vstack([sparse.block_diag([one] * len(items)), cost[None]])
    bounds = [(0, most) for most in np.ravel(room)]
    return -linprog(-gain, rows, np.append(limits, money), bounds=bounds).fun


@pytest.mark.parametrize("approach", ["served", "soonest"])
@pytest.mark.parametrize("seed", range(8))
def test_purchases_are_within_a_hundredth_of_the_full_program(seed, approach):
    rng, case = np.random.default_rng(seed), awkward(seed)
    # Ten times as many items to a unit, so that a whole one is small beside the money.
    counts = {name: 10 * count for name, count in COUNTS.items()}
    figures = {"price": rng.uniform(0.1, 3, 3), "priority": rng.uniform(0.5, 3, 3)}
    quantity = np.floor(held_by_item(case).loc[list(COUNTS)].to_numpy() * 4)
    case, money = stocked(case, quantity, counts, **figures), [300, 1500, 6000, 1e7][seed % 4]
    found = evaluate(case, settings_for(approach)).spend(money)
    items, held = case.items.set_index("item").sort_index(), held_by_item(case)
    rows, count = found.purchases, items[["count"]].to_numpy()
    before, best = (by_program(case, approach, held.to_numpy() / count, x) for x in (0, money))
    for row in rows.itertuples():
        held.loc[row.item, row.site] += row.quantity
    gain = by_program(case, approach, held.to_numpy() / count) - before
    assert gain >= 0.99 * (best - before) > 0
    assert rows["gain"] @ rows["item"].map(items["priority"]) == pytest.approx(gain)
    assert found.spent == pytest.approx(rows["quantity"] @ rows["item"].map(items["price"]))
    assert found.spent <= money and (rows["quantity"] % 1 == 0).all() and (rows["gain"] > 0).all()
    assert (held.to_numpy() <= case.network.capacity * count + 1e-9).all()
    assert f"S{seed % 5:02}" not in set(rows["site"])
    curve = found.curve.set_index("money")["gain"]
    assert curve.is_monotonic_increasing and curve[money] == pytest.approx(gain)
    for other in (money / 2, money * 2):
        best = by_program(case, approach, held_by_item(case).to_numpy() / count, other)
        assert curve[other] == pytest.approx(best - before, rel=0.01)


def two_items(**columns):
    case = matrix_case([[400], [10]], {}, scenarios=[[100], [300]])
    return stocked(case, [[0, 50], [0, 0]], {"Mats": 1, "Nets": 1}, **columns)


def bought(case, money, approach="served"):
    rows = evaluate(case, settings_for(approach)).spend(money).purchases
    return rows[["item", "site", "quantity"]].to_numpy().tolist()


def test_the_cheaper_item_comes_first_unless_priority_says_otherwise():
    assert bought(two_items(price=[2, 3]), 60) == [["Mats", "S01", 30]]
    assert bought(two_items(price=[2, 3], priority=[1, 2]), 60) == [["Nets", "S01", 20]]
    assert bought(two_items(price=[None, 3], priority=[0, 1]), 60) == [["Nets", "S01", 20]]


@pytest.mark.parametrize("approach", ["served", "soonest"])
def test_money_that_would_gain_nothing_is_not_spent(approach):
    rows = bought(two_items(price=[2, 3]), 1e12, approach)
    assert rows == [["Nets", "S01", 300], ["Mats", "S01", 250]]


def test_little_money_buys_what_it_can_afford():
    case = two_items(price=[40, 3], priority=[100, 1])
    assert bought(case, 0) == bought(case, 2.9) == []
    assert bought(case, 39) == [["Nets", "S01", 13]]
    assert bought(case, 70) == [["Mats", "S01", 1], ["Nets", "S01", 10]]


def test_a_trifle_is_not_sent_to_a_site_of_its_own():
    case = matrix_case([[10, 900], [900, 10]], {}, scenarios=[[5000, 10], [900, 10]])
    case = stocked(case, [0, 0], {"Nets": 1}, price=[1])
    assert bought(case, 3000) == [["Nets", "S00", 3000]]


@pytest.mark.parametrize("price", [None, 0])
def test_a_missing_price_is_asked_for(price):
    with pytest.raises(InputError) as error:
        evaluate(two_items(price=[2, price])).spend(100)
    assert error.value.reason.code == "Buying.NO_PRICES"
    assert list(dict(error.value.reason.values)["items"]) == ["Nets"]


@pytest.mark.parametrize("money", [-1, np.nan, np.inf])
def test_money_must_be_an_amount(money):
    with pytest.raises(InputError) as error:
        evaluate(two_items(price=[2, 3])).spend(money)
    assert error.value.reason.code == "Buying.BAD_MONEY"


@pytest.mark.parametrize("approach", ["normal", "soonest"])
def test_plain_stock_is_bought_at_the_price_of_its_contents(tiny, approach):
    settings, stock = Settings(approach=approach, samples=300), {"Port": 50}
    with pytest.raises(InputError) as error:
        evaluate(tiny, settings, stock).spend(1000)
    assert error.value.reason.code == "Buying.NO_UNIT_PRICE"
    items = pd.DataFrame({"item": ["Mats", "Nets"], "count": [2, 1], "price": [3, 4]})
    found = evaluate(replace(tiny, items=items), settings, stock).spend(1005)
    assert (found.purchases["quantity"].sum(), found.spent) == (100, 1000)
    after = pd.Series(stock).add(found.purchases.set_index("site")["quantity"], fill_value=0)
    then, row = evaluate(tiny, settings, after.to_dict()), found.items.iloc[0]
    assert row["served_share_after"] == then.served_share > row["served_share"]
    assert row["mean_wait_hours_after"] == then.mean_wait_hours < row["mean_wait_hours"]


def test_a_site_that_is_ruled_out_is_sent_nothing():
    found = evaluate(two_items(price=[2, 3])).spend(60, barred=("S01",))
    assert found.purchases[["site", "new_site"]].to_numpy().tolist() == [["S00", True]]


def test_a_hurried_list_says_so_and_keeps_to_the_money():
    found = evaluate(load_case("mozambique-items"), Settings(time_limit=1e-6)).spend(2e5)
    assert [note.code for note in found.notes] == ["Buying.HURRIED"] and 0 < found.spent <= 2e5


def test_lots_that_expire_within_a_year_are_listed_with_the_need_met_without_them():
    case = two_items()
    dates = ["2031-03-01", "2030-02-01", "2031-03-02", None]
    lots = {"facility": "S01", "item": "Mats", "quantity": [20, 10, 30, 40], "expiry": dates}
    table = expiring(evaluate(replace(case, inventory=pd.DataFrame(lots))), date(2030, 3, 1))
    assert table.iloc[:, 2:].to_numpy().tolist() == [
        [10, "2030-02-01", 0.5, pytest.approx(0.45)],
        [20, "2031-03-01", 0.5, pytest.approx(0.35)],
    ]
    assert expiring(evaluate(case)).empty
