"""Keeping, comparing, links and project files."""

import re
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from reliefnet.views.maps.scenes.change import change_keys
from reliefnet.views.maps.scenes.plan import SITE
from tests.browser.driver import serving


def answer(planner):
    return planner.main.locator("h5").first


def keep(planner, name):
    planner.click("Keep this plan").type("Name of the plan", name).sees(f"Kept as “{name}”")


def upload(planner, data):
    file = {"name": "work.zip", "mimeType": "application/zip", "buffer": data}
    planner.main.locator("input[type=file]").set_input_files(file)
    return planner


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
    other.go("Present").sees("Plan 2 of 2").sees("=1+1").click("Previous")
    other.sees("</script> *海口*").sees_on_map(SITE).snap("present").click("Close")
    expect(answer(other.go("Compare"))).to_have_text(verdict)
    other.main.get_by_role("button", name="Remove", exact=True).last.click()
    other.click("Remove “=1+1” for good").sees("Keep this plan")
    other.main.locator("[class*=st-key-open-]").get_by_role("button").first.click()
    other.is_at("Plan")
    expect(other.page).to_have_url(re.compile(r"/\?case=rammasun&theta=1\.03&work=\w+$"))


def test_a_deep_link_works_first_after_a_cold_start_and_after_a_reload(visit):
    """tests/ui/test_links.py has the other pages, and links that cannot be honoured."""
    with serving() as (url, _):
        planner = visit(url, maps=False)
        planner.open(
            "Share?samples=500&cv=0.1&closed_sites=Baise&closed_sites=Hechi&utm_source=mail"
        )
        planner.sees("Save the project").type("Rescue radius", 450)
        plan = answer(planner).inner_text()
        wanted = {
            "samples": ["500"],
            "cv": ["0.1"],
            "closed_sites": ["Baise", "Hechi"],
            "radius_km": ["450.0"],
        }
        assert parse_qs(urlsplit(planner.page.url).query) == wanted
        planner.page.reload()
        expect(answer(planner)).to_have_text(plan)
        assert parse_qs(urlsplit(planner.page.url).query) == wanted
        planner.page.close()
