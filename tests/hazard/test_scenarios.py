from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reliefnet import (
    ImpossibleError,
    InputError,
    StormOptions,
    add_storms,
    backtest,
    load_case,
    new_case,
)
from reliefnet.case.schema.storms import StormName
from reliefnet.hazard import impact
from reliefnet.hazard.labels import storm_labels
from reliefnet.hazard.scenarios import first_budget, model_storms
from reliefnet.messages import Cyclones
from tools.make_history import history

RAMMASUN = "2014190N08154"
NOAA = Path(__file__).parent / "files" / "ibtracs.csv"


def storms(case, **options):
    return add_storms(case, StormOptions(**{"since": 2014, "until": 2015, **options}))


def test_need_and_damage_follow_from_the_winds_by_emanuels_curve(rammasun):
    made = model_storms(rammasun, StormOptions(since=2014, until=2014, variants=0, half_wind=60))
    wind = made.winds.query(f"event == '{RAMMASUN}'").set_index("area")["wind_ms"]

    def share(half):
        return (wind - 25.7).clip(0) ** 3 / ((half - 25.7) ** 3 + (wind - 25.7).clip(0) ** 3)

    rows = made.case.scenarios.query(f"event == '{RAMMASUN}'").set_index("area")
    people = share(60) * rammasun.areas.set_index("name")["population"]
    assert (10 * rows["demand"]).to_dict() == pytest.approx(
        people[people >= 1].to_dict(), rel=0.002, abs=30
    )
    lost = made.case.damage.set_index(["scenario", "facility"])["lost"]
    assert lost[rows["scenario"].iloc[0], "Haikou"] == pytest.approx(
        share(74.7)["Haikou"], abs=1e-3
    )
    assert made.winds["wind_ms"].min() >= 17.5


def test_an_anchor_sets_the_scale_even_from_outside_the_years(rammasun):
    case = storms(rammasun, anchor=f"{RAMMASUN}=861800", variants=0)
    assert 10 * case.scenarios.groupby("event")["demand"].sum()[RAMMASUN] == pytest.approx(
        861_800, rel=1e-4
    )
    earlier = storms(rammasun, anchor="rammasun = 861,800", since=2005, until=2009, variants=0)
    assert earlier.info.storms.half_wind == case.info.storms.half_wind
    assert set(earlier.scenarios["event"].str[:4]) <= set(map(str, range(2005, 2010)))


def test_variants_are_seeded_share_their_event_and_leave_the_real_storms_alone(rammasun):
    real, varied = (storms(rammasun, variants=n) for n in (0, 3))
    assert varied == storms(rammasun, variants=3) != storms(rammasun, variants=3, seed=1)
    rows = varied.scenarios
    pd.testing.assert_frame_equal(
        rows.query("variant == 0").reset_index(drop=True).assign(frequency=1 / 2), real.scenarios
    )
    assert set(rows["frequency"]) == {1 / (2 * 4)}
    assert list(rows["scenario"].str.extract(r" ~(\d)$")[0].fillna("0").astype(int)) == list(
        rows["variant"]
    )
    assert rows.query(f"event == '{RAMMASUN}'")["scenario"].nunique() == 4
    assert set(varied.track["event"]) == set(real.scenarios["event"])


def test_only_storms_above_the_least_disaster_count(rammasun):
    every, large = (storms(rammasun, least_people=n).network.scenarios for n in (1, 200_000))
    enough = every.take(10 * every.totals >= 200_000)
    assert sorted(large.totals) == pytest.approx(sorted(enough.totals), rel=1e-2)
    assert 0 < len(large) < len(every)


def test_years_beyond_the_record_do_not_thin_the_rate(rammasun):
    model = storms(rammasun, since=2023, until=2060, variants=0).info.storms
    assert (model.since, model.until) == (2023, 2024)


def test_noaas_file_brings_names_and_later_seasons(tiny):
    case = add_storms(
        replace(tiny, areas=tiny.areas.assign(population=1e5)), StormOptions(variants=0), NOAA
    )
    assert set(case.scenarios["scenario"]) == {"Alpha, 19 July 2030, category 4, East"}
    assert list(case.scenarios["frequency"].unique()) == pytest.approx([1 / 3])


def test_storms_that_would_share_a_label_are_told_apart():
    one = {"name": "", "time": pd.Timestamp("2014-07-17 20:00"), "lon": 111, "knots": 140}
    hit = pd.DataFrame({**one, "place": "Wenchang"}, [RAMMASUN, "twin"])
    assert list(storm_labels(hit)) == [
        f"18 July 2014, category 5, Wenchang ({event})" for event in hit.index
    ]


def at(tiny, lat, lon):
    """The tiny case, with its people around this point."""
    lats = lat + np.array([0, 0.1, -0.1])
    return replace(tiny, areas=tiny.areas.assign(lat=lats, lon=lon, population=1e6))


@pytest.mark.parametrize(
    ("event", "lat", "lon", "day", "categories"),
    [
        ("1999298N12099", 20.3, 85.8, "1999-10-29", (4, 5)),
        ("2005236N23285", 30.4, -89.1, "2005-08-29", (3,)),
        ("2005236N23285", 26.3, -80.2, "2005-08-25", (1,)),
        ("2013306N07162", 11.2, 125.0, "2013-11-08", (5,)),
        ("1982058S10185", -21.1, -175.2, "1982-03-03", (3,)),
    ],
    ids=["Odisha", "Katrina in Mississippi", "Katrina in Miami", "Haiyan", "Isaac in Tonga"],
)
def test_a_label_gives_the_day_and_strength_where_it_struck(tiny, event, lat, lon, day, categories):
    year = int(event[:4])
    case = storms(at(tiny, lat, lon), since=year, until=year, variants=0, half_wind=50)
    label = StormName.decode(case.scenarios.query("event == @event")["scenario"].iloc[0])
    assert str(label.day) == day
    assert label.category in categories


@pytest.mark.parametrize(
    ("lat", "lon", "until", "ends"),
    [(-12.8, 45.1, 2024, "2024-05"), (-12.8, 45.1, 2023, None), (11.2, 125.0, 2024, None)],
)
def test_a_record_that_stops_before_the_years_end_says_so(tiny, lat, lon, until, ends):
    case = storms(at(tiny, lat, lon), since=1980, until=until, variants=0)
    assert case.info.storms.record_ends == ends
    assert (Cyclones.RECORD_ENDS(month=ends) in case.network.notes) == bool(ends)


def test_islands_are_in_the_regions_of_kam_and_others():
    published = {code: impact.regional_half(code, 1) for code in ("RE", "YT", "SC", "CV", "MU")}
    assert published == pytest.approx({"RE": 49.5, "YT": 49.5, "SC": 49.5, "CV": 51.6, "MU": 40.8})


def test_china_starts_from_the_papers_rammasun(rammasun):
    options = StormOptions(since=2014, until=2014, variants=0)
    for case in (new_case("China", options=options), add_storms(rammasun, options)):
        kits = case.scenarios.query("event == @RAMMASUN")["demand"].sum()
        assert kits * case.info.people_per_unit == pytest.approx(861_800, rel=1e-3)


def test_the_first_budget_is_steady_across_seeds_and_follows_from_the_scenarios():
    places = new_case("Bangladesh", share=0.01)
    places = replace(places, info=places.info.replace(start=None))
    cases = [add_storms(places, StormOptions(seed=seed)) for seed in range(5)]
    budgets = [case.settings().budget for case in cases]
    assert max(budgets) < 1.25 * min(budgets)
    assert budgets == [first_budget(case) for case in cases]
    assert {case.settings().approach for case in cases} == {"soonest"}


def test_a_site_without_coordinates_is_unharmed_and_named(rammasun):
    sites = rammasun.facilities.copy()
    sites.loc[sites["name"] == "Haikou", ["lat", "lon"]] = np.nan
    case = storms(replace(rammasun, facilities=sites), variants=0)
    assert set(case.damage["facility"]) == {*storms(rammasun, variants=0).damage["facility"]} - {
        "Haikou"
    }
    assert any("no stock at Haikou" in str(note) for note in case.network.defaults)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"anchor": "Rammasun"}, "cannot be read"),
        ({"anchor": "Rammasun=861.800"}, "cannot be read"),
        ({"anchor": "Rammasun=0"}, "cannot be read"),
        ({"anchor": "Nobody=5"}, "no storm “Nobody”"),
        ({"anchor": "Winston=5"}, "cannot set the scale"),
        ({"anchor": "Rammasun=900000000"}, "wind cannot explain"),
        ({"anchor": "Rammasun=5", "half_wind": 50}, "only one"),
        ({"since": 2016}, "is after the last"),
        ({"since": 1950, "until": 1960}, "run from 1980 to 2024"),
    ],
)
def test_bad_options_are_explained(rammasun, options, says):
    with pytest.raises(InputError, match=says):
        storms(rammasun, **options)


def test_missing_places_are_explained(tiny):
    with pytest.raises(InputError, match="Add the column population"):
        storms(tiny)
    with pytest.raises(InputError, match="blank for Middle"):
        storms(replace(tiny, areas=tiny.areas.assign(population=[1, None, 1])))
    with pytest.raises(ImpossibleError, match="no cyclone from 2014 to 2015"):
        storms(replace(tiny, areas=tiny.areas.assign(population=1e6)))


def test_the_shipped_history_is_what_its_tool_makes():
    made, shipped = history(), load_case("south-china")
    assert shipped.info == made.info
    assert shipped.settings().approach == "served"
    for name, table in made.all_tables.items():
        pd.testing.assert_frame_equal(shipped.all_tables[name], table, rtol=1e-3)


def test_invented_disasters_have_no_past_until_storms_replace_them():
    invented = new_case("Haiti", share=0.01)
    with pytest.raises(InputError) as error:
        backtest(invented)
    assert error.value.reason.code == "Backtesting.INVENTED"
    assert not add_storms(invented).info.invented
