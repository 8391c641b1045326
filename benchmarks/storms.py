"""Time the cyclone model, and a starter case from the country's name to its plan on the map."""

import time

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.released import TODAY, warm
from benchmarks.timing import HEADER, row, timed
from reliefnet import StormOptions, add_storms, load_case
from reliefnet.geography import sphere
from reliefnet.hazard import wind
from reliefnet.hazard.tracks import passing, shipped_tracks
from reliefnet.views.maps.scenes.plan import SITE
from tests.browser.driver import Planner, launch, serving

TRACKS = 2_000
COUNTRIES = ("Philippines", "Madagascar", "Fiji", "Haiti")


def rows():
    yield HEADER
    case = load_case()
    areas = sphere.vectors(case.network.areas.lat, case.network.areas.lon)
    tracks = _near(areas)
    ours = timed(add_storms, case, StormOptions(variants=0), tracks)[0]
    baseline = timed(_one_by_one, tracks, areas)[0]
    yield row(f"{TRACKS:,} tracks that pass the 42 areas, to a case", ours, baseline)
    shipped_tracks.cache_clear()
    yield row("45 years with 8 variants, on the 42 areas", timed(add_storms, case)[0])
    warm(TODAY)
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for country in COUNTRIES:
            yield row(f"{country}: first screen to mapped plan", _in_browser(browser, country))


def _near(areas):
    """Whole tracks that come within reach, repeated under new ids. Far ones would cost nothing."""
    tracks = shipped_tracks()
    tracks = tracks[tracks["event"].isin(passing(tracks, areas, wind.REACH_KM)["event"])]
    copies = range(TRACKS // tracks["event"].nunique() + 1)
    tracks = pd.concat(tracks.assign(event=tracks["event"] + str(copy)) for copy in copies)
    tracks = tracks[tracks["event"].isin(tracks["event"].unique()[:TRACKS])]
    return tracks.sort_values(["event", "time"], ignore_index=True)


def _one_by_one(tracks, areas):
    """The winds alone, with each whole track taken in turn."""
    return np.vstack([wind.peak_winds(wind.hourly(t), areas) for _, t in tracks.groupby("event")])


def _in_browser(browser, country):
    """On a server that has shown only its first screen.

    Not by the tests' steps, which may wait 3 s for the answer to a poll that was dropped.
    """
    with serving(PYTHONPATH=str(TODAY)) as (url, _):
        planner = Planner(browser, url).open().sees_on_map(SITE)
        began, find = time.perf_counter(), planner.page.get_by_role
        planner.cases()
        find("button", name="Start from a country").click()
        find("combobox", name="Country", exact=True).fill(country)
        find("option", name=country, exact=True).click()
        find("button", name="Make a plan").click()
        planner.main.locator("h5", has_text="family kits").wait_for()
        planner.sees_on_map(SITE)
        spent = time.perf_counter() - began
        planner.context.close()
    return spent
