"""Retake the manual's pictures in Chromium: `python -m tools.take_pictures`."""

from playwright.sync_api import sync_playwright

from reliefnet.paths import HOME
from reliefnet.views.maps.scenes.forecast import LINE
from reliefnet.views.maps.scenes.plan import SITE
from tests.browser.driver import Planner, launch, serving
from tests.browser.test_storms_job import start_from

PICTURES = HOME / "docs" / "pictures"
# Advice and cross-validated figures arrive after the page has finished.
_LATE_MS = 8_000


def take(planner: Planner, name: str) -> None:
    planner.page.mouse.move(0, 0)
    planner.page.evaluate("document.activeElement.blur()")
    planner.main.evaluate("main => main.scrollTo(0, 0)")
    planner.page.wait_for_timeout(_LATE_MS)
    planner.settle().page.screenshot(path=PICTURES / f"{name}.png")


def take_all() -> None:
    with serving() as (url, _), sync_playwright() as playwright:
        planner = Planner(launch(playwright), url)
        take(planner.open().sees_on_map(SITE), "plan")
        take(planner.go("Budget"), "budget")
        planner.go("Forecast").click("Rammasun, 72 hours out").sees("What happened")
        take(planner.settle().sees_on_map(LINE), "forecast")
        start_from(planner.go("Plan"), "Philippines").type("Most sites", 5).sees_on_map(SITE)
        take(planner.choose("How fast does help reach…", "Cebu City"), "country")


if __name__ == "__main__":
    take_all()
