"""Read a cyclone forecast: a JTWC warning, an NHC forecast/advisory, an ATCF file or a table."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.case.schema import limits
from reliefnet.case.schema.text import tidy
from reliefnet.errors import InputError
from reliefnet.files.formats import bundle
from reliefnet.files.formats.decoding import decode
from reliefnet.files.typed_track import typed_points
from reliefnet.geography.sphere import great_circle
from reliefnet.messages import BadTrack, Message

_MOST_KNOTS, _MOST_KMH, _MOST_DAYS = 220, 160, 45
_MONTHS = "JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC"
_STAMP = r"(?P<day>\d\d)/?(?P<hour>[01]\d|2[0-3])(?P<minute>[0-5]\d)Z"
_PLACE = r"(?P<lat>\d\d?\.\d ?[NS]) ?(?P<lon>\d{1,3}\.\d ?[EW])"
_OPENS = r"CENTER LOCATED NEAR|WARNING POSITION:|(?:FORECAST|OUTLOOK) VALID|\d+ HRS?, VALID AT:"
_NHC_CENTRE = re.compile(rf"CENTER LOCATED NEAR {_PLACE} AT {_STAMP}")
_POINT = re.compile(rf"(?:{_OPENS}) ?{_STAMP}\W*(?:NEAR )?{_PLACE}")
_ENDED = re.compile(rf"(?:{_OPENS}) ?{_STAMP}\W*(?:DISSIPAT|ABSORB|MERG|EXTRAT|POST|REMNANT)")
_WIND = re.compile(r"MAX (?:SUSTAINED )?WINDS?\W*(\d{1,3}) ?KT")
_NAME = re.compile(r"\d\d[A-Z] \(([A-Z-]+)\)|([A-Z-]+) (?:SPECIAL )?FORECAST/ADVISORY")
_ATCF = re.compile(r"[A-Z]{2} ?, ?\d\d? ?, ?\d{10} ?,")
_ATCF_POINT = re.compile(r"(\d{1,3}),(\d{1,3}[NS]),(\d{1,4}[EW]),(\d{1,3})")


@dataclass(frozen=True, eq=False)
class Advisory:
    """One forecast. `track` has time (UTC), lat, lon and wind (1-minute knots), in time order."""

    name: str
    track: pd.DataFrame
    notes: tuple[Message, ...] = ()

    @staticmethod
    def of(name: str, points: list[Any], *notes: Message) -> "Advisory":
        """From rows of those four values, which are checked for slips."""
        track = pd.DataFrame(points, columns=["time", "lat", "lon", "wind"]).drop_duplicates()
        track = track.astype({"lat": float, "lon": float, "wind": float})
        if len(track := track.sort_values("time", ignore_index=True)) < 2:
            raise InputError(BadTrack.TOO_SHORT())
        hours = (track["time"].diff() / pd.Timedelta(hours=1)).to_numpy()
        at = track[["lat", "lon"]].to_numpy()
        checks = {
            BadTrack.OFF_THE_MAP: ~((track["lat"].abs() <= 80) & track["lon"].between(-180, 360)),
            BadTrack.WIND: ~track["wind"].between(0, _MOST_KNOTS),
            BadTrack.TIMES: (hours < 1) | (np.nancumsum(hours) > 24 * _MOST_DAYS),
            BadTrack.JUMP: great_circle(at, np.roll(at, 1, axis=0)) > _MOST_KMH * hours,
        }
        for problem, wrong in checks.items():
            if wrong.any():
                raise InputError(problem(time=f"{track['time'][wrong].iloc[0]:%Y-%m-%d %H:%M}"))
        if not track["wind"].any():
            raise InputError(BadTrack.NO_WINDS())
        track["lon"] = track["lon"].mask(track["lon"] > 180, track["lon"] - 360)
        return Advisory(name, track.round({"lat": 4, "lon": 4, "wind": 2}), notes)

    def encode(self) -> str:
        """One line, as `CaseInfo.forecast` keeps it."""
        rows = self.track.itertuples(index=False)
        points = (f"{t:%Y-%m-%dT%H:%MZ} {y:.8g} {x:.8g} {wind:g}" for t, y, x, wind in rows)
        return "; ".join([self.name.replace(";", ""), *points]).strip()

    @staticmethod
    def decode(line: str) -> "Advisory":
        name, *points = line.split(";")
        table = "\n".join(",".join(row.split()) for row in ["time lat lon wind", *points])
        return Advisory(name, read_advisory("forecast", table.encode()).track)


def read_advisory(name: str, data: bytes, now: datetime | None = None) -> Advisory:
    """The forecast in a file. `now`, in UTC, picks an ATCF issue and dates an undated warning."""
    limits.refuse_large_file(name, len(data))
    if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # a workbook
        text = decode(name, data)[0]
        name = name if bundle.suffix_of(name) in bundle.TEXT else f"{name}.txt"
        lines = [tidy(line).upper().lstrip("> ") for line in text.splitlines()]
        if re.search(_OPENS, words := " ".join(filter(None, lines))):
            return _bulletin(words, now)
        if rows := [line.replace(" ", "").split(",") for line in lines if _ATCF.match(line)]:
            return _atcf(rows, now)
        if not re.search(r"[\t;,|]", text):  # typed with spaces, of which a time may hold one
            gap = r"(?<=\S) +(?![ (]|\d\d?:\d\d|[AaPp][Mm]\b|[NSEW]\b|[^(\n]*\))"
            data = re.sub(gap, "\t", text).encode()
    opened = bundle.open_files({name: data})
    if opened.problems:
        raise InputError(opened.problems)
    points, understood = typed_points(opened.sheets.values())
    return Advisory.of("", points, understood)


def _bulletin(text: str, now: datetime | None) -> Advisory:
    """Both centres give a block for each lead, with a day and a time but no month."""
    body = re.sub(r"REPEAT\W*CENTER LOCATED|REMARKS:.*?(?=WARNING POSITION:|$)", "", text)
    _, *blocks = re.split(rf"\b(?={_OPENS})", body)
    if sum(block.startswith(("CENTER", "WARNING")) for block in blocks) != 1:
        raise InputError(BadTrack.NOT_ONE())
    points, notes = list[Any](), list[Message]()
    for block in blocks:
        found, wind = _NHC_CENTRE.match(block) or _POINT.match(block), _WIND.search(block)
        if len(_WIND.findall(block)) > 1:  # the next block's opening is damaged
            raise InputError(BadTrack.BLOCK(text=block[:60]))
        if not found and _ENDED.match(block):
            continue
        time = None
        if found and wind and points:
            time = _dated(found, points[-1][0], range(4))
        elif found and wind:
            time = _first_time(found, text, now, notes)
        lead = re.match(r"\d+", block)
        if time and lead and points and time - points[0][0] != timedelta(hours=int(lead[0])):
            time = None
        if not (found and wind and time) or (points and time <= points[-1][0]):
            raise InputError(BadTrack.BLOCK(text=block[:60]))
        points.append((time, _signed(found["lat"]), _signed(found["lon"]), int(wind[1])))
    name = _NAME.search(text)
    return Advisory.of((name[1] or name[2]).title() if name else "", points, *notes)


def _first_time(
    stamp: re.Match[str], text: str, now: datetime | None, notes: list[Message]
) -> datetime:
    """NHC dates its heading. JTWC dates its remarks, which wrap anywhere, up to a day later."""
    remarks = text.replace(" ", "").partition("REMARKS")[2]
    dates = re.findall(rf"(?:UTC|\dZ) [A-Z]{{3}} ({_MONTHS}) (\d\d?) (19\d\d|20\d\d)", text)
    for day, month, year in re.findall(rf"(\d\d)({_MONTHS})(20\d\d(?!\d)|\d\d)", remarks):
        dates.append((month, day, f"20{year[-2:]}"))
    for date in dates:
        with suppress(ValueError):
            if time := _dated(stamp, datetime.strptime(" ".join(date), "%b %d %Y"), range(-1, 2)):
                return time
    if dates or not (time := _dated(stamp, now or utc_now(), range(-3, 2))):
        raise InputError(BadTrack.UNDATED())
    notes.append(BadTrack.DATE_ASSUMED(date=f"{time:%Y-%m-%d}"))
    return time


def _dated(stamp: re.Match[str], near: datetime, days: range) -> datetime | None:
    """The time of a stamp, if its day of the month lies one of so many `days` from `near`."""
    clock = near.replace(hour=int(stamp["hour"]), minute=int(stamp["minute"]), second=0)
    times = (clock + timedelta(days=n) for n in days)
    return next((time for time in times if time.day == int(stamp["day"])), None)


def _atcf(rows: list[list[str]], now: datetime | None) -> Advisory:
    """The latest issue of the official forecast, or of the only technique that there is."""
    rows = [[*row, *[""] * 28] for row in rows]
    if len({(row[0], row[1]) for row in rows}) > 1:
        raise InputError(BadTrack.NOT_ONE())
    techniques = {row[4] for row in rows}
    usable = techniques & {"OFCL", "JTWC"} or techniques - {"BEST", "CARQ", "WRNG"}
    if len(usable) != 1 and "OFCL" not in usable:
        raise InputError(BadTrack.TECHNIQUES(names=sorted(techniques)))
    technique = "OFCL" if "OFCL" in usable else min(usable)
    official = [row for row in rows if row[4] == technique]
    issues = sorted({row[2] for row in official if row[5] != "0"} or {official[0][2]})
    issue = max((at for at in issues if not now or at <= f"{now:%Y%m%d%H}"), default=issues[0])
    issued, points = pd.to_datetime(issue, format="%Y%m%d%H", errors="coerce"), []
    for row in (r for r in official if r[2] == issue and r[5][:1] != "-"):
        found = _ATCF_POINT.fullmatch(",".join(row[5:9]))
        if not found or not 1900 < issued.year < 2200:
            raise InputError(BadTrack.BLOCK(text=", ".join(row[:9])[:80]))
        lat, lon = _signed(found[2]) / 10, _signed(found[3]) / 10
        if lat or lon:  # 0N 0W stands for a storm that has dissipated
            points.append((issued + timedelta(hours=int(found[1])), lat, lon, int(found[4])))
    name = next((row[27] for row in reversed(rows) if row[27].isalpha()), "")
    chosen = BadTrack.ISSUE(technique=technique, time=f"{issued:%Y-%m-%d %H:%M}")
    return Advisory.of(name.title(), points, chosen)


def _signed(text: str) -> float:
    return float(text[:-1]) * (-1 if text[-1] in "SW" else 1)


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, second=0, microsecond=0)
