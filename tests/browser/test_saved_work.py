"""“I closed my laptop yesterday. Where is my work?”"""

from playwright.sync_api import expect

from tests.browser.driver import free_port, serving
from tests.browser.test_data_job import retype

AREAS = b"name;lat;lon;demand\nSylhet;24,9;91,9;1200\nKhulna;22,8;89,5;-700"
WATCH_SOCKETS = """
const Socket = WebSocket;
WebSocket = class extends Socket { constructor(...a) { super(...a); window.socket = this } };
"""
WATCH_RUNS = """() => {
  const app = document.querySelector("[data-testid=stApp]");
  const note = () => { window.ran ||= app.dataset.testScriptState === "running" };
  new MutationObserver(note).observe(app, {attributes: true});
}"""


def upload(planner, name, data):
    file = {"name": name, "mimeType": "text/csv", "buffer": data}
    planner.main.locator("input[type=file]").set_input_files(file)
    return planner


def drop_connection(planner):
    """For longer than the server keeps a session. The uploader's key shows that a new one began."""
    uploader = planner.page.locator("[class*=st-key-data_uploader]").first
    before = uploader.get_attribute("class")
    planner.context.set_offline(True)
    planner.page.evaluate("socket.close()")
    planner.page.wait_for_timeout(2500)
    planner.context.set_offline(False)
    expect(uploader).not_to_have_attribute("class", before)
    return planner.settle()


def test_work_outlasts_a_dropped_connection_a_reload_and_a_killed_server(visit, data_folder):
    laptop = {
        "port": free_port(),
        "RELIEFNET_DATA": str(data_folder),
        "RELIEFNET_USER_HEADER": "",
        "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1",
    }
    with serving(**laptop) as (url, _):
        planner = visit(url, maps=False)
        planner.context.add_init_script(WATCH_SOCKETS)
        upload(planner.open("Data"), "areas.csv", AREAS).sees("1 problem to mend")
        retype(planner.type("Title", "Delta"), row=1, column=4, text="700")
        drop_connection(planner.sees("Ready: 2 sites and 2 areas.").settle())
        planner.click("Use this case").sees("Every page uses Delta").click("See the plan")
        planner.click("Keep this plan").type("Name of the plan", "Lean").sees("Kept as “Lean”")
        planner.type("Rescue radius", 321)
        expect(planner.sidebar).to_contain_text("Saved")
        answer, address = planner.main.locator("h5").first.inner_text(), planner.page.url
        expect(planner.page.get_by_label("Uncertainty of demand").first).to_be_in_viewport(ratio=1)
        planner.page.reload()
        assert planner.sees(answer).settle().page.url == address

    planner.page.evaluate(WATCH_RUNS)
    with serving(**laptop):
        planner.page.wait_for_function("window.ran", timeout=120_000)
        assert planner.settle().sees(answer).page.url == address
        planner.page.close()
        next_day = visit(url, maps=False).open().sees(answer)
        assert next_day.page.url == address
        expect(next_day.cases().page.locator(".st-key-case_list")).to_contain_text("1 kept plan")
        next_day.page.close()
