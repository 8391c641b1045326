import numpy as np
import pytest

from reliefnet import InputError
from reliefnet.hazard.countries import country_named
from reliefnet.hazard.records.gazetteer import Gazetteer, _former_names
from reliefnet.hazard.starter import case_without_demand
from tests.record_files import province


def shares(places, *levels):
    parts = places.locate(tuple(one if isinstance(one, tuple) else ("", one) for one in levels))[0]
    return (
        None if parts is None else np.bincount(places.area, parts, places.outside + 1) / parts.sum()
    )


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        (["Alba"], [1, 0, 0, 0]),
        (["SAO TOME district"], [0, 0, 0, 1]),
        (["Sao Tomme"], [0, 0, 0, 1]),
        (["Litoral"], [1, 3, 0, 0]),
        (["Alba and Duna"], [1, 0, 4, 0]),
        (["Litoral province, Alba district"], [1, 3, 0, 0]),
        (["Alba, Alba, near Alba; Duna"], [1, 0, 4, 0]),
        (["Alba (Litoral province), Serra"], [1, 0, 4, 2]),
        (["Litoral (Alba)"], [1, 0, 0, 0]),
        (["Nowhere (Serra)"], [0, 0, 4, 2]),
        (["Alba, Nowhere"], [1, 0, 0, 0]),
        ([("province", "Serra"), "Duna"], [0, 0, 1, 0]),
        ([("province", "Serra"), "Nowhere"], [0, 0, 4, 2]),
        ([("code", "XX02"), "Nowhere"], [0, 1, 0, 0]),
        (["Old Port"], [0, 1, 0, 0]),
    ],
)
def test_the_places_named_share_by_population(levels, expected):
    found = shares(Gazetteer(province(), {"old port": "Brisa"}), *levels)
    assert found == pytest.approx(np.array([*expected, 0]) / sum(expected))


def test_a_match_by_hand_must_name_a_known_place():
    with pytest.raises(InputError) as caught:
        Gazetteer(province(), {"Old Port": "Atlantis"})
    assert caught.value.reason.code == "BadRecords.NO_SUCH_PLACE"


@pytest.fixture(scope="module")
def madagascar():
    case = case_without_demand(country_named("MG"), (), False)
    return Gazetteer(case, {}), case.network.areas.regions


@pytest.mark.parametrize(
    ("text", "regions"),
    [
        ("Tamatave", {"Atsinanana"}),
        ("Toamasina II district", {"Atsinanana"}),
        ("Toamasina province", {"Alaotra-Mangoro", "Analanjirofo", "Atsinanana"}),
        ("Amoron I Mania, Vatovavy regions", {"Amoron'i Mania", "Vatovavy-Fitovinany"}),
        ("Melaky Menabe", {"Melaky", "Menabe"}),
        ("Ivato (Atsimo Atsinanana)", {"Atsimo-Atsinanana"}),
        ("Vohemar, Unknown districts (Sava province)", {"Sava"}),
        ("Antsohihy province", {"Sofia"}),
    ],
)
def test_old_names_homonyms_and_slips(madagascar, text, regions):
    places, region = madagascar
    assert set(region[shares(places, text)[:-1] > 0]) == regions


def test_the_compass_stands_in_for_names_but_the_country_does_not(madagascar):
    places, region = madagascar
    north = set(region[shares(places, "Northern regions")[:-1] > 0])
    assert {"Diana", "Sava"} <= north
    assert not {"Analamanga", "Androy"} & north
    assert shares(places, "Madagascar") is shares(places, "Countrywide") is None


def test_every_former_name_leads_to_a_shipped_place():
    for code, names in _former_names().items():
        towns = country_named(code).towns()
        for now in names.values():
            assert (
                now in {*towns["name"], *towns["province"]}
                if isinstance(now, str)
                else set(now) <= set(towns["province"])
            ), now


def test_a_countrys_name_beside_a_place_is_passed_over(madagascar):
    places, _ = madagascar
    assert shares(places, "Northern Madagascar") == pytest.approx(shares(places, "North"))
    assert places.locate((("", "Sava, Madagascar"),))[2] == []


def test_chinese_names_run_their_levels_together():
    case = case_without_demand(country_named("CN"), ("Guangxi", "Hainan"), False)
    places, regions = Gazetteer(case, {}), case.network.areas.regions
    for text, region in {"广西壮族自治区": "Guangxi", "海南省文昌市翁田镇": "Hainan"}.items():
        assert set(regions[shares(places, text)[:-1] > 0]) == {region}


def test_puno_is_not_part_of_callao():
    province = country_named("PE").towns().groupby("name")["province"].first()
    assert list(province[["Juliaca", "Callao"]]) == ["Puno", "Callao"]
