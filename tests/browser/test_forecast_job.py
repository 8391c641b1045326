"""“Here is tonight's typhoon warning. What do we move?”"""

import io
from datetime import timedelta

import pandas as pd
from playwright.sync_api import expect

from reliefnet.files.advisories import utc_now
from reliefnet.views.maps.scenes.forecast import LINE
from tests.browser.test_storms_job import start_from

# Hours, lat, lon and knots of a made-up typhoon that crosses Samar in three days.
POINTS = [
    (0, 8.0, 141.0, 75),
    (12, 8.4, 138.5, 90),
    (24, 8.9, 136.0, 105),
    (48, 10.0, 131.0, 125),
    (72, 11.3, 125.9, 135),
    (96, 12.5, 120.5, 100),
    (120, 14.0, 115.0, 85),
]


def warning(name="TALA", north=0.0):
    """In JTWC's layout, issued in the last hour."""
    now = utc_now().replace(minute=0)
    lines = [f"1. TYPHOON 31W ({name}) WARNING NR 009"]
    for hours, lat, lon, knots in POINTS:
        lines.append(f"{hours} HRS, VALID AT:" if hours else "WARNING POSITION:")
        lines.append(f"{now + timedelta(hours=hours):%d%H%M}Z --- {lat + north:.1f}N {lon:.1f}E")
        lines.append(f"MAX SUSTAINED WINDS - {knots:03} KT, GUSTS {knots + 25:03} KT")
    return "\n".join([*lines, "REMARKS:", f"{now:%d%b%y}. NEXT WARNING IN SIX HOURS.//".upper()])


def paste(planner, text):
    planner.main.locator("textarea").fill(text)
    planner.page.get_by_role("button", name="Show what to move").click()
    return planner


def test_tonights_warning_in_the_philippines(planner):
    start_from(planner.open("Data"), "Philippines").go("Forecast").snap("forecast-empty")
    paste(planner, "A typhoon is coming").sees("no forecast that reliefnet can read").settle()
    paste(planner, warning()).sees("Leave by (UTC+8)").settle()
    planner.snap("forecast-list").sees_on_map(LINE).snap("forecast-map")
    moves = pd.read_csv(io.BytesIO(planner.download("moves.csv")), parse_dates=["leave_by"])
    assert (moves["leave_by"] > pd.Timestamp.now("UTC")).all()
    load = f"{moves['quantity'][0]:,.0f} family kits"
    sent = planner.sees(load).download("One page to send").decode()
    assert load in sent and "<svg" in sent and "This is rough" in sent

    planner.type("Move at most", 5000)
    assert 0 < pd.read_csv(io.BytesIO(planner.download("moves.csv")))["quantity"].sum() <= 5000
    planner.snap("forecast-below").page.reload()
    planner.sees("Tala:").settle().click("Another forecast")
    paste(planner, warning("ULAN", north=22)).sees("threatens no disaster").settle()
    expect(planner.main).not_to_contain_text("Tala:")


def test_rammasun_72_hours_out_is_one_click_away(planner):
    planner.open().click("Rammasun, 72 hours out").sees("What happened")
    planner.sees("Haikou").snap("forecast-rammasun").sees_on_map(LINE).snap("forecast-rammasun-map")
