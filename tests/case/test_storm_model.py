"""A case remembers how its storms were modelled, and which of its figures are stand-ins."""

from dataclasses import replace

import pandas as pd
import pytest

from reliefnet import evaluate, load_case
from reliefnet.case.schema.storms import StormModel, are_real, variant_name
from reliefnet.errors import InputError
from reliefnet.files.load import case_from_files, load_places
from reliefnet.files.write import case_files, case_workbook
from tests.files.samples import reports

MODEL = StormModel(since=2001, until=2010, variants=1, seed=3, half_wind=60.5, least_people=10)


@pytest.fixture
def stormy(tiny):
    scenarios = pd.DataFrame(
        {"scenario": ["A", "A ~1"], "area": "West", "demand": [5, 7], "event": "2004001N10020"}
    )
    track = pd.DataFrame({"lat": [9, 11], "lon": [21, 19], "event": "2004001N10020"})
    return replace(tiny, scenarios=scenarios, track=track, info=tiny.info.replace(storms=MODEL))


def test_the_model_survives_files_and_workbooks(stormy, tmp_path):
    assert case_from_files(case_files(stormy)) == stormy
    (tmp_path / "case.xlsx").write_bytes(case_workbook(stormy))
    again = load_case(tmp_path / "case.xlsx")
    assert again.info.storms == MODEL
    assert list(again.track["event"]) == ["2004001N10020"] * 2


def test_a_storm_and_its_variants_count_once():
    assert MODEL.yearly_rate(scenarios=6) == pytest.approx(0.3)
    assert list(are_real([variant_name("A ~ B", n) for n in (0, 1, 12)])) == [True, False, False]


def test_an_answer_says_once_that_demand_is_modelled(stormy):
    answer = evaluate(stormy, stock={"Port": 5})
    assert sum("modelled from wind" in text for text in answer.warnings) == 1
    for own in (None, stormy.scenarios.drop(columns="event")):
        without = evaluate(replace(stormy, scenarios=own), stock={"Port": 5})
        assert not any("modelled" in text for text in without.warnings)


def test_placeholder_costs_are_named_until_the_mark_is_cleared(tiny):
    def notes(marks):
        case = replace(tiny, facilities=tiny.facilities.assign(costs=marks))
        return case.network.defaults

    assert reports(notes(["", "", "placeholder"]), "Starter.PLACEHOLDERS, Pass")
    assert not reports(notes(""), "Starter.PLACEHOLDERS")


def test_places_load_without_demand(tiny, tmp_path):
    tiny.areas.drop(columns=["demand", "sd"]).to_csv(tmp_path / "areas.csv", index=False)
    tiny.facilities.to_csv(tmp_path / "facilities.csv", index=False)
    with pytest.raises(InputError, match="demand"):
        load_case(tmp_path)
    assert list(load_places(tmp_path).areas["demand"]) == [0, 0, 0]
