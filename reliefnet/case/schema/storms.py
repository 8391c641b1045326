"""What a case remembers of how its cyclone scenarios were modelled."""

import re
from collections.abc import Iterable

import numpy as np
from pydantic import Field

from reliefnet.arrays import Mask
from reliefnet.messages import Cyclones, Message
from reliefnet.settings import Frozen

# Written beside a case for people to read, and no part of it.
WIND_FILE = "wind.csv"
_VARIANT = re.compile(r" ~\d+$")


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
