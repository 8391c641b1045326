"""Reading, checking and writing items and inventories."""

from dataclasses import replace

import pytest

from reliefnet import Settings, load_case
from reliefnet.files.formats.archives import zipped
from reliefnet.files.write import case_files, case_workbook
from reliefnet.project.project import Project, open_project, save_project
from tests.files.samples import refusal, reports

FILES = {
    "areas.csv": "name,lat,lon,demand\nAlva,10.1,20.1,50\nBero,10.4,20.7,70\n",
    "facilities.csv": "name,lat,lon\nPort,10.5,20.5\nHill,9.5,20.5\n",
    "items.csv": "item,count\nKits,1\nTents,0.5\n",
    "inventory.csv": "facility,item,quantity\nPort,Kits,7000\nHill,Kits,2000\nPort,Tents,4000\n",
}
# Kits and Tents, at Hill and Port.
HELD = [[2000, 7000], [0, 4000]]
LIST = "facility,item,quantity\n"


@pytest.fixture
def load(tmp_path):
    def read(toml=None, **tables):
        files = FILES | {f"{name}.csv": text for name, text in tables.items()} | {"case.toml": toml}
        for name, text in files.items():
            if text is not None:
                (tmp_path / name).write_text(text, "utf-8")
        return load_case(tmp_path)

    return read


@pytest.mark.parametrize(
    "text",
    [
        LIST + "Port,Kits,3000\nHill,Kits,2000\nport, KITS ,4000\nPort,Tents,4000\n",
        LIST + "Port,Kits,7000\nHill,Kits,2000\nTotal,Kits,9000\nPort,Tents,4000\n,Total,13000\n",
        "What,Warehouse,Where,Total\nKits,Africa,Port,7000\nKits,Africa,Hill,2000\n"
        "Tents,Africa,Port,4000\n",
        "Depot,Item,Qty (thousands),Unit\nPort,Kits,7,pcs\nHill,Kits,2,pieces\nPort,Tents,4,set\n",
        "仓库,物资名称,数量\nPort,Kits,7000\nHill,Kits,2000\nPort,Tents,4000\n",
        "site,Kits,Tents\nPort,7000,4000\nHill,2000,\n",
        "Warehouse,Item,Units\nPort,Kits,3000\nHill,Kits,2000\nPort,Kits,4000\nPort,Tents,4000\n",
        "site,region,Kits,Tents,Total\nPort,N,7000,4000,11000\nHill,S,2000,-,2000\n"
        "Total,,9000,4000,13000\n",
        "item,Port,Hill\nKits,3000,2000\nTents,4000,0\nKits,4000,\nTOTAL,11000,2000\n",
        "Kits,site,Tents\n7000,Port,4000\n2000,Hill,0\n",
        "Tents,Kits,site\n4000,7000,Port\n0,2000,Hill\n",
        ",Port,Hill\nKits,7000,2000\nTents,4000,\n",
        "site,Kits (thousands),Tents (thousands)\nPort,7,4\nHill,2,0\n",
        "site,Kits (pcs),Tents (units)\nPort,7000,4000\nHill,2000,0\n",
        "site,Kits,Tents,Kits\nPort,3000,4000,4000\nHill,2000,0,0\n",
        "Stock in thousands\n\nsite,Kits,Tents\nPort,7,4\nHill,2,0\n",
    ],
)
def test_lists_and_matrices_as_agencies_keep_them(load, text):
    network = load(inventory=text).network
    assert network.inventory.quantity.tolist() == HELD
    assert network.stock_today.tolist() == [0, 7000]


@pytest.mark.parametrize(
    ("tables", "wanted"),
    [
        ({"inventory": LIST + "Port,Kits,1\nPort,Tnts,1\n"}, "Common.DID_YOU_MEAN, Tents, row=3"),
        ({"inventory": LIST + "Port,Kits,-1\n"}, "BadCell.NEGATIVE, row=2"),
        ({"inventory": LIST + "Port,Kits,1\nPrt,Kits,1\n"}, "Common.DID_YOU_MEAN, Port, row=3"),
        ({"inventory": LIST + "Port,Kits,\n"}, "BadCell.BLANK, row=2"),
        ({"inventory": "site,Kits,Tnts\nPort,1,2\n"}, "Common.DID_YOU_MEAN, Tents, row=1"),
        (
            {"inventory": "site,Kits,Tents\nPort,1,2\nHill,3,-2\n"},
            "BadCell.NEGATIVE, row=3, column=Tents",
        ),
        ({"inventory": "site,item,qty (boxes)\nPort,Kits,1\n"}, "Ambiguity.OTHER_MEASURE, boxes"),
        (
            {"inventory": "site,item,qty,UoM\nPort,Kits,1,box\nHill,Kits,1,pcs\n"},
            "BadItems.TWO_UNITS, row=3",
        ),
        ({"inventory": "Kits,Tents\n1,2\n"}, "BadTable.NO_COLUMN, column=facility"),
        (
            {"inventory": "site,item,Count,Unit price,Total\nPort,Kits,2,6,12\n"},
            "BadTable.NO_COLUMN, column=quantity",
        ),
        (
            {"inventory": "site,item,qty,Unit\nPort,Kits,1,pcs\nHill,Kits,1,packs\n"},
            "BadItems.TWO_UNITS, row=3",
        ),
        (
            {"inventory": "item,Unit,Port,Hill\nKits,pcs,9,1\nKits,bales,4,0\n"},
            "BadItems.TWO_UNITS, row=3",
        ),
        (
            {"inventory": "site,item,qty,Unit\nPort,Kits,15,thousands\n"},
            "BadItems.MULTIPLE_AS_UNIT, row=2",
        ),
        (
            {"inventory": "site,Kits,Tents\nPort,x,2\nHill,3,1\n"},
            "BadCell.NOT_A_NUMBER, row=2, column=Kits",
        ),
        ({"inventory": "Tnts,site,Kits\n4,Port,1\n0,Hill,2\n"}, "Common.DID_YOU_MEAN, Tents"),
        ({"items": "item,count,Price per kit\nKits,3,18\nTents,1,8\n"}, "Ambiguity.UNREAD, kit"),
        ({"items": "item,count,Total volume\nKits,3,1\nTents,1,8\n"}, "Ambiguity.UNREAD, total"),
        ({"items": "item,count,volume_m3\nKits,1,0.012\nTents,1,15 L\n"}, "Conversion.MIXED"),
        ({"items": None}, "BadItems.NO_SIZES, Kits, Tents"),
        ({"items": "item,count\nKits,1\nTents,\n"}, "BadItems.NO_SIZE, row=3"),
        ({"items": "item,count\nKits,1\nTents,0\n"}, "BadItems.ZERO, row=3"),
        ({"items": "item,count\nKits,1\nTents,2\nkits,3\n"}, "BadCell.REPEATED_NAME, row=4"),
        ({"items": "item,people per item\nKits,1\nTents,5\n"}, "BadItems.NO_PEOPLE_PER_UNIT"),
        ({"items": "item,count,Volume (ft3)\nKits,1,9\nTents,1,8\n"}, "Ambiguity.UNREAD, ft"),
        ({"inventory": "site,Tents (large),Kits\nPort,1,2\n"}, "BadItems.UNKNOWN"),
    ],
)
def test_a_defect_is_named_with_its_row_and_cure(load, tables, wanted):
    with refusal(wanted):
        load(**tables)


def test_people_per_item_gives_the_count(load):
    items = (
        "Item,PersonsPerItem,Unit price,Volume (m³)\nKits,2.5,$4,0.1\nTents,20,,\nKits,2.5,$4,0.1\n"
    )
    case = load("people_per_unit = 10", items=items)
    assert [[*dict(item).values()] for item in case.contents] == [
        ["Kits", 4, 0.1, 4],
        ["Tents", 0.5, None, None],
    ]


def test_a_list_of_items_that_says_nothing_of_stock_is_passed_over(load):
    assert load(items="item,supplier\nKits,Acme\n", inventory=None).items is None


def test_litres_become_cubic_metres(load):
    case = load(items="item,count,Volume (l)\nKits,1,9\nTents,1,80\n")
    assert [item.volume_m3 for item in case.contents] == [0.009, 0.08]


CONTENTS = 'contents = [{item = "Kits", count = 1}, {item = "Tents", count = 2}]'


def test_contents_stand_in_for_the_items(load):
    assert load(CONTENTS, items=None).network.stock_today.tolist() == [0, 2000]


@pytest.mark.parametrize(
    ("toml", "tables", "wanted"),
    [
        (CONTENTS, {}, "ItemDoubt.CONTENTS, Tents"),
        (
            "people_per_unit = 5",
            {"items": "item,count,people_per_item\nKits,1,5\nTents,0.5,5\n"},
            "ItemDoubt.COUNT, Tents",
        ),
        (
            None,
            {"facilities": "name,lat,lon,stock\nPort,10.5,20.5,7000\nHill,9.5,20.5,30\n"},
            "ItemDoubt.STOCK, Hill",
        ),
    ],
)
def test_what_is_said_in_two_ways_is_doubted(load, toml, tables, wanted):
    case = load(toml, **tables)
    assert reports(case.doubts, wanted) and len(case.doubts) == 1
    assert case.network.stock_today.tolist() == [0, 7000]


@pytest.mark.parametrize("text", ["name,stock\nPort,4\n", "name,stock,counted\nPort,4,May\n"])
def test_one_figure_for_each_site_is_no_inventory(load, text):
    case = load(items=None, inventory=text)
    assert case.inventory is None and reports(case, "Reading.UNUSED, inventory.csv")


def test_every_saved_form_gives_the_case_back(load, tmp_path):
    names = {"Kits": "=SUM(A1)", "Tents": "<b>Total</b> kit"}
    case = load()
    tables = {name: case.tables[name].replace(names) for name in ("items", "inventory")}
    case = replace(case, **tables)
    saved = {"case.zip": zipped(case_files(case)), "case.xlsx": case_workbook(case)}
    for name, content in saved.items():
        (tmp_path / name).write_bytes(content)
        assert load_case(tmp_path / name) == case
    assert open_project("p.zip", save_project(Project(case, Settings()))).case == case
    assert case != replace(case, inventory=case.inventory.assign(quantity=1.0))
