"""Numbers and lists as a planner reads them."""

import difflib
from collections.abc import Iterable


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


def count(n: int, noun: str) -> str:
    """As in "1 site" and "9 sites"."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listing(names: Iterable[str], most: int = 6) -> str:
    """As in "A, B and C"; a long list ends with how many more there are."""
    items = list(names)
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def suggestion(name: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: the nearest known one, or else the choices."""
    by_folded = {item.casefold(): item for item in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean “{by_folded[nearest[0]]}”?"
    return f"The choices are {listing(by_folded.values())}." if by_folded else "The case has none."
