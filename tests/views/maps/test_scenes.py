import json
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest

from reliefnet import Case, solve
from reliefnet.views.maps.deck import scene_deck
from reliefnet.views.maps.plan_scene import plan_scene


def layers_of(case, region=None):
    scene = plan_scene(solve(case))
    view = scene.viewport(860, 420, region)
    text = scene_deck(scene, view).to_json()
    return view, {layer["id"]: layer["data"] for layer in json.loads(text)["layers"]}, text


def test_the_map_has_every_layer_and_no_address(rammasun):
    _, layers, text = layers_of(rammasun)
    assert len(layers["places"]) == 26 + 42
    assert len(layers["links"]) == (solve(rammasun).links["quantity"] > 0).sum()
    assert len(layers["labels-2"]) == 9
    assert all(layers[name] for name in ("land", "regions", "track"))
    assert "http" not in text


def test_focusing_on_hainan_names_all_its_areas(rammasun):
    _, layers, _ = layers_of(rammasun, "Hainan")
    labels = {row["text"].strip() for row in layers["labels-1"] + layers["labels-2"]}
    assert labels >= set(rammasun.areas.query("region == 'Hainan'")["name"])


def test_a_country_on_the_date_line_stays_in_one_piece(tiny):
    fiji = {"lat": [-17.8, -16.6, -18.2], "lon": [177.4, 179.4, -178.8]}
    view, layers, _ = layers_of(Case(tiny.areas.assign(**fiji), tiny.facilities.assign(**fiji)))
    assert view.zoom > 5
    assert np.ptp([row["at"][0] for row in layers["places"]]) == pytest.approx(3.8)
    assert layers["land"]


def test_no_name_reaches_deck_gl_as_an_expression(tiny):
    _, layers, _ = layers_of(
        Case(tiny.areas.assign(name=["@@=x", "</script>", "海口"]), tiny.facilities)
    )
    texts = [
        value
        for rows in layers.values()
        for row in rows
        for value in row.values()
        if isinstance(value, str)
    ]
    assert any("@@=x" in text for text in texts)
    assert not any(text.startswith("@@") for text in texts)


def test_an_outline_across_the_date_line_is_no_band_round_the_world(tiny):
    fiji = {"lat": [-17.8, -16.6, -18.2], "lon": [177.4, 179.4, -178.8]}
    ring = [[179.6, -17], [-179.7, -17], [-179.7, -16.4], [179.6, -16.4], [179.6, -17]]
    outlines = {"features": [{"geometry": {"type": "Polygon", "coordinates": [ring]}}]}
    case = Case(tiny.areas.assign(**fiji), tiny.facilities.assign(**fiji), outlines=outlines)
    _, layers, text = layers_of(case)
    (region,) = layers["regions"]
    assert np.ptp([lon for lon, _ in region["rings"][0]]) == pytest.approx(0.7)
    assert json.loads(text)["views"][0]["controller"] == {"normalize": False}


def test_joined_scripts_are_left_to_the_browser_as_text(tiny):
    names = ["صنعاء <b>", "दिल्ली", "海口"]
    _, layers, _ = layers_of(Case(tiny.areas.assign(name=names), tiny.facilities))
    pictures = [unquote(row["icon"]["url"].partition(",")[2]) for row in layers["labels-shaped"]]
    assert {ElementTree.fromstring(svg)[-1].text for svg in pictures} == set(names[:2])
    assert [row["text"].strip() for row in layers["labels-1"]].count("海口") == 1
