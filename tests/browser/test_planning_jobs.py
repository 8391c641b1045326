"""Four of a planner's jobs, from the first page on. The other two have files of their own."""

import re

import pytest
from playwright.sync_api import expect

from reliefnet import Settings, WhatIf, solve, stress
from reliefnet.i18n.wording import percent
from reliefnet.views.maps.scenes.plan import SITE
from tests.browser.driver import PHONE


def open_sidebar(planner):
    planner.page.get_by_test_id("stExpandSidebarButton").click()
    expect(planner.sidebar).to_be_in_viewport(ratio=0.95)
    planner.settle()


@pytest.mark.parametrize("phone", [False, True])
def test_we_have_310_million_what_do_we_open_and_how_safe_are_we(visit, rammasun, phone):
    planner = visit(**PHONE, color_scheme="dark") if phone else visit()
    planner.open().snap(f"job1_start_{phone}")
    if phone:
        open_sidebar(planner)
    planner.click("Money").type("Budget (million CNY a year)", 310)
    planner.sees(solve(rammasun, Settings(budget=310_000)).summary()).sees("nearly exact")
    planner.choose("Uncertainty of demand", "30% spread").snap(f"job1_money_{phone}")
    plan = solve(rammasun, Settings(budget=310_000, cv=0.3))
    expect(planner.figure("Chance nobody runs short")).to_have_text(percent(plan.chance))
    if phone:
        planner.page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    planner.sees_on_map(SITE).snap(f"job1_answer_{phone}")
    assert planner.main.evaluate("main => main.scrollWidth <= main.clientWidth")


def test_what_does_95_percent_cost_and_why_do_the_approaches_differ(visit, rammasun):
    planner = visit(maps=False)
    planner.open().click("Try a 30% spread").snap("job2_spread")
    planner.page.get_by_role("button", name="Find what 95% costs").click()
    plan = solve(rammasun, Settings(cv=0.3, target=0.95))
    planner.sees(plan.summary()).sees("could still be saved").snap("job2_target").click(
        "More figures"
    )
    expect(planner.page.get_by_test_id("stPopoverBody")).to_contain_text("guarantee is far below")
    planner.page.keyboard.press("Escape")
    planner.go("Compare")
    planner.sees("Pooled keeps one shared reserve").sees("Deterministic buys").snap("job2_compare")


def test_could_the_papers_money_reach_people_sooner(visit):
    planner = visit(maps=False).open("?samples=1000")
    advice = planner.page.locator(".st-key-advice")
    expect(advice).to_contain_text("could help sooner")
    expect(advice).to_be_in_viewport()
    curve = planner.page.locator("svg.arrival polyline")
    slower = curve.get_attribute("points")
    advice.get_by_role("button", name="Show that plan").click()
    expect(planner.page).to_have_url(re.compile("approach=served&budget=29895"))
    expect(curve).not_to_have_attribute("points", slower)
    expect(advice).not_to_contain_text("could help sooner")


def test_what_if_the_ferry_stops_and_what_does_protection_cost(planner, rammasun):
    planner.open().choose("Uncertainty of demand", "10% spread").click("Target")
    # The slider is gone, but the page's timer may still have sent its value.
    assert "target=0.95" in planner.sees("could still be saved").go("Risk").page.url
    planner.snap("job3_risk").click("Hainan")
    after = stress(solve(rammasun, Settings(cv=0.1, target=0.95)), WhatIf(cut_off=["Hainan"]))
    expect(planner.figure("Need met")).to_have_text(percent(after.served_share))
    planner.sees("With Hainan cut off").sees_on_map("#BD0026").snap("job3_cut")
    planner.click("Hold out with Hainan cut off").sees("The protection costs").snap(
        "job3_protected"
    )
    expect(planner.figure("Chance nobody runs short")).to_contain_text("95.")
    planner.click("Survive the loss of any one site").sees("only Puer reaches Banna")
    planner.snap("job3_impossible").click("Survives the loss of any one site").go("Plan")
    planner.sees("with Hainan cut off").snap("job3_plan")
