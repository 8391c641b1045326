"""A warehouse's stock card goes in, prices are typed, and a shopping list comes out."""

import io

import pandas as pd
from playwright.sync_api import expect

FILES = {
    "areas.csv": "name,lat,lon\nAlba,-17.0,35.0\nCoral,-19.0,34.8\n",
    "facilities.csv": "name,lat,lon\nNorte,-17.1,35.1\nSul,-19.1,34.7\n",
    "scenarios.csv": "scenario,area,demand\nStorm,Alba,1000\nFlood,Alba,600\n",
    "items.csv": "item,count\nBlankets,3\nTarpaulins,2\n",
    "stock card.csv": """Date,Warehouse,Item,Received,Issued,Balance
2026-01-05,Norte,Blankets,2000,0,2000
2026-03-09,Norte,Blankets,0,500,1500
2026-07-21,Norte,Blankets,0,300,1200
2026-02-02,Sul,Tarpaulins,800,0,800
2026-08-14,Sul,Tarpaulins,0,400,400
""",
}


def test_here_is_our_stock_card_and_a_donor_gave_us_200_000_what_do_we_buy(visit):
    planner = visit(maps=False).open("Data")
    files = [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in FILES.items()]
    planner.page.locator("input[type=file]").set_input_files(files)
    planner.sees("Ready:").settle().click("Use this case").click("See today's stock")
    # The last balances are enough for 400 and 200 of a mean need of 800.
    planner.sees("too little of every item").sees("25.0%").sees("50.0%").snap("today-card")

    expect(planner.main.get_by_label("Money to spend").first).to_be_in_viewport()
    planner.type("Money to spend", 200_000).sees("give a price for Blankets and Tarpaulins")
    grid, keyboard = planner.main.get_by_test_id("stDataFrame"), planner.page.keyboard
    grid.scroll_into_view_if_needed()
    for row, price in enumerate(("300", "250")):
        grid.click(position={"x": 20, "y": 52 + 35 * row})
        keyboard.press("ArrowRight", delay=200)
        keyboard.press("Enter")
        (field := planner.page.locator("#portal input")).fill(price)
        field.press("Enter", delay=200)
        expect(grid.get_by_test_id(f"glide-cell-1-{row}")).to_have_text(price)
    planner.snap("today-prices").click("Use these prices")

    planner.sees("25.0% → 75.0%").snap("today-shopping")
    expect(planner.main.locator("h5").first).to_contain_text("Spend 200,000")
    expect(planner.main.locator("h5").first).to_contain_text("on 800 Tarpaulins")
    expect(planner.main).not_to_contain_text("Your budget cannot keep")
    rows = pd.read_csv(io.BytesIO(planner.download("purchases.csv")))
    assert rows[["item", "site", "quantity"]].to_numpy().tolist() == [["Tarpaulins", "Norte", 800]]
