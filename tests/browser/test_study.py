import re

from playwright.sync_api import expect

from reliefnet.study.experiments import Reading
from reliefnet.study.results import stored
from reliefnet.views.study_tables import verdict


def test_stored_results_follow_the_reading_and_an_instance_opens_as_a_case(planner):
    budget = stored("budget")
    planner.open("Study").sees(budget.study.command).sees("(18.99)").snap("study")
    planner.sees(verdict(budget, Reading("fresh", "assigned")))
    planner.click("Any site in reach").sees(verdict(budget, Reading("fresh", "reach")))
    planner.click(re.compile("^Table 5")).sees("(267.90)").type("Instance number", 3)
    planner.click("Open as a case")
    expect(planner.page.locator(".st-key-here")).to_have_text("Plan")
    expect(planner.page.get_by_test_id("stApp")).to_contain_text("Random 80 × 120 instance 3")
    expect(planner.page).to_have_url(re.compile("radius_km=600"))
    planner.settle().snap("study_instance")


def test_a_run_goes_on_while_other_pages_are_used(planner):
    planner.open("Study").click(re.compile("^Table 3"))
    planner.type("Instances", 1).type("Disasters", 100).click("Run the study")
    planner.sees(re.compile("Running Table 3|Latest run")).snap("study_running")
    planner.go("Plan").sees("nobody runs short")
    planner.go("Study").sees("Latest run of 1 instance with 100 simulated disasters")
    assert b"--instances 1 --samples 100" in planner.download("deterministic.csv")
