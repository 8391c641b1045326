"""Damage, events, starting settings and speed."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reliefnet import Case, Settings, load_case
from reliefnet.files.formats.saved import case_from_files
from reliefnet.files.write import case_files, case_workbook
from tests.files.samples import refusal, reports

FILES = {
    "areas.csv": "name,lat,lon\nAlder,10,20\nBirch,10.5,20\n",
    "facilities.csv": "name,lat,lon\nPort,10,20.1\nHill,10.4,20.2\n",
    "scenarios.csv": "scenario,area,demand\nS1,Alder,10\nS1,Birch,5\nS2,Birch,20\nS3,Alder,1\n",
}
DAMAGE = "scenario,facility,lost\nS1,Port,25%\ns2,hill,1\n"
START = '[start]\napproach = "pooled"\nbudget = 50\nclosed_sites = ["Hill", "Port"]\nseed = 2014\n'


@pytest.fixture
def read(tmp_path):
    def read(toml="", **tables):
        files = {**FILES, "case.toml": toml, **{f"{n}.csv": text for n, text in tables.items()}}
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return load_case(tmp_path)

    return read


@pytest.mark.parametrize(
    "damage",
    [DAMAGE, "scenario,Port,Hill\nS1,25%,\nS2,,1\n", "site,S1,S2\nPort,0.25,0\nHill,-,100%\n"],
)
def test_damage_gives_the_share_that_survives(read, damage):
    survival = read(damage=damage).network.scenarios.survival
    assert survival.tolist() == [[1, 0.75], [0, 1], [1, 1]]


def test_without_damage_or_events_all_survives_and_each_scenario_stands_alone(read):
    scenarios = read().network.scenarios
    assert scenarios.survival is None
    assert list(scenarios.events) == ["S1", "S2", "S3"]


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("S11,Port,1", "BadCell.UNKNOWN_NAME, scenarios, S1"),
        ("S1,Prot,1", "BadCell.UNKNOWN_NAME, facilities, Port"),
        ("S1,Port,1", "BadCell.REPEATED_PAIR"),
        ("S3,Port,25", "BadCell.NOT_A_SHARE"),
        ("S3,Port,-0.1", "BadCell.NEGATIVE"),
        ("S3,Port,", "BadCell.BLANK"),
    ],
)
def test_bad_damage_is_refused_by_row(read, row, says):
    with refusal(f"{says}, table=damage.csv, row=4"):
        read(damage=DAMAGE + row)


def test_damage_needs_scenarios(read):
    case = read(damage=DAMAGE)
    with refusal("BadTable.DAMAGE_ALONE"):
        Case(case.areas.assign(demand=1), case.facilities, damage=case.damage)


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        (["E", None, "E", None], ["E", "E", "S3"]),
        (["S3", "S3", "S3", None], ["S3", "S3", "S3*"]),
        (["wind", "surge", "wind", "wind"], ["S1", "S2", "S3"]),
    ],
)
def test_events_group_scenarios_unless_they_differ_within_one(read, events, expected):
    case = read(scenarios=read().scenarios.assign(event=events).to_csv(index=False))
    assert list(case.network.scenarios.events) == expected
    assert reports(case.network.defaults, "Doubt.EVENTS") == ("surge" in events)


def test_event_alone_names_the_scenario(read):
    assert read() == read(scenarios=FILES["scenarios.csv"].replace("scenario", "Event"))


def test_given_settings_lie_over_the_starting_ones(read):
    case = read(START)
    assert case.settings().budget == 50
    mixed = case.settings(Settings(target=0.9, closed_sites=()))
    assert mixed == Settings(approach="pooled", target=0.9)
    assert case.settings(mixed) == mixed
    assert case.settings(Settings(approach="normal")).approach == "normal"
    assert read().settings() == Settings()


@pytest.mark.parametrize(
    ("line", "says"), [("budgit = 3", "About.MISSPELT, budget"), ("target = 95", "About.IN_START")]
)
def test_bad_starting_settings_are_named(read, line, says):
    with refusal(f"{says}, table=case.toml"):
        read(f"[start]\n{line}")


def test_damage_start_and_speed_are_saved(read, tmp_path):
    case = read(f"speed_kmh = 40\n{START}", damage=DAMAGE)
    assert case.info.speed_kmh == 40
    assert b"seed" not in case_files(case)["case.toml"]
    assert case_from_files(case_files(case)) == case
    (tmp_path / "saved.xlsx").write_bytes(case_workbook(case))
    assert load_case(tmp_path / "saved.xlsx") == case


def test_they_change_equality_but_not_the_mark_in_links(read):
    case = read()
    damage = pd.DataFrame({"scenario": ["S1"], "facility": ["Port"], "lost": ["50%"]})
    cases = [
        case,
        replace(case, damage=damage),
        replace(case, info=case.info.replace(speed_kmh=40)),
        replace(case, info=case.info.replace(start=Settings(budget=1))),
    ]
    assert len(set(cases)) == len(cases)
    assert {other.fingerprint[:10] for other in cases} == {"124b16e563"}
    assert np.min(cases[1].network.scenarios.survival) == 0.5
