"""Numbers and lists as a planner reads them."""

import gettext
from collections.abc import Iterable

# Every sentence for people is looked up here. English needs no catalogue.
translations = gettext.NullTranslations()


def percent(share: float | None, digits: int = 1) -> str:
    """A share as a percentage. Only certainty reads 100%, and only impossibility 0%."""
    if share is None:
        return "n/a"
    if share <= 0 or share >= 1:
        return f"{100 * share:.0f}%"
    for places in range(digits, max(digits, 2) + 1):
        text = f"{100 * share:.{places}f}"
        if 0 < float(text) < 100:
            return f"{text}%"
    return ">99.99%" if share > 0.5 else "<0.01%"


def number(value: float) -> str:
    """Whole and with thousands separators from 100 up; three significant digits below."""
    # The nudge rounds halves up, as the dashboard's tables do, whatever the last bits are.
    return f"{value * (1 + 1e-12):,.0f}" if abs(value) >= 99.95 else f"{round(value, 6) + 0.0:.3g}"


def listing(names: Iterable[object], most: int = 6) -> str:
    """As in "A, B and C"; a long list ends with how many more there are."""
    items = [str(name) for name in names]
    if len(items) > most + 1:
        items[most:] = [translations.gettext("{n} more").format(n=len(items) - most)]
    if len(items) < 2:
        return "".join(items)
    return translations.gettext("{list} and {last}").format(
        list=", ".join(items[:-1]), last=items[-1]
    )
