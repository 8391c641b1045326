"""Reading the CSV files of NOAA's International Best Track Archive (IBTrACS), version 4."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

from reliefnet.case.schema import limits
from reliefnet.case.schema.text import each, tidy
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats.decoding import decode
from reliefnet.geography import sphere
from reliefnet.messages import BadFile, BadTracks, Message

_NEEDED = ("SID", "ISO_TIME", "LAT", "LON")
# The range of each numeric column. Older files write a blank as -1, -999 or 0.
_POSITIONS = {"LAT": (-90, 90), "LON": (-180, 360)}
_WINDS = {"USA_WIND": (1, 250), "WMO_WIND": (1, 250)}
_NUMBERS = {**_POSITIONS, **_WINDS, "USA_PRES": (800, 1100), "WMO_PRES": (800, 1100)}
_COLUMNS = (*_NEEDED, *_NUMBERS, "NAME", "BASIN", "NATURE", "TRACK_TYPE", "WMO_AGENCY")
_NO_NAME = ("NOT_NAMED", "UNNAMED")
_ID = r"\d{7}[NS]\d{5}"
# A 10-minute wind, which most agencies report, as a share of the 1-minute wind.
_TEN_MINUTES = 0.88
# The US agencies report 1-minute winds, and New Delhi's 3-minute ones count as such (Knapp and
# Kruk 2010). These are their names in WMO_AGENCY, and their basins.
_ONE_MINUTE_AGENCIES = "hurdat|cphc|atcf|nhc|jtwc|tcvi|usa|newdelhi"
_ONE_MINUTE_BASINS = {"NA": 1, "EP": 1, "SA": 1, "NI": 1, "WP": 0, "SI": 0, "SP": 0}
# Agencies differ, so a gap in the US record is interpolated unless it is longer than this.
_BRIDGED_GAP = pd.Timedelta(hours=12)
# The wind model is for tropical storms, but some strike within hours of ceasing to be one.
_POST_TROPICAL = pd.Timedelta(hours=12)
_HEADER = re.compile(r'(?:^|[,;\t|])[" ]*ISO_TIME[" ]*([,;\t|])', re.IGNORECASE)
_TITLE_LINES = 20

# Each is about twice what NOAA's file of all years needs, or more.
MAX_BYTES, MAX_ROWS, MAX_HOURS = 600 * limits.MEGABYTE, 2_000_000, 6_000_000
# These catch typing errors. In the shipped tracks, fixes lie 0.5 days before to 37 days after the
# day in their id and at most 4.25 days apart, and the longest leg of 6 hours has 921 km.
_FIRST_YEAR, _MAX_EMPTY_YEARS = 1800, 10
_AGE_DAYS, _MAX_GAP_DAYS = (-10, 70), 14
_JUMP_KM, _JUMP_KMH = 1500, 100


def read_tracks(path: str | Path) -> pd.DataFrame:
    """The tracks of an IBTrACS CSV file."""
    path = Path(path).expanduser()
    try:
        limits.refuse_beyond(MAX_BYTES, path.stat().st_size, BadTracks.TOO_LARGE, name=path.name)
        return tracks_from(path.name, path.read_bytes())
    except OSError as error:
        raise InputError(BadFile.UNREADABLE(path=str(path), detail=error.strerror)) from None


def tracks_from(name: str, data: bytes) -> pd.DataFrame:
    """The tracks in an IBTrACS file's bytes. An `InputError` names the first bad cell."""
    cells = _cells(name, data)
    # A spur is one agency's differing version of part of another storm's track.
    cells = cells[~cells["TRACK_TYPE"].str.lower().str.contains("spur")]

    def refuse(column: str, wrong: pd.Series, what: Message) -> None:
        if wrong.any():
            row = wrong.idxmax()
            raise InputError(InputIssue(what, name, int(row), column, cells.loc[row, column]))

    # An id starts with the year, and the day of that year, on which the storm formed.
    formed = pd.to_datetime(cells["SID"].str[:7], format="%Y%j", errors="coerce", utc=True)
    refuse("SID", ~cells["SID"].str.fullmatch(_ID) | formed.isna(), BadTracks.ID())
    refuse("SID", _stray_years(formed.dt.year), BadTracks.YEAR())
    time = pd.to_datetime(cells["ISO_TIME"], format="ISO8601", errors="coerce", utc=True)
    refuse("ISO_TIME", time.isna(), BadTracks.TIME())
    age = (time - formed) / pd.Timedelta(days=1)
    refuse("ISO_TIME", ~age.between(*_AGE_DAYS), BadTracks.TIME_AND_ID())
    gap = age.sort_values().groupby(cells["SID"]).diff().sort_index()
    refuse("ISO_TIME", gap > _MAX_GAP_DAYS, BadTracks.GAP(days=_MAX_GAP_DAYS))
    numbers = {}
    for column, (low, high) in _NUMBERS.items():
        text = cells[column]
        # Only a pressure reaches the thousands, as in 1,005. Any other comma is a decimal mark.
        if column.endswith("PRES"):
            text = text.str.replace(r"^1[,. ](\d{3})", r"1\1", regex=True)
        values = pd.to_numeric(text.str.replace(",", ".").str.replace("−", "-"), errors="coerce")
        blank = ((text == "") | (values <= 0)) & (column not in _POSITIONS)
        refuse(column, ~blank & ~values.between(low, high), BadTracks.NUMBER(low=low, high=high))
        numbers[column] = values.mask(blank)

    fixes = {
        "event": cells["SID"],
        "name": each(lambda c: "" if c.upper() in _NO_NAME else tidy(c).title(), cells["NAME"]),
        "basin": cells["BASIN"].str.upper(),
        "time": time.dt.tz_localize(None),
        "lat": numbers["LAT"],
        "lon": numbers["LON"],
        "wind": numbers["USA_WIND"],
        "pressure": numbers["USA_PRES"],
        "tropical": cells["NATURE"].str.upper() != "ET",
    }
    wmo = numbers["WMO_WIND"], numbers["WMO_PRES"], cells["WMO_AGENCY"]
    tracks = clean_fixes(fill_from_wmo(pd.DataFrame(fixes), *wmo))
    if tracks.empty:
        raise InputError(InputIssue(BadTracks.NO_STORMS(), name))
    for column, wrong in _stray_positions(tracks).items():
        refuse(column, wrong, BadTracks.JUMP())
    hours = tracks.groupby("event")["time"].diff().sum() // pd.Timedelta(hours=1)
    limits.refuse_beyond(MAX_HOURS, hours, BadTracks.TOO_LONG, name=name)
    return tracks.reset_index(drop=True)


def fill_from_wmo(
    fixes: pd.DataFrame, wind: pd.Series, pressure: pd.Series, agency: pd.Series
) -> pd.DataFrame:
    """The fixes, with the WMO agency's wind and pressure wherever the US record stops.

    A blank `agency` follows from the basin, and an unknown basin from the position.
    """
    timed = fixes.sort_values("time")
    known = timed["time"].where(timed["wind"].notna()).groupby(timed["event"])
    bridged = (known.bfill() - known.ffill() <= _BRIDGED_GAP).reindex(fixes.index)
    by_position = (fixes["lat"] > 0) & ~(fixes["lon"] % 360).between(100, 180)
    by_basin = fixes["basin"].map(_ONE_MINUTE_BASINS).fillna(by_position.astype(int)) > 0
    one_minute = agency.str.match(_ONE_MINUTE_AGENCIES, case=False).where(agency != "", by_basin)
    return fixes.assign(
        wind=fixes["wind"].where(bridged, wind / np.where(one_minute, 1, _TEN_MINUTES)),
        pressure=fixes["pressure"].where(bridged, pressure),
    )


def clean_fixes(fixes: pd.DataFrame) -> pd.DataFrame:
    """Sort fixes into tracks, keeping their index and dropping the column `tropical`.

    Repeated fixes, those without wind, extratropical tails and tracks of one fix are left out.
    """
    fixes = fixes.dropna(subset="wind").drop_duplicates(["event", "time"])
    last = fixes["time"].where(fixes["tropical"]).groupby(fixes["event"]).transform("max")
    fixes = fixes[fixes["time"] <= last + _POST_TROPICAL].drop(columns="tropical")
    fixes = fixes[fixes["event"].duplicated(keep=False)]
    fixes = fixes.assign(lon=((fixes["lon"] + 180) % 360 - 180).round(4))
    return fixes.sort_values(["event", "time"])


def _stray_years(year: pd.Series) -> pd.Series:
    """Years before any record, or future ones long after the rest. Each would dilute the rate."""
    known = np.unique(year[year >= _FIRST_YEAR])
    isolated = known[1:][np.diff(known) > _MAX_EMPTY_YEARS]
    return (year < _FIRST_YEAR) | year.isin(isolated[isolated > pd.Timestamp.now().year])


def _stray_positions(tracks: pd.DataFrame) -> dict[str, pd.Series]:
    """By column, the fixes that no storm could have reached in the time, or left."""
    at = sphere.vectors(tracks["lat"], tracks["lon"]) * sphere.RADIUS_KM
    hours = tracks.groupby("event")["time"].diff() / pd.Timedelta(hours=1)
    allowed_km = _JUMP_KM + _JUMP_KMH * hours
    jump = allowed_km < np.linalg.norm(at - np.roll(at, 1, axis=0), axis=1)
    in_lat = tracks["lat"].diff().abs() * np.radians(sphere.RADIUS_KM) > allowed_km
    # A jump is blamed on the fix that it reaches, unless only a track's first fix is out of line.
    from_first = jump & hours.shift().isna() & ~jump.shift(-1, fill_value=False)
    first = from_first.shift(-1, fill_value=False)
    wrong = first | (jump & ~from_first)
    in_lat = in_lat.mask(first, in_lat.shift(-1, fill_value=False))
    return {"LAT": wrong & in_lat, "LON": wrong & ~in_lat}


def _cells(name: str, data: bytes) -> pd.DataFrame:
    """The columns that are used, as text, indexed by their line in the file."""
    limits.refuse_beyond(MAX_BYTES, len(data), BadTracks.TOO_LARGE, name=name)
    rows = max(data.count(b"\n"), data.count(b"\r"))
    limits.refuse_beyond(MAX_ROWS, rows, BadTracks.TOO_MANY_ROWS, name=name)
    text, _ = decode(name, data)
    lines = text[:100_000].splitlines()[:_TITLE_LINES]
    found = next(((n, m) for n, line in enumerate(lines) if (m := _HEADER.search(line))), None)
    if found is None:
        raise InputError(InputIssue(BadTracks.COLUMNS(names=["ISO_TIME"]), name))
    try:
        cells = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=found[1][1],
            skiprows=found[0],
            usecols=lambda header: header.strip().upper() in _COLUMNS,
            dtype="str",
            na_filter=False,  # NA is the North Atlantic
            skip_blank_lines=False,
            skipinitialspace=True,
            index_col=False,
        )
    except ValueError as error:
        raise InputError(InputIssue(BadFile.BAD_ROW(detail=str(error)), name)) from None
    cells = cells.rename(columns=lambda header: header.strip().upper())
    cells = cells.loc[:, ~cells.columns.duplicated()]
    missing = [column for column in _NEEDED if column not in cells]
    if missing := missing + ([] if set(_WINDS) & set(cells) else ["USA_WIND"]):
        raise InputError(InputIssue(BadTracks.COLUMNS(names=missing), name))
    cells = cells.reindex(columns=list(dict.fromkeys(_COLUMNS)), fill_value="").fillna("")
    cells = cells.apply(lambda column: column.astype("str").str.strip())
    cells.index = np.arange(len(cells)) + found[0] + 2
    # The line under the header gives units, and has no storm and no time.
    return cells[(cells["SID"] != "") | (cells["ISO_TIME"] != "")]
