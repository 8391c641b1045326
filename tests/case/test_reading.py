"""Files as people save them, read with nobody to ask."""

import zipfile

import numpy as np
import pytest

from reliefnet.case.load import SHIPPED, load_case
from reliefnet.case.schema import limits
from reliefnet.case.validation.findings import Question
from reliefnet.errors import InputError
from reliefnet.paths import DATA

HEAD = "name,lat,lon,demand\n"
BODY = "North,12.5,30.25,1200\nSouth,10.5,30.5,850.5\n"


def said(case):
    return " ".join(case.reading_notes)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_folder_reads_without_notes(name):
    case = load_case(DATA / name)
    assert case == load_case(name)
    assert case.reading_notes == ()


def test_the_second_example_is_invented_and_leaves_real_choices():
    case = load_case("mozambique")
    network = case.network
    reach = network.km <= 500
    assert "invented" in case.info.title
    assert list(network.status).count("open") == 1
    assert reach.sum(axis=0).min() >= 2
    assert not reach.all(axis=1).any()
    assert (network.scenarios.demand <= network.capacity @ reach).all()


@pytest.mark.parametrize(
    ("areas", "note"),
    [
        ((HEAD + BODY).encode("utf-8-sig"), ""),
        ((HEAD + BODY).replace(",", "\t").encode("utf-16"), ""),
        ((HEAD + BODY).encode("utf-16-be"), ""),
        ((HEAD + BODY).replace("\n", "\r"), ""),
        ((HEAD + BODY).replace(",", ";").replace(".", ","), ""),
        ("sep=|\n" + (HEAD + BODY).replace(",", "|"), ""),
        (" NAME , Lat ,LON,Demand,\n\n" + BODY + ",,,\n  \n", ""),
        ("District,Latitude,Long,Mean demand\n" + BODY, "“District” as name"),
        (("名称,纬度,经度,需求\n" + BODY).encode("gbk"), "GBK"),
        ("Needs, 2024\n\n" + HEAD + BODY, "1 row above the header (row 1)"),
        (HEAD + "#adm2+name,#geo+lat,#geo+lon,#inneed\n" + BODY, "HXL tags (row 2)"),
        (HEAD + ",deg,deg,kits\n" + BODY, "of units"),
        (HEAD + BODY + 'TOTAL,,,"2,050.5"\n', "of totals (row 4)"),
        (HEAD + "Grand total,23,60.75,2050\n" + BODY, "of totals (row 2)"),
        (HEAD + BODY + "Source: survey\n", "of footnotes (row 4)"),
        (HEAD + BODY.replace("1200", '"1,200"'), "“1,200” was read as 1200"),
        (HEAD + BODY.replace("1200", "1\u00a0200"), ""),
        (HEAD + BODY.replace("1200", "１２００"), ""),
    ],
)
def test_another_way_of_saving_gives_the_same_table(read, areas, note):
    case = read(areas=areas)
    assert case.areas.equals(read().areas)
    assert note in said(case)
    assert bool(note) == bool(case.reading_notes)


def named(*names):
    return HEAD + "".join(f"{name},11,30,5\n" for name in names)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Sèvres", "Peñón", "Nº 1", "São Tomé"]),
        ("cp1250", ["Łódź", "Kraków", "Gdańsk"]),
        ("cp1251", ["Київ", "Львів", "Одеса"]),
        ("cp1253", ["Αθήνα", "Πάτρα", "Λάρισα"]),
        ("gbk", ["北海", "仓库A"]),
        ("cp932", ["東京", "さいたま"]),
        ("cp949", ["서울", "부산", "대구", "인천"]),
    ],
)
def test_a_code_page_is_told_and_reported(read, encoding, names):
    case = read(areas=named(*names).encode(encoding))
    assert list(case.areas["name"]) == names
    assert "areas.csv was read as" in said(case)


def test_a_doubtful_code_page_is_asked_unless_another_file_tells(read, refused):
    names = ["Şanlıurfa", "Iğdır"]
    areas = named(*names).encode("cp1254")
    (question,) = refused(areas=areas)
    assert (question.option, question.row) == ("encoding", 2)
    assert '"cp1254" for Şanlıurfa' in question.cure
    assert list(read(areas=areas, toml='encoding = "cp1254"').areas["name"]) == names
    routes = "facility,area,km\nPort,Iğdır,4\n"
    assert list(read(areas=areas, distances=routes).areas["name"]) == names


def test_one_stray_byte_does_not_garble_a_utf8_file(refused):
    (problem,) = refused(
        areas=named("Mambéré", "Kadéï", "Zémio", "X").encode().replace(b"X", b"\xe9")
    )
    assert (problem.row, "another encoding" in problem.message) == (5, True)


ROUTES = "facility,area,km\nPort,North,4\nPort,South,6\n"


@pytest.mark.parametrize(
    ("files", "demand"),
    [
        ({"areas": 'name,demand,wards\nNorth,1.234,"1,2"\nSouth,5,3\n'}, 1.234),
        ({"areas": 'name,demand\nNorth,"1,234"\nSouth,5\n'}, 1234),
        ({"areas": "name;demand\nNorth;1.234\nSouth;5,5\n"}, 1234),
        ({"areas": "name;demand\nNorth;1,234\nSouth;5,5\n"}, 1.234),
        ({"areas": "name;demand;sd\nNorth;1.234;2,5\nSouth;5;1\n"}, 1234),
        ({"areas": "name;demand\nNorth;1.234.567\nSouth;5.000\n"}, 1234567),
        ({"areas": 'name,demand\nNorth,"12,34,567"\nSouth,5\n'}, 1234567),
        ({"areas": "name;demand\nNorth;1.234\nSouth;5\n", "toml": 'decimal = ","'}, 1234),
        ({"areas": "name;demand\nNorth;1.234\nSouth;5\n", "toml": 'decimal = "."'}, 1.234),
        (
            {
                "areas": "name;demand\nNorth;1.234\nSouth;5\n",
                "facilities": "name;unit_cost\nPort;3,5\n",
            },
            1234,
        ),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_nearest_evidence(read, files, demand):
    assert read(**files, distances=ROUTES).areas["demand"][0] == demand


@pytest.mark.parametrize(
    "areas",
    [
        "name;demand\nNorth;1.234\nSouth;5\n",
        "name;lat;lon;demand\nNorth;12.5;30.25;1.234\nSouth;10.5;30.5;5\n",
        'name,demand\nNorth,"1,234"\nSouth,"12,34"\nEast,"2,345"\n',
    ],
    ids=["no evidence", "only pasted coordinates", "a slip"],
)
def test_a_mark_without_evidence_is_asked(refused, areas):
    (question,) = refused(areas=areas, distances=ROUTES)
    assert isinstance(question, Question)
    assert (question.table, question.row, question.column) == ("areas.csv", 2, "demand")
    assert "1.234 or 1234" in question.message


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
    assert "“PORT” as “Port”" in said(case)


def test_a_total_that_is_no_sum_is_asked_and_a_place_called_total_is_kept(read, refused):
    areas = "name,demand\nNorth,10\nSouth,20\nTotal,45\n"
    assert [p.option for p in refused(areas=areas, distances=ROUTES)] == ["total_rows"]
    assert len(read(areas=areas, distances=ROUTES, toml='total_rows = "keep"').areas) == 3
    assert len(read(areas=areas, distances=ROUTES, toml='total_rows = "drop"').areas) == 2
    assert len(read(areas=named("North", "South", "East", "Total depot")).areas) == 4


def test_subtotals_are_left_out(read):
    areas = "name,demand\nNorth,10\nSouth,20\nCoast total,30\nA,1\nB,2\nHills total,3\nTotal,33\n"
    case = read(areas=areas, distances=ROUTES)
    assert case.areas["demand"].sum() == 33
    assert "rows 4 and 7–8" in said(case)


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


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"areas.csv": None}, "Add areas.csv"),
        ({"areas.csv": ""}, "The file is empty"),
        ({"areas.csv": HEAD}, "no rows"),
        ({"distances.csv": "facility,area,km\n"}, "no rows"),
        ({"areas.csv": HEAD + '"North,1,2,3\n' + BODY}, "quotation mark"),
        ({"areas.csv": bytes(range(256)) + b"\0" * 9}, "not text"),
        ({"scenarios.csv": "North"}, "no rows"),
        ({"areas.tsv": HEAD + BODY}, "could each be this table"),
        ({"areas.csv": "name,lat,lon,demand,demand\nA,11,30,1,2\n"}, "could each be demand"),
        ({"areas.csv": "name,lat,lon,Demand (thousands)\nA,11,30,1\n"}, "Multiply them out"),
        ({"distances.xlsx": b"PK\x03\x04 cut short"}, "damaged"),
        ({"case.toml": "format_version = 2\nfuture = 1"}, "Upgrade reliefnet"),
        ({"case.toml": 'titel = "x"'}, "Did you mean “title”"),
        ({"case.toml": "title = x"}, "line 1"),
        ({"case.toml": "contents = [{item = 'Tent'}]"}, "count is missing"),
        ({"regions.geojson": "[]"}, "FeatureCollection"),
    ],
)
def test_a_bad_file_is_refused_with_cause_and_cure(refused, files, words):
    problem = refused(files)[0]
    assert words in str(problem)
    assert problem.cure


def test_a_path_that_is_no_case_is_refused(folder, tmp_path):
    with pytest.raises(InputError, match=r"There is no case.*rammasun"):
        load_case(tmp_path / "absent")
    with pytest.raises(InputError, match="Give the folder"):
        load_case(folder() / "areas.csv")


def test_unrelated_files_are_ignored_and_tables_among_them_reported(read):
    case = read({"budget.xlsx": b"not even a workbook", "site.json": b"x", "~$areas.xlsx": b"x"})
    assert case.reading_notes == ("budget.xlsx was not used: it is not one of the case's tables.",)


def test_a_misspelt_header_is_pointed_out(read):
    case = read(facilities="name,lat,lon,capacty\nPort,11,30,5\n")
    assert "“capacty” was not used as capacity" in said(case)


def test_a_unit_in_a_header_is_not_passed_over(read):
    case = read(facilities="name,lat,lon,Capacity (m3)\nPort,11,30,5\n")
    assert "Check that it is in packages" in said(case)


def test_a_zip_reads_as_its_folder(folder, tmp_path):
    source = folder(toml='title = "Mine"')
    with zipfile.ZipFile(tmp_path / "mine.zip", "w") as archive:
        archive.writestr("__MACOSX/mine/._areas.csv", b"\0\5")
        for file in source.iterdir():
            archive.write(file, f"mine/{file.name}")
    assert load_case(tmp_path / "mine.zip") == load_case(source)


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNPACKED_BYTES", "FILES", "ROWS", "CELLS"])
def test_what_exceeds_a_limit_is_refused(folder, tmp_path, monkeypatch, limit):
    with zipfile.ZipFile(tmp_path / "big.zip", "w") as archive:
        for file in folder().iterdir():
            archive.write(file, file.name)
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="the limit is 1"):
        load_case(tmp_path / "big.zip")


@pytest.mark.parametrize(
    ("distances", "toml"),
    [
        ("facility,area,Distance (m)\nPort,North,40000\nPort,South,60000\nHill,North,20000", ""),
        ("facility,area,distance\n,,m\nPort,North,40000\nPort,South,60000\nHill,North,20000", ""),
        ("facility,area,hours\nPort,North,1\nPort,South,1.5\nHill,North,0.5", "speed_kmh = 40"),
        (",North,South\nPort,40,60\nHill,20,\n", ""),
        ("code,area,Hill,Port\n1,North,20,40\n2,South,-,60\n", ""),
        ("Travel time in minutes\n,North,South\nPort,60,90\nHill,30,\n", "speed_kmh = 40"),
    ],
)
def test_distances_may_be_long_or_wide_and_in_other_units(read, distances, toml):
    case = read(distances=distances, toml=toml)
    np.testing.assert_allclose(case.network.km, [[20, np.inf], [40, 60]])
    assert case.reading_notes


@pytest.mark.parametrize(
    ("distances", "row", "column", "words"),
    [
        ("facility,area,hours\nPort,North,1\n", None, "hours", "speed_kmh"),
        ("facility,area,duration\nPort,North,900\n", None, "duration", "no stated unit"),
        ("facility,area,distance\nPort,North,240000\n", None, "distance", "too long to be km"),
        (",North,South\nPort,40,60\nHill,20,-3\n", 3, "South", "negative"),
        (",North,Souht\nPort,40,60\n", 1, None, "Did you mean “South”"),
    ],
)
def test_bad_distances_are_refused_where_they_stand(refused, distances, row, column, words):
    (problem,) = refused(distances=distances)
    assert (problem.row, problem.column) == (row, column)
    assert words in str(problem)


def test_wide_scenarios_keep_a_quiet_year_and_read_percentages(read):
    case = read(scenarios="event,probability,North,South,Total\nFlood,25%,5,7,12\nCalm,75%,,,0\n")
    scenarios = case.network.scenarios
    assert scenarios.demand.tolist() == [[0, 0], [5, 7]]
    assert scenarios.probability.tolist() == [0.75, 0.25]


def test_people_are_not_taken_for_units_without_a_word(read, refused):
    areas = "name,lat,lon,People affected,sd\nNorth,11,30,1000,50\n"
    assert [p.option for p in refused(areas=areas)] == ["demand_in"]
    assert "people_per_unit" in refused(areas=areas, toml='demand_in = "people"')[0].cure
    case = read(areas=areas, toml='demand_in = "people"\npeople_per_unit = 5')
    assert case.areas.loc[0, ["demand", "sd"]].tolist() == [200, 10]


def test_a_region_that_looks_mistyped_is_pointed_out(rammasun, tmp_path):
    rammasun.areas.to_csv(tmp_path / "areas.csv", index=False)
    sites = rammasun.facilities.copy()
    sites.loc[sites["name"] == "Sanya", "region"] = "Hainann"
    sites.to_csv(tmp_path / "facilities.csv", index=False)
    (note,) = load_case(tmp_path).reading_notes
    assert "“Hainann” occurs once and looks like “Hainan”" in note
