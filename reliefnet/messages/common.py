"""Messages that every layer uses: where a defect is, unknown names, and bad settings."""

import difflib
from collections.abc import Iterable

from reliefnet.messages.core import Message
from reliefnet.messages.core import Template as _


class Common:
    # Text that is already a sentence: a caller's own, or one from an older project file.
    VERBATIM = _("{text}")
    SEVERAL = _("{n} problems:")
    ROW = _("row {row}")
    COLUMN = _("column {column}")
    VALUE = _("value “{value}”")
    DID_YOU_MEAN = _("Did you mean “{name}”?")
    CHOICES = _("The choices are {names:list}.")
    NO_CHOICES = _("The case has none.")


class Setting:
    UNKNOWN = _("There is no setting “{name}”. | Use {known}.")
    MISSING = _("{name} is missing. | Add it.")
    INVALID = _("{name} cannot be {value}. | {reason}.")
    EXCLUSIVE = _("{names:list} cannot be combined. Give one of them.")
    OPEN_AND_CLOSED = _("{site} is set both open and closed. Choose one.")


def suggestion(name: str, known: Iterable[str]) -> Message:
    """The cure for an unknown name: the nearest known one, or else the choices."""
    by_folded = {item.casefold(): item for item in known}
    if nearest := difflib.get_close_matches(name.casefold(), by_folded, n=1):
        return Common.DID_YOU_MEAN(name=by_folded[nearest[0]])
    return Common.CHOICES(names=[*by_folded.values()]) if by_folded else Common.NO_CHOICES()
