"""Here is my own spreadsheet, with two mistakes in it."""

import io

import openpyxl

from reliefnet.views.maps.scenes.plan import SITE

SHIPPED_CASE = "Every page uses Typhoon Rammasun (2014)"


def spreadsheet(folder):
    sheets = {
        "Districts": [
            ["Flood needs, invented"],
            [],
            ["District", "Latitude", "Longitude", "Need"],
            ["Sylhet", 24.89, 91.87, 1200],
            ["Kurigram", 25.81, 89.65, -900],
            ["Khulna", 22.82, 89.55, 700],
        ],
        "Warehouses": [
            ["Warehouse", "Lat", "Long", "Fixed cost"],
            ["*Dhaka* <b>1</b>", 23.81, 90.41, 500],
            ["Feni", 91.40, 23.02, 400],
        ],
    }
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "Delta.xlsx")
    return book, folder / "Delta.xlsx"


def retype(planner, row, column, text):
    """Type in a cell of the grid, which is a canvas that only the keyboard can address."""
    grid = planner.page.get_by_test_id("stDataFrame").filter(visible=True).last
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 55, "y": 50})
    for key in ["ArrowDown"] * row + ["ArrowRight"] * column + ["Enter"]:
        planner.page.keyboard.press(key, delay=60)
    cell = planner.page.locator("#portal input, #portal textarea")
    cell.fill(text)
    cell.press("Enter", delay=100)
    planner.settle()


def test_two_mistakes_are_listed_mended_and_planned(planner, tmp_path):
    book, path = spreadsheet(tmp_path)
    planner.open("Data")
    planner.page.locator("input[type=file]").set_input_files(path)
    planner.sees("2 problems to mend").sees(SHIPPED_CASE).snap("data-mistakes")
    planner.sees("sheet Districts, row 5, column Need, value “-900”: It is negative.")
    planner.sees(
        "sheet Warehouses, row 3, column Lat, value “91.4”: Latitude and longitude look swapped"
    )

    # One is mended on the page, and that outlasts mending the other in the spreadsheet.
    retype(planner, row=1, column=4, text="900")
    planner.sees("1 problem to mend").snap("data-one-mended")
    book["Warehouses"]["B3"], book["Warehouses"]["C3"] = 23.02, 91.40
    book.save(path)
    planner.page.locator("input[type=file]").set_input_files(path)
    planner.sees("Ready: 2 sites and 3 areas.").sees(SHIPPED_CASE).sees_on_map(SITE).snap(
        "data-ready"
    )

    planner.click("Use this case").sees("Every page uses Delta").click("See the plan")
    planner.sees("The chance that nobody runs short is").sees_on_map(SITE).snap("data-own-plan")
    planner.go("Data").sees("In use: 2 sites and 3 areas.")
    planner.click("View and edit").snap("data-edit")
    retype(planner, row=0, column=4, text="1250.125")
    planner.sees("Your edits are in use").snap("data-edited")
    planner.click("Sites").page.get_by_test_id("stDataFrame").filter(visible=True).hover()
    planner.page.get_by_role("button", name="Add row").filter(visible=True).click()
    planner.settle().click("Bring your own data").click("View and edit").sees("edits are in use")
    saved = openpyxl.load_workbook(io.BytesIO(planner.download("Download workbook")))
    assert [row[3] for row in saved["areas"].values] == ["demand", 1250.125, 900, 700]
