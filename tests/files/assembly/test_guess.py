"""Guessing a case from the contents of several files."""

from itertools import permutations

import pytest

from reliefnet.files.assembly.build import make_draft
from reliefnet.files.assembly.guess import guess_case
from reliefnet.files.formats.bundle import open_files
from tests.files.samples import reports

SWAHILI = {
    "a.csv": "mji,msimbo,lat,lon\nAlva,X1,10.1,20.1\nBero,X2,10.4,20.7\nCusa,X3,9.6,20.3\n",
    "b.csv": "ghala,lat,lon\nPort,10.5,20.5\nHill,9.5,20.5\n",
    "c.csv": "kutoka,hadi,km\nPort,X1,80\nPort,X2,30\nHill,X3,33\nHill,X1,99\n",
    "d.csv": "tukio,eneo,idadi\nIdai,X1,100\nIdai,X2,70\nHidaya,X1,40\nHidaya,X3,9\n",
    "e.csv": "bidhaa,mahali,Qty\nTents,Port,4\nKits,Port,70\nKits,Hill,20\n",
    "f.csv": "bidhaa,People per item\nTents,6\nKits,4\n",
}


@pytest.fixture
def guessed(read):
    return lambda files: read(files, areas=None, facilities=None, toml="people_per_unit = 12")


def test_shared_values_settle_files_whose_names_say_nothing(guessed):
    case = guessed(SWAHILI)
    network = case.network
    assert (list(network.sites.names), list(network.areas.names)) == (
        ["Hill", "Port"],
        ["X1", "X2", "X3"],
    )
    assert network.km[:, 0].tolist() == [99, 80]
    assert network.scenarios.demand.tolist() == [[40, 0, 9], [100, 70, 0]]
    assert network.inventory.quantity.tolist() == [[20, 70], [0, 4]]
    assert [(item.item, item.count) for item in case.contents] == [("Tents", 2), ("Kits", 3)]


def test_coordinates_and_stock_in_other_files_are_joined(guessed):
    case = guessed(
        {
            "needs.csv": "district,pcode,need\nNorth,X1,1000\nSouth,X2,500\n",
            "points.csv": "ADM2_PCODE,Latitude,Longitude\nX9,9,29\nX2,10.5,30.5\nX1,12.5,30.25\n",
            "depots.csv": "depot,lat,lon\nPort,11,30\nHill,12,31\n",
            "held.csv": "where,inventory\nPort,4\nHill,70\n",
        }
    )
    assert case.areas[["name", "lat"]].to_numpy().tolist() == [["North", 12.5], ["South", 10.5]]
    assert case.network.stock_today.tolist() == [70, 4]


def test_an_unnamed_matrix_tells_the_sites_from_the_areas(guessed):
    files = {
        "one.csv": "Ort,lat,lon,demand\nAlva,10.1,20.1,5\nBero,10.4,20.7,7\n",
        "two.csv": "Lager,lat,lon\nPort,10.5,20.5\nHill,9.5,20.5\n",
        "three.csv": "von,Alva,Bero\nPort,80,30\nHill,99,130\n",
    }
    assert guessed(files).network.km.tolist() == [[99, 130], [80, 30]]


def test_a_file_beside_named_tables_is_used_only_on_request(read):
    held = {"last_plan.csv": "name,stock\nPort,4\nHill,70\n"}
    case = read(held)
    assert case.facilities.equals(read().facilities)
    assert reports(case, "Reading.NAMED_ONLY")
    assert read(held, toml='other_files = "use"').network.stock_today.tolist() == [70, 4]


def test_other_files_complete_named_tables_that_are_no_case_alone(read):
    points = {"points.csv": "place,lat,lon\nSouth,10.5,30.5\nNorth,12.5,30.25\n"}
    case = read(points, areas="name,demand\nNorth,7\nSouth,5\n")
    assert list(case.areas["lat"]) == [12.5, 10.5]
    assert reports(case, "Reading.JOINED, areas.csv, points.csv, lat, lon")


def test_the_order_of_the_files_decides_nothing():
    files = {
        "a.csv": b"district,lat,lon,need\nNorth,12.5,30.25,9\nSouth,10.5,30.5,5\n",
        "b.csv": b"district,population\nNorth,900\nSouth,500\nEast,70\n",
        "depots.csv": b"depot,lat,lon\nPort,11,30\n",
    }
    for order in permutations(files):
        bundle = open_files({name: files[name] for name in order})
        case = make_draft(bundle, guess_case(bundle, "Mine", bundle.options)).case()
        assert list(case.areas["population"]) == [900, 500]
