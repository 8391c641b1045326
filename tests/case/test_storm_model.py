"""A case remembers how its storms were modelled, and which of its figures are stand-ins."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reliefnet import evaluate, load_case
from reliefnet.case.schema.storms import StormModel
from reliefnet.errors import InputError
from reliefnet.files.formats.saved import case_from_files
from reliefnet.files.load import load_places
from reliefnet.files.write import case_files, case_workbook
from tests.files.samples import reports
from tests.released.surface import FILES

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


def test_a_storm_and_its_variants_count_once(stormy):
    assert list(stormy.scenarios["variant"]) == [0, 1]
    assert list(stormy.network.scenarios.real) == [True, False]
    assert stormy.network.scenarios.yearly_rate == pytest.approx(0.1)


def test_filtering_or_renaming_a_released_table_keeps_the_rate_right():
    case = replace(load_case(FILES / "03724ae/starter"), damage=None)
    rows, model = case.scenarios, case.info.storms
    years, copies = model.until - model.since + 1, 1 + model.variants
    assert list(rows["variant"] > 0) == list(rows["scenario"].str.contains("~"))

    def rate(table):
        return replace(case, scenarios=table).network.scenarios.yearly_rate

    assert rate(rows) == pytest.approx(rows["scenario"].nunique() / copies / years)
    assert rate(rows.assign(scenario=rows["scenario"].str.replace("~", "#"))) == rate(rows)
    real = rows[rows["variant"] == 0]
    as_released = real.drop(columns=["variant", "frequency"])
    assert rate(real) == rate(as_released) == pytest.approx(real["scenario"].nunique() / years)
    others = rows[rows["event"] != real["event"].iloc[0]]
    assert rate(others) == pytest.approx(others["scenario"].nunique() / copies / years)
    assert rate(real.assign(frequency=0.5)) == 0.5 * real["scenario"].nunique()


@pytest.mark.parametrize("name", ["Drought ~1992", "Drought ~1"])
def test_a_planners_own_name_is_no_variant(tiny, stormy, name):
    own = pd.DataFrame({"scenario": ["Drought", name], "area": "West", "demand": 9})
    assert replace(tiny, scenarios=own).network.scenarios.real.all()
    assert replace(tiny, scenarios=own.assign(event="dry")).network.scenarios.real.all()
    for rows in (stormy.scenarios, stormy.scenarios.drop(columns=["variant", "frequency"])):
        table = replace(stormy, scenarios=pd.concat([rows, own])).network.scenarios
        assert list(table.names[~table.real]) == ["A ~1"]


def test_frequencies_give_the_probabilities(tiny):
    rows = pd.DataFrame({"scenario": list("aabc"), "area": ["East", *["West"] * 3], "demand": 9})
    case = replace(tiny, scenarios=rows.assign(frequency=[np.nan, 0.1, 0.3, np.nan]))
    assert case.network.scenarios.weights == pytest.approx([1 / 6, 1 / 2, 1 / 3])
    assert case.network.scenarios.yearly_rate == 0.6
    assert reports(case.network.defaults, "Frequency.BLANK, c")
    assert case != replace(case, scenarios=case.scenarios.assign(frequency=0.2))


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
