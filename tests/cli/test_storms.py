import json

import pandas as pd
import pytest

from reliefnet import load_case
from reliefnet.cli.main import main
from reliefnet.messages import Cyclones, Past
from tests.messages.shown import shows, times_shown

RAMMASUN = "2014190N08154"


@pytest.fixture
def run(capsys):
    def run(*words, code=0):
        assert main(list(map(str, words))) == code
        return capsys.readouterr()

    return run


def test_a_new_case_is_planned_as_it_stands(run, tmp_path):
    made = run("new", "Haiti", "--region", "Sud", "--variants", 1, "--out", tmp_path)
    assert shows(made.out, Past.DISPLACED)
    assert load_case(tmp_path).reading_notes == ()
    planned = run("plan", tmp_path, "--json")
    assert json.loads(planned.out)["approach"] == "soonest"
    assert times_shown(planned.err, Cyclones.MODELLED) == 1
    assert "Matthew, 4 October 2016" in run("replay", tmp_path, "--storm", "october 2016").out


def test_storms_need_no_demand_and_spare_other_work(run, rammasun, tmp_path):
    given, out = tmp_path / "given", tmp_path / "out"
    given.mkdir()
    rammasun.areas.drop(columns=["demand", "sd"]).to_csv(given / "areas.csv", index=False)
    rammasun.facilities.to_csv(given / "facilities.csv", index=False)
    options = "--since", 2014, "--until", 2014, "--variants", 0, "--anchor", f"{RAMMASUN}=861800"
    assert shows(run("storms", given, "--out", out, *options).err, Cyclones.UNIT_IS_PERSON)
    case, winds = load_case(out), pd.read_csv(out / "wind.csv")
    assert "demand" not in case.areas
    assert case.scenarios.groupby("event")["demand"].sum()[RAMMASUN] == pytest.approx(861800, 1e-4)
    assert list(winds) == ["event", "area", "wind_ms"]
    assert set(winds["event"]) >= set(case.scenarios["event"])

    run("storms", given, "--out", out, *options[:6])
    before = (out / "areas.csv").read_bytes()
    assert shows(run("new", "Fiji", "--out", out, code=2).err, Past.IN_THE_WAY)
    assert (out / "areas.csv").read_bytes() == before


def test_the_papers_plan_is_replayed_and_a_backtest_is_written(run, tmp_path):
    replayed = json.loads(run("replay", "--history", "south-china", "--json").out)
    assert not replayed["in_sample"]
    assert RAMMASUN in [row["event"] for row in replayed["disasters"]]
    assert "hindsight would meet" in run("backtest", "south-china", "--out", tmp_path).out
    assert pd.read_csv(tmp_path / "backtest.csv")["event"].min() > "2005"
