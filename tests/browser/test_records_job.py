"""“Our problem is floods. Here is our EM-DAT export.”"""

from playwright.sync_api import expect

from reliefnet.views.maps.scenes.plan import SITE
from tests.record_files import emdat, emdat_row

ROWS = [
    emdat_row("2003-0001-MDG", "Flood", "Antananarivo I, II districts (Analamanga)", 30_000),
    emdat_row("2007-0001-MDG", "Flood", "Boeny, Sofia provinces", 50_000),
    emdat_row("2015-0001-MDG", "Flood", "Riverbend", 20_000),
    emdat_row("2015-0002-MOZ", "Flood", "Zambezia", 400_000, ISO="MOZ"),
    emdat_row("2017-0001-MDG", "Storm", "Sava province", 300_000),
    emdat_row("2022-0001-MDG", "Drought", "South", 900_000),
]


def test_from_a_country_and_a_file_to_a_mapped_plan(planner):
    planner.open().cases().click("Start from a country").choose("Country", "Madagascar")
    dialog = planner.click("My disaster records").page.get_by_role("dialog")
    file = {"name": "emdat.xlsx", "mimeType": "application/octet-stream", "buffer": emdat(ROWS)}
    dialog.locator("input[type=file]").set_input_files(file)
    expect(dialog).to_contain_text("4 recorded disasters from 2003 to 2022 left 400,000 people")
    planner.settle().choose("Hazards", "flood")
    expect(dialog).to_contain_text("3 recorded disasters from 2003 to 2022 left 100,000 people")
    expect(dialog).to_contain_text("of the people on record have no known place")
    planner.snap("records-form")
    dialog.get_by_role("button", name="Make a plan").click()
    expect(dialog).to_be_hidden()
    planner.sees("family kits").sees("as recorded from 2003 to 2022").sees_on_map(SITE)
    planner.snap("records-plan").go("Storms").sees("3 past disasters").sees("Flood, 2007-01")
    links = planner.snap("records-past").page.locator(".st-key-views").inner_text()
    assert "storm" not in planner.main.inner_text().replace(links, "").lower()
