"""An inventory in `evaluate` and in the exports."""

import json
from dataclasses import replace

import openpyxl
import pytest

from reliefnet import Settings, load_case
from reliefnet.cli.main import main
from reliefnet.cli.output import write_files
from reliefnet.files.write import case_files
from reliefnet.messages import Buying, Command, Held, Stocktaking
from tests.messages.shown import shows

ODD = {"Buckets": "=1+1", "Mosquito nets": "<script>nets</script>"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    case, path = load_case("mozambique-items"), tmp_path_factory.mktemp("case")
    few = case.scenarios[case.scenarios["scenario"].isin(case.scenarios["scenario"].unique()[:4])]
    tables = {name: case.tables[name].replace(ODD) for name in ("items", "inventory")}
    write_files(path, case_files(replace(case, scenarios=few, **tables)))
    return str(path)


def test_evaluate_gives_items_moves_and_steps(folder, capsys, tmp_path):
    main(["evaluate", folder, "--json", "--out", str(tmp_path)])
    values = json.loads(capsys.readouterr().out)
    keys = {"item", "quantity", "served_share", "chance", "mean_km", "best_served_share"}
    assert {*keys, "best_mean_km"} <= set(values["items"][0]) and len(values["items"]) == 6
    assert (values["complete_units"], values["limiting_items"]) == (3000, ["Kitchen sets"])
    assert values["moves"][0]["gain"] == max(move["gain"] for move in values["moves"]) > 0
    assert {"move", "buy"} <= {step["action"] for step in values["steps"]}
    assert "'=1+1,52100" in (tmp_path / "stock_by_item.csv").read_text("utf-8-sig")


def test_the_moves_are_printed_when_there_is_no_plan(folder, capsys):
    main(["evaluate", folder, "--budget", "1"])
    out, err = capsys.readouterr()
    assert shows(out, Stocktaking.START, n=3) and shows(err, Command.NO_PLAN_FOR_STOCK)


def test_a_budget_that_gives_up_needed_stock_is_the_headline(folder, capsys):
    main(["evaluate", folder, "--budget", "90000"])
    assert shows(" ".join(capsys.readouterr().out.splitlines()[:2]), Held.FORCED)


def test_spend_lists_purchases_and_a_soonest_case_is_set_beside_a_soonest_plan(
    folder, capsys, tmp_path
):
    case = load_case(folder)
    case = replace(case, info=case.info.replace(start=Settings(approach="soonest")))
    write_files(tmp_path, case_files(case))
    main(["evaluate", str(tmp_path), "--spend", "50000", "--json", "--out", str(tmp_path / "out")])
    values = json.loads(capsys.readouterr().out)
    assert {"item", "site", "quantity", "price", "gain"} <= set(values["purchases"][0])
    assert 49_900 < sum(row["quantity"] * row["price"] for row in values["purchases"]) <= 50_000
    assert values["plan"]["approach"] == "soonest" and values["moves"][0]["hours_saved"] > 0
    assert (tmp_path / "out" / "purchases.csv").exists()
    main(["evaluate", str(tmp_path), "--spend", "50000"])
    assert shows(capsys.readouterr().out, Buying.HOW)


def test_plain_stock_has_a_shopping_list_in_the_exports(tmp_path):
    case = load_case("mozambique-items")
    case = replace(case, inventory=None, facilities=case.facilities.assign(stock=500.0))
    write_files(source := tmp_path / "case", case_files(case))
    main(["export", str(source), "--spend", "1e5", "--format", "xlsx", "--out", str(tmp_path)])
    headings, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["What to buy"].values
    # A kit's items cost 102 in all.
    assert sum(row[headings.index("quantity (items)")] for row in rows) == 100_000 // 102


def test_the_workbook_and_briefing_hold_it_all_and_names_stay_text(folder, tmp_path):
    formats = [word for name in ("xlsx", "html", "csv") for word in ("--format", name)]
    main(
        [
            "export",
            folder,
            "--approach",
            "served",
            "--out",
            str(tmp_path),
            *formats,
            "--spend",
            "2e5",
        ]
    )
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for title in ("Stock by item", "Moves", "Steps", "Shopping list", "What to buy"):
        odd = [cell for row in book[title] for cell in row if cell.value in ODD.values()]
        assert odd and {cell.data_type for cell in odd} == {"s"}
    html = (tmp_path / "briefing.html").read_text("utf-8")
    assert shows(html, Held.ASSEMBLED, items="Kitchen sets")
    assert shows(html, Stocktaking.START, n=3) and "&lt;script&gt;" in html
    assert shows(html, Stocktaking.TO_BUY) or shows(html, Stocktaking.TO_BUY_PRICED)
    assert "<script" not in html and shows(html, Buying.HOW)
    assert (tmp_path / "moves.csv").exists() and (tmp_path / "purchases.csv").exists()
