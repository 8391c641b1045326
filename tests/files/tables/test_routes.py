"""Routes are read into km, hours and mode, from whichever of them the files give."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from reliefnet import load_case
from reliefnet.files.formats.archives import zipped
from reliefnet.files.tables.routes import mode_of
from reliefnet.files.write import case_files, case_workbook
from tests.files.samples import refusal, reports

KM = "site,North,South\nPort,150,140\nHill,160,\n"
HOURS = "site,North,South\nPort,3,3.5\nHill,4,\n"
MINUTES = "area,Hill,Port\nNorth,240,180\nSouth,,210\n"
# Hill and Port, to North and South.
LENGTHS, TIMES = [[160, np.inf], [150, 140]], [[4, np.nan], [3, 3.5]]


def listed(header, *cells):
    pairs = ("Port,North", "Port,South", "Hill,North", "Hill,South")
    return "\n".join([f"from,to,{header}", *map(",".join, zip(pairs, cells, strict=False))])


def workbook(**sheets):
    with pd.ExcelWriter(data := io.BytesIO()) as book:
        for name, text in sheets.items():
            pd.read_csv(io.StringIO(text)).to_excel(book, sheet_name=name, index=False)
    return data.getvalue()


@pytest.mark.parametrize(
    "files",
    [
        {"distances.csv": listed("drivingTime_hrs,distance_km", "3,150", "3.5,140", "4,160", ",")},
        {"distances.csv": listed("DIST_KM,DURATION_H", "150,3", "140,3.5", "160,4", "90,-1")},
        {"distances.csv": listed("distance,duration", "15e4,10800", "14e4,12600", "16e4,14400")},
        {"distances.csv": listed("Distance (km),Distance (min)", "150,180", "140,210", "160,240")},
        {"distances.csv": listed("里程（公里）,车程（分钟）", "150,180", "140,210", "160,240")},
        {"distances.csv": listed("km,Fahrzeit", "150,3:00", "140,3h30", "160,4:00")},
        {"distances.csv": "In km\n" + listed("distancia,tiempo", "150,180", "140,210", "160,240")},
        {"distances.csv": KM, "hours.csv": HOURS},
        {"distances_km.csv": KM, "travel times in minutes.csv": MINUTES},
        {"distances.csv": listed("km", "150", "140", "160"), "durations.csv": MINUTES},
        {"distances.xlsx": workbook(km=KM, hours=HOURS)},
        {"a.csv": "Hours\n" + HOURS, "b.csv": KM, "case.toml": 'other_files = "use"'},
    ],
)
def test_lengths_and_times_are_both_read(read, files):
    network = read(files).network
    np.testing.assert_equal((network.km, network.hours), (LENGTHS, TIMES))


def test_times_alone_need_no_speed(read):
    case = read(distances="Minutes\n" + MINUTES)
    np.testing.assert_equal(case.network.hours, TIMES)
    assert "km" not in case.distances and case.doubts == ()


def test_either_figure_is_enough_and_modes_are_named_in_any_words(read):
    rows = ("150,,camion", "n/a,9,truck + ferry", "160,1,直升机", "250,6,")
    routes = read(distances=listed("km,hours,Transport", *rows)).distances.astype(object).fillna(0)
    assert routes[["km", "hours", "mode"]].to_numpy().tolist() == [
        [150, 0, "road"],
        [0, 9, "sea"],
        [160, 1, "air"],
        [250, 6, 0],
    ]


def test_a_second_sheet_adds_and_closes_routes(read):
    network = read(distances=KM, hours="site,North,South\nPort,3,impassable\nHill,,7\n").network
    np.testing.assert_equal(network.hours, [[np.nan, 7], [3, np.nan]])
    assert np.isfinite(network.km).tolist() == [[True, True], [True, False]]


@pytest.mark.parametrize(
    "toml",
    [
        'speed_kmh = 40\nsources."distances.km" = "wet hours"',
        'speed_kmh = 40\n[columns]\nkm = "skip"',
        '[columns]\nkm = "skip"\n"wet hours" = 40',
    ],
)
def test_answers_that_turned_times_into_km_still_do(read, toml):
    case = read(distances=listed("km,wet hours", "150,5", "140,6"), toml=toml)
    assert list(case.distances["km"]) == [200, 240]


def test_an_answer_that_chose_one_sheet_still_means_only_that_one(read):
    files = {"distances_km.csv": KM, "travel times.csv": HOURS}
    assert "hours" not in read(files, toml='sources.distances = "distances_km.csv"').distances


@pytest.mark.parametrize(
    ("tables", "wanted"),
    [
        ({"distances": KM, "hours": HOURS.replace("3.5", "-2")}, "table=hours.csv, row=2"),
        ({"distances": KM, "hours": HOURS + "Hil,1,2\n"}, "table=hours.csv, row=4, Hill"),
        ({"distances": KM, "hours": HOURS, "minutes": MINUTES}, "Matching.SEVERAL_TIMES"),
        ({"distances": listed("km,time", "150,50", "140,40")}, "Ambiguity.NO_TIME_UNIT"),
        ({"distances": listed("km,dry hrs,wet hrs", "150,3,5")}, "Matching.SEVERAL_HEADERS"),
        ({"distances": listed("km,mode", "150,road", "140,rocket")}, "BadCell.NOT_A_MODE, row=3"),
        ({"scenarios": "scenario,area,demand,frequency\nA,North,1,1\nA,South,1,2"}, "row=3"),
        ({"scenarios": "scenario,area,demand,frequency (years)\nA,North,1,9"}, "Ambiguity.UNREAD"),
    ],
)
def test_a_doubt_or_defect_is_named_where_it_stands(read, tables, wanted):
    with refusal(wanted):
        read(**tables)


@pytest.mark.parametrize(("hours", "code"), [("0.1", "TOO_FAST"), ("180", "TOO_SLOW")])
def test_an_impossible_speed_is_doubted(read, hours, code):
    assert reports(read(distances=listed("km,hours", f"150,{hours}")).doubts, f"Doubt.{code}")


def test_remarks_under_the_new_headers_stay_remarks(read):
    case = read(
        distances=listed("km,hours,mode,Loading time (h)", "150,8-17,dry season,2"),
        scenarios="scenario,area,demand,frequency,variant\nA,North,1,rare,wet",
        items="item,count,priority\nKits,1,high",
    )
    assert np.isnan(case.network.hours).all() and case.items["unused priority"][0] == "high"


def test_the_new_columns_are_written_back(read, tmp_path):
    case = read(
        distances=listed("minutes,mode", "180,boat", "240,"),
        scenarios="scenario,Frecuencia,variant,North,South\nA,0.1,0,1,2\nB,0.3,1,3,4",
        items="item,count,优先级\nKits,1,2\nTents,1,1",
    )
    assert list(case.network.scenarios.weights) == pytest.approx([0.25, 0.75])
    assert list(case.items["priority"]) == [2, 1] and reports(case, "StockReading.RANKS")
    for name, data in {"c.zip": zipped(case_files(case)), "c.xlsx": case_workbook(case)}.items():
        (tmp_path / name).write_bytes(data)
        for table, rows in load_case(tmp_path / name).tables.items():
            pd.testing.assert_frame_equal(rows, case.tables[table], check_like=True)


def answer(sites, distances, durations, key="distance", **more):
    """Points are moved onto a road: South by 11 km."""
    areas = [([30.25, 12.501], 111.2), ([30.5, 10.6], 11_119.5)]
    ends = {"sources": [(at, 0) for at in sites], "destinations": areas}
    points = {side: [{"location": at, key: m} for at, m in some] for side, some in ends.items()}
    return json.dumps({"distances": distances, "durations": durations, **points, **more})


PORT, HILL = [30.75, 11.5], [31.5, 12.25]
METRES, SECONDS = [[15e4, 14e4], [16e4, None]], [[10_800, 12_600], [14_400, None]]
IN_KM = {"key": "snapped_distance", "metadata": {"query": {"units": "km"}}}


@pytest.mark.parametrize(
    "files",
    [
        {"distances.json": answer([PORT, HILL], METRES, SECONDS, code="Ok")},
        {"ors.json": answer([HILL, PORT], [[160, None], [150, 140]], SECONDS[::-1], **IN_KM)},
        {
            "distances-1.json": answer([PORT], METRES[:1], SECONDS[:1]),
            "distances-2.json": answer([HILL], METRES[1:], SECONDS[1:]),
        },
    ],
)
def test_a_routing_services_points_are_matched_to_the_places(read, files):
    case = read(files)
    np.testing.assert_equal((case.network.km, case.network.hours), (LENGTHS, TIMES))
    assert reports(case, "Routing.OFF_ROAD, South")


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (answer([PORT[::-1], HILL[::-1]], METRES, SECONDS), "Routing.NO_MATCH, facilities"),
        (answer([PORT], METRES, SECONDS), "Routing.INCOMPLETE"),
        ('{"code": "Ok", "durations": [[0]]}', "Routing.INCOMPLETE"),
    ],
)
def test_a_routing_services_table_that_does_not_fit_is_refused(read, text, wanted):
    with refusal(wanted):
        read({"distances.json": text})


def test_madagascars_table_gives_km_and_hours(outside):
    case = load_case(outside / "madagascar")
    given = pd.read_csv(outside / "madagascar" / "distanceMatrix.csv")
    assert list(case.distances["hours"]) == list(given["drivingTime_hrs"])
    assert list(case.distances["km"]) == list(given["distance_km"]) and case.doubts == ()


@pytest.mark.parametrize(
    ("mode", "cells"),
    [
        ("road", "road (no ferry)|route sans bac|truck, not by air|ferry-free road|公路（无渡轮）"),
        ("road", "沿海公路|海南公路|river road|water truck|carretera del mar"),
        ("sea", "road + ferry|car ferry|truck by sea|road/river|sea route|海路|公路水路联运"),
    ],
)
def test_a_mode_is_not_what_a_route_avoids_or_runs_beside(mode, cells):
    assert {cell: mode_of(cell) for cell in cells.split("|")} == dict.fromkeys(
        cells.split("|"), mode
    )
