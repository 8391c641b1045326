"""Starting the dashboard, and using it in Chromium as a planner would."""

import contextlib
import io
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from reliefnet.ui.navigation import page_of

expect.set_options(timeout=60_000)

USER = "X-Planner"
DESKTOP = {"viewport": {"width": 1280, "height": 720}}
PHONE = {
    "viewport": {"width": 390, "height": 844},
    "user_agent": "Mozilla/5.0 (Linux; Android 14) Chrome/140.0 Mobile Safari/537.36",
}
# Streamlit reports "notRunning" until a run that was asked for starts, so this notes the request.
AWAIT_RUN = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
    // A BackMsg whose field 11 is set: rerun_script.
    if (new Uint8Array(message)[0] === 0x5a) window.runAskedAt = performance.now();
    send.call(this, message);
};
new MutationObserver((changes) => {
    if (changes.some((change) => change.oldValue === "running")) window.runAskedAt = null;
}).observe(document, {
    subtree: true, attributeFilter: ["data-test-script-state"], attributeOldValue: true
});
"""
# The server drops a request from a fragment that has gone, so one may never be answered.
IDLE = """() => document.querySelector("[data-test-script-state=notRunning]")
    && (!window.runAskedAt || performance.now() - window.runAskedAt > 3000)"""


def chromium_path():
    # The headless shell loads a page for a third less processor time than the whole browser.
    chosen = os.environ.get("RELIEFNET_CHROMIUM", "chromium-headless-shell")
    names = (chosen, "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(
        executable_path=chromium_path(), args=["--enable-unsafe-swiftshader", "--disable-quic"]
    )


@contextlib.contextmanager
def serving(command=(sys.executable, "-m", "reliefnet"), port=None, **settings):
    """A fresh `reliefnet app` on a free port: yields its URL and its process.

    Unless `settings` of the environment say otherwise, it saves work in a temporary folder, and
    takes each `Planner` for another user.
    """
    port = port or free_port()
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w+") as log:
        own = {"XDG_CACHE_HOME": folder, "RELIEFNET_DATA": folder, "RELIEFNET_USER_HEADER": USER}
        process = subprocess.Popen(
            [*command, "app", "--port", str(port)],
            cwd=folder,
            env={**os.environ, "STREAMLIT_SERVER_HEADLESS": "true", **own, **settings},
            stdout=log,
            stderr=log,
        )
        try:
            deadline = time.monotonic() + 60
            while not _listening(port):
                assert process.poll() is None and time.monotonic() < deadline, Path(
                    log.name
                ).read_text()
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}", process
        finally:
            process.kill()
            process.wait()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Planner:
    """One browser, with its own session. Requests to any other host are blocked and listed.

    A map takes seconds to draw in software, so a test that never looks at one can drop `maps`.
    """

    def __init__(self, browser, url, maps=True, **options):
        self.url, self.outside_requests, self.script_errors = url, [], []
        options.setdefault("extra_http_headers", {USER: uuid.uuid4().hex})
        self.context = browser.new_context(**{**DESKTOP, **options})
        # A pattern, unlike a function, lets the product's own requests pass without asking Python.
        self.context.route(re.compile(r"^(?!\w+://127\.0\.0\.1[:/])"), self._block)
        if not maps:
            stub = "export const t = {default: () => null}; export default t.default"
            blank = {"body": stub, "content_type": "text/javascript"}
            self.context.route("**/DeckGlJsonChart.*.js", lambda route: route.fulfill(**blank))
        self.context.add_init_script(AWAIT_RUN)
        self.page = self.context.new_page()
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def _block(self, route):
        if route.request.url.startswith("file:"):
            return route.continue_()
        self.outside_requests.append(route.request.url)
        return route.abort()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        expect(self.main.get_by_test_id("stPageLink").first).to_be_visible()
        return self.settle()

    def settle(self):
        """Wait until the page has finished running, and check that it shows no traceback."""
        for _ in range(2):
            self.page.wait_for_timeout(150)
            self.page.wait_for_function(IDLE, timeout=120_000, polling=50)
        tracebacks = self.page.get_by_test_id("stException").all_inner_texts()
        assert not tracebacks, tracebacks
        return self

    def go(self, address):
        """Follow the links to an address: to its page, and then to its view of that page."""
        for row, target in (("navigation", page_of(address)), ("views", address)):
            if row == "views" and target == page_of(address):
                break
            if target == "Present":
                return self.click("Present on this screen")
            self.link(row, target).click()
            expect(self.link(row, target).locator("strong")).to_be_visible()
            self.settle()
        return self

    def link(self, row, address):
        path = "" if address == "Plan" else address
        return self.page.locator(f".st-key-{row}").locator(f'a[href="{path}"], a[href^="{path}?"]')

    def is_at(self, address):
        expect(self.link("navigation", page_of(address)).locator("strong")).to_be_visible()
        return self

    def cases(self):
        """Open the menu of cases."""
        self.page.locator(".st-key-case_panel").get_by_test_id("stPopoverButton").click()
        expect(self.page.locator(".st-key-case_menu")).to_be_visible()
        return self

    def sees(self, text):
        expect(self.main).to_contain_text(text)
        return self

    def click(self, name):
        """Press the button, pill, tab or toggle with this label."""
        self.page.get_by_text(name, exact=isinstance(name, str)).filter(visible=True).first.click()
        return self.settle()

    def type(self, label, value):
        field = self.page.get_by_label(label).and_(self.page.locator("input"))
        field.fill(str(value))
        field.press("Enter")
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label, exact=True)
        entry = self.page.get_by_role("option", name=option, exact=True)
        # A list closes if the page moves under it, as it does while an expander unfolds.
        for tries_left in reversed(range(5)):
            box.evaluate("box => { box.blur(); box.scrollIntoView({block: 'center'}) }")
            self.page.wait_for_timeout(200)
            if box.is_editable():
                box.fill(option)
            else:  # on a phone
                box.click()
            try:
                entry.click(timeout=4_000)
                break
            except BrowserTimeout:
                if not tries_left:
                    raise
        self.page.evaluate("document.activeElement.blur()")
        return self.settle()

    def figure(self, label):
        """The value of a key figure, as a locator."""
        title = self.page.get_by_test_id("stMetricLabel").filter(has_text=re.compile(f"^{label}"))
        return (
            self.page.get_by_test_id("stMetric").filter(has=title).get_by_test_id("stMetricValue")
        )

    def download(self, name):
        with self.page.expect_download() as event:
            self.page.get_by_role("button", name=name).first.click()
        return Path(event.value.path()).read_bytes()

    def sees_on_map(self, colour):
        """Wait until the first map has really drawn a patch of this colour."""
        wanted, deadline = np.array(list(bytes.fromhex(colour[1:]))), time.monotonic() + 60
        chart = self.page.get_by_test_id("stDeckGlJsonChart").first
        if on_demand := self.page.evaluate("window.notDrawing"):
            chart.locator("canvas").wait_for()
            # A new width, by one pixel, has the map drawn again.
            chart.evaluate(
                "c => { notDrawing = false; c.style.marginLeft = c.style.marginLeft ? '' : '1px';"
                " c.style.width = c.style.marginLeft ? 'calc(100% - 1px)' : '' }"
            )
        while True:
            pixels = np.asarray(Image.open(io.BytesIO(chart.screenshot())).convert("RGB"), int)
            if (np.abs(pixels - wanted).max(axis=2) < 20).sum() > 60:
                if on_demand:
                    self.page.evaluate("notDrawing = true")
                return self
            assert time.monotonic() < deadline, f"the map never showed {colour}"
            self.page.wait_for_timeout(250)

    def snap(self, name):
        """Save a screenshot if RELIEFNET_SCREENSHOTS names a folder."""
        if folder := os.environ.get("RELIEFNET_SCREENSHOTS"):
            self.page.wait_for_timeout(1200)
            self.page.screenshot(path=Path(folder) / f"{name}.png")
        return self
