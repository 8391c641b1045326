"""“Give me a map for a slide, a briefing for the director and CSVs for the warehouse team.”"""

import io
import re
import zipfile

import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect


def test_a_map_a_briefing_and_csv_files_all_tell_the_same_plan(visit, tmp_path):
    planner = visit(maps=False).open("?cv=0.1&theta=1.5")
    answer = planner.main.locator("h5").first.inner_text()
    planner.go("Share").sees(answer).snap("share")

    picture = Image.open(io.BytesIO(planner.download("Map (PNG)")))
    assert picture.size == (2560, 1440)
    assert re.search(r"theta=1\.5;.*cv=0\.1;.*seed=2014", picture.text["Description"])

    with zipfile.ZipFile(io.BytesIO(planner.download("CSV files"))) as tables:
        sites, items = (
            pd.read_csv(tables.open(n)) for n in ("facilities.csv", "shopping_list.csv")
        )
    assert f"Open {len(sites)} sites with {sites['stock'].sum():,.0f} packages" in answer
    tents = items[items["item"] == "Tent"]["quantity"]
    assert list(tents) == pytest.approx(list(2 * sites["stock"]), abs=1)

    (file := tmp_path / "briefing.html").write_bytes(planner.download("Briefing"))
    director = visit(offline=True).page
    requests = []
    director.on("request", lambda request: requests.append(request.url))
    director.goto(file.as_uri())
    expect(director.locator("h1")).to_have_text(answer)
    plan_map, arrival, curve = director.locator("svg").all()
    for name in sites["name"]:
        expect(plan_map.get_by_text(name, exact=True).first).to_be_visible()
    expect(arrival.get_by_text("Hours on the way")).to_be_visible()
    expect(curve.get_by_text("This plan")).to_be_visible()
    assert requests == [file.as_uri()]
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", director.pdf(format=paper))) in (2, 3)
