"""Storm categories and labels, and looking up a storm as people name it."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema.storms import StormName
from reliefnet.hazard.names import aliases, matches
from reliefnet.i18n.languages import in_english, locale_name
from reliefnet.i18n.wording import pgettext, phrases, term
from reliefnet.messages import tr

# The gettext context of the names of storms.
STORM = "storm"
# The date line bends east of Tonga and Samoa.
_DATE_LINE = -171
# Where categories 1 to 5 of the Saffir-Simpson scale start, in knots.
CATEGORY_KNOTS = (64, 83, 96, 113, 137)


def category(knots: Floats) -> np.ndarray:
    """From 1 to 5, or 0 for a weaker storm."""
    return np.searchsorted(CATEGORY_KNOTS, knots, side="right")


def storm_labels(strikes: pd.DataFrame) -> pd.Series:
    """Distinct labels, such as "Haiyan, 8 November 2013, category 5, Tacloban", by event.

    `strikes` is what `wind.strikes` gives, with the storm's `name`, and the name and `lon` of its
    `place`.
    """
    east = (strikes["lon"] - _DATE_LINE) % 360 + _DATE_LINE
    days = strikes["time"] + pd.to_timedelta(east / 15, unit="h")
    fields = strikes["name"], days, category(strikes["knots"].round()), strikes["place"]
    labels = [StormName(*one).encode() for one in zip(*fields, strict=True)]
    named = pd.Series(labels, strikes.index.astype("str"), dtype="str")
    return named.mask(named.duplicated(keep=False), named + " (" + named.index + ")")


def local_label(label: str, places: Mapping[str, str]) -> str:
    """A disaster's label in the reader's language, as far as reliefnet wrote it."""
    if not (storm := StormName.decode(label)):
        hazard, *rest = label.split(", ")
        if not rest or (own := term(hazard.lower())) == hazard.lower():
            return label
        return phrases([own, *(places.get(part, part) for part in rest)])
    name, day, level, place, suffix = storm
    if in_english():
        return storm._replace(place=places.get(place, place)).encode()
    from babel.dates import format_date

    strength = tr("category {level}", level=level) if level else tr("tropical storm")
    parts = name and pgettext(STORM, name), format_date(day, "long", locale_name())
    return phrases(filter(None, [*parts, strength, places.get(place, place)])) + suffix


def match_storms(
    wanted: str, events: Iterable[str], labels: Iterable[str], places: Mapping[str, str] = {}
) -> Mask:
    """Which storms a planner may mean: by id, by name and any year, or by words of the label.

    `labels` may be any text, and `places` gives the local names of areas.
    """
    storms = list(zip(events, labels, strict=True))
    found = matches(wanted, lambda: {n: _spellings(*one, places) for n, one in enumerate(storms)})
    return np.isin(np.arange(len(storms)), found)


def _spellings(event: str, label: str, places: Mapping[str, str]) -> list[str]:
    storm, local = StormName.decode(label), local_label(label, places)
    if not (name := storm.name if storm else label):
        return [event, label, local]
    # A storm that crosses the new year goes by the year in its id, and by that in which it struck.
    years = {"", event[:4], str(storm.day.year)} if storm else {"", event[:4]}
    others = aliases("storms").get(f"{name} {event[:4]}", [])
    names = [name, pgettext(STORM, name), *others]
    dated = [f"{one} {year}" for one in names for year in years]
    return [event, label, local, *dated, *(f"{other}, {label}" for other in others)]
