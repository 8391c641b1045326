"""The plan's map, served under a base path as behind a proxy."""

import io
import re

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from reliefnet import solve
from reliefnet.views.maps.panels import panels_of
from reliefnet.views.maps.scenes.plan import SITE, plan_scene
from tests.browser.driver import serving

# Far from the size that the server guesses, and small, which is quicker to draw.
WINDOW = {"width": 1120, "height": 680}
FILE = re.compile(r"/media/\w+\.(json|svg)$")


def test_clicks_details_and_a_view_that_stays(visit, rammasun):
    with serving(STREAMLIT_SERVER_BASE_URL_PATH="relief") as (url, _):
        planner = visit(f"{url}/relief", viewport=WINDOW, always_draw=True)
        page, fetched = planner.page, []
        page.on("response", lambda r: FILE.search(r.url) and fetched.append((r.url, r.status)))
        planner.open("?samples=1000").sees_on_map(SITE).settle()
        chart, card = page.get_by_test_id("stDeckGlJsonChart"), page.locator(".st-key-map0_card")
        box, legend = chart.bounding_box(), page.locator(".legend").bounding_box()
        assert 0 <= WINDOW["height"] - legend["y"] - legend["height"] < 15
        scene = plan_scene(solve(rammasun))
        main, enlarged = panels_of(scene, round(box["width"]), round(box["height"]))

        def click(panel, name, moved=0):
            place = scene.marks.query("name == @name")
            x, y = panel.view.pixels(place["lat"].to_numpy(), place["lon"].to_numpy())[0]
            corner = chart.bounding_box()
            at = corner["x"] + panel.left + x + moved, corner["y"] + panel.top + y
            page.mouse.move(*at)
            expect(page.locator(".deck-tooltip")).to_contain_text(f": {name}", timeout=30_000)
            # Drawing in software can take so long that a click would count as a long press.
            page.evaluate("() => { window.now = Date.now; const t = now(); Date.now = () => t }")
            page.mouse.click(*at)
            page.evaluate("() => { Date.now = now }")
            expect(card.locator("strong")).to_contain_text(name)
            expect(card).to_be_in_viewport(ratio=1)
            planner.settle()

        click(enlarged, "Ledong")
        expect(card.locator("table")).to_contain_text("Wanning")
        card.get_by_role("button", name="✕").click()
        expect(card).to_have_count(0)
        assert fetched and all("/relief/media/" in url and code == 200 for url, code in fetched)
        # The provinces are white, and come from one of those files.
        pixels = np.asarray(Image.open(io.BytesIO(chart.screenshot())).convert("RGB"))
        assert (pixels == 255).all(axis=2).mean() > 0.1

        page.evaluate("document.querySelector('.stDeckGlJsonChart canvas').original = true")
        page.mouse.move(box["x"] + 100, box["y"] + box["height"] - 30)
        page.mouse.down()
        # The first step only starts the drag.
        for x in (120, 150, 180):
            page.mouse.move(box["x"] + x, box["y"] + box["height"] - 30)
        page.mouse.up()
        before, answer = len(fetched), planner.main.locator("h5").first.inner_text()
        page.get_by_role("slider").first.press("ArrowRight")
        expect(planner.main.locator("h5").first).not_to_have_text(answer)
        planner.settle()
        assert len(fetched) == before

        # Baise is still where the drag left it.
        click(main, "Baise", moved=60)
        expect(card.locator("table").first).to_contain_text("Nanning")
        card.get_by_role("button", name="Rule out").click()
        expect(card).to_contain_text("You have ruled it out.")
        assert "closed_sites=Baise" in planner.settle().page.url
        card.get_by_role("button", name="Undo").click()
        expect(card).to_contain_text("Open, with")
        assert page.evaluate("document.querySelector('.stDeckGlJsonChart canvas').original")
        planner.snap("map-site")
