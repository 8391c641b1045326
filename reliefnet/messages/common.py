"""Messages that every layer uses: places, counts, unknown names and bad settings."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from reliefnet.messages.core import Message
from reliefnet.messages.core import Template as _
from reliefnet.wording import translations


class Common:
    # Text that is already a sentence: a caller's own, or one from an older project file.
    VERBATIM = _("{text}")
    SEVERAL = _("{n} problems:")
    PLACED = _("{place}: {what}")
    ROW = _("row {row}")
    ROW_RANGES = _("row {ranges:list20}", "rows {ranges:list20}")
    COLUMN = _("column {column}")
    VALUE = _("value “{value}”")
    DID_YOU_MEAN = _("Did you mean “{name}”?")
    CHOICES = _("The choices are {names:list}.")
    NO_CHOICES = _("The case has none.")
    NONE = _("none")
    QUOTED = _("“{text}”")
    AND = _("{first} and {second}")
    OR = _("{first} or {second}")


class Count:
    """A number with its noun, as a value in other messages."""

    ROWS = _("{n:,} row", "{n:,} rows")
    PAIRS = _("{n:,} pair", "{n:,} pairs")
    ROUTES = _("{n:,} route", "{n:,} routes")
    SCENARIOS = _("{n:,} scenario", "{n:,} scenarios")
    SITES = _("{n:,} site", "{n:,} sites")
    AREAS = _("{n:,} area", "{n:,} areas")
    PROBLEMS = _("{n:,} problem", "{n:,} problems")


class Setting:
    UNKNOWN = _("There is no setting “{name}”. | Use {known}.")
    MISSING = _("{name} is missing. | Add it.")
    INVALID = _("{name} cannot be {value}. | {reason}.")
    EXCLUSIVE = _("{names} cannot be combined. Give one of them.")
    OPEN_AND_CLOSED = _("{site} is set both open and closed. Choose one.")


@dataclass(frozen=True)
class Phrase:
    """A value that is a label defined outside the catalogues. It is translated when shown."""

    text: str

    def __str__(self) -> str:
        return translations.gettext(self.text)


@dataclass(frozen=True)
class Cause:
    """A value that is another message without its cure."""

    message: Message

    def __str__(self) -> str:
        return self.message.parts()[0]


@dataclass(frozen=True)
class Joined:
    """A value that is several others with punctuation between them."""

    separator: str
    items: tuple[object, ...]

    def __str__(self) -> str:
        return self.separator.join(map(str, self.items))


def as_message(text: object) -> Message:
    """A message as it is, and anything else as verbatim text."""
    return text if isinstance(text, Message) else Common.VERBATIM(text=text)


def chained(conjunction: _, items: Iterable[object]) -> object:
    """One or more items with `Common.AND` or `Common.OR` between each two."""
    return reduce(lambda first, second: conjunction(first=first, second=second), items)


def suggestion(name: str, known: Iterable[str]) -> Message:
    """The cure for an unknown name: the nearest known one, or else the choices."""
    by_folded = {item.casefold(): item for item in known}
    if nearest := difflib.get_close_matches(name.casefold(), by_folded, n=1):
        return Common.DID_YOU_MEAN(name=by_folded[nearest[0]])
    return Common.CHOICES(names=[*by_folded.values()]) if by_folded else Common.NO_CHOICES()
