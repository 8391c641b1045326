"""The dashboard in real Chromium, which shares the machine with the server."""

import random
import sys
import time
from pathlib import Path
from statistics import median, quantiles

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.timing import HEADER, row, seconds
from reliefnet.views.maps.plan_scene import SITE
from tests.browser.driver import Planner, launch, serving

BARE_APP = (sys.executable, str(Path(__file__).with_name("bare_app.py")))
SESSIONS, LOAD_SECONDS, PAUSE_SECONDS, HANG_SECONDS = 20, 120, 2, 60

# Sets `window.took` once the page's answer has changed, the run has ended and a frame is drawn.
WATCH = """() => {
  const answer = () => document.querySelector('[data-testid=stMain] h5')?.textContent;
  const app = document.querySelector('[data-testid=stApp]');
  const before = answer(), start = performance.now();
  window.took = null;
  const timer = setInterval(() => {
    if (answer() === before || app.dataset.testScriptState !== 'notRunning') return;
    clearInterval(timer);
    requestAnimationFrame(() => requestAnimationFrame(() => {
      window.took = (performance.now() - start) / 1000;
    }));
  }, 20);
}"""


def rows():
    yield HEADER
    with sync_playwright() as playwright:
        browser = launch(playwright)
        answer, drawn = map(median, zip(*[_first_map(browser) for _ in range(4)][1:], strict=True))
        bare = median(_first_map(browser, BARE_APP)[1] for _ in range(3))
        measured = f"{seconds(drawn)} (the answer: {seconds(answer)})"
        yield "`reliefnet app` to first map", measured, seconds(bare)
        with serving() as (url, _):
            planner = Planner(browser, url).open().sees_on_map(SITE).sees("For the same money")
            slider = planner.page.get_by_role("slider").first
            moves = [_wait_for(planner, slider.press, "ArrowRight") for _ in range(15)]
            yield row("Slider to new map, median of 15", median(moves))
            visits = [_risk_page(planner, 320_000 + 2_000 * n) for n in range(5)]
            yield row("Risk page, opening it", median(visit[0] for visit in visits))
            yield row("Risk page, cutting off Hainan", median(visit[1] for visit in visits))
            planner.context.close()
        with serving() as (url, process):
            yield _load(browser, url, psutil.Process(process.pid))


def _first_map(browser, *command):
    """Seconds until the first heading is on the screen, and until the map is."""
    planner, start = Planner(browser, ""), time.perf_counter()
    with serving(*command) as (url, _):
        planner.page.goto(url)
        planner.page.locator("h5").wait_for()
        answer = time.perf_counter() - start
        planner.sees_on_map(SITE)
        drawn = time.perf_counter() - start
        planner.context.close()
    return answer, drawn


def _wait_for(planner, action, *arguments):
    planner.page.evaluate(WATCH)
    action(*arguments)
    return planner.page.wait_for_function("window.took").json_value()


def _risk_page(planner, budget):
    planner.open(f"?cv=0.3&budget={budget}").sees("For the same money")
    opening = _wait_for(planner, planner.page.get_by_role("link", name="Risk").click)
    planner.sees_on_map(SITE).page.locator(".js-plotly-plot").wait_for()
    return opening, _wait_for(planner, planner.page.get_by_text("Hainan", exact=True).first.click)


def _load(browser, url, server):
    # Each has its own demand and seed, so that no plan comes from another's cache. Maps are sent
    # but not drawn, since twenty in software would leave the server no processor.
    planners = [
        Planner(browser, url, maps=False).open(
            f"?approach=chebyshev&cv={0.1 + n / 100:.2f}&seed={n}"
        )
        for n in range(SESSIONS)
    ]
    rng, took, memory, errors = random.Random(0), [], [], 0
    due, moved_at = dict.fromkeys(planners, 0.0), {}
    end, busy = time.monotonic() + LOAD_SECONDS, sum(server.cpu_times()[:2])
    while time.monotonic() < end or moved_at:
        for planner in planners:
            page = planner.page
            if planner not in moved_at:
                if due[planner] < time.monotonic() < end:
                    page.evaluate(WATCH)
                    page.get_by_role("slider").first.press("ArrowRight")
                    moved_at[planner] = time.monotonic()
            elif (result := page.evaluate("window.took")) is not None:
                took.append(result)
                errors += page.locator("[data-testid=stException]").count()
                due[planner] = time.monotonic() + rng.uniform(0, 2 * PAUSE_SECONDS)
                del moved_at[planner]
            elif time.monotonic() - moved_at[planner] > HANG_SECONDS:
                errors += 1
                del moved_at[planner]
        memory.append(server.memory_info().rss / 1e9)
        time.sleep(0.2)
    errors += sum(len(planner.script_errors) for planner in planners)
    busy = (sum(server.cpu_times()[:2]) - busy) / len(took)
    measured = (
        f"{len(took)} moves, {errors} errors or hangs; median {seconds(median(took))}, 95th "
        f"percentile {seconds(quantiles(took, n=20)[-1])}; server: {seconds(busy)} of processor a "
        f"move, {memory[len(memory) // 2]:.2f} GB halfway and {memory[-1]:.2f} GB at the end"
    )
    return f"{SESSIONS} browsers for 2 minutes", measured, ""
