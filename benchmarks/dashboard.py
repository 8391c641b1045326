"""Time the dashboard in Chromium, against the last release and a bare Streamlit app."""

import random
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.released import TODAY, VERSION, released, warm
from benchmarks.timing import seconds
from reliefnet.views.maps.scenes.plan import SITE
from tests.browser.driver import Planner, launch, serving

BARE_APP = (sys.executable, str(Path(__file__).with_name("bare_app.py")))
SESSIONS, LOAD_SECONDS, PAUSE_SECONDS, HANG_SECONDS = 20, 60, 2, 60
# The curves that are timed on the Budget page.
APPROACHES = ("Uniform", "Normal", "Hoeffding", "Chebyshev", "Deterministic", "Pooled")

# Sets `window.took` once the page's answer has changed, the run has ended and a frame is drawn,
# and `window.firstPoint` when a chart first shows a point.
WATCH = """() => {
  const answer = () => document.querySelector('[data-testid=stMain] h5')?.textContent;
  const app = document.querySelector('[data-testid=stApp]');
  const before = answer(), start = performance.now();
  const now = () => (performance.now() - start) / 1000;
  window.took = window.firstPoint = null;
  const timer = setInterval(() => {
    if (document.querySelector('.scatterlayer .point')) window.firstPoint ??= now();
    if (!answer() || answer() === before || app.dataset.testScriptState !== 'notRunning') return;
    if (location.pathname.endsWith('Budget') && window.firstPoint === null) return;
    clearInterval(timer);
    requestAnimationFrame(() => requestAnimationFrame(() => { window.took = now(); }));
  }, 20);
}"""


def rows():
    yield "Work", "Now", f"Release {VERSION}", "Bare Streamlit"
    warm(TODAY)
    trees = TODAY, released()
    with sync_playwright() as playwright:
        browser = launch(playwright)
        starts = [(TODAY, ()), (trees[1], ()), (TODAY, (BARE_APP,))]
        rounds = [[_first_map(browser, tree, *app) for tree, app in starts] for _ in range(3)]
        ours, old, bare = map(median, zip(*rounds, strict=True))
        times = (f"{seconds(one)} ({one / bare:.1f}× bare)" for one in (ours, old))
        yield "`reliefnet app` to first map", *times, seconds(bare)

        ours, old = (_one_planner(browser, tree) for tree in trees)
        with _server(TODAY, BARE_APP) as (url, _):
            planner = _opened(browser, url)
            floor = dict.fromkeys(list(ours)[:2], seconds(_slide(planner, "ArrowRight")))
            planner.context.close()
        for work in ours:
            faster = f"{seconds(ours[work])} ({old[work] / ours[work]:.1f}× as fast)"
            yield work, faster, seconds(old[work]), floor.get(work, "")
        yield f"{SESSIONS} browsers for a minute", *(_load(browser, tree) for tree in trees), ""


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


def _first_map(browser, tree, *command):
    start = time.perf_counter()
    with _server(tree, *command) as (url, _):
        planner = _opened(browser, url)
        drawn = time.perf_counter() - start
        planner.context.close()
    return drawn


def _wait_for(planner, action, *arguments):
    planner.page.evaluate(WATCH)
    action(*arguments)
    return planner.page.wait_for_function("window.took", timeout=300_000).json_value()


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
        took = {"Slider to new map, the next step": _slide(planner, "ArrowRight")}
        took["Slider to new map, a leap"] = _slide(planner, "PageUp", 5)
        planner.context.close()
        for name, query in (("Rammasun", ""), ("Mozambique", "?case=mozambique")):
            planner = _opened(browser, url, query)
            time.sleep(5)  # reading the first screen
            took |= _budget_page(planner, name)
            planner.context.close()
    return took


def _budget_page(planner, name):
    """The same six curves at a radius that the server has not seen, and then once more."""

    def link(title):
        return planner.page.locator(".st-key-navigation").get_by_role("link", name=title)

    if name != "Rammasun":  # a case with scenarios opens with other curves
        link("Budget").click()
        for approach in (*APPROACHES, "Soonest", "Most served"):
            pill = planner.main.get_by_role("button", name=approach, exact=True)
            planner.main.get_by_role("button", name="Pooled", exact=True).wait_for()
            if pill.count() and _is_on(pill) != (approach in APPROACHES):
                pill.click()
                time.sleep(1)
        link("Plan").click()
        _read_the_map(planner.sees("Keep this plan"))
    _read_the_map(planner.type("Rescue radius", 510))
    took = {f"Budget page, {name}: complete": _wait_for(planner, link("Budget").click)}
    took[f"Budget page, {name}: first points"] = planner.page.evaluate("window.firstPoint")
    _wait_for(planner, link("Plan").click)
    _read_the_map(planner)
    return took | {f"Budget page, {name}: seen before": _wait_for(planner, link("Budget").click)}


def _read_the_map(planner):
    """Wait for the map, whose drawing in software must not count towards the next page."""
    planner.sees_on_map(SITE)
    time.sleep(2)


def _is_on(pill):
    return pill.evaluate(
        "p => p.ariaPressed === 'true' || p.ariaChecked === 'true' || 'selected' in p.dataset"
    )


def _load(browser, tree):
    with _server(tree) as (url, server):
        return _many_planners(browser, url, server)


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
