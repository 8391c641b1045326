import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from reliefnet.case.case import Case
from reliefnet.errors import InputError
from reliefnet.files.formats.archives import zipped
from reliefnet.files.formats.saved import case_from_files
from reliefnet.files.load import SHIPPED, load_case
from reliefnet.files.write import case_files, case_workbook

AWKWARD = [
    "=1+1",
    "'=2",
    "NA",
    "007",
    "Total",
    "<r>x</r>",
    "_x0041_",
    'a,"b";c',
    "#adm1",
    "1,234",
    "#1",
]


@pytest.fixture
def awkward():
    places = pd.DataFrame({"name": AWKWARD, "=note": AWKWARD})
    routes = pd.DataFrame({"facility": AWKWARD, "area": AWKWARD[::-1], "km": 1.234})
    return Case(places.assign(demand=1.234), places.assign(capacity=float("inf")), routes)


def reloaded(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    return load_case(tmp_path / name)


@pytest.mark.parametrize("name", [*SHIPPED, "awkward"])
def test_a_case_comes_back_equal_from_every_form(name, awkward, tmp_path):
    case = load_case(name) if name in SHIPPED else awkward
    assert case_from_files(case_files(case)) == case
    assert reloaded(tmp_path, "case.zip", zipped(case_files(case))) == case
    again = reloaded(tmp_path, "case.xlsx", case_workbook(case))
    assert again == replace(case, outlines=None)
    assert again.reading_notes == ()


def test_names_are_never_formulas(awkward):
    book = openpyxl.load_workbook(io.BytesIO(case_workbook(awkward)))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert case_files(awkward)["areas.csv"].splitlines()[1].startswith(b"'=1+1,")


def test_the_workbook_is_a_template_with_every_column_and_a_guide(tiny):
    book = openpyxl.load_workbook(io.BytesIO(case_workbook(tiny)))
    assert book.sheetnames == [
        "areas",
        "facilities",
        "distances",
        "scenarios",
        "damage",
        "items",
        "inventory",
        "case",
        "guide",
    ]
    assert "stock" in next(book["facilities"].values)
    assert list(book["distances"].values) == [
        ("facility", "area", "km", "hours", "mode", "link_cost")
    ]
    assert (None, "capacity", "The most it can hold.", "packages", "unlimited") in book[
        "guide"
    ].values


@pytest.mark.parametrize(
    ("name", "content"), [("areas.csv", None), ("areas.csv", b"\xff"), ("case.toml", b"\xff")]
)
def test_damaged_stored_files_are_named(tiny, name, content):
    files = {**case_files(tiny), name: content}
    with pytest.raises(InputError, match=name):
        case_from_files({key: data for key, data in files.items() if data})
