"""Names and headers: their spelling, and where a problem is said to be."""

import pytest

from reliefnet.files.assembly.draft import _region_typos
from reliefnet.files.load import load_case
from reliefnet.messages import Reading
from tests.files.samples import named, reports


def test_names_stay_text(read):
    assert list(read(areas=named("NA", "007", "1e5", "null")).areas["name"]) == [
        "NA",
        "007",
        "1e5",
        "null",
    ]


def test_names_may_differ_between_tables_in_case_and_spacing(read):
    case = read(areas=named("Xai Xai"), distances="from,to,km\nPORT,xai  xai,4\nHill,XaiXai,9\n")
    assert sorted(case.network.km.ravel()) == [4, 9]
    assert reports(case, "Reading.NAME_AS, PORT, Port")


def test_problems_name_the_file_row_and_header_that_the_planner_sees(refused):
    problems = refused(
        areas="Title\n\nDistrict,lat,lon,Need\nNorth,12,30,-4\n\nnorth,12,30,n/a\n",
        facilities="name,lat,lon\nPort,11,30,5\n",
    )
    assert {(p.table, p.row, p.column, p.value) for p in problems} == {
        ("areas.csv", 4, "Need", "-4"),
        ("areas.csv", 6, "District", "north"),
        ("areas.csv", 6, "Need", "n/a"),
        ("facilities.csv", 2, None, None),
    }


def test_a_misspelt_header_is_pointed_out(read):
    case = read(facilities="name,lat,lon,capacty\nPort,11,30,5\n")
    assert reports(case, "Reading.NEAR_HEADER, capacty, capacity")


def test_a_region_that_looks_mistyped_is_pointed_out(rammasun, tmp_path):
    rammasun.areas.to_csv(tmp_path / "areas.csv", index=False)
    sites = rammasun.facilities.copy()
    sites.loc[sites["name"] == "Sanya", "region"] = "Hainann"
    sites.to_csv(tmp_path / "facilities.csv", index=False)
    (note,) = load_case(tmp_path).reading_messages
    assert note == Reading.NEAR_REGION(rare="Hainann", usual="Hainan")


def test_a_region_with_a_stray_full_stop_is_pointed_out(read):
    case = read(areas="name,region,lat,lon,demand\nA,Sur,12,30,1\nB,Sur.,11,30,2\n")
    assert reports(case, "Reading.NEAR_REGION, Sur., Sur")


@pytest.mark.parametrize(
    ("rare", "usual", "twins"),
    [
        ("Negros Occidental", "Negros Oriental", True),
        ("Zamboanga del Sur", "Zamboanga del Norte", True),
        ("Western Equatoria", "Eastern Equatoria", True),
        ("Negros Orientl", "Negros Oriental", False),
    ],
)
def test_twin_provinces_are_no_misspelling(rare, usual, twins):
    assert bool(_region_typos([rare, usual, usual])) != twins
