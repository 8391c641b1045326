"""What a soonest plan says, on a case small enough to work out by hand."""

import csv
import io
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from reliefnet import Case, Settings, language, load_case, solve
from reliefnet.case.schema.info import CaseInfo
from reliefnet.cli.main import main
from reliefnet.cli.options import plan_command
from reliefnet.views.exports.formats import Export, formats
from reliefnet.views.maps.scenes.picking import Pick, area_state, links_html, pick_of, picked_scene
from reliefnet.views.maps.scenes.plan import LATE, LINK, UNSERVED, late_key, plan_scene
from reliefnet.views.tables.plan import areas_table, arrival_table, rounded, summary_table
from reliefnet.views.text.cards import key_cards
from reliefnet.views.text.plan import figure_lines
from reliefnet.views.text.settings import conditions_phrase, setting_lines

SOONEST = Settings(approach="soonest", budget=1_000, radius_hours=10)


@pytest.fixture(scope="module")
def island():
    """Of 1,000 kits needed, 500 are 2 h away, 300 are 20 h away by sea, and 200 are too far."""
    names, lon = ["Town", "Isle", "Reef"], [30.5, 31.0, 32.0]
    routes = {"km": [80, 200, 900], "hours": [2, 20, 90], "mode": ["road", "sea", "air"]}
    return Case(
        pd.DataFrame({"name": names, "lat": 10.0, "lon": lon}),
        pd.DataFrame({"name": ["Port"], "lat": 10.0, "lon": 30.0}),
        pd.DataFrame({"facility": "Port", "area": names, **routes}),
        pd.DataFrame({"scenario": "Flood", "area": names, "demand": [500, 300, 200]}),
        info=CaseInfo(unit="kits", people_per_unit=5),
    )


@pytest.fixture(scope="module")
def plan(island):
    return solve(island, SOONEST)


def test_the_headline_says_how_many_are_reached_and_how_soon(island, plan):
    keep = "Keep 800 kits at 1 site."
    reach = "In an average disaster they reach about"
    assert plan.summary() == f"{keep} {reach} 4,000 people within a day."
    near = solve(island, SOONEST.replace(budget=500))
    assert near.summary().endswith(f"{reach} 2,500 people within 6 hours.")
    uncounted = solve(replace(island, info=CaseInfo(unit="kits")), SOONEST)
    assert uncounted.summary() == f"{keep} On average they meet 80.0% of the need within a day."
    assert solve(island, SOONEST.replace(budget=0)).summary().endswith("anyone in need.")
    with language("zh"):
        assert "1天内" in plan.summary()


def test_the_figures_give_the_shares_by_hour(plan):
    assert [card.value for card in key_cards(plan)] == ["4,000", "80.0%", "50.0%", "800"]
    lines = figure_lines(plan)
    by_hour = "50.0% in 6 h, 50.0% in 12 h, 80.0% in 24 h, 80.0% in 48 h and 80.0% in 72 h"
    assert lines["Need met, by hour"] == by_hour
    assert lines["Mean wait"] == "21.4 h"  # 0.5 × 2 + 0.3 × 20 + 0.2 × 72
    assert lines["Within the radius"].startswith("2,500 people within 10 h")
    summary = summary_table(plan).set_index("item")["value"]
    assert (summary["reached_in_12_hours"], summary["reached_in_24_hours"]) == (0.5, 0.8)
    assert "setting_radius_km" not in summary
    curve = arrival_table(plan).set_index("hours")["reached_share"]
    assert list(curve[[1, 2, 19, 20, 72]]) == [0, 0.5, 0.5, 0.8, 0.8]


def test_another_approach_shows_true_hours(island):
    served = solve(island, Settings(approach="served", budget=800, radius_km=300, speed_kmh=100))
    assert key_cards(served)[2][1:3] == ("8.8 h", "mean trip 125 km")


def test_the_settings_are_stated_in_their_own_units(island):
    plan = solve(island, SOONEST.replace(max_sites=1, cover=100, horizon_hours=48))
    assert {"10 h", "2 days", "1", "100 kits (500 people)"} <= {*setting_lines(plan).values()}
    assert "10 h" in conditions_phrase(plan) and "km" not in conditions_phrase(plan)


def test_links_carry_hours_and_mode_into_every_file(island):
    plan = solve(island, SOONEST.replace(horizon_hours=100))
    expected = {("Town", 2.0, "road"), ("Isle", 20.0, "sea"), ("Reef", 90.0, "air")}
    table = formats()["csv"].make(Export(plan))["assignments.csv"].decode("utf-8-sig")
    features = json.loads(formats()["geojson"].make(Export(plan)))["features"]
    lines = [f["properties"] for f in features if f["properties"]["kind"] == "link"]
    for rows in (plan.to_dict()["links"], csv.DictReader(io.StringIO(table)), lines):
        assert {(row["area"], float(row["hours"]), row["mode"]) for row in rows} == expected


def test_the_map_marks_late_help_and_who_is_left_out(plan):
    scene, names = plan_scene(plan), plan.case.network.areas.names
    colours = dict(zip(names[scene.arcs["area"]], scene.arcs["colour"], strict=True))
    assert colours == {"Town": LINK, "Isle": LATE} and late_key() in scene.legend
    assert set(scene.marks["name"][scene.marks["colour"] == UNSERVED]) == {"Isle", "Reef"}
    isle = list(names).index("Isle")
    assert "in 20.0 h, from Port" in area_state(plan, isle)
    assert "<td>200</td><td>20.0</td>" in links_html(plan, Pick(area=isle))
    assert LATE in set(picked_scene(plan, Pick(area=isle)).arcs["colour"])
    serves, late = links_html(plan, Pick(site=0)).split("<th>Late help</th>")
    assert "Town" in serves and "take 2.0 h" in serves and "Isle" in late
    hours = areas_table(plan).set_index("name")["first_help_hours"]
    assert hours.dropna().to_dict() == {"Town": 2, "Isle": 20}


def test_a_click_on_a_site_also_says_how_fast_help_reaches_the_area_of_its_name(island):
    distances = island.distances.assign(facility="Town")
    case = replace(island, facilities=island.facilities.assign(name="Town"), distances=distances)
    plan = solve(case, SOONEST)
    assert "in 2.0 h, from Town" in links_html(plan, pick_of(plan_scene(plan), 0))


def test_modelled_need_is_rounded_for_readers_and_not_in_json(capsys):
    command = ["plan", "south-china", "--approach", "soonest", "--max-sites", "3"]
    main(command)
    text = capsys.readouterr().out.partition("\nSearch")[0]
    figures = re.findall(r"([\d,.]+)(?:%| people)", text)
    assert len(figures) > 8
    assert [f for f in figures if len(re.sub(r"\D", "", f).strip("0")) > 2] == []
    assert re.search(r"\(likely [\d.]+% to >?[\d.]+%\)", text)
    case = load_case("south-china")
    table = pd.DataFrame(
        {"stock": [1234.6], "demand": [1234.6], "fill_rate": [0.9996], "chance": [0.457]}
    )
    with language("en", case):
        assert list(rounded(table).iloc[0]) == [1235, 1200, 0.9996, 0.46]
    main([*command, "--json"])
    share = json.loads(capsys.readouterr().out)["reached"][0]["share"]
    assert share != round(share, 4)


def test_a_suggested_command_names_the_radius_in_use(island):
    case = replace(island, info=CaseInfo(start=SOONEST))
    assert plan_command("x", case, SOONEST.replace(radius_km=500)).endswith("x --radius 500")
    far = replace(island, info=CaseInfo(start=Settings(radius_km=900)))
    in_hours = far.settings().replace(radius_hours=6, horizon_hours=48)
    assert plan_command("x", far, in_hours).endswith("x --radius-hours 6 --horizon 48")
