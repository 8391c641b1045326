import math

import numpy as np
import pandas as pd
import pytest

from reliefnet.geography import sphere
from reliefnet.hazard import wind
from reliefnet.hazard.tracks import most_shift_km, passing, shipped_tracks, variations
from tools.storm_skill import wind_errors


def track(lats, lons, pressure=940.0, hours=6):
    times = pd.date_range("2020-01-01", periods=len(lats), freq=f"{hours}h")
    fixed = {"event": "2020001N15130", "basin": "WP", "wind": 110.0, "pressure": pressure}
    return pd.DataFrame({"time": times, "lat": lats, "lon": lons, **fixed})


def peaks(tracks, lats, lons):
    return wind.peak_winds(wind.hourly(tracks), sphere.vectors(lats, lons))[0]


def test_a_storm_at_rest_has_the_peak_of_hollands_formula_at_its_eyewall():
    drop, eye = 1005 - 940, math.degrees(15.73 * 1.852 / sphere.RADIUS_KM)
    b = -4.4e-5 * drop**2 + 0.01 * drop - 0.014 * 15 + 1
    got = peaks(track([15, 15], [130, 130]), [15 + eye, 15, 18], [130] * 3)
    assert got == pytest.approx([math.sqrt(100 * b * drop / 1.15 / math.e), 0, 0], abs=1e-6)


def test_wind_is_stronger_on_the_poleward_side_of_a_storm_that_moves_west():
    north = peaks(track([15] * 3, [132, 130, 128]), [15.3, 14.7], [130, 130])
    south = peaks(track([-15] * 3, [132, 130, 128]), [-15.3, -14.7], [130, 130])
    assert north[0] > north[1] + 10
    assert south == pytest.approx(north)


def test_the_date_line_changes_nothing():
    across = peaks(track([-17, -17.4, -18], [178, -179.5, -177]), [-17.2, -18], [179.9, -179])
    aside = peaks(track([-17, -17.4, -18], [158, 160.5, 163]), [-17.2, -18], [159.9, 161])
    assert across.min() > 25
    assert across == pytest.approx(aside)


@pytest.mark.parametrize("pressure", [np.nan, 950.0])
@pytest.mark.parametrize(("lat", "basins"), [(-17, ["SP", "SP"]), (17, ["WP", "EP"])])
def test_the_same_storm_gives_the_same_wind_on_both_sides_of_180(lat, basins, pressure):
    west, east = (
        peaks(
            track([lat - 1, lat + 1], [lon] * 2, pressure).assign(basin=basin), [lat], [lon + 0.25]
        )
        for lon, basin in zip((179.9, -179.9), basins, strict=True)
    )
    assert west > 35
    assert east == pytest.approx(west, abs=0.01)


def test_missing_pressures_are_estimated_near_the_reported_ones_in_every_ocean():
    fixes = shipped_tracks().dropna().query("wind >= 50")
    fixes = fixes[fixes["event"].duplicated(keep=False)]
    given, estimated = (wind.hourly(one) for one in (fixes, fixes.assign(pressure=np.nan)))
    oceans = [given.lat > 0, given.lon % 360 // 90]
    assert pd.Series(estimated.drop - given.drop).groupby(oceans).mean().abs().max() < 6.5


def test_a_fast_storm_is_found_between_its_fixes():
    fast, place = track([15, 15], [136, 124], hours=24), sphere.vectors([15.2], [130])
    assert wind.peak_winds(wind.hourly(passing(fast, place, wind.REACH_KM)), place)[0, 0] > 40


def test_leaving_out_far_tracks_changes_no_gale():
    tracks = shipped_tracks().query("'2013' < event < '2015'")
    places = sphere.vectors([11.2, 20.0, -18.1], [125.0, 110.3, 178.4])
    whole, cut = (
        pd.DataFrame(wind.peak_winds(hours, places), hours.events)
        for hours in map(wind.hourly, (tracks, passing(tracks, places, wind.REACH_KM)))
    )
    assert len(cut) < len(whole) / 4
    assert cut.reindex(whole.index, fill_value=0).to_numpy() == pytest.approx(whole.to_numpy())


def test_a_variant_is_the_shifted_and_deepened_storm():
    hours, place = wind.hourly(track([15, 16], [132, 130])), sphere.vectors([16.2], [130.5])
    varied = wind.peak_winds(hours, place, np.array([[0.5, -0.25, 1.2]]))
    moved = track([15.5, 16.5], [131.75, 129.75], pressure=1005 - 1.2 * 65)
    assert varied[0] == pytest.approx(peaks(moved, [16.2], [130.5]))


@pytest.mark.parametrize("count", [1, 2, 5, 8, 100])
def test_variants_have_the_stated_spread_and_do_not_depend_on_other_storms(count):
    events = np.array([f"storm {n}" for n in range(500)])
    drawn = variations(events, count, seed=1)
    assert (drawn[:, 0] == (0, 0, 1)).all()
    assert drawn[:, 1:].std(axis=(0, 1)) == pytest.approx([0.7, 0.7, 0.1], rel=0.1)
    assert drawn[:, 1:].mean(axis=(0, 1)) == pytest.approx([0, 0, 1], abs=0.06)
    assert 111.2 * np.hypot(drawn[..., 0], drawn[..., 1]).max() == pytest.approx(
        most_shift_km(count), rel=1e-3
    )
    assert (variations(events[7:8], count, seed=1)[0] == drawn[7]).all()
    assert (variations(events[7:8], count, seed=2)[0, 1:, :2] != drawn[7, 1:, :2]).all()


def test_skipping_weak_hours_changes_no_harmful_wind():
    places = sphere.vectors(np.arange(10, 45, 0.5), np.arange(110, 145, 0.5))
    hours = wind.hourly(passing(shipped_tracks().query("event > '2015'"), places, wind.REACH_KM))
    whole, quick = (wind.peak_winds(hours, places, above=above) for above in (0, 25.7))
    assert (quick < whole).any()
    assert np.maximum(quick, 25.7) == pytest.approx(np.maximum(whole, 25.7))


def test_peak_winds_are_within_3_ms_of_climada(outside):
    errors = wind_errors(outside)
    assert len(errors) == 4
    assert errors.max() < 3
