import io

import openpyxl
import pytest

from reliefnet.errors import InputError
from reliefnet.files.load import load_case
from tests.files.samples import refusal, reports

AREAS = [["name", "lat", "lon", "demand"], [7, 12.5, 30.25, 1.234], ["007", 10.5, 30.5, "850.5"]]
SITES = [["name", "lat", "lon", "capacity"], ["Port", 11.5, 30.75, 5000]]


@pytest.fixture
def saved(tmp_path):
    def save(change=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.active.append(["Read me first"])
        for title, rows in (sheets or {"areas": AREAS, "facilities": SITES}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "mine.xlsx")
        return tmp_path / "mine.xlsx"

    return save


def test_true_numbers_are_never_in_doubt_and_text_stays_text(saved):
    case = load_case(saved())
    assert case.areas[["name", "demand"]].to_numpy().tolist() == [["7", 1.234], ["007", 850.5]]
    assert (case.info.title, case.reading_notes) == ("mine", ())


def test_sheets_with_other_names_are_told_by_their_columns(saved):
    case = load_case(saved(Sheet2=SITES, Sheet3=AREAS))
    assert reports(case, "Reading.AS_TABLE, facilities")


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A1*2"], ids=["error", "never calculated"])
def test_a_formula_without_a_value_is_not_an_unlimited_capacity(saved, cell):
    with pytest.raises(InputError) as caught:
        load_case(saved(areas=AREAS, facilities=[SITES[0], ["Port", 11.5, 30.75, cell]]))
    (problem,) = caught.value.problems
    assert (problem.row, problem.column, problem.value) == (2, "capacity", cell)


def test_a_merged_name_belongs_to_all_its_rows(saved):
    storms = [["scenario", "area", "demand"], ["Flood", 7, 1], [None, "007", 2]]
    path = saved(
        lambda book: book["scenarios"].merge_cells("A2:A3"),
        areas=AREAS,
        facilities=SITES,
        scenarios=storms,
    )
    assert load_case(path).network.scenarios.demand.tolist() == [[2, 1]]


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(saved):
    with refusal("TooLarge.CELLS"):
        load_case(saved(lambda book: book["areas"].cell(1_000_000, 16_000, "x")))


def test_a_folder_may_hold_a_workbook_for_a_table(read):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in SITES:
        book.active.append(row)
    book.save(buffer)
    case = read({"Warehouses.XLSX": buffer.getvalue()}, facilities=None)
    assert list(case.facilities["name"]) == ["Port"]


def test_a_file_cut_short_is_damaged(saved):
    path = saved()
    path.write_bytes(path.read_bytes()[:900])
    with refusal("BadFile.DAMAGED"):
        load_case(path)


def test_an_amount_merged_in_the_first_column_is_asked_about(saved):
    areas = [["demand", "name", "lat", "lon"], [900, "A", 12.5, 30.2], [None, "B", 10.5, 30.5]]
    path = saved(lambda book: book["areas"].merge_cells("A2:A3"), areas=areas, facilities=SITES)
    with refusal("Ambiguity.MERGED"):
        load_case(path)
