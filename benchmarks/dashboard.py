"""Time the dashboard in Chromium, beside a bare Streamlit app.

`python -m benchmarks.dashboard [PART…]` times it beside the last release instead.
"""

import random
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.released import COMMIT, TODAY, released, warm
from benchmarks.timing import seconds
from reliefnet.views.maps.scenes.plan import SITE
from tests.browser.driver import Planner, launch, serving
from tests.browser.test_storms_job import start_from

BARE_APP = (sys.executable, str(Path(__file__).with_name("bare_app.py")))
SESSIONS, LOAD_SECONDS, PAUSE_SECONDS, HANG_SECONDS = 20, 60, 2, 60
STARTS = 3
CASES = {"Rammasun": "?case=rammasun", "Mozambique": "?case=mozambique", "Philippines": ""}

# Sets `window.answered` once the page's answer has changed, `window.took` once the run has ended
# too and a frame is drawn, and `window.firstPoint` when a chart first shows a point.
WATCH = """() => {
  const answer = () => document.querySelector('[data-testid=stMain] h5')?.textContent;
  const before = answer(), start = performance.now();
  const now = () => (performance.now() - start) / 1000;
  window.took = window.answered = window.firstPoint = null;
  clearInterval(window.watching);
  window.watching = setInterval(() => {
    if (document.querySelector('.scatterlayer .point')) window.firstPoint ??= now();
    if (!answer() || answer() === before) return;
    window.answered ??= now();
    if (!document.querySelector('[data-test-script-state=notRunning]')) return;
    if (location.pathname.endsWith('Budget') && window.firstPoint === null) return;
    clearInterval(window.watching);
    requestAnimationFrame(() => requestAnimationFrame(() => { window.took = now(); }));
  }, 20);
}"""


def rows():
    yield "Work", "Measured", "Bare Streamlit"
    warm(TODAY)
    with sync_playwright() as playwright:
        browser = launch(playwright)
        floor = _start(browser, TODAY, BARE_APP)
        with _server(TODAY, BARE_APP) as (url, _):
            planner = _opened(browser, url)
            floor |= _slider(planner)
            planner.context.close()
        for part in PARTS.values():
            for work, took in part(browser, TODAY).items():
                yield work, _shown(took), _shown(floor.get(work, ""))


def beside_the_release(names):
    warm(TODAY)
    print(f"| Work | Now | {COMMIT} | |\n|---|---|---|---|")
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for name in names or PARTS:
            now, before = (PARTS[name](browser, tree) for tree in (TODAY, released()))
            for work, took in now.items():
                ratio = "" if isinstance(took, str) else f"{before[work] / took:.1f}× as fast"
                print(f"| {work} | {_shown(took)} | {_shown(before[work])} | {ratio} |", flush=True)


def _shown(took):
    return took if isinstance(took, str) else seconds(took)


@contextmanager
def _server(tree, *command):
    """A server of the code in `tree`. Its saved work and its cache on disk start empty."""
    with serving(*command, PYTHONPATH=str(tree), RELIEFNET_CACHE="") as (url, process):
        yield url, psutil.Process(process.pid)


def _opened(browser, url, query="", maps=True):
    planner = Planner(browser, url, maps=maps)
    planner.page.goto(f"{url}/{query}")
    planner.page.locator("h5").first.wait_for()
    return planner.sees_on_map(SITE) if maps else planner.settle()


def _start(browser, tree, *command):
    took = []
    for _ in range(STARTS):
        start = time.perf_counter()
        with _server(tree, *command) as (url, _):
            planner = _opened(browser, url)
            took.append(time.perf_counter() - start)
            planner.context.close()
    return {"`reliefnet app` to first map": median(took)}


def _link(browser, tree):
    """From the moment that a fresh server listens, in a browser that has cached nothing."""
    took = []
    for _ in range(STARTS):
        with _server(tree) as (url, _):
            planner, start = Planner(browser, url), time.perf_counter()
            planner.page.goto(f"{url}/Budget", wait_until="commit")
            _wait_for(planner, lambda: None)
            took.append(time.perf_counter() - start)
            planner.context.close()
    return {"Budget page, from a link to a fresh server": median(took)}


def _wait_for(planner, action, *arguments, moment="took"):
    planner.page.evaluate(WATCH)
    action(*arguments)
    return planner.page.wait_for_function(f"window.{moment}", timeout=300_000).json_value()


def _slider(planner):
    step, leap = _slide(planner, "ArrowRight"), _slide(planner, "PageUp", 5)
    return {"Slider to new map, the next step": step, "Slider to new map, a leap": leap}


def _slide(planner, key, times=11):
    """The median move, with a second between moves to look at the map."""
    slider, took = planner.page.get_by_role("slider").first, []
    for _ in range(times):
        time.sleep(1)
        took.append(_wait_for(planner, slider.press, key))
    return median(took)


def _one_planner(browser, tree):
    with _server(tree) as (url, _):
        planner = _opened(browser, url)
        time.sleep(5)  # for what either does in the background after its first screen
        took = _slider(planner)
        planner.context.close()
    return took


def _budget_pages(browser, tree):
    took = {}
    with _server(tree) as (url, _):
        for name, query in CASES.items():
            planner = _opened(browser, url, query)
            if query:
                planner.type("Rescue radius", 510)
            else:
                start_from(planner, name)
            time.sleep(5)  # reading the first screen
            took |= _budget_page(planner, name)
            planner.context.close()
    return took


def _budget_page(planner, name):
    """The page as it opens, with settings that the server has not seen; then again; then advice."""

    def link(title):
        return planner.main.get_by_role("link", name=title, exact=True).first

    _read_the_map(planner)
    took = {f"Budget page, {name}: complete": _wait_for(planner, link("Budget").click)}
    took[f"Budget page, {name}: first points"] = planner.page.evaluate("window.firstPoint")
    _wait_for(planner, link("Plan").click)
    _read_the_map(planner)
    took[f"Budget page, {name}: seen before"] = _wait_for(planner, link("Budget").click)
    advice = _wait_for(planner, link("Other plans").click, moment="answered")
    return took | {f"Other plans, {name}: advice": advice}


def _read_the_map(planner):
    """Wait for the map, whose drawing in software must not count towards the next page."""
    planner.sees_on_map(SITE)
    time.sleep(2)


def _load(browser, tree):
    with _server(tree) as (url, server):
        return {f"{SESSIONS} browsers for a minute": _many_planners(browser, url, server)}


def _many_planners(browser, url, server):
    # Each has its own demand and seed, so that no plan comes from another's cache. Maps are sent
    # but not drawn, since twenty in software would leave the server no processor.
    planners = [
        _opened(browser, url, f"?approach=chebyshev&cv={0.1 + n / 100:.2f}&seed={n}", maps=False)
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
    for planner in planners:
        planner.context.close()
    return (
        f"median {seconds(median(took))}, 95th percentile {seconds(quantiles(took, n=20)[-1])}; "
        f"{len(took)} moves, {errors} errors or hangs; server: {seconds(busy)} of processor a "
        f"move, at most {max(memory):.2f} GB"
    )


PARTS = {
    "start": _start,
    "slider": _one_planner,
    "budget": _budget_pages,
    "link": _link,
    "load": _load,
}

if __name__ == "__main__":
    beside_the_release(sys.argv[1:])
