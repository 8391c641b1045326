"""Keeping, comparing, links and project files."""

import re
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from reliefnet.design.approaches import APPROACHES
from reliefnet.views.maps.change_scene import change_keys
from reliefnet.views.maps.plan_scene import SITE
from tests.browser.driver import serving

VERSION_1 = Path(__file__).parents[1] / "views" / "exports" / "files" / "version_1.reliefnet.zip"


def answer(planner):
    return planner.main.locator("h5").first


def keep(planner, name):
    planner.click("Keep this plan").type("Name of the plan", name).sees(f"Kept as “{name}”")


def upload(planner, data):
    file = {"name": "work.zip", "mimeType": "application/zip", "buffer": data}
    planner.main.locator("input[type=file]").set_input_files(file)
    return planner


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("Radius?case=mozambique&budget=1", "no plan at any of these radii"),
        ("Compare", "Keep two plans"),
        ("Present", "packages at 9 sites"),
        ("Share", "Save the project"),
    ],
)
def test_each_page_opens_first_after_a_cold_start(visit, page, text):
    with serving() as (url, _):
        planner = visit(url, maps=False).open(page).sees(text)
        planner.page.close()


def test_plans_are_kept_compared_saved_and_presented_elsewhere(visit):
    planner = visit().open("?theta=1.03")
    keep(planner, "</script> *海口*")
    planner.go("Compare").type("Rescue radius", 700)
    keep(planner, "@@=x")
    planner.sees("“@@=x” was made under other settings").sees("a radius of 500 km")
    expect(planner.main.get_by_role("row").filter(has_text="Rescue radius")).to_contain_text(
        "700 km"
    )
    planner.snap("compare").sees_on_map(change_keys()["opens"].colour)
    planner.main.get_by_role("button", name="Rename").last.click()
    planner.type("New name", "=1+1").sees("Kept as “=1+1”")
    verdict = answer(planner).inner_text()
    project = planner.go("Share").download("Save the project")

    other = visit().open("Share")
    upload(other, project[:-99]).sees("work.zip is damaged").sees("Nothing was changed.")
    upload(other, project).sees("with 2 kept plans").settle()
    assert "radius_km=700" in other.page.url
    other.go("Present").sees("Plan 1 of 2").sees("</script> *海口*").sees_on_map(SITE)
    other.click("Next").sees("=1+1").sees("a radius of 700 km").snap("present")
    expect(answer(other.go("Compare"))).to_have_text(verdict)
    other.main.get_by_role("button", name="Remove", exact=True).last.click()
    other.click("Remove “=1+1” for good").sees("Keep one more plan")
    other.main.get_by_role("button", name="Open", exact=True).first.click()
    other.is_at("Plan")
    expect(other.page).to_have_url(re.compile(r"/\?theta=1\.03$"))


def test_one_click_compares_all_approaches_at_equal_money(planner):
    planner.open("Compare?budget=295000&samples=1000").click("All approaches at equal money")
    expect(answer(planner)).to_contain_text("For 295.00 million CNY a year")
    expect(planner.main.locator("tbody tr")).to_have_count(len(APPROACHES))
    planner.sees("Chebyshev has no plan. Its base budget, 295.82 million CNY a year, is")


def test_a_reload_and_a_link_give_the_same_plan(visit):
    planner = visit().open("Share?cv=0.1&closed_sites=Baise&closed_sites=Hechi&utm_source=mail")
    planner.go("Compare").type("Rescue radius", 450).go("Share")
    plan, link = answer(planner).inner_text(), urlsplit(planner.page.url).query
    wanted = {"cv": ["0.1"], "closed_sites": ["Baise", "Hechi"], "radius_km": ["450.0"]}
    assert parse_qs(link) == wanted
    planner.page.reload()
    expect(answer(planner)).to_have_text(plan)
    assert parse_qs(urlsplit(planner.page.url).query) == wanted
    expect(answer(visit().open(f"Share?{link}"))).to_have_text(plan)


def test_a_damaged_link_says_so_and_shows_no_plan(planner):
    for query, message in {
        "theta=1.0x": "theta cannot be '1.0x'",
        "case=mozambiq": "Did you mean “mozambique”?",
    }.items():
        planner.open(f"Present?{query}").sees(message)
        expect(planner.main).not_to_contain_text("nobody runs short")


def test_a_link_to_own_data_waits_for_it_and_then_gives_its_plan(visit):
    author = upload(visit().open("Share"), VERSION_1.read_bytes()).sees("2 kept plans").settle()
    link = urlsplit(author.page.url).query.replace("theta=1.6", "budget=680")
    assert "case=own-" in link

    reader = visit(maps=False).open(f"Present?{link}").sees("someone's own data")
    expect(reader.main).not_to_contain_text("nobody runs short")
    reader.go("Share").sees("someone's own data")
    expect(reader.main).not_to_contain_text(re.compile("Rammasun|Briefing|Save the project"))
    upload(reader, VERSION_1.read_bytes()).sees("the link's settings apply")
    expect(answer(reader)).to_contain_text("for 680 USD")
