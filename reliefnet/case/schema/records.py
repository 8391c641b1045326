"""The saved settings of scenarios built from disaster records, and the names of hazard types."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from reliefnet.case.schema.text import unbracketed, words
from reliefnet.i18n.wording import mark_term
from reliefnet.messages import Message, Recorded
from reliefnet.settings import Frozen

# The `hazard` of modelled cyclones beside records, of disasters that never happened, and of
# records that name none.
MODELLED, INVENTED, UNNAMED = mark_term("cyclone"), mark_term("invented"), mark_term("disaster")
# Slow or man-made. Stock is not placed for these unless the planner asks.
NOT_SUDDEN = {"drought", "epidemic", "infestation", "heat or cold", "erosion"}
NOT_SUDDEN |= {"fire", "accident", "other"}
# The date in a recorded disaster's name, such as "Flood, 2022-01-17, Antananarivo".
DATED = re.compile(r", (\d{4})(?:-\d\d){0,2}(?:, |$)")


class RecordModel(Frozen):
    """The `[records]` table of `case.toml`. `unplaced` is the share of people without a place."""

    file: str
    count: str
    since: int
    until: int
    unplaced: float = 0.0

    def caveats(self) -> list[Message]:
        source = Recorded.SOURCE(count=self.count, since=self.since, until=self.until)
        return [source, *[Recorded.UNPLACED(share=self.unplaced)] * (self.unplaced > 0)]


@cache
def vocabulary(part: str) -> dict[str, list[str]]:
    """One table of `records.toml`."""
    lists = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))[part]
    return {kind: [word.strip() for word in text.split(",")] for kind, text in lists.items()}


@cache
def _hazards() -> dict[str, str]:
    lists = vocabulary("hazards").items()
    known = {"".join(words(word)): hazard for hazard, some in lists for word in (hazard, *some)}
    return {f"{word}s": hazard for word, hazard in known.items()} | known


def is_sudden(hazard: str) -> bool:
    """Whether a hazard is known to be sudden and natural."""
    return hazard in vocabulary("hazards") and hazard not in NOT_SUDDEN


def is_hazard(text: str) -> bool:
    """Whether a text names a hazard and no event: "Flash floods", but not "Cyclone Idai"."""
    parts = re.split(r"[,;/&+、]|\b(?:and|et|y)\b", unbracketed(text).lower())
    return all("".join(words(part)) in _hazards() for part in parts)


@lru_cache(maxsize=4096)
def hazard_in(text: str) -> str:
    """The first hazard that a text names, as a key of `records.toml`; "" if there is none."""
    parts = re.findall(r"[\u3400-\u9fff]|[^\s\u3400-\u9fff]+", " ".join(words(text)))
    runs = ("".join(parts[at : at + n]) for at in range(len(parts)) for n in (4, 3, 2, 1))
    return next((_hazards()[run] for run in runs if run in _hazards()), "")
