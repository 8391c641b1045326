"""The cyclone model's saved parameters, and the names and frequencies of its storms."""

import re
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from reliefnet.messages import Cyclones, Message
from reliefnet.settings import Frozen

# Written beside a case for people to read, and no part of it.
WIND_FILE = "wind.csv"
_IBTRACS_ID = r"\d{7}[NS]\d{5}"
_MOST_VARIANTS = 100
# Where each variant has this many disasters, one that has none was deleted, and did not just miss.
_MANY_DISASTERS = 5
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
    # The month in which this ocean's tracks end, such as "2024-05", if that is before `until` does.
    record_ends: str | None = Field(default=None, pattern=r"^\d{4}-(0[1-9]|1[0-2])$")

    @property
    def frequency(self) -> float:
        """Times a year, for each scenario. A real track and its variants together count once."""
        return float(f"{1 / (1 + self.variants) / max(self.until - self.since + 1, 1):.12g}")

    def caveats(self) -> tuple[Message, ...]:
        cut_short = [Cyclones.RECORD_ENDS(month=self.record_ends)] if self.record_ends else []
        return self.caveat(), *cut_short

    def caveat(self) -> Message:
        """That the demand is modelled, and how rough that is."""
        if self.anchor and self.anchor_people:
            return Cyclones.ANCHORED(name=self.anchor, people=self.anchor_people)
        return Cyclones.MODELLED()


def variant_name(storm: str, number: int) -> str:
    """The scenario's name. Variant 0 is the real storm."""
    return f"{storm} ~{number}" if number else storm


def with_frequencies(
    rows: pd.DataFrame, model: StormModel | None
) -> tuple[pd.DataFrame, StormModel | None]:
    """Cyclone scenarios with `variant` and `frequency`, which earlier releases did not write.

    If whole variants were deleted, the others stand for them: unless the planner has changed it,
    their frequency is that of a model with fewer variants.
    """
    rows = rows.astype({name: float for name in ("variant", "frequency") if name in rows})
    if "variant" not in rows and "event" in rows:
        numbers = _variants_by_name(rows, model)
        rows = rows.assign(variant=numbers) if model or numbers.any() else rows
    if model is None:
        return rows, None
    if "frequency" not in rows or rows["frequency"].isna().all():
        rows = rows.assign(frequency=model.frequency)
    untouched = np.isclose(rows["frequency"], model.frequency, rtol=1e-3, atol=0)
    left = rows.loc[untouched, ["scenario", "variant"]].drop_duplicates()["variant"].fillna(0)
    kept = left.nunique()
    if 0 < kept <= model.variants and (not left.any() or len(left) >= _MANY_DISASTERS * kept):
        model = model.replace(variants=kept - 1)
        rows = rows.assign(frequency=rows["frequency"].mask(untouched, model.frequency))
    return rows, model


def _variants_by_name(rows: pd.DataFrame, model: StormModel | None) -> pd.Series:
    """The ~N that ends a name, but only where reliefnet wrote it: “Drought ~1992” is no variant."""
    named = rows.drop_duplicates("scenario").set_index("scenario", drop=False)
    number = named["scenario"].str.extract(r" ~([0-9]+)$")[0].astype(float)
    ours = named["event"].notna() if model else named["event"].str.fullmatch(_IBTRACS_ID)
    number = number.where(ours & (number <= (model.variants if model else _MOST_VARIANTS)), 0.0)
    return rows["scenario"].map(number)
