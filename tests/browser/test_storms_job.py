"""A planner with no data gets a plan for a country, and sees it meet a storm."""

import io
import re

import pandas as pd
from playwright.sync_api import expect

from reliefnet.views.maps.scenes.storm import MOSTLY_SHORT


def start_from(planner, country):
    """Five clicks, from any page to the country's plan."""
    planner.cases()
    planner.page.get_by_role("button", name="Start from a country").click()
    dialog = planner.page.get_by_role("dialog", name="Start from a country")
    planner.settle().choose("Country", country)
    dialog.get_by_role("button", name="Make a plan").click()
    expect(dialog).to_be_hidden()
    return planner.sees("family kits").settle()


def test_from_the_first_screen_to_a_storm_on_the_map(planner):
    start_from(planner.open(), "Fiji").sees("modelled from wind").snap("storms-plan")
    planner.go("Storms").sees("Winston, 20 February 2016").sees("Category 5")
    planner.sees_on_map(MOSTLY_SHORT).snap("storms-winston")


def test_a_country_without_cyclones_asks_for_a_share(visit):
    planner = (
        visit(maps=False).open().cases().click("Start from a country").choose("Country", "Lesotho")
    )
    planner.click("Make a plan").type("Share of the population to plan for (%)", 2)
    planner.snap("storms-share").click("Make a plan").sees("family kits")
    expect(planner.sidebar).to_contain_text("Lesotho")


def test_five_warehouses_in_the_philippines_how_fast_to_cebu_and_what_of_november_2013(visit):
    planner = start_from(visit(maps=False).open("Data"), "Philippines").is_at("Plan")
    expect(planner.sidebar).not_to_contain_text(re.compile("θ|Money|worth"))
    planner.type("Most sites", 5).type("Budget (family kits)", 50_000)
    planner.sees("Keep 50,000 family kits at 5 sites").settle().snap("kits-plan")
    planner.choose("How fast does help reach…", "Cebu City")
    answer = planner.page.locator(".st-key-advice")
    expect(answer).to_be_in_viewport()
    hours, source = re.search(
        r"Cebu City .* in ([\d.]+) h, from (.+?)\.", answer.inner_text()
    ).groups()
    planner.click(re.compile("^Tables and CSV files"))
    sites = pd.read_csv(io.BytesIO(planner.download("facilities.csv")))["name"]
    assert len(sites) == 5 and source in set(sites) and 0 <= float(hours) < 24
    planner.go("Storms").page.get_by_role("combobox", name="Disaster").fill("November 2013")
    planner.page.get_by_role("option", name="Haiyan").click()
    planner.sees("Haiyan, 8 November 2013, category 5").settle().snap("kits-haiyan")
    served = planner.figure("Served").inner_text().removesuffix(" people")
    assert 0 < int(served.replace(",", "")) <= 5 * 50_000


def test_would_the_papers_plan_have_coped_with_the_other_typhoons(visit):
    planner = visit(maps=False).open("Storms").sees("71 of 73 past disasters")
    planner.sees("Hagupit, 24 September 2008").snap("other-typhoons")
