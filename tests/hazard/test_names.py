import pandas as pd
import pytest

from reliefnet import InputError, StormOptions, add_storms, language
from reliefnet.hazard.countries import countries, country_name, country_named
from reliefnet.hazard.labels import match_storms
from reliefnet.hazard.names import aliases
from reliefnet.hazard.tracks import shipped_tracks
from reliefnet.messages import Cyclones

COUNTRIES = {
    "KR": ["Republic of Korea", "Korea, Rep.", "south korea", "韩国"],
    "KP": ["Dem. People's Rep. Korea", "Korea, Democratic People’s Republic of", "朝鲜"],
    "LA": ["Lao PDR", "老挝人民民主共和国"],
    "PH": ["菲律宾", "Republic of the Philippines", "phl"],
    "CD": ["Dem. Rep. Congo", "Congo-Kinshasa", "刚果（金）", "刚果(金)"],
    "CG": ["Congo, Rep.", "Congo Brazzaville"],
    "VC": ["St. Vincent and the Grenadines", "St Vincent"],
    "FM": ["Micronesia, Fed. Sts.", "Micronesia (Federated States of)"],
    "US": ["U.S.A.", "美国"],
    "HK": ["Hong Kong, China", "香港"],
    "GN": ["Guinea", "Republic of Guinea"],
    "DM": ["Dominica"],
    "ST": ["ST", "São Tomé & Príncipe"],
    "AD": ["AND"],
    "TR": ["Türkiye", "TÜRKİYE"],
    "VN": ["Viet Nam", "Việt Nam"],
}


@pytest.mark.parametrize("code", COUNTRIES)
def test_a_country_is_found_as_people_name_it(code):
    assert {country_named(name).code for name in COUNTRIES[code]} == {code}


def test_every_name_that_is_shown_or_listed_finds_its_own():
    for country in list(countries().values())[::9]:
        with language("zh"):
            assert country_named(country_name(country.code, country.name)) == country
    for code, names in aliases("countries").items():
        assert country_named(names[-1]).code == code
    for country in countries().values():
        for province, names in aliases(country.code).items():
            assert country.provinces(names) == [province]
    storms = shipped_tracks().drop_duplicates("event")
    assert set(aliases("storms")) <= set(storms["name"] + " " + storms["event"].str[:4])


def test_all_of_idmcs_names_are_found(outside):
    table = pd.read_csv(outside / "impact" / "idmc_displacement_2017_2020.csv")
    for iso3, name in table[["ISO3", "Name"]].drop_duplicates().to_numpy():
        assert country_named(name) == country_named(iso3)


def refusal(find, *given):
    with pytest.raises(InputError) as caught:
        find(*given)
    return caught.value.problems[0].what


@pytest.mark.parametrize("name", ["Congo", "刚果"])
def test_an_ambiguous_country_is_asked_about(name):
    both = ["Democratic Republic of the Congo", "Republic of the Congo"]
    assert refusal(country_named, name) == Cyclones.SEVERAL(name=name, choices=both)


@pytest.mark.parametrize("name", ["", " ", "the", "Republic", "?", "Atlantis", "Upper Niger"])
def test_other_text_is_no_country(name):
    assert refusal(country_named, name).code == "Starter.NO_SUCH_COUNTRY"


def test_provinces_are_found_in_the_same_way():
    typed = ["海南", "广东省", "广西壮族自治区", "Fujian Province", "inner mongolia"]
    found = ["Fujian", "Guangdong", "Guangxi", "Hainan", "Inner Mongolia"]
    assert country_named("中国").provinces(typed) == found
    assert country_named("PH").provinces(["Samar"]) == ["Samar"]
    assert refusal(country_named("PH").provinces, ["Camarines"]).code == "Cyclones.SEVERAL"


STORMS = {
    "1992361S11169": "Kina, 2 January 1993, category 3, Suva",
    "2013306N07162": "Haiyan, 8 November 2013, category 5, Tacloban",
    "2014190N08154": "Rammasun, 18 July 2014, category 5, Wenchang",
    "2014200N10130": "5 July 2014, category 1, Santa Maria",
    "2017260N12310": "Maria, 20 September 2017, category 4, Yabucoa",
    "flood": "Great flood of 1998",
}


@pytest.mark.parametrize(
    ("typed", "rows"),
    [
        *((name, [0]) for name in ("Kina 1993", "kina 1992", "Cyclone Kina", "1992361s11169")),
        *(
            (name, [1])
            for name in ("Typhoon Yolanda", "Yolanda Tacloban", "海燕 2013", "2013年11月")
        ),
        *((name, [2]) for name in ("威马逊", "超强台风“威马逊”", "2014年7月18日", "文昌")),
        ("5 July 2014", [3]),
        ("July 2014", [2, 3]),
        ("Maria", [4]),
        ("flood 1998", [5]),
        *((name, []) for name in ("Kina 1994", "2014年11月", "typhoon", "")),
    ],
)
def test_a_storm_is_found_as_people_name_it(typed, rows):
    found = match_storms(typed, STORMS, STORMS.values(), {"Wenchang": "文昌"})
    assert list(found.nonzero()[0]) == rows


def test_an_anchor_takes_the_same_names(rammasun):
    def anchored(name):
        options = StormOptions(anchor=f"{name}=500000", since=2014, until=2014, variants=0)
        return add_storms(rammasun, options).info.storms

    assert anchored("威马逊") == anchored("19 July 2014") == anchored("2014190N08154")
    assert refusal(anchored, "2014").code == "Cyclones.SEVERAL"
