from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from reliefnet import Case, Settings, language, load_case, new_case, solve
from reliefnet.case.case import FROM_PLACES
from reliefnet.hazard.countries import country_named
from reliefnet.messages import Map
from reliefnet.views.maps.basemap import provinces_of
from reliefnet.views.maps.palette import DARK, LIGHT
from reliefnet.views.maps.panels import panels_of
from reliefnet.views.maps.scenes.picking import Pick, picked_scene
from reliefnet.views.maps.scenes.plan import AREA, CANDIDATE, LINK, SITE, UNSERVED, plan_scene
from reliefnet.views.maps.scenes.points import points_scene
from reliefnet.views.maps.web.geometry import rgba
from tests.views.maps.drawn import Drawn

FIJI = {"lat": [-17.8, -16.6, -18.2], "lon": [177.9, 179.4, -178.8]}
QUICK = Settings(samples=200)


def drawn(case, settings=QUICK, **options):
    return Drawn(plan_scene(solve(case, settings)), **options)


def test_the_map_has_every_layer_and_no_outside_address(rammasun):
    plan, shown = solve(rammasun, QUICK), drawn(rammasun)
    assert (len(shown.rows("sites")), len(shown.rows("areas"))) == (26, 42)
    assert len(shown.rows("links")) == (plan.links["quantity"] > 0).sum()
    assert set(shown.names()) >= {*plan.facilities["name"], "YUNNAN", "GUANGXI", "GUANGDONG"}
    assert shown.rows("ground") and shown.rows("lines")
    assert "http" not in shown.text
    assert len({layer["@@type"] for layer in shown.layers.values()}) == 3


@pytest.mark.parametrize("size", [(940, 465), (1580, 825), (360, 520)])
def test_the_network_fills_its_box_and_hainan_is_enlarged(rammasun, size):
    scene = plan_scene(solve(rammasun, QUICK))
    main, enlarged = (shown := Drawn(scene, size)).panels
    at = scene.places.pixels(main.view)
    assert main.view.holds(at, 25).all()
    assert max(np.ptp(at, axis=0) / (main.view.width, main.view.height)) > 0.8
    assert (enlarged.left + enlarged.view.width, enlarged.top + enlarged.view.height) == size
    hainan = set(rammasun.areas.query("region == 'Hainan'")["name"])
    assert "Hainan" in shown.names(1) and len(hainan & set(shown.names(1))) >= 10


def test_focusing_on_hainan_names_all_its_areas(rammasun):
    shown = drawn(rammasun, region="Hainan")
    assert len(shown.panels) == 1
    assert set(shown.names()) >= set(rammasun.areas.query("region == 'Hainan'")["name"])


def test_another_budget_changes_neither_the_view_nor_the_files(rammasun):
    lean, rich = (drawn(rammasun, QUICK.replace(theta=t), targets="targets") for t in (1.0, 1.2))
    assert lean.rows("sites") != rich.rows("sites")
    for part in ("views", "initialViewState"):
        assert lean.spec[part] == rich.spec[part]
    assert lean.layers["ground"] == rich.layers["ground"]
    assert lean.layers["names"]["iconAtlas"] == rich.layers["names"]["iconAtlas"]
    order = [[row["mark"] for row in one.layers["targets"]["data"]] for one in (lean, rich)]
    assert order[0] == order[1]


@pytest.mark.parametrize("size", [(940, 465), (1580, 825), (360, 520)])
@pytest.mark.parametrize("country", ["Philippines", "Vietnam", "Haiti"])
def test_a_country_that_is_crowded_all_over_has_one_map(country, size):
    towns = country_named(country).towns().nlargest(80, "town")
    scene = points_scene(towns, towns[:5])
    scene.marks["region"] = [*towns["province"][:5], *towns["province"]]
    assert len(panels_of(scene, *size)) == 1


def test_no_link_runs_off_a_panel(rammasun):
    shown = drawn(rammasun)
    for n, panel in enumerate(shown.panels):
        ends = np.array([row[end] for row in shown.rows("links", n) for end in "ab"])
        assert len(ends) > 10
        assert panel.view.holds(panel.view.pixels(ends[:, 1], ends[:, 0] - 540 * n)).all()


@pytest.mark.parametrize("lon", [-30.0, 70.0, -170.0])
@pytest.mark.parametrize(("need", "in_view"), [(10, False), (300, True)])
def test_a_far_island_is_in_view_only_if_it_matters(lon, need, in_view):
    grid = {"lat": np.repeat([10.0, 11, 12], 4), "lon": np.tile([20.0, 21, 22, 23], 3)}
    towns = pd.DataFrame({"name": list("ABCDEFGHIJKL"), **grid, "demand": 100.0})
    towns.loc[12] = "Isle", 11.0, lon, need
    sites = towns.iloc[[5, 12], :3]
    scene = plan_scene(solve(Case(towns, sites), QUICK))
    view = panels_of(scene, 940, 465)[0].view
    assert view.holds(scene.places.pixels(view)).sum() == 12 + in_view
    assert scene.omissions(view) == ([] if in_view else [str(Map.OUTSIDE(places=["Isle"]))])


def test_a_tangle_of_links_is_thinned_to_each_places_largest_and_says_so(rammasun):
    plan = replace(solve(rammasun, QUICK), settings=QUICK.replace(radius_km=5_000))
    amounts = np.random.default_rng(0).uniform(1, 9, plan.allocation.quantity.shape)
    amounts *= plan.allocation.is_open[:, None]
    plan = replace(plan, allocation=replace(plan.allocation, quantity=amounts, linked=amounts > 0))
    scene = plan_scene(plan)
    pairs = set(zip(scene.arcs["site"], scene.arcs["area"], strict=True))
    assert pairs >= {(site, area) for area, site in enumerate(amounts.argmax(axis=0))}
    assert len(pairs) <= 42 + 9
    assert "Main supply routes" in [key.text for key in scene.legend]
    picked = picked_scene(plan, Pick(site=int(plan.allocation.is_open.argmax())))
    assert (picked.arc_opacity() > 0.9).sum() == 42


def test_a_few_places_far_apart_are_not_enlarged(tiny):
    assert len(drawn(tiny).panels) == 1


def test_a_case_without_outlines_gets_its_countrys_provinces():
    case = load_case("mozambique")
    scene = plan_scene(solve(case))
    provinces = provinces_of(scene)
    assert set(provinces.names) >= {"Nampula", "Sofala", "Niassa"}
    assert not provinces.inhabited[provinces.names.index("Niassa")]
    assert "NIASSA" in Drawn(scene).names()


def test_places_on_both_sides_of_a_border_get_both_countries():
    towns = pd.DataFrame({"name": ["A", "B"], "lat": [18.54, 18.48], "lon": [-72.3, -69.95]})
    found = set(provinces_of(points_scene(towns, towns)).names)
    assert found >= {*country_named("HT").provinces(), *country_named("DO").provinces()}


def test_places_in_the_open_sea_and_a_single_place_are_drawn():
    town = pd.DataFrame({"name": ["Buoy"], "lat": [-40.0], "lon": [-130.0]})
    shown = Drawn(points_scene(town, town))
    assert shown.names() == ["Buoy"] and shown.rows("ground") == []


@pytest.mark.parametrize("from_places", [False, True])
def test_a_cases_own_outlines_win_even_if_they_cross_themselves(tiny, from_places):
    bow = {"type": "Polygon", "coordinates": [[[19, 8], [27, 12], [27, 8], [19, 12], [19, 8]]]}
    features = [
        {"geometry": bow, "properties": {"ADM1_EN": "Bow"}},
        {"geometry": {"type": "Point", "coordinates": [20, 10]}, "properties": None},
    ]
    shown = drawn(replace(tiny, outlines={"features": features, FROM_PLACES: from_places}))
    assert [name for name in shown.names() if name.isupper()] == ([] if from_places else ["BOW"])
    assert sum(row["c"] == rgba(LIGHT.region) for row in shown.rows("ground")) == 2


def test_a_country_on_the_date_line_stays_in_one_piece(tiny):
    shown = drawn(Case(tiny.areas.assign(**FIJI), tiny.facilities.assign(**FIJI)))
    assert shown.panels[0].view.zoom > 5
    assert np.ptp([row["p"][0] for row in shown.rows("areas")]) == pytest.approx(3.3)
    white = [row["p"][0] for row in shown.rows("ground") if row["c"] == rgba(LIGHT.region)]
    on_land = shapely.Point(shown.rows("areas")[0]["p"])
    assert shapely.MultiPolygon(list(map(shapely.Polygon, white))).distance(on_land) < 0.1
    assert shown.spec["views"][0]["controller"]["normalize"] is False


def test_an_outline_across_the_date_line_is_no_band_round_the_world(tiny):
    ring = [[179.6, -17], [-179.7, -17], [-179.7, -16.4], [179.6, -16.4], [179.6, -17]]
    outlines = {"features": [{"geometry": {"type": "Polygon", "coordinates": [ring]}}]}
    case = Case(tiny.areas.assign(**FIJI), tiny.facilities.assign(**FIJI), outlines=outlines)
    (region,) = (row for row in drawn(case).rows("ground") if row["c"] == rgba(LIGHT.region))
    assert np.ptp([lon for lon, _ in region["p"][0]]) == pytest.approx(0.7, abs=0.02)


@pytest.mark.parametrize(
    "given", [["@@=x", "</svg><script>", "海口"], ["صنعاء <b>", "दिल्ली", "a&b"]]
)
def test_names_stay_text_and_are_set_by_the_browser(tiny, given):
    shown = drawn(Case(tiny.areas.assign(name=given), tiny.facilities))
    assert set(shown.names()) >= set(given)
    rows = [row for layer in ("targets", "links", "names") for row in shown.rows(layer)]
    texts = [value for row in rows for value in row.values() if isinstance(value, str)]
    assert any(given[0] in text for text in texts)
    assert not any(text.startswith("@@") for text in texts)


def test_in_chinese_every_place_goes_by_its_local_name(rammasun):
    plan = solve(rammasun, QUICK)
    assert "Baise" in Drawn(plan_scene(plan)).names()  # nothing of this may be reused below
    with language("zh", rammasun):
        shown = Drawn(scene := plan_scene(plan))
        assert {"百色", "云南"} <= set(shown.names()) and "海南" in shown.names(1)
        assert not any(name.isascii() for name in shown.names())
    assert not scene.arcs["tip"].str.contains("Baise").any()


def test_marks_and_letters_stand_out_from_the_ground_in_the_dark():
    def luminance(colour):
        return (np.array(rgba(colour)[:3]) / 255) ** 2.2 @ (0.2126, 0.7152, 0.0722) + 0.05

    ground = luminance(DARK.region)
    for colour in (SITE, CANDIDATE, AREA, LINK, UNSERVED):
        assert luminance(DARK.shade(colour)) / ground >= 3
    assert luminance(DARK.faint) / ground >= 4.5


@pytest.mark.parametrize(("last", "label"), [("C, Mali", "A"), ("C, Niger", "A, Mali")])
def test_labels_drop_an_ending_only_if_all_share_it(tiny, last, label):
    areas = tiny.areas.assign(name=["A, Mali", "B, Mali", last])
    assert label in drawn(Case(areas, tiny.facilities)).names()


def test_modelled_storms_frame_the_need_and_not_the_far_interior():
    scene = plan_scene(solve(new_case("India")))
    assert scene.places.points[:, 1].max() > 33  # Kashmir has an area
    assert scene.framed.points[:, 1].max() < 29
    cities = scene.marks.query("name in ['Kolkata', 'Chennai', 'Mumbai']")
    view = panels_of(scene, 940, 465)[0].view
    assert cities["name"].nunique() == 3
    assert view.holds(view.pixels(cities["lat"], cities["lon"])).all()
    assert len(scene.arcs) < 60
    assert provinces_of(scene).neutral
