"""What must hold for any names, numbers and way of saving."""

import csv
import io
from contextlib import suppress

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from reliefnet.case.case import Case
from reliefnet.case.schema.text import fold
from reliefnet.errors import InputError
from reliefnet.files.assembly.build import make_draft
from reliefnet.files.assembly.guess import guess_case
from reliefnet.files.formats.bundle import open_files
from reliefnet.files.formats.saved import case_from_files
from reliefnet.files.write import case_files, case_workbook

SITES = {"facilities.csv": b"name,lat,lon\nPort,11,30\n"}
names = st.lists(st.text(max_size=8).filter(fold), min_size=1, max_size=4, unique_by=fold)


def read(files):
    bundle = open_files(files)
    return make_draft(bundle, guess_case(bundle, "Untitled case", bundle.options)).case()


@st.composite
def cases(draw, numbers):
    places = pd.DataFrame({"name": draw(names)})

    def column(values):
        return draw(st.lists(values, min_size=len(places), max_size=len(places)))

    routes = {"facility": places["name"], "area": places["name"], "km": column(numbers)}
    areas = places.assign(demand=column(numbers), remark=column(st.text(max_size=4)))
    return Case(areas, places, pd.DataFrame(routes))


@settings(max_examples=12)
@given(cases(st.floats(0, 1e12)))
def test_stored_files_give_back_any_case_exactly(case):
    files = case_files(case)
    assert case_from_files(files) == case
    assert read(files) == case


@settings(max_examples=10)
@given(cases(st.integers(0, 10**9).map(lambda n: n / 1000)))
def test_a_workbook_gives_back_any_case(case):
    assert read({"case.xlsx": case_workbook(case)}) == case


@given(
    demands=st.lists(st.integers(0, 10**9).map(lambda n: n / 1000), min_size=1, max_size=4),
    places=st.sampled_from([0, 1, 3]),
    marks=st.sampled_from(
        [("", "."), (",", "."), ("", ","), (".", ","), ("\u00a0", ","), ("'", ".")]
    ),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.booleans(),
)
def test_any_way_of_saving_gives_the_right_numbers_or_a_question(
    demands, places, marks, separator, encoding, line_end, title
):
    def written(value, digits):
        return f"{value:,.{digits}f}".translate({ord(","): marks[0], ord("."): marks[1]})

    text = io.StringIO()
    rows = [
        [f"Área {i}", written(11.5, 1), "30", written(d, places)] for i, d in enumerate(demands)
    ]
    top = [["Needs"], []] if title else []
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end)
    writer.writerows([*top, ["Name", "Lat", "Lon", "Demand"], *rows])
    files = {**SITES, "areas.csv": text.getvalue().encode(encoding)}
    try:
        case = read(files)
    except InputError as error:
        assert {problem.option for problem in error.problems} == {"decimal"}
        case = read({**files, "case.toml": f'decimal = "{marks[1]}"'.encode()})
    assert list(case.areas["demand"]) == [float(f"{d:.{places}f}") for d in demands]
    assert case.areas["name"][0] == "Área 0"


cells = st.sampled_from(
    [
        "",
        "name",
        "demand",
        "lat",
        "lon",
        "area",
        "km",
        "Port",
        "Total",
        "1",
        "1,234",
        "-2.5",
        "#a",
        '"',
        "é",
    ]
)
grids = (
    st.lists(st.lists(cells, max_size=5).map(";".join), max_size=5).map("\n".join).map(str.encode)
)


@settings(max_examples=40)
@given(
    st.sampled_from(["areas.csv", "distances.csv", "scenarios.csv"]), grids | st.binary(max_size=30)
)
def test_any_file_gives_a_usable_case_or_an_input_error(name, data):
    with suppress(InputError):
        case = read({**SITES, "areas.csv": b"name,lat,lon,demand\nPort,11,30,4\n", name: data})
        assert (case.network.km >= 0).all()
