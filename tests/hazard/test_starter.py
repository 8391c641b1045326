import numpy as np
import pytest

from reliefnet import ImpossibleError, InputError, StormOptions, new_case, solve
from reliefnet.geography import sphere
from reliefnet.hazard.areas import MOST_AREAS, areas_of, sites_of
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
    places = sphere.vectors([14.6, 20.0], [121.0, 110.3])
    assert [country_of(places, people) for people in ([2, 1], [1, 2])] == ["PH", "CN"]


def test_areas_keep_everyone_and_are_finest_where_storms_come():
    towns = country_named("China").towns()
    areas = areas_of(towns)
    assert len(areas) == areas["name"].nunique() == MOST_AREAS
    assert areas["population"].sum() == towns["population"].sum()
    each = areas.groupby("region")["population"].mean()
    assert each["Hainan"] < each["Sichuan"] / 4


def sites_in(country):
    return set(sites_of(areas_of(country_named(country).towns()))["name"])


def test_sites_are_main_cities_and_islets_only_out_of_reach():
    sites = sites_in("Philippines")
    assert {"Manila", "Cebu City", "Cagayan de Oro", "Butuan", "Basco (Batanes)"} <= sites
    assert "Port Blair" in sites_in("India")
    assert not {"Lubang", "Cabra", "Bantayan", "Quezon City"} & sites
    assert {"Tegucigalpa", "San Pedro Sula", "La Ceiba"} <= sites_in("Honduras")


@pytest.mark.parametrize("country", ["China", "Vietnam", "Taiwan", "Philippines", "Malaysia"])
def test_nobody_is_placed_on_the_paracels_or_spratlys(country):
    towns = country_named(country).towns()
    assert not (towns["lat"].between(8, 17.5) & towns["lon"].between(110.5, 116.5)).any()


def test_an_area_is_named_after_its_best_known_town():
    names = set(areas_of(country_named("Philippines").towns())["name"])
    assert {"Cotabato", "Bacolod"} <= names
    assert not {"Budta", "Taguig", "Antipolo"} & names


@pytest.mark.parametrize(
    ("country", "islands"),
    [("FJ", {"Kadavu", "Taveuni", "Yasawa Islands"}), ("VU", {"Pentecost", "Epi", "Erromango"})],
)
def test_outer_islands_have_areas(country, islands):
    assert islands <= set(areas_of(country_named(country).towns())["name"])


def test_provinces_have_todays_names_and_answer_to_their_old_ones():
    assert country_named("India").provinces(["Orissa"]) == ["Odisha"]
    assert country_named("Vietnam").provinces(["Đông Nam Bộ"]) == ["Đồng Nai"]


def test_fiji_is_planned_across_the_date_line_and_the_sea():
    case = new_case("Fiji", options=FEW)
    assert case.areas["lon"].min() < -178 < 178 < case.areas["lon"].max()
    by = case.distances.set_index(["facility", "area"])["mode"]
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
    assert "Borongan" in set(case.facilities["name"])
    table = case.network.scenarios
    assert "Haiyan, 8 November 2013" in table.names[table.demand.sum(axis=1).argmax()]


@pytest.mark.parametrize("country", ["Namibia", "Pakistan", "Vatican", "Tokelau", "Kiribati"])
def test_without_cyclones_a_share_of_the_people_is_planned_for(country):
    case = new_case(country, share=0.1)
    assert 50 * case.network.scenarios.totals == pytest.approx(case.areas["population"].sum(), 1e-3)
    assert [note.code for note in case.network.notes] == ["Recorded.INVENTED"]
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
