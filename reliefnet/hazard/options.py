"""The user's options for the cyclone model: years, random track variants, and calibration."""

import re
from typing import Self

from pydantic import Field, model_validator

from reliefnet.errors import InputError
from reliefnet.hazard.impact import CALM
from reliefnet.messages import Cyclones
from reliefnet.settings import Frozen

# Thousands separators are allowed, as in 861,800. Decimals are not, since they look the same.
_ANCHOR = re.compile(r"\s*(\S.*?)\s*[=＝]\s*(\d+|\d{1,3}(?:[,， _]\d{3})+)(?:\.0)?\s*")


class StormOptions(Frozen):
    """How `add_storms` and `new_case` turn tracks into scenarios. All are optional keywords.

    Raises `InputError` for a value out of range, or for both `anchor` and `half_wind`.
    """

    since: int | None = Field(
        default=None, ge=1800, le=2999, description="First year. Default for storms: 1980."
    )
    until: int | None = Field(
        default=None, ge=1800, le=2999, description="Last year. Default: the latest."
    )
    variants: int = Field(
        default=8,
        ge=0,
        le=100,
        description="Shifted and stronger or weaker copies of each real track.",
    )
    seed: int = Field(default=2014, ge=0, lt=10**12, description="Seed of the variants.")
    anchor: str | None = Field(
        default=None,
        description="A storm's name, date or id, and the people that it left in need here: "
        "Rammasun=861800.",
    )
    half_wind: float | None = Field(
        default=None,
        gt=CALM,
        le=1e6,
        description="The wind that displaces half of the people, in m/s.",
    )
    least_people: float | None = Field(
        default=None,
        gt=0,
        description="People displaced from which a storm counts as a disaster. "
        "Default: 1,000, or 0.1% of the population if that is less.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.anchored and self.half_wind:
            raise InputError(Cyclones.TWO_SCALES())
        if self.since and self.until and self.since > self.until:
            raise InputError(Cyclones.YEARS_CROSSED(since=self.since, until=self.until))
        return self

    @property
    def anchored(self) -> tuple[str, int] | None:
        """The anchor's storm and people."""
        if self.anchor is None:
            return None
        found = _ANCHOR.fullmatch(self.anchor)
        if not found or not (people := int(re.sub(r"\D", "", found[2]))):
            raise InputError(Cyclones.BAD_ANCHOR(text=self.anchor))
        return found[1], people
