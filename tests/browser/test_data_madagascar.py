"""Madagascar's own six files go in through the Data page, unchanged, and give a list of moves."""

from playwright.sync_api import expect


def test_the_whole_inventory_leads_to_the_moves_that_help_most(visit, outside):
    planner = visit(maps=False)
    planner.open("Data").snap("data-start")
    uploader = planner.page.locator("input[type=file]")
    uploader.set_input_files(sorted((outside / "madagascar").glob("*.csv")))
    planner.sees("Ready: 27 sites, 23 areas, 621 routes, 64 scenarios and 15 items.")
    planner.settle().snap("data-uploaded").click("Use this case").click("See today's stock")

    planner.sees("You hold too little of every item").sees("of all the waiting that moving")
    first = planner.main.get_by_test_id("stTable").first.locator("tbody tr").first
    for words in ("SchoolPlaykits", "Mahajanga I", "Antananarivo"):
        expect(first).to_contain_text(words)
    planner.snap("today-madagascar").choose("Item", "Buckets")
    planner.sees("40,811 held are enough for 102,028 people")
    planner.sees("The mean wait is 47.2 h, and would be 46.1 h")
    expect(first).to_contain_text("Buckets")
    planner.click("From today to the plan").sees("items are left to buy")
