import json

import geopandas
import pytest
from shapely import Point, box

from reliefnet.files.load import load_case, load_places
from tests.files.samples import refusal, reports

UTM = "EPSG:32636"


@pytest.fixture
def districts():
    shapes = [box(30, 12, 31, 13), Point(30.5, 10.5).buffer(0.2)]
    columns = {"name": ["Nörth", "007"], "demand": [1.234, 20.0]}
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs="EPSG:4326").to_crs(UTM)


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_projected_polygons_become_points_in_degrees(folder, districts, suffix):
    path = folder(areas=None)
    districts.to_file(path / f"areas.{suffix}")
    case = load_case(path)
    assert case.areas[["name", "demand"]].to_numpy().tolist() == [["Nörth", 1.234], ["007", 20]]
    assert list(case.areas["lat"]) == pytest.approx([12.5, 10.5], abs=0.02)
    assert list(case.areas["lon"]) == pytest.approx([30.5, 30.5], abs=0.02)
    assert reports(case, "MapFile.POLYGONS")


@pytest.mark.parametrize(
    ("lost", "wanted"), [("prj", "MapFile.NOT_DEGREES"), ("dbf", "MapFile.INCOMPLETE")]
)
def test_a_shapefile_needs_its_other_parts(folder, districts, lost, wanted):
    path = folder(areas=None)
    districts.to_file(path / "areas.shp")
    (path / f"areas.{lost}").unlink()
    with refusal(wanted):
        load_case(path)


def test_projected_outlines_are_brought_to_degrees(folder, districts):
    path = folder()
    districts.to_file(path / "regions.geojson")
    corner = load_case(path).outlines["features"][0]["geometry"]["coordinates"][0][0]
    assert corner == pytest.approx([31, 12])


def test_outlines_in_unstated_metres_are_refused(refused, districts):
    (problem,) = refused(
        {"regions.geojson": districts.set_crs(None, allow_override=True).to_json()}
    )
    assert reports([problem], "MapFile.NOT_DEGREES")


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_another_format_under_a_map_name_never_reaches_gdal(refused, monkeypatch, suffix):
    monkeypatch.delattr(geopandas, "read_file")
    monkeypatch.delattr(geopandas, "list_layers")
    (problem,) = refused({f"areas.{suffix}": "<OGRVRTDataSource/>"}, areas=None)
    assert problem.table == f"areas.{suffix}"


def test_a_damaged_geopackage_is_refused(refused):
    (problem,) = refused({"areas.gpkg": b"SQLite format 3\0" + bytes(500)}, areas=None)
    assert reports([problem], "MapFile.UNREADABLE")


def test_a_census_with_hdx_headers_and_its_boundaries_awaits_storms(folder):
    def boundary(code, west):
        ring = [[west, 18], [west + 0.2, 18], [west + 0.2, 18.2], [west, 18.2], [west, 18]]
        facts = {"ADM2_EN": code, "ADM2_PCODE": code, "ADM1_EN": "South", "AREA_SQKM": 470.5}
        shape = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": facts, "geometry": shape}

    shapes = [boundary("XX0102", -74.2), boundary("XX0101", -73.6)]
    files = {
        "xx_admpop_adm2.csv": "year,ADM0_EN,ADM1_EN,ADM2_FR,ADM2_EN,ADM2_PCODE,F_TL,T_TL\n"
        "2024,X,South,Un,Uno,XX0101,46000,90000\n2024,X,South,Deux,Dos,XX0102,26000,50000",
        "xx_admbnda_adm2.geojson": json.dumps({"type": "FeatureCollection", "features": shapes}),
    }
    path = folder(files, areas=None, facilities=None)
    areas = load_places(path).areas
    assert areas[["name", "region", "population"]].to_numpy().tolist() == [
        ["Uno", "South", 90_000],
        ["Dos", "South", 50_000],
    ]
    assert list(areas["lon"]) == pytest.approx([-73.5, -74.1])
    with refusal("Matching.ONLY_POPULATION"):
        load_case(path)
