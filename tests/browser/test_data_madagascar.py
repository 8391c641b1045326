"""Madagascar's own five files go in through the Data page, unchanged."""

FILES = "disasterCoordinates depotCoordinates distanceMatrix disasterAffectedData2 actual"


def pick(planner, choices):
    for label, option in choices.items():
        planner.choose(label, option)
    return planner


def test_todays_buckets_score_as_published(visit, outside):
    planner = visit(maps=False)
    planner.open("Data").snap("data-start")
    uploader = planner.page.locator("input[type=file]")
    uploader.set_input_files([outside / "madagascar" / f"{name}.csv" for name in FILES.split()])
    planner.sees("Still to choose").settle().snap("data-uploaded")

    planner.type("Unit of stock", "buckets").type("People per unit", 2.5)
    areas = {"Areas come from": "disasterCoordinates.csv", "name": "gglAddressAscii"}
    pick(planner, areas).snap("data-areas")
    pick(planner.click("Sites"), {"name": "gglAddressAscii"})
    planner.click("Add columns from another file, such as coordinates or stock")
    pick(planner, {"Other files": "actual.csv", "Take stock from": "Total"})
    pick(planner, {"Keep its rows where": "ItemName", "equals": "Buckets"}).snap("data-join")
    pick(planner.click("Scenarios"), {"demand": "TotAffected"}).snap("data-scenarios")
    planner.sees("Ready: 27 sites, 23 areas, 621 routes and 64 scenarios.")

    planner.click("Use this case").click("See the plan").sees("Today's stock")
    planner.sees("40,811").sees("45.3%").sees("70.64%").snap("data-madagascar-plan")
