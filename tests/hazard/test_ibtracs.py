"""NOAA's CSV format. The storms of the sample file are invented."""

from pathlib import Path

import pandas as pd
import pytest

from reliefnet import InputError
from reliefnet.hazard import ibtracs
from reliefnet.hazard.ibtracs import read_tracks, tracks_from
from reliefnet.hazard.tracks import shipped_tracks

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


def storm(usa, basin="SP", agency="", lat=-17, lon=178):
    """Fixes every 3 hours, with these US winds and 88 knots from the WMO agency."""
    times = pd.date_range("2020-01-01", periods=len(usa), freq="3h")
    fixed = {"SID": "2020001S17178", "BASIN": basin, "LAT": lat, "LON": lon, "WMO_AGENCY": agency}
    table = pd.DataFrame({**fixed, "WMO_WIND": 88, "WMO_PRES": 960, "ISO_TIME": times})
    table = table.assign(USA_WIND=usa, USA_PRES=[wind and 950 for wind in usa])
    return tracks_from("a.csv", table.to_csv(index=False).encode())


@pytest.mark.parametrize(
    ("usa", "winds"),
    [
        ([70, 80, None, None], [70, 80, 100, 100]),
        ([None, None, 70, 80], [100, 100, 70, 80]),
        ([70, None, None, None, None, 80], [70, 100, 100, 100, 100, 80]),
        ([70, None, 80, None, None, None, 90], [70, 80, 90]),
    ],
    ids=["stops early", "starts late", "long gap", "short gaps"],
)
def test_the_wmo_agency_carries_on_where_the_us_record_stops(usa, winds):
    tracks = storm(usa)
    assert list(tracks["wind"]) == pytest.approx(winds)
    assert list(tracks["pressure"]) == [960 if wind == 100 else 950 for wind in winds]


@pytest.mark.parametrize(
    ("given", "knots"),
    [
        *(({"agency": name}, 88) for name in ("hurdat_atl", "hurdat_epa", "CPHC", "newdelhi")),
        *(({"agency": name}, 100) for name in ("tokyo", "nadi", "reunion", "bom", "wellington")),
        ({"agency": "tokyo", "basin": "EP"}, 100),
        ({"basin": "NA"}, 88),
        ({"basin": "WP"}, 100),
        ({"basin": "", "lat": 18, "lon": -72}, 88),
        ({"basin": "Atlantic", "lat": 18, "lon": -72}, 88),
        ({"basin": "", "lat": 18, "lon": 125}, 100),
    ],
)
def test_winds_become_1_minute_ones_by_their_agencys_period(given, knots):
    assert list(storm([None, None], **given)["wind"]) == pytest.approx([knots] * 2)


def test_the_shipped_tracks_have_storms_that_only_a_wmo_agency_followed():
    isaac = shipped_tracks().query("event == '1982058S10185'")
    assert isaac["wind"].max() == round(95 / 0.88)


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


def refusal(text):
    with pytest.raises(InputError) as caught:
        tracks_from("a.csv", text.encode())
    (problem,) = caught.value.problems
    return problem.what.code.removeprefix("BadTracks."), problem.row, problem.column


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("2030-07-19 12:00:00", "7/19/2030 12:00", ("TIME", 5, "ISO_TIME")),
        ("2030-07-19 12", "9016-07-19 12", ("TIME_AND_ID", 5, "ISO_TIME")),
        ("2030-07-19 12", "2061-07-19 12", ("TIME_AND_ID", 5, "ISO_TIME")),
        ("2030-07-19 12", "2029-07-19 12", ("TIME_AND_ID", 5, "ISO_TIME")),
        ("2030-07-19 12", "0203-07-19 12", ("TIME_AND_ID", 5, "ISO_TIME")),
        ("2030-07-19 12", "2030-06-19 12", ("TIME_AND_ID", 5, "ISO_TIME")),
        ("2030-07-19 12", "2030-08-19 12", ("GAP", 5, "ISO_TIME")),
        ("2032040S17179", "2023040S17179", ("TIME_AND_ID", 10, "ISO_TIME")),
        ("2032", "9016", ("YEAR", 10, "SID")),
        ("2032", "1032", ("YEAR", 10, "SID")),
        ("2032040S17179", "2032400S17179", ("ID", 10, "SID")),
        ("2032040S17179", "AL092032", ("ID", 10, "SID")),
        ("9.8,24.5", "98,24.5", ("NUMBER", 5, "LAT")),
        ("9.8,24.5", "9.8,", ("NUMBER", 5, "LON")),
        ("9.8,24.5", "9.8,245", ("JUMP", 5, "LON")),
        ("9.8,24.5", "89,24.5", ("JUMP", 5, "LAT")),
        ("9.5,27.5", "9.5,-27.5", ("JUMP", 3, "LON")),
        ("9.5,27.5", "59.5,27.5", ("JUMP", 3, "LAT")),
        ("10.1,22.2", "10.1,222", ("JUMP", 6, "LON")),
        ("main,120", "main,strong", ("NUMBER", 5, "USA_WIND")),
    ],
)
def test_a_bad_cell_is_named(old, new, expected):
    assert refusal(TEXT.replace(old, new)) == expected


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "COLUMNS"),
        ("name,lat\nA,1", "COLUMNS"),
        (TEXT.replace(",LAT,", ",Y,"), "COLUMNS"),
        (TEXT.splitlines()[0], "NO_STORMS"),
        (TEXT + "\n" * ibtracs.MAX_ROWS, "TOO_MANY_ROWS"),
    ],
    ids=lambda value: value[:16],
)
def test_other_files_are_refused(text, code):
    assert refusal(text)[0] == code


def test_a_huge_file_is_refused_unread(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(ibtracs.MAX_BYTES + 1)
    monkeypatch.delattr(Path, "read_bytes")
    with pytest.raises(InputError) as caught:
        read_tracks(tmp_path / "huge.csv")
    assert caught.value.problems[0].what.code == "BadTracks.TOO_LARGE"


def test_the_hours_to_interpolate_are_limited(monkeypatch):
    monkeypatch.setattr(ibtracs, "MAX_HOURS", 30)
    read_tracks(FILE)
    monkeypatch.setattr(ibtracs, "MAX_HOURS", 29)
    assert refusal(TEXT)[0] == "TOO_LONG"


def test_no_real_track_is_taken_for_a_typing_error():
    real = shipped_tracks()
    headers = {"event": "SID", "time": "ISO_TIME", "wind": "USA_WIND"}
    read = tracks_from("a.csv", real.rename(columns=headers).to_csv(index=False).encode())
    columns = ["event", "time", "lat", "lon", "wind"]
    expected = real.loc[real["wind"] > 0, columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(read[columns], expected, check_dtype=False)
