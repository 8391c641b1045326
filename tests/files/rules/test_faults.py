"""Invented files that were once misread or refused. `NAME.plain` is the same data, plainly."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from reliefnet import InputError, load_case

FAULTS = Path(__file__).parent / "faults"
TWINS = sorted(path.stem for path in FAULTS.glob("*.plain"))


def content(case):
    """All that a plan depends on."""
    network, scenarios = case.network, case.network.scenarios
    places = [(p.names, p.lat, p.lon) for p in (network.sites, network.areas)]
    figures = [network.demand, network.km, network.fixed_cost, network.unit_cost, network.capacity]
    return [places, figures, network.status, scenarios and (scenarios.names, scenarios.demand)]


@pytest.mark.parametrize("name", TWINS)
def test_a_fault_reads_as_its_plain_twin(name):
    case, plain = load_case(FAULTS / name), load_case(FAULTS / f"{name}.plain")
    np.testing.assert_equal(content(case), content(plain))
    assert case.doubts == plain.doubts == ()


@pytest.mark.parametrize(
    ("name", "table", "column", "values"),
    [
        ("demand-in-wan", "areas", "demand", [25_000, 16_000]),
        ("dash-and-suffixes", "areas", "demand", [0, 1_200_000, 50_000]),
        ("area-km2-as-name", "areas", "name", ["Alva", "Bero", "Cusa"]),
        ("old-hxl-tags", "facilities", "name", ["North Hub", "South Hub"]),
        ("merged.ods", "facilities", "status", ["closed", "closed", "candidate"]),
        ("merged.xlsx", "facilities", "status", ["closed", "closed", "candidate"]),
        ("shapefile-gbk", "areas", "name", ["海口市", "Zambézia"]),
        ("shapefile-utf8", "areas", "name", ["海口市", "Zambézia"]),
        ("names-gbk.zip", "distances", "km", [10, 900, 900, 20]),
        ("names-utf8.zip", "distances", "km", [10, 900, 900, 20]),
    ],
)
def test_a_fault_gives_the_right_values(name, table, column, values):
    assert list(load_case(FAULTS / name).tables[table][column]) == values


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("error-cell-xls", [(2, "capacity", "#REF!"), (3, "fixed_cost", "#DIV/0!")]),
        ("error.xls", [(2, "capacity", "#DIV/0!"), (2, "B", "#DIV/0!")]),
        ("error-prefixed.xlsx", [(2, "capacity", "#DIV/0!")]),
        ("formula0.xlsx", [(2, "demand", "=500/5")]),
    ],
)
def test_a_cell_without_a_value_is_named(name, cells):
    with pytest.raises(InputError) as caught:
        load_case(FAULTS / name)
    assert [(p.row, p.column, p.value) for p in caught.value.problems] == cells


def test_durations_become_km_given_a_speed(tmp_path):
    shutil.copy(FAULTS / "duration.xlsx", tmp_path)
    (tmp_path / "case.toml").write_text("speed_kmh = 40")
    assert list(load_case(tmp_path).distances["km"]) == [100, 1200]


def test_a_header_of_two_rows_asks_which_year_is_the_demand(tmp_path):
    folder = shutil.copytree(FAULTS / "two-row-merged-header", tmp_path / "case")
    with pytest.raises(InputError) as caught:
        load_case(folder)
    (question,) = caught.value.problems
    assert question.what.code == "Matching.SEVERAL_HEADERS"
    assert list(question.choices) == ["Demand 2025", "Demand 2026"]
    for answer in ('columns."Demand 2025" = "skip"', 'sources."areas.demand" = "Demand 2026"'):
        (folder / "case.toml").write_text(answer)
        assert list(load_case(folder).areas["demand"]) == [1200, 800]
