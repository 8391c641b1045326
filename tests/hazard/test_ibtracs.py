"""NOAA's CSV format. The storms of the sample file are invented."""

from pathlib import Path

import pandas as pd
import pytest

from reliefnet import InputError
from reliefnet.hazard.ibtracs import read_tracks, tracks_from

FILE = Path(__file__).parent / "files" / "ibtracs.csv"
TEXT = FILE.read_text()


def test_the_sample_reads_as_noaa_means_it():
    tracks = read_tracks(FILE)
    # The fix without wind, the extratropical tail and the spur are gone.
    assert list(tracks["event"]) == ["2030200N10023"] * 3 + ["2032040S17179"] * 2
    assert list(tracks["name"].unique()) == ["Alpha", ""]
    assert list(tracks["basin"].unique()) == ["NA", "SP"]
    assert list(tracks["wind"]) == pytest.approx([110, 120, 100, 100, 50])
    assert list(tracks["pressure"].fillna(0)) == [945, 935, 0, 950, 1001]
    assert list(tracks["lon"][3:]) == [179.5, -179.5]


def _reversed_rows(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


SAME = {
    "utf-16": TEXT.encode("utf-16"),
    "mark and CRLF": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "semicolons and decimal commas": TEXT.replace(",", ";").replace(".", ",").encode(),
    "thousands": TEXT.replace(",1001,", ',"1,001",').encode(),
    "title and blank rows": f"IBTrACS\n\n{TEXT}\n,,,\n".encode(),
    "small headers": TEXT.replace("SID,", "sid ,").replace("ISO_TIME", "iso_time").encode(),
    "any order": _reversed_rows(TEXT).encode(),
    "old blanks": TEXT.replace("main,100, ", "main,100,-999").encode(),
}


@pytest.mark.parametrize("form", SAME)
def test_other_ways_of_saving_give_the_same_tracks(form):
    pd.testing.assert_frame_equal(tracks_from("a.csv", SAME[form]), read_tracks(FILE))


@pytest.mark.parametrize(
    ("old", "new", "row", "column"),
    [
        ("2030-07-19 12:00:00", "7/19/2030 12:00", 5, "ISO_TIME"),
        ("9.8,24.5", "98,24.5", 5, "LAT"),
        ("9.8,24.5", "9.8,", 5, "LON"),
        ("main,120", "main,strong", 5, "USA_WIND"),
        ("2032040S17179", "AL092032", 10, "SID"),
    ],
)
def test_a_bad_cell_is_named(old, new, row, column):
    with pytest.raises(InputError) as caught:
        tracks_from("a.csv", TEXT.replace(old, new).encode())
    assert [(p.row, p.column) for p in caught.value.problems] == [(row, column)]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "no column"),
        ("name,lat\nA,1", "no column"),
        (TEXT.replace(",LAT,", ",Y,"), "no column LAT"),
        (TEXT.splitlines()[0], "No storm"),
    ],
)
def test_other_files_are_refused(text, says):
    with pytest.raises(InputError, match=says):
        tracks_from("a.csv", text.encode())
