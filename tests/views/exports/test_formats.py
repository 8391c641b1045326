import csv
import html
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import geopandas
import openpyxl
import pytest
from PIL import Image

from reliefnet import Settings, __version__, solve
from reliefnet.messages import Loss, Map, Remark, Risk
from reliefnet.views.exports import briefing, fonts
from reliefnet.views.exports.canvas import canvas
from reliefnet.views.exports.formats import Export, formats
from reliefnet.views.exports.map_drawing import draw_map
from reliefnet.views.maps.scenes.plan import plan_scene
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text.cards import key_cards
from reliefnet.views.text.caveats import ranked_caveats
from reliefnet.views.text.delivery import reached_sentence
from tests.awkward import NAMES, awkward_case
from tests.makers import random_case
from tests.messages.shown import shows

QUICK = Settings(samples=300, seed=77)


@pytest.fixture(scope="module")
def plan():
    return solve(awkward_case(), QUICK.replace(target=0.9))


def make(key, plan, **options):
    return formats()[key].make(Export(plan, **options))


def svg_texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_csv_files_guard_formulas_and_keep_other_names_as_typed(plan):
    rows = list(
        csv.DictReader(io.StringIO(make("csv", plan)["facilities.csv"].decode("utf-8-sig")))
    )
    assert {row["name"] for row in rows} == {"'" * (n[0] in "=@") + n for n in NAMES}
    assert f"reliefnet {__version__}" in rows[0]["made_with"] and "seed=77" in rows[0]["made_with"]


def test_the_workbook_holds_names_as_text_and_figures_as_numbers(plan):
    book = openpyxl.load_workbook(io.BytesIO(make("xlsx", plan)))
    assert book.sheetnames == [
        "Plan",
        "Sites",
        "Shopping list",
        "Assignments",
        "Areas",
        "Need met, by hour",
        "Assumptions",
    ]
    by_hour = dict([*book["Need met, by hour"].values][1:])
    assert all(by_hour[mark["hours"]] == pytest.approx(mark["share"]) for mark in plan.reached)
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    headings, *sites = book["Sites"].values
    assert [row[0] for row in sites] == sorted(NAMES)
    assert [row[headings.index("stock (kits)")] for row in sites] == list(plan.stock.round())
    _, *items = book["Shopping list"].values
    assert {row[:2] for row in items} == {(name, "=SUM(A1)") for name in NAMES}
    stated = {value for _, value in book["Assumptions"].values}
    assert stated >= {made_with(plan.settings), *plan.warnings, *plan.defaults, "By <u>us</u>"}


def test_geojson_opens_in_gdal_as_it_does_in_qgis(plan):
    layer = geopandas.read_file(io.BytesIO(make("geojson", plan)))
    sites = layer[layer["kind"] == "site"].set_index("name")
    assert list(sites.index) == sorted(NAMES)
    assert sites["stock"].to_numpy() == pytest.approx(plan.stock)
    assert (sites.geometry["海口"].x, sites.geometry["海口"].y) == (110.3, 20.0)
    assert layer["kind"].value_counts().to_dict() == {"site": 5, "area": 5, "link": 5}
    assert set(layer["made_with"]) == {made_with(plan.settings)}


def test_a_link_across_the_date_line_is_cut_there(tiny):
    case = replace(
        tiny,
        areas=tiny.areas[:1].assign(lon=-179.0, lat=12.0),
        facilities=tiny.facilities[:1].assign(lon=179.0, lat=10.0),
    )
    link = json.loads(make("geojson", solve(case, QUICK)))["features"][-1]
    assert link["geometry"]["coordinates"] == [[[179, 10], [180, 11]], [[-180, 11], [-179, 12]]]


def test_pictures_show_names_as_typed_and_record_what_made_them(plan):
    svg = make("svg", plan, name="=A1")
    assert set(svg_texts(svg)) >= {*NAMES, "Coast </title> $x$: =A1"}
    assert ElementTree.fromstring(svg).findtext(".//{*}description") == made_with(plan.settings)
    image = Image.open(io.BytesIO(make("png", plan)))
    assert image.size == (2560, 1440) and image.text["Description"] == made_with(plan.settings)


def test_a_slide_has_the_answer_figures_and_a_caveat_but_no_settings(tiny):
    plan = solve(tiny, QUICK.replace(cv=0.01))
    said = " ".join(svg_texts(make("svg", plan)))
    for part in (plan.summary(), key_cards(plan)[0].value, ranked_caveats(plan)[0].parts()[0]):
        assert part in said
    assert "seed" not in said and "radius" not in said


def test_a_region_can_be_shown_alone(plan):
    groups = ElementTree.fromstring(make("svg", plan, region="海南")).iterfind(".//{*}g[@id]")
    texts = [g.findtext(".//{*}text") for g in groups if g.get("id").startswith("label-")]
    assert "海口" in texts and "@@=x" not in texts


def test_pictures_drawn_in_several_threads_are_the_same_as_one_drawn_alone(plan):
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(lambda _: make("svg", plan), range(3))) == {make("svg", plan)}


def test_no_labels_overlap_and_crowded_hainan_is_enlarged(rammasun):
    plan = solve(rammasun, QUICK)
    with canvas(1280, 600, fonts.plan_fonts(plan, "")) as page:
        draw_map(page, plan_scene(plan), (0, 0, 940, 540))
        main, inset = page.figure.axes
        boxes = [text.get_window_extent() for text in (*main.texts, *inset.texts)]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert {text.get_text() for text in main.texts} >= {*plan.facilities["name"], "YUNNAN"}
    assert "Hainan" in [text.get_text() for text in page.figure.texts] and len(inset.texts) >= 12


def test_the_briefing_is_whole_escaped_and_links_to_nothing(plan):
    page = make("html", plan).decode()
    assert not re.search(r"</script|<u>|<i>|\bsrc=|href=\"[^#]|url\((?!#|data:)", page)
    assert (
        page.count("<svg") == 3 and reached_sentence(plan) in page and "Coast </title>" not in page
    )
    text = html.unescape(page)
    assert plan.warnings and plan.defaults
    credit = str(Map.CREDIT())
    for part in (*NAMES, plan.summary(), *plan.warnings, *plan.defaults, credit, "seed=77"):
        assert part in text


@pytest.mark.parametrize(
    ("case", "settings", "said"),
    [
        ("no coordinates", {"approach": "deterministic"}, Remark.UNSAFE),
        ("scenarios", {"approach": "chebyshev", "theta": 2}, Risk.CROSS_VALIDATED),
        ("scenarios", {"approach": "served", "theta": 1.2}, Risk.SHARE_CROSS_VALIDATED),
        ("no regions", {"approach": "pooled", "target": 0.9, "survive": 1}, Loss.SITE),
    ],
)
def test_every_kind_of_case_and_plan_can_be_exported(tiny, case, settings, said, monkeypatch):
    monkeypatch.setattr(briefing, "_POINTS", 2)
    monkeypatch.setattr(briefing, "_POOLED_POINTS", 2)
    case = {
        "no coordinates": random_case(1),
        "scenarios": random_case(2, sites=3, areas=3, scenarios=4),
        "no regions": replace(
            tiny,
            areas=tiny.areas.drop(columns="region"),
            facilities=tiny.facilities.drop(columns=["region", "capacity"]),
        ),
    }[case]
    plan = solve(case, QUICK.replace(**settings))
    possible = [
        key for key, form in formats().items() if case.network.has_map or not form.needs_map
    ]
    made = {key: make(key, plan) for key in possible}
    assert shows(made["html"].decode(), said)
    _, *items = openpyxl.load_workbook(io.BytesIO(made["xlsx"]))["Shopping list"].values
    assert [row[2] for row in items] == pytest.approx(plan.facilities["stock"] + 0.5, abs=0.501)
