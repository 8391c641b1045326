"""Madagascar's own six files go in through the Data page, unchanged, with one confirmation."""


def test_todays_buckets_score_as_published(visit, outside):
    planner = visit(maps=False)
    planner.open("Data").snap("data-start")
    uploader = planner.page.locator("input[type=file]")
    uploader.set_input_files(sorted((outside / "madagascar").glob("*.csv")))
    planner.sees("Ready: 27 sites, 23 areas, 621 routes and 64 scenarios.")
    planner.sees("people were turned into buckets, 2.5 to one").settle().snap("data-uploaded")

    planner.choose("Item to plan for", "Tents").sees("people were turned into tents, 5 to one")
    planner.sees("is not “Tents”").choose("Item to plan for", "Buckets").sees("into buckets")

    planner.click("Use this case").click("See the plan").sees("Today's stock")
    planner.sees("40,811").sees("45.3%").sees("70.64%").snap("data-madagascar-plan")
