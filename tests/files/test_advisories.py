"""Forecasts in each format. The bulletins here are made up, in the layout of the real ones."""

import io
import os
import random
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest

from reliefnet import InputError
from reliefnet.files.advisories import Advisory, read_advisory

JTWC = """WTPS31 PGTW 312100
SUBJ/TROPICAL CYCLONE 07P (TALA-NOA) WARNING NR 004//
RMKS/
1. TROPICAL CYCLONE 07P (TALA-NOA) WARNING NR 004
   MAX SUSTAINED WINDS BASED ON ONE-MINUTE AVERAGE
    ---
   WARNING POSITION:
   311800Z --- NEAR 14.2S 178.9W
     MOVEMENT PAST SIX HOURS - 240 DEGREES AT 09 KTS
   PRESENT WIND DISTRIBUTION:
   MAX SUSTAINED WINDS - 085 KT, GUSTS 105 KT
   RADIUS OF 034 KT WINDS - 080 NM NORTHEAST QUADRANT
   REPEAT POSIT: 14.2S 178.9W
    ---
   FORECASTS:
   12 HRS, VALID AT:
   010600Z --- 15.3S 179.8E
   MAX SUSTAINED WINDS - 100 KT, GUSTS 125 KT
   VECTOR TO 24 HR POSIT: 225 DEG/ 08 KTS
    ---
   EXTENDED OUTLOOK:
   72 HRS, VALID AT:
   031800Z --- 20.0S 176.0E
   MAX SUSTAINED WINDS - 030 KT, GUSTS 040 KT
   DISSIPATED AS A SIGNIFICANT TROPICAL CYCLONE OVER WATER
    ---
REMARKS:
312100Z POSITION NEAR 14.5S 179.2W. 31DE
C26. TROPICAL CYCLONE 07P (TALA-NOA) HAS A CENTER LOCATED NEAR FUTUNA.
 NEXT WARNINGS AT 010300Z.//
"""
JTWC_POINTS = [
    ("2026-12-31 18:00", -14.2, -178.9, 85),
    ("2027-01-01 06:00", -15.3, 179.8, 100),
    ("2027-01-03 18:00", -20.0, 176.0, 30),
]
NHC = """TROPICAL STORM ORLA SPECIAL FORECAST/ADVISORY NUMBER   3
2100 UTC MON FEB 28 2028
TROPICAL STORM CENTER LOCATED NEAR  9.5N  71.4W AT 28/2100Z
MAX SUSTAINED WINDS  45 KT WITH GUSTS TO  55 KT.
REPEAT...CENTER LOCATED NEAR  9.5N  71.4W AT 28/2100Z
AT 28/1800Z CENTER WAS LOCATED NEAR  9.3N  71.0W
FORECAST VALID 29/0600Z 10.1N  72.8W
MAX WIND  60 KT...GUSTS  75 KT.
FORECAST VALID 01/0600Z 11.0N  75.0W...INLAND
MAX WIND  30 KT...GUSTS  40 KT.
OUTLOOK VALID 03/1800Z...DISSIPATED
"""
ATCF = """WP, 09, 2026093012, 01, CARQ, -12, 120N, 1350E,  40,  0
WP, 09, 2026093012, 03, JTWC,   0, 130N, 1330E,  50, 990, TS, 34, NEQ
WP, 09, 2026093012, 03, JTWC,  24, 140N, 1290E,  70
WP, 09, 2026093018, 03, JTWC,   0, 133N, 1320E,  55, 985, TS, 34, NEQ
WP, 09, 2026093018, 03, JTWC,   0, 133N, 1320E,  55, 985, TS, 50, NEQ
WP, 09, 2026093018, 03, JTWC,  24, 145N, 1280E,  80
WP, 09, 2026093018, 03, JTWC,  48,   0N,    0W,   0
WP, 09, 2026100100, 03, AVNO,   0, 150N, 1300E,  90
WP, 09, 2026100100, 03, AVNO,  12, 160N, 1290E,  95
"""
TABLE = "time,lat,lon,wind\n2026-09-01 18:00,14.3,128.5,100\n2026-09-02 18:00,15,124,110\n"
BEIJING = "2026-09-02 02:00,14.3,128.5,51.4{0}\n2026-09-03 02:00,15,124,56.6{0}\n"
PLAIN = [("2026-09-01 18:00", 14.3, 128.5, 100), ("2026-09-02 18:00", 15, 124, 110)]
OUTSIDE = Path(os.environ.get("RELIEFNET_OUTSIDE", "absent")) / "forecast"


def points(text, now=None):
    data = text if isinstance(text, bytes) else text.encode()
    rows = read_advisory("track", data, now).track.itertuples(index=False)
    return [(f"{time:%Y-%m-%d %H:%M}", lat, lon, round(wind)) for time, lat, lon, wind in rows]


@pytest.mark.parametrize(
    "text",
    [
        JTWC,
        JTWC.replace("\n", "\r\n").lower(),
        " ".join(JTWC.split()),
        "\n".join(f"> {line}" for line in JTWC.splitlines()),
        JTWC.replace("31DE\nC26", "01JAN27"),
    ],
    ids=["as issued", "lower case", "one line", "quoted in mail", "dated in the next year"],
)
def test_a_jtwc_warning_crosses_the_year_and_the_date_line(text):
    assert points(text) == JTWC_POINTS


def test_a_warning_without_its_remarks_is_dated_by_the_present():
    text = JTWC.partition("REMARKS")[0]
    assert points(text, datetime(2027, 1, 1, 2)) == JTWC_POINTS
    with pytest.raises(InputError) as error:
        points(text, datetime(2027, 1, 15))
    assert error.value.reason.code == "BadTrack.UNDATED"


def test_an_nhc_advisory_crosses_a_leap_day_and_dissipates():
    assert read_advisory("a", NHC.encode()).name == "Orla"
    assert points(NHC) == [
        ("2028-02-28 21:00", 9.5, -71.4, 45),
        ("2028-02-29 06:00", 10.1, -72.8, 60),
        ("2028-03-01 06:00", 11.0, -75.0, 30),
    ]


def test_atcf_gives_the_latest_official_issue_that_is_out():
    assert points(ATCF) == [
        ("2026-09-30 18:00", 13.3, 132, 55),
        ("2026-10-01 18:00", 14.5, 128, 80),
    ]
    assert points(ATCF + "WP, 09, 2026100106, 03, JTWC, 0, 150N, 1300E, 90") == points(ATCF)
    assert points(ATCF, datetime(2026, 9, 30, 15))[1] == ("2026-10-01 12:00", 14, 129, 70)


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace(",", " "),
        "Storm in the South China Sea moving at 20 km/h\n" + TABLE,
        'time (UTC+5:30),lat,lon,"wind (kt, 3-min)"\n2026-09-01 23:30:00,1.43E+01,128.5,100.0\n'
        "2026-09-02 23:30:00,15.0,124.0,110.0\n,,,",
        "time (UTC+8),lat,lon,wind (m/s)\n"
        "2026-09-02 02:00,14.3,128.5,51.4\n"
        "2026-09-03 02:00,15,124,56.6",
        "北京时间,纬度,经度,最大风速(米/秒，2分钟)\n"
        "2026年9月2日02时,14.3,128.5,51.4\n"
        "2026年9月3日02时,15,124,56.6",
        "Date;Time (JST);Latitude;Longitude;Wind (10-min kt)\n"
        "2.9.2026;03:00;14,3;128,5;88\n"
        "3.9.2026;03:00;15;124;97",
        "time (PHT)\tlat\tlon\twind (km/h, 10 min)\n"
        "9/2/2026 2:00 AM\t14.3N\t128.5E\t163\n"
        "9/3/2026 2:00 AM\t15°N\t124°E\t179",
        "time,lat,lon,wind_mph\n"
        "2026-09-01T13:00-05:00,14.3,128.5,115\n"
        "2026-09-02T18:00:00Z,15,124,127",
        "time (Asia/Manila),lat,lon,wind\n"
        "2026090302,15,124,204 km/h\n"
        "2026090202,14.3,128.5,185 km/h",
        "Date and Time (+8),Lat (°N),Lon (°E),MSW (ｋｍｐｈ 10')\n"
        "2026-09-02 02:00,14.3,128.5,163\n2026-09-03 02:00,15,124,179",
        TABLE.replace("time", "time (UTC−5)").replace("18:", "13:"),
        TABLE.replace("time", "forecast_time"),
        "time,lat,lon,wind\nUTC+8,deg,deg,m/s\n" + BEIJING.format(""),
        "time,lat,lon,wind\n" + BEIJING.format("") + "Winds in m/s. Times in UTC+8",
        "time,lat,lon,wind,wind_unit,timezone\n" + BEIJING.format(",m/s,UTC+8"),
        TABLE + "Source: Japan Meteorological Agency",
        "Winds in m/s; times in UTC-5\n"
        "time,lat,lon,wind,gusts\n"
        "1 Sep 2026 13:00,14.3,128.5,51.4,70\n"
        "2 Sep 2026 13:00,15,124,56.6,80\n"
        "3 Sep 2026 13:00,dissipated,,,",
    ],
)
def test_typed_points_in_any_units_and_zone(text):
    assert points(text) == PLAIN


def test_a_workbook_and_longitudes_past_180():
    table, book = pd.read_csv(io.StringIO(TABLE), parse_dates=["time"]), io.BytesIO()
    table.assign(lon=[181.5, 179.0]).to_excel(book, index=False)
    assert [point[::2] for point in points(book.getvalue())] == [
        (PLAIN[0][0], -178.5),
        (PLAIN[1][0], 179),
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Dear all, a typhoon is coming", "UNKNOWN"),
        (JTWC + JTWC, "NOT_ONE"),
        (JTWC.replace("15.3S", "15.3"), "BLOCK"),
        (JTWC.replace("010600Z", "020600Z"), "BLOCK"),
        (NHC.replace("MAX WIND  60 KT", ""), "BLOCK"),
        (ATCF.replace("JTWC", "HWRF"), "TECHNIQUES"),
        (ATCF + "WP, 10, 2026100100, 03, JTWC, 0, 150N, 1300E, 90", "NOT_ONE"),
        (TABLE.replace("time", "time (CST)"), "HEADER"),
        (TABLE.replace("time", "local time"), "HEADER"),
        *(
            (TABLE.replace("time", header), "HEADER")
            for header in ("time_cst", "Bangkok time", "time_utc8", "time (UTC 8)", "当地时间")
        ),
        (TABLE.replace("wind", "wind_beaufort"), "HEADER"),
        (JTWC.replace("72 HRS,", "72 HRS"), "BLOCK"),
        (NHC.replace("VALID 01", "VAILD 01"), "BLOCK"),
        (TABLE.replace("wind", "wind (Beaufort)"), "HEADER"),
        (TABLE.replace("lat,lon", "lon,lat"), "OFF_THE_MAP"),
        (TABLE.replace("110", "250"), "WIND"),
        (TABLE.replace("124", "12.4"), "JUMP"),
        (TABLE.replace("09-02", "09-01"), "TIMES"),
        (TABLE.replace("2026-09-02", "soon"), "CELL"),
        (TABLE.replace(",110", ","), "CELL"),
        (
            "time,lat,lon,wind\n01/02/2026 06:00,14,128,99\n01/02/2026 18:00,15,126,99",
            "DAY_OR_MONTH",
        ),
        (TABLE.rpartition("2026")[0], "TOO_SHORT"),
    ],
)
def test_a_defect_is_named(text, code):
    with pytest.raises(InputError) as error:
        points(text)
    assert error.value.problems[0].what.code == f"BadTrack.{code}"


@pytest.mark.parametrize("sample", [JTWC, NHC, ATCF, TABLE], ids=["jtwc", "nhc", "atcf", "table"])
def test_damaged_text_gives_a_sound_track_or_a_clear_error(sample):
    rng, read = random.Random(26), 0
    for _ in range(int(os.environ.get("RELIEFNET_FUZZ", 60))):
        text = sample
        for _ in range(rng.randint(1, 3)):
            at, junk = (
                rng.randrange(len(text) + 1),
                rng.choices('0123456789 ,.-/:\nNSZé"(', k=rng.randint(0, 3)),
            )
            text = text[:at] + "".join(junk) + text[at + rng.choice([0, 1, 1, 2, 40]) :]
        try:
            found = read_advisory("track", text.encode(), datetime(2027, 1, 1))
        except InputError as error:
            assert str(error)
            continue
        read += 1
        assert found.track["time"].is_monotonic_increasing and found.track.notna().all(axis=None)
        assert (
            Advisory.decode(found.encode()).track.to_numpy().tolist()
            == found.track.to_numpy().tolist()
        )
    assert read


@pytest.mark.skipif(not OUTSIDE.exists(), reason="RELIEFNET_OUTSIDE has no forecast/")
def test_real_advisories_are_read_exactly():
    archive = pd.read_csv(OUTSIDE / "nhc_advisories.csv.gz", dtype={"advisory": str})
    rows = archive.query("storm == 'AL062018' and advisory == '46'")[["time", "lat", "lon", "wind"]]
    expected = [(time[:16], *rest) for time, *rest in rows.to_numpy()]
    assert points((OUTSIDE / "florence_046.txt").read_bytes()) == expected and len(expected) == 8
    issue = points((OUTSIDE / "florence2018_OFCL.dat").read_bytes(), datetime(2018, 9, 10, 21))
    assert issue[1:9] == expected
    assert points((OUTSIDE / "dorian_027.txt").read_bytes()) == [
        ("2019-08-31 03:00", 25.5, -71.4, 120),
        ("2019-08-31 12:00", 25.9, -72.8, 130),
        ("2019-09-01 00:00", 26.3, -74.5, 130),
        ("2019-09-01 12:00", 26.6, -76.0, 125),
        ("2019-09-02 00:00", 26.8, -77.3, 125),
        ("2019-09-03 00:00", 27.0, -78.6, 115),
        ("2019-09-04 00:00", 28.3, -80.5, 110),
        ("2019-09-05 00:00", 30.8, -81.2, 90),
    ]
    assert points((OUTSIDE / "zeta_013.fst").read_bytes()) == [
        ("2020-10-27 21:00", 22.7, -90.3, 55),
        ("2020-10-28 06:00", 24.5, -91.3, 70),
        ("2020-10-28 18:00", 27.9, -91.0, 70),
        ("2020-10-29 06:00", 32.4, -87.8, 45),
        ("2020-10-29 18:00", 37.2, -81.3, 30),
        ("2020-10-30 06:00", 40.0, -70.5, 40),
    ]
