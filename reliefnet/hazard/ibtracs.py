"""Reading the CSV files of NOAA's International Best Track Archive (IBTrACS), version 4."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

from reliefnet.case.schema.text import each, tidy
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats.decoding import decode
from reliefnet.hazard import globe
from reliefnet.messages import BadFile, BadTracks, Message

_NEEDED = ("SID", "ISO_TIME", "LAT", "LON")
# The range of each numeric column. Older files write a blank as -1, -999 or 0.
_POSITIONS = {"LAT": (-90, 90), "LON": (-180, 360)}
_WINDS = {"USA_WIND": (1, 250), "WMO_WIND": (1, 250)}
_NUMBERS = {**_POSITIONS, **_WINDS, "USA_PRES": (800, 1100), "WMO_PRES": (800, 1100)}
_COLUMNS = (*_NEEDED, *_NUMBERS, "NAME", "BASIN", "NATURE", "TRACK_TYPE")
_NO_NAME = ("NOT_NAMED", "UNNAMED")
_ID = r"\d{7}[NS]\d{5}"
# A 10-minute wind, which most agencies report, as a share of the 1-minute wind.
_TEN_MINUTES = 0.88
# The wind model is for tropical storms, but some strike within hours of ceasing to be one.
_AFTERLIFE = pd.Timedelta(hours=12)
_HEADER = re.compile(r'(?:^|[,;\t|])[" ]*ISO_TIME[" ]*([,;\t|])', re.IGNORECASE)
_TITLE_LINES = 20


def read_tracks(path: str | Path) -> pd.DataFrame:
    """The tracks of an IBTrACS CSV file."""
    path = Path(path).expanduser()
    try:
        return tracks_from(path.name, path.read_bytes())
    except OSError as error:
        raise InputError(BadFile.UNREADABLE(path=str(path), detail=error.strerror)) from None


def tracks_from(name: str, data: bytes) -> pd.DataFrame:
    """The same from a file's content. Raises an `InputError` that names the first bad cell."""
    cells = _cells(name, data)

    def refuse(column: str, wrong: pd.Series, what: Message) -> None:
        if wrong.any():
            row = wrong.idxmax()
            raise InputError(InputIssue(what, name, int(row), column, cells.loc[row, column]))

    refuse("SID", ~cells["SID"].str.fullmatch(_ID), BadTracks.ID())
    time = pd.to_datetime(cells["ISO_TIME"], format="ISO8601", errors="coerce", utc=True)
    refuse("ISO_TIME", time.isna(), BadTracks.TIME())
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

    # One source for each storm, so that its strength does not jump between agencies.
    american = numbers["USA_WIND"].notna().groupby(cells["SID"]).transform("any")
    fixes = {
        "event": cells["SID"],
        "name": each(_storm_name, cells["NAME"]),
        "basin": cells["BASIN"].str.upper(),
        "time": time.dt.tz_localize(None),
        "lat": numbers["LAT"],
        "lon": numbers["LON"],
        "wind": numbers["USA_WIND"].where(american, numbers["WMO_WIND"] / _TEN_MINUTES),
        "pressure": numbers["USA_PRES"].where(american, numbers["WMO_PRES"]),
        "tropical": cells["NATURE"].str.upper() != "ET",
    }
    # A spur is a second opinion on part of another storm's track.
    tracks = cleaned(pd.DataFrame(fixes)[~cells["TRACK_TYPE"].str.lower().str.contains("spur")])
    if tracks.empty:
        raise InputError(InputIssue(BadTracks.NO_STORMS(), name))
    return tracks


def cleaned(fixes: pd.DataFrame) -> pd.DataFrame:
    """A table of tracks from fixes in any order, whose column `tropical` it uses up."""
    fixes = fixes.dropna(subset="wind").drop_duplicates(["event", "time"])
    last = fixes["time"].where(fixes["tropical"]).groupby(fixes["event"]).transform("max")
    fixes = fixes[fixes["time"] <= last + _AFTERLIFE].drop(columns="tropical")
    fixes = fixes[fixes["event"].duplicated(keep=False)]
    fixes = fixes.assign(lon=globe.wrapped(fixes["lon"]).round(4))
    return fixes.sort_values(["event", "time"], ignore_index=True)


def _storm_name(cell: str) -> str:
    return "" if cell.upper() in _NO_NAME else tidy(cell).title()


def _cells(name: str, data: bytes) -> pd.DataFrame:
    """The columns that are used, as text, indexed by their line in the file."""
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
