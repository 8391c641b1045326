"""Ordinary spellings are read, and text is decoded in one way everywhere."""

import io
import zipfile

import geopandas
import pytest
from shapely import box

from reliefnet import load_case
from reliefnet.files.tables.numbers.notations import degrees, position
from tests.files.samples import CLEAN, reports

BARE = {"facilities": "name\nPort\n", "areas": "name,demand\nNorth,1\nSouth,2\n"}


def column(cells):
    return "name,lat,lon,demand\n" + "".join(f'A{n},12,30,"{c}"\n' for n, c in enumerate(cells))


def test_digits_of_any_script_and_suffixes(read):
    values = {"١٢٠٠": 1200, "۳۴٫۵": 34.5, "१२५": 125, "১২": 12, "１２３": 123, "3k": 3000}
    values |= {"2.5 million": 2.5e6, "1.5亿": 1.5e8, "50 mil": 5e4, "7 kits": 7, "—": 0}
    assert list(read(areas=column(values)).areas["demand"]) == list(values.values())


def test_what_is_not_surely_a_number_is_refused(refused):
    cells = ["5-7", "500+", "12 May", "1.2 mil", "3 bin", "<5", "40%", "12 km"]
    assert [problem.value for problem in refused(areas=column(cells))] == cells


def test_a_suffix_replaces_the_multiplier_of_the_header(read):
    text = column(["5万", "2", "3000 kits"]).replace("demand", "需求（万）")
    assert list(read(areas=text).areas["demand"]) == [50_000, 20_000, 3000]


@pytest.mark.parametrize(
    ("text", "axis", "value"),
    [
        ("18°30'36\"S", "lat", -18.51),
        ("S 18 30.6", "lat", -18.51),
        ("-18:30:36", "lat", -18.51),
        ("18d30m36s", "lat", 18.51),
        ("18º 30′ 36″ Sud", "lat", -18.51),
        ("南纬18度30分36秒", "lat", -18.51),
        ("72,25° O", "lon", -72.25),
        ("-0°30'", "lon", -0.5),
        ("18°75'", "lat", None),
        ("18.5 E", "lat", None),
        ("-18.5 N", "lat", None),
        ("18-19", "lat", None),
    ],
)
def test_an_angle(text, axis, value):
    assert degrees(text, axis) == value


@pytest.mark.parametrize(
    "text",
    [
        "-18.5,35.25",
        "(-18,5; 35,25)",
        "18°30'S 35°15'E",
        "35.25 E, 18.5 S",
        "POINT (35.25 -18.5)",
        "-18.5 35.25 12.0 4.5",
    ],
)
def test_a_position_in_one_cell(text):
    assert position(text) == (-18.5, 35.25)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Latitude of the town,Longitude of the town", "-18.5,-95.25"),
        ("Latitud sur,Longitud oeste", "18.5,95.25"),
        ("南纬,西经", "18.5,95.25"),
        ("GPS latitude (decimal degrees),GPS longitude (decimal degrees)", "-18.5,264.75"),
        ("Lat (°S),Lon (°W)", "18°30'S,95°15'"),
        ("lat,N/S,lon,E/W", "18.5,S,95.25,W"),
        ("经纬度", '"-95.25,-18.5"'),
        ("Coordonnées GPS", '"-18.5, -95.25"'),
        ("POINT_X,POINT_Y", "-95.250,-18.500"),
        ("lat,lon", "-95.25,-18.5"),
    ],
)
def test_coordinates_under_any_header(read, headers, cells):
    case = read(areas=f"name,demand,{headers}\nA,5,{cells}\n", facilities="name,lat,lon\nP,-18,-95")
    assert case.areas.loc[0, ["lat", "lon"]].tolist() == [-18.5, -95.25]


def test_marks_for_no_route(read):
    marks = ["null", "Inf", "-1", "ZERO_RESULTS", "", "不可达", "sin ruta", "999999", "1e+09"]
    names = [f"A{n}" for n in range(len(marks) + 1)]
    areas = "name,demand\n" + "".join(f"{name},1\n" for name in names)
    rows = "".join(f"Port,{name},{km}\n" for name, km in zip(names, ["5", *marks], strict=True))
    wide = f"site,{','.join(names)}\nPort,5,{','.join(marks)}\n"
    for distances in (f"from,to,km\n{rows}", wide):
        case = read(areas=areas, facilities=BARE["facilities"], distances=distances)
        assert list(case.distances["km"]) == [5]


@pytest.mark.parametrize(
    ("header", "cells", "km"),
    [
        ("duration", ("1 hour 30 mins", "45 mins"), [60, 30]),
        ("Durée", ("1h30", "0h45"), [60, 30]),
        ("时间", ("1小时30分钟", "45分钟"), [60, 30]),
        ("travel time (hours)", ("1:30", "0.75"), [60, 30]),
        ("distance", ("60 km", "300 m"), [60, 0.3]),
    ],
)
def test_times_and_lengths_that_carry_their_unit(read, header, cells, km):
    text = "from,to,{}\nPort,North,{}\nPort,South,{}\n".format(header, *cells)
    assert list(read(**BARE, distances=text, toml="speed_kmh = 40").distances["km"]) == km


def test_sites_and_areas_in_each_others_columns(read):
    case = read(**BARE, distances="起点,终点,距离\nNorth,Port,4\nSouth,Port,6\n")
    assert case.network.km.tolist() == [[4, 6]]


@pytest.mark.parametrize(
    "scenarios",
    [
        "evento,provincia,municipio,demanda\nX,Sur,Colón,7\n",
        'scenario,area,demand\nX,"Colón, Sur",7\n',
        "province,district,X\nSur,Colón,7\n",
    ],
)
def test_namesakes_are_found_by_their_region(read, scenarios):
    areas = "provincia,municipio,lat,lon\nNorte,Colón,12,30\nSur,Colón,11,30\n"
    assert read(areas=areas, scenarios=scenarios).network.scenarios.demand.tolist() == [[0, 7]]


def test_areas_become_sites_only_if_no_file_could_hold_the_sites(read, refused):
    assert list(read(facilities=None).facilities["name"]) == ["North", "South"]
    (problem,) = refused({"Lager.csv": "Ort,Breite,Länge\nPort,11,30\n"}, facilities=None)
    assert "Lager.csv" in str(problem)


def test_a_status_in_another_language_still_closes_a_site(read):
    case = read(facilities="nombre,lat,lon,estado\nPort,11,30,Cerrado\nHill,12,31,abierto\n")
    assert list(case.facilities["status"]) == ["closed", "open"]


def test_a_surface_is_not_a_name(read):
    assert (
        read(areas="Area,Town,lat,lon,demand\n412,A,12,30,1\n96,B,11,30,1\n").areas["name"][1]
        == "B"
    )


@pytest.mark.parametrize(
    ("page", "stated", "names"),
    [
        ("cp1252", None, ["Zambézia", "Côte d'Or"]),
        ("cp1251", None, ["Харьковская область", "Одесская область"]),
        ("cp1254", "ANSI 1254", ["Şanlıurfa", "Iğdır"]),
        ("gbk", "UTF-8", ["海口市", "三亚市"]),
    ],
)
def test_a_shapefile_is_decoded_like_any_text(folder, page, stated, names):
    path, shapes = folder(areas=None), [box(30, 12, 31, 13), box(30, 10, 31, 11)]
    frame = geopandas.GeoDataFrame({"name": names, "demand": [1, 2]}, geometry=shapes, crs=4326)
    frame.to_file(path / "areas.shp", encoding=page)
    (path / "areas.cpg").unlink(missing_ok=True)
    if stated:
        (path / "areas.cpg").write_text(stated)
    case = load_case(path)
    assert list(case.areas["name"]) == names
    assert [feature["properties"]["name"] for feature in case.outlines["features"]] == names


@pytest.mark.parametrize(
    ("name", "page"), [("entrepôts", "cp850"), ("储备库", "gbk"), ("仓库", "utf-8")]
)
def test_the_names_in_a_zip_are_decoded(tmp_path, name, page):
    raw, buffer = name.encode(page), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("areas.csv", CLEAN["areas.csv"])
        archive.writestr("Q" * len(raw) + ".csv", CLEAN["facilities.csv"])
    (tmp_path / "a.zip").write_bytes(buffer.getvalue().replace(b"Q" * len(raw), raw))
    assert reports(load_case(tmp_path / "a.zip"), f"Reading.AS_TABLE, {name}.csv, facilities")
