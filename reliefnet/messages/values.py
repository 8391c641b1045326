"""Lazily translated values for messages, and the “Did you mean” hint for an unknown name."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from reliefnet.i18n.wording import gettext, local, phrases, term
from reliefnet.messages import Common, Message, Template


@dataclass(frozen=True)
class Phrase:
    """A value that is a label defined outside the catalogues. It is translated when shown."""

    text: str

    def __str__(self) -> str:
        return term(gettext(self.text)) if self.text else ""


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
        items = (local(str(item)) for item in self.items)
        return phrases(items) if self.separator == ", " else self.separator.join(items)


def as_message(text: object) -> Message:
    """A message as it is, and anything else as verbatim text."""
    return text if isinstance(text, Message) else Common.VERBATIM(text=text)


def chained(conjunction: Template, items: Iterable[object]) -> object:
    """One or more items with `Common.AND` or `Common.OR` between each two."""
    return reduce(lambda first, second: conjunction(first=first, second=second), items)


def suggestion(name: str, known: Iterable[str]) -> Message:
    """The cure for an unknown name: the nearest known one, or else the choices."""
    by_folded = {item.casefold(): item for item in known}
    if nearest := difflib.get_close_matches(name.casefold(), by_folded, n=1):
        return Common.DID_YOU_MEAN(name=by_folded[nearest[0]])
    return Common.CHOICES(names=[*by_folded.values()]) if by_folded else Common.NO_CHOICES()
