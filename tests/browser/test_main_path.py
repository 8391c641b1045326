import csv
import io
import re
import zipfile

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from reliefnet import Settings, solve
from reliefnet.i18n.wording import percent
from reliefnet.views.maps.scenes.plan import AREA, SITE
from tests.browser.driver import serving


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("Budget", re.compile("Solved|takes about")),
        ("Risk", "Protect Maoming first"),
        ("Data", "Typhoon Rammasun"),
    ],
)
def test_a_page_works_when_it_is_the_first_after_a_cold_start(visit, path, text):
    """The wheel's test does the same for the Plan page."""
    with serving() as (url, _):
        planner = visit(url, maps=False)
        planner.page.goto(f"{url}/{path}")
        planner.sees(text)
        planner.is_at(path)
        expect(planner.page.get_by_test_id("stException")).to_have_count(0)


def test_move_theta_see_the_map_and_download(planner, rammasun):
    planner.open().sees_on_map(SITE).sees_on_map(AREA)
    expect(planner.figure("Chance nobody runs short")).to_have_text("100%")
    expect(planner.page.get_by_test_id("stAlert").first).to_be_in_viewport()
    planner.page.get_by_role("slider").first.press("ArrowLeft")
    expected = solve(rammasun, Settings(theta=1.038))
    planner.sees(expected.summary()).click("More figures")
    expect(planner.page.get_by_test_id("stPopoverBody")).to_contain_text(
        f"Area level: {percent(expected.area_level)}"
    )
    planner.page.keyboard.press("Escape")

    planner.click(re.compile("^Tables and CSV files"))
    rows = list(csv.DictReader(io.StringIO(planner.download("facilities.csv").decode("utf-8-sig"))))
    assert [float(row["stock"]) for row in rows] == pytest.approx(
        list(expected.facilities["stock"])
    )
    assert rows[0]["local_name"] == "百色"
    with zipfile.ZipFile(io.BytesIO(planner.download("All tables"))) as archive:
        assert {"facilities.csv", "assignments.csv", "areas.csv"} <= set(archive.namelist())

    planner.go("Data").go("Plan")
    expect(planner.page.get_by_role("slider").first).to_have_value("1.038")


def test_a_point_on_the_curve_opens_its_plan(visit):
    planner = visit(maps=False)
    planner.page.goto(f"{planner.url}/Budget?samples=2000")
    planner.sees("takes about 297 million").sees("responsiveness").settle()
    expect(planner.main.locator(".legendtext")).to_have_count(4)
    planner.click("Other approaches and budgets")
    for name in ("Chebyshev", "Uniform"):
        planner.page.get_by_role("button", name=name).click()
        planner.settle()
    planner.page.keyboard.press("Escape")
    planner.choose("The chart shows", "Area level").sees("This plan: 86.4%")
    point = planner.main.locator(".trace").nth(1).locator(".point").nth(-4)
    point.hover(force=True)
    expect(planner.page.locator(".hovertext")).to_contain_text("Hoeffding")
    money = planner.page.locator(".hovertext tspan.line").nth(1).text_content().split(" (")[0]
    point.click(force=True)
    planner.is_at("Plan").sees(f"for {money}")
    expect(planner.page.get_by_role("combobox", name="Approach")).to_have_value(
        re.compile("Hoeffding")
    )


def test_four_sessions_solving_at_once_all_finish(visit):
    planners = [visit(maps=False) for _ in range(4)]
    for n, planner in enumerate(planners):
        approach = ("pooled", "normal")[n % 2]
        query = f"approach={approach}&target=0.9{n}&cv=0.2&seed={n}"
        planner.page.goto(f"{planner.url}/?{query}", wait_until="commit")
    for n, planner in enumerate(planners):
        planner.sees(f"No plan reaches 9{n}.0% for less than").settle()


def holding_requests(planner, path):
    """Opens a page, and returns the requests held back from then on and a way to send them."""
    links, held = [], []
    planner.page.route_web_socket(
        re.compile("stream"), lambda browser: links.append((browser, browser.connect_to_server()))
    )
    planner.open(path)
    ((browser, server),) = links
    browser.on_message(lambda message: held.append(message))

    def next_request():
        for _ in range(300):
            if held:
                return held.pop(0)
            planner.page.wait_for_timeout(100)
        raise AssertionError("the browser asked for nothing")

    def release(*requests, pause=0):
        browser.on_message(lambda message: server.send(message))
        for request in requests:
            server.send(request)
            planner.page.wait_for_timeout(pause)

    return next_request, release


def test_the_map_of_the_page_just_left_does_not_blank_the_next(visit):
    """The map's report of its size reaches the server after the link does."""
    planner = visit(maps=False)
    next_request, release = holding_requests(planner, "?samples=500")
    planner.page.set_viewport_size({"width": 1000, "height": 720})
    report = next_request()
    planner.link("navigation", "Risk").click()
    while BackMsg.FromString(link := next_request()).rerun_script.fragment_id:
        pass
    release(link, report)
    planner.page.wait_for_timeout(1000)
    planner.settle().is_at("Risk").sees("What if a region is cut off?")
    assert "/Risk" in planner.page.url


def test_a_change_counts_though_a_fragment_brings_its_value_first(visit):
    planner = visit(maps=False)
    next_request, release = holding_requests(planner, "?samples=500")
    field = planner.page.get_by_label("Rescue radius (km)").and_(planner.page.locator("input"))
    field.fill("650")
    field.press("Enter")
    while BackMsg.FromString(change := next_request()).rerun_script.fragment_id:
        pass
    planner.page.set_viewport_size({"width": 1000, "height": 720})
    release(next_request(), change, pause=2000)
    expect(planner.page).to_have_url(re.compile("radius_km=650"), timeout=20_000)
