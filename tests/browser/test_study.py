import re

from playwright.sync_api import expect

from reliefnet.study.experiments import Reading
from reliefnet.study.results import stored
from reliefnet.views.text.study import study_answer


def test_a_planner_reads_the_study_runs_it_and_opens_an_instance_meanwhile(visit):
    planner = visit(maps=False)
    budget = stored("budget")
    planner.open("Study").sees("(18.99)").snap("study")
    planner.sees(study_answer(budget, Reading("fresh", "assigned")))
    planner.click("Any site in reach").sees(study_answer(budget, Reading("fresh", "reach")))

    planner.click(re.compile("^Table 5")).sees("(267.90)")
    planner.type("Instances", 1).type("Disasters", 100).click("Run the study")
    planner.sees(re.compile("Running Table 5|Latest run")).click("Open as a case")
    planner.is_at("Plan")
    expect(planner.page.get_by_test_id("stApp")).to_contain_text("Random 80 × 120 instance 1")
    expect(planner.page).to_have_url(re.compile("radius_km=600"))

    planner.sees(re.compile("[Nn]obody runs short")).go("Study")
    planner.sees("Latest run of 1 instance with 100 simulated disasters").settle()
    planner.snap("study_latest")
    assert b"--instances 1 --samples 100 --seed 2014 --sharing reach" in planner.download(
        "large.csv"
    )
