"""The map's share of the wait, in processor time, which other work on the machine disturbs least.

Run it with `python -m benchmarks.maps`. Chromium draws in software.
"""

import sys
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from reliefnet.views.maps.plan_scene import SITE
from tests.browser.conftest import CALM
from tests.browser.driver import Planner, launch, serving

BARE_APP = (sys.executable, str(Path(__file__).with_name("bare_app.py")))
MOVES = 6


def rows():
    yield "Processor time", "Drawing", "Page's scripts", "Server"
    with sync_playwright() as playwright:
        for name, command in (("Bare Streamlit map", [BARE_APP]), ("First map", [])):
            # A new browser each time, since it keeps compiled shaders.
            browser = launch(playwright)
            with serving(*command) as (url, server):
                planner, start = Planner(browser, url), _used(server) * (1, 1, 0)
                # Spinners would add as much as the wait is long.
                planner.context.add_init_script(CALM)
                planner.page.goto(url)
                planner.page.locator("#deckgl-overlay").wait_for(timeout=180_000)
                # Looking costs time too, so it waits until the map is likely to be there.
                _at_rest(server)
                planner.sees_on_map(SITE)
                yield name, *_cells(_at_rest(server) - start)
                if not command:
                    yield from _moves(planner, server)
            browser.close()


def _moves(planner, server):
    planner.page.get_by_role("slider").first.focus()
    start = _at_rest(server)
    for _ in range(MOVES):
        planner.page.keyboard.press("ArrowRight")
        time.sleep(0.6)
        planner.settle()
    yield "One move of the slider", *_cells((_used(server) - start) / MOVES)


def _used(server):
    """Seconds so far in Chromium's drawing process, in its pages, and in the server."""
    children = psutil.Process().children(recursive=True)
    kinds = [
        sum(sum(p.cpu_times()[:2]) for p in children if f"--type={kind}" in " ".join(p.cmdline()))
        for kind in ("gpu", "renderer")
    ]
    return np.array([*kinds, sum(psutil.Process(server.pid).cpu_times()[:2])])


def _at_rest(server):
    """`_used`, once the drawing process has been all but idle for three seconds."""
    while True:
        before = _used(server)
        time.sleep(3)
        if (now := _used(server))[0] - before[0] < 0.2:
            return now


def _cells(seconds):
    return [f"{value:.2f} s" for value in seconds]


if __name__ == "__main__":
    for row in rows():
        print(" | ".join(row), flush=True)
