"""Time the Philippines from pasting a typhoon warning to the list of moves."""

import time

from playwright.sync_api import sync_playwright

from benchmarks.released import TODAY, warm
from benchmarks.timing import HEADER, row, timed
from reliefnet import forecast, new_case, solve
from tests.analysis.forecast.test_outlook import full_program
from tests.browser.driver import Planner, launch, serving
from tests.browser.test_forecast_job import paste, warning
from tests.browser.test_storms_job import start_from

# The full program is given fewer tracks than the product draws, so that it ends soon.
FEWER = 50


def rows():
    yield HEADER
    plan = solve(case := new_case("Philippines"))
    found = forecast(case, warning(), stock=plan)
    whole = timed(lambda: forecast(case, warning(), stock=plan).moves)[0]
    yield row("Philippines: a warning's text to the moves, in Python", whole)
    tracks = found.threat.scenarios.take(slice(FEWER))
    ours = timed(lambda: found.mover(tracks).best())[0]
    baseline = timed(full_program, found, tracks, found.held.quantity.sum())[0]
    yield row(f"The best moves on {FEWER} tracks, beside the full program", ours, baseline)
    warm(TODAY)
    with sync_playwright() as playwright, serving() as (url, _):
        planner = start_from(Planner(launch(playwright), url).open(), "Philippines").go("Forecast")
        began = time.perf_counter()
        paste(planner, warning()).main.get_by_text("Leave by").wait_for()
        yield row("Philippines: paste to list, in the browser", time.perf_counter() - began)
