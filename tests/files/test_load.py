"""Opening a case by name or path."""

import pytest

from reliefnet.case.case import Case
from reliefnet.files.load import SHIPPED, load_case
from reliefnet.messages import Reading, sentences
from reliefnet.paths import DATA
from tests.files.samples import refusal


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_folder_reads_without_notes(name):
    case = load_case(DATA / name)
    assert case == load_case(name)
    assert case.reading_notes == ()


def test_the_second_example_is_invented_and_leaves_real_choices():
    case = load_case("mozambique")
    network = case.network
    reach = network.km <= 500
    assert "invented" in case.info.title
    assert list(network.status).count("open") == 1
    assert reach.sum(axis=0).min() >= 2
    assert not reach.all(axis=1).any()
    assert (network.scenarios.demand <= network.capacity @ reach).all()


def test_a_path_that_is_no_case_is_refused(folder, tmp_path):
    with refusal("BadFile.NO_CASE"):
        load_case(tmp_path / "absent")
    with refusal("BadFile.NOT_A_CASE"):
        load_case(folder() / "areas.csv")


def test_unrelated_files_are_ignored_and_tables_among_them_reported(read):
    case = read({"budget.xlsx": b"not even a workbook", "site.json": b"x", "~$areas.xlsx": b"x"})
    assert case.reading_messages == (Reading.NAMED_ONLY(name="budget.xlsx"),)


def test_notes_are_strings_and_remain_available_as_messages(read):
    case = read({"budget.xlsx": b"x"})
    assert case.reading_notes == sentences(case.reading_messages) != ()
    own = Case(case.areas, case.facilities, reading_notes=("Mine {0} | yours.",))
    assert own.reading_notes == sentences(own.reading_messages) == ("Mine {0} | yours.",)
