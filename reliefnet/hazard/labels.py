"""Storm categories, scenario labels, and looking up a storm by its name or id."""

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.schema.storms import StormName
from reliefnet.errors import InputError
from reliefnet.hazard import globe
from reliefnet.messages import Cyclones

# Where categories 1 to 5 of the Saffir-Simpson scale start, in knots.
CATEGORY_KNOTS = (64, 83, 96, 113, 137)


def category(knots: Floats) -> np.ndarray:
    """From 1 to 5, or 0 for a weaker storm."""
    return np.searchsorted(CATEGORY_KNOTS, knots, side="right")


def storm_labels(tracks: pd.DataFrame, hit: pd.DataFrame) -> pd.Series:
    """Distinct labels, such as "Haiyan, 8 November 2013, category 5, Tacloban", by event.

    `hit` has the `name`, `lat` and `lon` of the place with each event's highest wind. The local
    date and strength are those of the fix nearest to it.
    """
    tracks = tracks[tracks["event"].isin(hit.index)].reset_index(drop=True)
    place, events = hit.loc[tracks["event"]], tracks["event"]
    at, there = (globe.vectors(table["lat"], table["lon"]) for table in (tracks, place))
    nearest = pd.Series((at * there).sum(axis=1)).groupby(events).idxmax()
    local = tracks["time"] + pd.to_timedelta(tracks["lon"] / 15, unit="h")
    labels = {}
    for event, row in nearest.items():
        level, day = category(tracks.loc[row, "wind"]), local[row]
        name, area = tracks.loc[row, "name"], hit.loc[event, "name"]
        labels[event] = StormName(name, day, int(level), area).encode()
    named = pd.Series(labels, dtype="str")
    return named.mask(named.duplicated(keep=False), named + " (" + named.index + ")")


def find_storm(tracks: pd.DataFrame, wanted: str) -> list[str]:
    """The storms with this IBTrACS id or name. A name may be followed by a year."""
    storms = tracks.drop_duplicates("event")
    events, names = storms["event"], storms["name"].str.casefold()
    text = " ".join(wanted.casefold().split())
    same = (events == text.upper()) | (names == text) | (names + " " + events.str[:4] == text)
    if not same.any():
        raise InputError(Cyclones.NO_SUCH_STORM(name=wanted))
    return list(events[same])
