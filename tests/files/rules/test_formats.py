"""Every workbook format gets the same care. The files in libreoffice/ were saved by version 7.4."""

import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

from reliefnet import InputError, load_case
from reliefnet.files.formats import workbooks
from tests.files.samples import refusal, reports

SAVED = Path(__file__).parent / "libreoffice"
each_format = pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])


@pytest.fixture
def layout(tmp_path):
    """A workbook with formulas, durations, and merged and hidden cells, read with these answers."""

    def read(suffix, **answers):
        shutil.copy(SAVED / f"layout.{suffix}", tmp_path)
        lines = (f'{key} = "{answer}"\n' for key, answer in answers.items())
        (tmp_path / "case.toml").write_text("speed_kmh = 40\n" + "".join(lines))
        return load_case(tmp_path)

    return read


@each_format
def test_errors_are_named_where_they_stand(suffix):
    with pytest.raises(InputError) as caught:
        load_case(SAVED / f"errors.{suffix}")
    assert {(p.row, p.column, p.value) for p in caught.value.problems} == {
        (3, "region", "#N/A"),
        (2, "capacity", "#DIV/0!"),
        (3, "fixed_cost", "#VALUE!"),
        (2, "Bero", "#DIV/0!"),
    }


@each_format
def test_hidden_data_and_merged_amounts_are_asked(layout, suffix):
    with pytest.raises(InputError) as caught:
        layout(suffix)
    options = [problem.option for problem in caught.value.problems]
    assert options == ["hidden_cells", "hidden_cells", "merged_cells"]


@each_format
def test_what_is_shown_is_read(layout, suffix):
    case = layout(suffix, hidden_cells="drop", merged_cells="shared")
    network = case.network
    assert (case.scenarios, network.stock_today) == (None, None)
    assert reports(case, "Reading.HIDDEN_SHEET")
    assert network.demand.tolist() == [1200, 800, 0]
    assert network.fixed_cost.tolist() == [0, 100, 100]
    assert network.capacity.tolist() == [500, 1500, 1500]
    assert list(network.status) == ["open", "closed", "closed"]
    np.testing.assert_allclose(case.distances["km"], [100, 30, 1200, 1040])


def test_hidden_data_and_merged_amounts_may_count_in_full(layout):
    network = layout("ods", hidden_cells="keep", merged_cells="each").network
    assert network.demand.tolist() == [1200, 800, 0, 9000]
    assert network.capacity.tolist() == [500, 3000, 3000]
    assert network.stock_today.tolist() == [9, 7, 8]


def test_a_formula_that_was_never_calculated_in_an_ods(tmp_path):
    cell = rb'<table:table-cell office:value-type="float" office:value="100" .*?</table:table-cell>'
    bare = b'<table:table-cell table:formula="of:=50*2"/>'
    with (
        zipfile.ZipFile(SAVED / "errors.ods") as saved,
        zipfile.ZipFile(tmp_path / "a.ods", "w") as edited,
    ):
        for name in saved.namelist():
            edited.writestr(name, re.sub(cell, bare, saved.read(name)))
    with refusal("BadCell.UNCALCULATED"):
        load_case(tmp_path / "a.ods")


def test_a_format_that_cannot_be_inspected_says_so(monkeypatch):
    monkeypatch.setattr(workbooks, "read_layouts", lambda name, data: None)
    assert reports(load_case(SAVED / "errors.xls"), "Reading.UNINSPECTED")
