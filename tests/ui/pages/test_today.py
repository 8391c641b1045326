"""The Today page."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from reliefnet import evaluate, load_case
from reliefnet.analysis.stock.steps import still_keeping_stock
from tests.makers import random_case
from tests.ui.driving import checked, settings_of, show, text_of, unfold


def moves_on(app):
    return next(table.value for table in app.table if "From" in table.value)


def test_the_moves_show_for_all_items_or_one_even_when_no_plan_can_be_made():
    app = show("Today", load_case("mozambique-items"), approach="served", budget=1)
    assert "First move 21,840 Mosquito nets from Macia to Caia" in text_of(app.markdown)
    assert "3 moves bring 60%" in text_of(app.markdown)
    assert list(moves_on(app)["Move"]) == [
        "21,840 Mosquito nets",
        "17,960 Buckets",
        "12,600 Tarpaulins",
    ]
    assert "budget" in text_of(unfold(app, "today_steps").error)
    checked(next(box for box in app.main.selectbox if box.label == "Item").select("Buckets").run())
    assert "Buckets: the 52,100 held are enough for 130,250 people" in text_of(app.markdown)
    assert all(move.endswith("Buckets") for move in moves_on(app)["Move"])


@pytest.mark.parametrize(("scenarios", "approach"), [(0, "pooled"), (6, "served")])
def test_plain_stock_without_a_map_leads_with_need_met_and_offers_its_own_money(
    scenarios, approach
):
    case = random_case(3, scenarios=scenarios, cover=2)
    case = replace(case, facilities=case.facilities.assign(stock=100.0))
    app = show("Today", case, approach="deterministic", budget=1500, samples=300)
    assert "Today's 500 packages meet" in text_of(app.markdown)
    assert not unfold(app, "today_steps").error
    checked(next(b for b in app.button if "stock costs" in b.label).click().run())
    cost = (case.facilities["fixed_cost"] + 100 * case.facilities["unit_cost"]).sum()
    assert (settings_of(app).approach, settings_of(app).budget) == (approach, pytest.approx(cost))


def test_money_gives_a_shopping_list_or_a_request_for_prices():
    case = load_case("mozambique-items")
    app = show("Today", case, approach="soonest", budget=100_000)
    assert "cannot keep today's stock" in text_of(app.warning)
    checked(app.number_input("spend").set_value(200_000).run())
    assert "Spend 200,000 USD" in text_of(app.markdown)
    assert "Mocuba, not in use today. That costs 25,000 USD a year" in text_of(app.warning)
    assert app.session_state["spend_on"] == {case.fingerprint: 200_000}
    app = show("Today", replace(case, items=case.items.replace({"price": {26: None}})))
    checked(app.number_input("spend").set_value(200_000).run())
    assert "give a price for Kitchen sets" in text_of(app.markdown)
    assert not app.session_state["spend_on"]


def test_a_lot_that_expires_soon_is_listed_with_the_need_met_without_it():
    case, soon = load_case("mozambique-items"), str(date.today() + timedelta(100))
    lots = case.inventory.assign(expiry=case.inventory["item"].map({"Kitchen sets": soon}))
    app = show("Today", replace(case, inventory=lots))
    table = next(t.value for t in app.table if "Need met, today → by then" in t.value)
    assert set(table["Item"]) == {"Kitchen sets"} and table.iloc[-1, -1].endswith("→ 0%")


def test_an_inventory_without_items_asks_for_their_counts_on_the_data_page():
    files = {
        "areas.csv": "name,lat,lon,demand\nAlva,10.1,20.1,50\nBero,10.4,20.7,70\n",
        "depots.csv": "name,lat,lon\nPort,10.5,20.5\nHill,9.5,20.5\n",
        "held.csv": "what,where,Qty\nKits,Port,70\nKits,Hill,20\nTents,Port,4\n",
    }
    app = show("Data")
    uploads = [(name, text.encode(), "text/csv") for name, text in files.items()]
    checked(app.file_uploader[0].set_value(uploads).run())
    assert "how many of Kits and Tents one unit" in text_of(app.markdown)
    assert any(list(grid.value.get("item", ())) == ["Kits", "Tents"] for grid in app.dataframe)


def test_a_case_without_stock_is_told_how_to_get_some():
    assert "add an inventory" in text_of(show("Today").info)


def test_adding_prices_does_not_make_todays_budget_too_small():
    priced = load_case("mozambique-items")
    prices = (priced.items["item"] == "Buckets") * 500.0 + 1
    plain, priced = (
        replace(priced, items=priced.items.assign(price=p, volume_m3=None)) for p in (None, prices)
    )
    was, now = evaluate(plain).cost, evaluate(priced).cost

    def budget_after(budget, case=priced):
        return still_keeping_stock(plain.settings().replace(budget=budget), plain, case).budget

    assert was < now <= budget_after(was) < now + 1
    assert (budget_after(was / 2), budget_after(2 * now)) == (was / 2, 2 * now)
    more = priced.inventory.assign(quantity=2 * priced.inventory["quantity"])
    assert budget_after(was, replace(priced, inventory=more)) == was
