import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Planner, chromium_path, launch, serving

# Spinners, drawn 60 times a second in software, would starve the server.
CALM = """
const still = new CSSStyleSheet();
still.replaceSync("*, ::before, ::after { animation-iteration-count: 1 !important;"
    + "animation-duration: 1ms !important; transition-duration: 1ms !important }");
document.adoptedStyleSheets = [still];
"""
# A frame of a map takes a second in software, so one is drawn only while a test looks at it.
DRAW_ON_DEMAND = """
const gl = WebGL2RenderingContext.prototype;
for (const name of ["drawArrays", "drawElements", "drawArraysInstanced", "drawElementsInstanced"]) {
    const draw = gl[name];
    gl[name] = function (...values) { if (!window.notDrawing) draw.apply(this, values) };
}
window.notDrawing = true;
"""


@pytest.fixture(scope="module")
def browser():
    if chromium_path() is None:
        reason = "Chromium is not on PATH; install it or set RELIEFNET_CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server():
    with serving() as (url, _):
        yield url


@pytest.fixture
def visit(browser, server):
    """Makes planners, and checks afterwards that none of their requests left the machine."""
    planners = []

    def make(url=server, always_draw=False, **options):
        planners.append(Planner(browser, url, **options))
        planners[-1].context.add_init_script(CALM)
        if not (always_draw or os.environ.get("RELIEFNET_SCREENSHOTS")):
            planners[-1].context.add_init_script(DRAW_ON_DEMAND)
        return planners[-1]

    yield make
    for planner in planners:
        planner.context.close()
    for planner in planners:
        assert planner.outside_requests == []
        assert planner.script_errors == []


@pytest.fixture
def planner(visit):
    return visit()
