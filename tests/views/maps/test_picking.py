import re
from dataclasses import replace

import pytest

from reliefnet import Settings, solve
from reliefnet.i18n.wording import number
from reliefnet.messages import Map
from reliefnet.views.maps.scenes.picking import Pick, links_html, pick_of, picked_scene, site_state
from reliefnet.views.maps.scenes.plan import plan_scene

QUICK = Settings(samples=200)


@pytest.fixture
def plan(rammasun):
    return solve(rammasun, QUICK)


def click(plan, kind, name):
    scene = plan_scene(plan)
    marks = list(zip(scene.drawn["kind"], scene.drawn["name"], strict=True))
    return pick_of(scene, marks.index((kind, name)))


def rows_of(page):
    return re.findall("<tr><td>(.*?)</td><td>(.*?)</td><td>(.*?)</td>", page)


def test_a_site_shows_and_lists_whom_it_serves(plan):
    pick, links = click(plan, "site", "Baise"), plan.links
    served = links.query("facility == 'Baise'").sort_values("quantity", ascending=False)
    scene = picked_scene(plan, pick)
    assert set(scene.marks.query("not faded and kind == 'area'")["name"]) == {
        "Baise",
        *served["area"],
    }
    assert list(scene.marks.query("picked")["name"]) == ["Baise"]
    assert (scene.arc_opacity() > 0.9).sum() == len(served)
    expected = [(r.area, number(r.quantity), f"{r.km:,.0f}") for r in served.itertuples()]
    assert rows_of(links_html(plan, Pick(site=pick.site))) == expected
    # The town is an area too.
    assert "Baise needs 3,083 packages" in links_html(plan, pick)


def test_an_area_shows_and_lists_who_serves_it(plan):
    pick, serving = (
        click(plan, "area", "Ledong"),
        set(plan.links.query("area == 'Ledong'")["facility"]),
    )
    assert pick.site is None
    assert {row[0] for row in rows_of(links_html(plan, pick))} == serving
    assert set(picked_scene(plan, pick).marks.query("not faded")["name"]) == {"Ledong", *serving}


def test_a_site_says_on_whose_word_it_is_open_or_closed(tiny):
    case = replace(tiny, facilities=tiny.facilities.assign(status=["open", "candidate", "closed"]))
    plan = solve(case, QUICK.replace(open_sites=["Junction"]))
    said = {n: site_state(plan, click(plan, "site", n).site) for n in ("Port", "Junction", "Pass")}
    assert said["Port"].endswith(str(Map.MARKED_OPEN()))
    assert said["Junction"].endswith(str(Map.KEPT()))
    assert said["Pass"] == str(Map.MARKED_CLOSED())
    symbols = plan_scene(plan).marks.query("kind == 'site'").set_index("name")["symbol"]
    assert dict(symbols) == {"Port": "pinned", "Junction": "pinned", "Pass": "cross"}


def test_names_in_the_list_stay_text(tiny):
    plan = solve(replace(tiny, areas=tiny.areas.assign(name=["<b>", "<i>", "<u>"])), QUICK)
    page = links_html(plan, click(plan, "site", "Junction"))
    assert "&lt;i&gt;" in page and not re.search("<[biu]>", page)
