"""The `[storms]` table of `case.toml`, and the format of cyclone scenarios' names."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from pydantic import Field

from reliefnet.arrays import Mask
from reliefnet.messages import Cyclones, Message
from reliefnet.settings import Frozen

# Written beside a case for people to read, and no part of it.
WIND_FILE = "wind.csv"
_VARIANT = re.compile(r" ~\d+$")
_STORM_NAME = re.compile(
    r"(?:([^,]+), )?(\d+ \w+ \d{4}), (?:category (\d)|tropical storm), "
    r"(.+?)((?: \(\w+\))?(?: ~\d+)?)"
)


class StormName(NamedTuple):
    """The fields of a scenario's key, such as "Haiyan, 8 November 2013, category 5, Tacloban ~2".

    The key is part of the case format, and a saved case records these fields nowhere else.
    `category` is 0 for a tropical storm. `suffix` holds any event id and variant number.
    """

    name: str
    day: date
    category: int
    place: str
    suffix: str = ""

    def encode(self) -> str:
        strength = f"category {self.category}" if self.category else "tropical storm"
        parts = self.name, f"{self.day.day} {self.day:%B %Y}", strength, self.place
        return ", ".join(filter(None, parts)) + self.suffix

    @staticmethod
    def decode(key: str) -> "StormName | None":
        """None for a scenario that is named in any other way."""
        if (found := _STORM_NAME.fullmatch(key)) is None:
            return None
        name, day, category, place, suffix = found.groups("")
        try:
            when = datetime.strptime(day, "%d %B %Y").date()
        except ValueError:
            return None
        return StormName(name, when, int(category or 0), place, suffix)


class StormModel(Frozen):
    """The `[storms]` table of `case.toml`. `hazard.options.StormOptions` describes the fields."""

    since: int
    until: int
    variants: int = Field(ge=0)
    seed: int
    half_wind: float
    least_people: float
    anchor: str | None = None
    anchor_people: float | None = None

    def yearly_rate(self, scenarios: int) -> float:
        """Disasters in a year. A real track and its variants together count as one storm."""
        return scenarios / (1 + self.variants) / max(self.until - self.since + 1, 1)

    def caveat(self) -> Message:
        """That the demand is modelled, and how rough that is."""
        if self.anchor and self.anchor_people:
            return Cyclones.ANCHORED(name=self.anchor, people=self.anchor_people)
        return Cyclones.MODELLED()


def variant_name(storm: str, number: int) -> str:
    """The scenario's name. Variant 0 is the real storm."""
    return f"{storm} ~{number}" if number else storm


def are_real(scenarios: Iterable[str]) -> Mask:
    """Which of these scenarios are not variants."""
    return np.array([not _VARIANT.search(name) for name in scenarios], bool)
