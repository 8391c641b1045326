import numpy as np
import pandas as pd
import pytest

from reliefnet import ImpossibleError, InputError, StormOptions, new_case, solve
from reliefnet.hazard import globe
from reliefnet.hazard.areas import MAIN_SITES, MOST_AREAS, areas_of, routes
from reliefnet.hazard.countries import countries, country_named, country_of
from reliefnet.project.project import Project, open_project, save_project
from reliefnet.views.exports.briefing import briefing
from tools.storm_skill import misplaced, province_population

FEW = StormOptions(variants=1, since=2010)


def test_every_country_has_sound_towns_or_says_that_it_has_none():
    empty = []
    for country in countries().values():
        assert country_named(country.name) == country_named(country.code) == country
        try:
            towns = country.towns()
        except InputError as error:
            assert "no inhabited town" in str(error)
            empty.append(country.code)
            continue
        assert (towns["population"] > 0).all()
        assert (towns[["name", "province"]] != "").all(axis=None)
        assert (towns[["lat", "lon"]].abs() <= [90, 180]).all(axis=None)
    assert "AQ" in empty
    assert len(empty) < 10


@pytest.mark.parametrize(
    ("typed", "code"),
    [("the philippines", "PH"), ("NA", "NA"), ("Côte d’Ivoire", "CI"), ("Timor-Leste", "TL")],
)
def test_countries_are_found_however_they_are_typed(typed, code):
    assert country_named(typed).code == code


def test_the_curve_follows_where_most_people_live():
    places = globe.vectors([14.6, 20.0], [121.0, 110.3])
    assert [country_of(places, people) for people in ([2, 1], [1, 2])] == ["PH", "CN"]


def test_areas_keep_everyone_and_are_finest_where_storms_come():
    towns = country_named("China").towns()
    areas = areas_of(towns)
    assert len(areas) == areas["name"].nunique() == MOST_AREAS
    assert areas["population"].sum() == towns["population"].sum()
    each = areas.groupby("region")["population"].mean()
    assert each["Hainan"] < each["Sichuan"] / 5


def test_a_route_drives_to_the_short_crossing():
    places = pd.DataFrame({"lat": 0.0, "lon": [0.0, 3.0, 4.0], "landmass": [0, 0, 1]})
    km, by_sea = routes(places, detour=1.3)
    degree = 111.195
    assert km[0] == pytest.approx([0, 3.9 * degree, 3.9 * degree + 50 * (6 + degree / 25)], 1e-4)
    assert list(by_sea[0]) == [False, False, True]


def test_fiji_is_planned_across_the_date_line_and_the_sea():
    case = new_case("Fiji", options=FEW)
    assert case.areas["lon"].min() < -178 < 178 < case.areas["lon"].max()
    by = case.distances.set_index(["facility", "area"])["estimate"]
    assert (by["Suva", "Nadi"], by["Suva", "Labasa"]) == ("road", "sea")
    plan = solve(case, case.settings())
    assert plan.stock.sum() == pytest.approx(case.settings().budget)
    page = briefing(plan, "Fiji").decode()
    said = " ".join([*plan.warnings, *plan.defaults, *case.info.credits])
    for words in ("modelled from wind", "placeholders", "no view on the status"):
        assert said.count(words) == 1
        assert words in page
    assert page.count("modelled from wind") == 1
    reopened = open_project("fiji.zip", save_project(Project(case, plan.settings, plan)))
    assert (reopened.case, reopened.plan.warnings) == (case, plan.warnings)


def test_some_provinces_make_a_case_of_their_own():
    case = new_case("PH", ["leyte", "Eastern Samar"], FEW)
    assert case.network.regions == ["Eastern Samar", "Leyte"]
    assert [f["properties"]["name"] for f in case.outlines["features"]] == case.network.regions
    assert len(case.facilities) == MAIN_SITES
    table = case.network.scenarios
    assert "Haiyan, 8 November 2013" in table.names[table.demand.sum(axis=1).argmax()]


@pytest.mark.parametrize("country", ["Namibia", "Pakistan", "Vatican", "Tokelau", "Kiribati"])
def test_without_cyclones_a_share_of_the_people_is_planned_for(country):
    case = new_case(country, share=0.1)
    assert case.scenarios is None
    assert 50 * case.areas["demand"].sum() == pytest.approx(case.areas["population"].sum(), 1e-3)
    assert np.isfinite(case.network.km).all()


@pytest.mark.parametrize(
    ("given", "error", "says"),
    [
        ({"country": "Nepal"}, ImpossibleError, "what share of the population"),
        ({"country": "Filipines"}, InputError, "Philippines"),
        ({"country": "Haiti", "regions": ["West"]}, InputError, "Ouest"),
        ({"country": "Antarctica"}, InputError, "no inhabited town"),
        ({"country": "Nepal", "share": 5}, InputError, "give 0.01"),
        ({"country": "Fiji", "share": 0.1, "options": FEW}, InputError, "would do nothing"),
    ],
)
def test_refusals_name_the_cure(given, error, says):
    with pytest.raises(error, match=says):
        new_case(**given)


def test_provinces_hold_about_the_people_that_gpw_gives_them(outside):
    census = province_population(outside / "impact" / "province_population.csv")
    wrong = [misplaced(country_named(code).towns(), truth) for code, truth in census.items()]
    assert np.mean(wrong) < 0.15
