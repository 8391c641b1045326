"""Tables check one another, and a saved case that they doubt opens with a warning."""

import pandas as pd
import pytest

from reliefnet import Case, load_case
from reliefnet.files.formats.archives import zipped
from reliefnet.files.formats.saved import case_from_files
from reliefnet.files.write import case_files, case_workbook
from tests.files.samples import reports

TOWNS = "name,lat,lon,demand\nA,-18.1,35.1,1210\nB,-18.4,35.7,830\nC,-17.6,35.3,455\n"
DEPOTS = "name,lat,lon\nPort,-18.5,35.5\nHill,-17.5,35.5\n"
# Roads of 1.3 times the straight line.
ROADS = [[80, 31, 133], [103, 133, 31]]


def matrix(rows=ROADS, times=1, corner="site"):
    lines = (",".join(f"{km * times:g}" for km in row) for row in rows)
    return "{},A,B,C\nPort,{}\nHill,{}\n".format(corner, *lines)


@pytest.mark.parametrize("row", ["Ensemble,,,2495", "全省,-18,35,2495", "Mozambique,,,2496"])
def test_a_row_that_is_surely_a_sum_is_left_out(read, row):
    assert list(read(areas=TOWNS + row, facilities=DEPOTS).areas["name"]) == ["A", "B", "C"]


def test_a_sum_with_a_place_of_its_own_is_asked(read, asked):
    tables = {"areas": TOWNS + "Jumla,-18,35,2495", "facilities": DEPOTS}
    assert asked(**tables) == ["total_rows"]
    assert len(read(**tables, toml='total_rows = "drop"').areas) == 3
    assert reports(read(**tables, toml='total_rows = "keep"'), "Doubt.SUM")


@pytest.mark.parametrize(
    "rows",
    [
        "Coast,,,2040\nA,-18,35,1210\nB,-18,36,830\nInland,,,755\nC,-17,35,455\nD,-17,36,300",
        "A,-18,35,1210\nB,-18,36,830\n沿海,,,2040\nC,-17,35,455\nD,-17,36,300\n内陆,,,755\nΣ,,,2795",
    ],
)
def test_subtotals_are_left_out_whatever_their_names(read, rows):
    case = read(areas=f"name,lat,lon,demand\n{rows}", facilities=DEPOTS)
    assert list(case.areas["name"]) == ["A", "B", "C", "D"]


def test_small_round_numbers_that_add_up_are_places_unless_the_sum_lies_in_the_middle(read, asked):
    areas = "name,lat,lon,demand\nA,-18,35,100\nB,-18,36,200\nC,-17,35,300\n"
    for more in ("", "D,-17,36,600"):
        assert read(areas=areas + more, facilities=DEPOTS).reading_notes == ()
    assert asked(areas=areas + "D,-17.5,35.5,600", facilities=DEPOTS) == ["total_rows"]


def test_a_matrix_may_have_both_a_row_and_a_column_of_sums(read, asked):
    tables = {
        "areas": "name,lat,lon\nA,-18.1,35.1\nB,-18.4,35.7\nC,-17.6,35.3\nCountry,,\n",
        "facilities": DEPOTS,
        "scenarios": "area,Idai,Eloise,Freddy,Overall\nA,1210,340,75,1625\nB,830,0,415,1245\n"
        "C,455,129,66,650\nCountry,2495,469,556,3520\n",
    }
    assert asked(**tables) == ["total_rows"]
    rows = read(**tables, toml='total_rows = "drop"').scenarios
    sums = rows.groupby("scenario")["demand"].sum().to_dict()
    assert sums == {"Idai": 2495, "Eloise": 469, "Freddy": 556}


def test_a_matrix_of_scenarios_without_figures_is_refused(refused):
    tables = {"areas": TOWNS, "facilities": DEPOTS, "scenarios": "scenario,area,demand\nS1,A,10"}
    assert reports(refused(**tables, damage="S1,Port\nS2,Hill\nS3,Port"), "BadTable.EMPTY_OPTIONAL")


def test_metres_are_told_by_the_coordinates(read):
    case = read(areas=TOWNS, facilities=DEPOTS, distances=matrix(times=1000))
    assert case.network.km.tolist() == ROADS[::-1]


@pytest.mark.parametrize(
    ("times", "corner", "unit"),
    [(1 / 1.609344, "site", "miles"), (1 / 40, "site", "hours"), (1000, "km", "metres")],
)
def test_distances_that_fit_another_unit_are_asked(read, asked, times, corner, unit):
    tables = {"areas": TOWNS, "facilities": DEPOTS, "distances": matrix(ROADS, times, corner)}
    assert asked(**tables) == ["columns.distances.csv"]
    case = read(**tables, toml=f'speed_kmh = 40\n[columns]\n"distances.csv" = "{unit}"')
    assert case.distances["km"][0] == pytest.approx(80, rel=1e-5)


def test_zero_is_no_route_unless_the_site_lies_in_the_area(read):
    case = read(areas=TOWNS, facilities=DEPOTS, distances=matrix([[80, 0, 0], [103, 133, 31]]))
    assert case.network.km[1].tolist() == [80, 0, float("inf")]


def test_without_coordinates_zeros_are_held_against_the_other_routes(asked):
    tables = {"areas": "name,demand\nA,1\nB,2\nC,7\n", "facilities": "name\nPort\nHill\n"}
    assert asked(**tables, distances=matrix([[180, 31, 0], [0, 0, 400]])) == ["short_routes"]


def test_one_impossible_route_is_asked(read, asked):
    far = "from,to,km\nPort,A,80\nPort,B,31\nPort,C,133\nHill,A,103\nHill,B,133\nHill,Isle,12\n"
    tables = {"areas": TOWNS + "Isle,-12,44,9", "facilities": DEPOTS, "distances": far}
    assert asked(**tables) == ["short_routes"]
    assert len(read(**tables, toml='short_routes = "drop"').distances) == 5


def test_zero_zero_is_an_unknown_position(read, refused):
    tables = {"areas": TOWNS.replace("-17.6,35.3", "0,0"), "facilities": DEPOTS}
    (problem,) = refused(**tables)
    assert reports([problem], "BadCoordinates.NULL_ISLAND, row=4")
    assert read(**tables, distances=matrix()).areas["lat"].isna().tolist() == [False, False, True]


@pytest.mark.parametrize("position", ["17.6,35.3", "-17.6,-35.3", "35.3,-17.6"])
def test_a_place_that_fits_with_another_sign_or_order_is_asked(read, asked, position):
    tables = {"areas": TOWNS.replace("-17.6,35.3", position), "facilities": DEPOTS}
    assert asked(**tables) == ["stray_places"]
    case = read(**tables, toml='stray_places = "move"')
    assert case.areas.loc[2, ["lat", "lon"]].tolist() == [-17.6, 35.3]


def test_a_whole_table_without_its_signs_is_asked(asked):
    assert asked(areas=TOWNS, facilities=DEPOTS.replace("-", "")) == ["stray_places"]


@pytest.mark.parametrize(
    "text",
    [
        "区县,省份,人口,2019年,2020年,平均\nA,甲,9000,10,30,20\nB,乙,4000,50,70,60\n",
        "commune,code,2019,2020,Moyenne,Total\nA,101,10,30,20,40\nB,102,50,70,60,120\n",
        "area,Pop 2020,Long rains,Short rains,Mean\nA,900,10,30,20\nB,400,50,70,60\n",
        "area,Breite,Idai,Kenneth\nA,-18.1,10,30\nB,-18.4,50,70\n",
        "evento,tipo,año,A,B\nIdai,ciclón,2019,10,50\nKenneth,ciclón,2019,30,70\n",
        "scenario,A,B\nPopulation,9000,4000\nIdai,10,50\nKenneth,30,70\nMax,30,70\n",
    ],
)
def test_facts_about_places_are_not_disasters(read, text):
    case = read(areas=TOWNS, facilities=DEPOTS, scenarios=text)
    assert case.network.scenarios.demand.tolist() == [[10, 50, 0], [30, 70, 0]]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("area,2019,2020,Fläche\nA,10,30,41\nB,50,70,9\n", "columns.Fläche"),
        ("area,2019,2020,Change 2019-2020\nA,10,35,250\nB,50,70,40\n", "columns.Change 2019-2020"),
        ("area,2019 (Tsd.),2020\nA,10,30\nB,50,70\n", "columns.2019 (Tsd.)"),
        ("People affected by year\narea,2019,2020\nA,10,30\nB,50,70\n", "demand_in"),
        ("area,Jahr,Bedarf\nA,2019,30\nB,2020,70\n", "columns.Jahr"),
        ("area,Wakazi,Idai,Kenneth\nA,9000,10,30\nB,4000,50,70\n", "columns.Wakazi"),
        ("area,Idai,Kenneth,Kokku\nA,11,30,41\nB,52,70,122\n", "total_rows"),
    ],
)
def test_a_column_unlike_the_disasters_is_asked(asked, text, option):
    assert asked(areas=TOWNS, facilities=DEPOTS, scenarios=text) == [option]


def test_a_doubted_case_opens_whole_from_every_saved_form(tmp_path):
    areas = pd.DataFrame(
        {
            "name": ["A", "B", "#N/A", "National"],
            "lat": [-18.1, 18.4, -17.6, 0],
            "lon": [35.1, 35.7, 35.3, 0],
            "demand": [1210, 830, 455, 2495],
        }
    )
    sites = pd.DataFrame({"name": ["Port", "Hill"], "lat": [-18.5, -17.5], "lon": 35.5})
    sites["capacity in tonnes"] = "12"
    routes = pd.DataFrame({"facility": "Port", "area": areas["name"], "km": [80, 0, 133, 5000]})
    case = Case(areas, sites, routes)
    codes = ["Doubt.SUM", "Doubt.NULL_ISLAND", "Doubt.MIRRORED", "Doubt.ZERO_KM"]
    assert [doubt.code for doubt in case.doubts] == codes
    (tmp_path / "a.zip").write_bytes(zipped(case_files(case)))
    (tmp_path / "a.xlsx").write_bytes(case_workbook(case))
    opened = [load_case(tmp_path / name) for name in ("a.zip", "a.xlsx")]
    for again in (*opened, case_from_files(case_files(case))):
        assert (again, again.reading_notes) == (case, case.reading_notes)
