"""Locale-aware formatting of numbers, lists and names, and line breaking for Chinese."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import ROUND_HALF_UP, Context

from reliefnet.i18n.languages import current_locale, in_english, translations

# The gettext context of English that is stored in cases, such as their titles and units.
TERM = "stored"
# A line may break beside a wide letter, but not before closing marks nor after opening ones.
_CLOSING, _OPENING = "，。、；：？！）》”’…%", "（《“‘"
_modelled = ContextVar("modelled", default=False)


def gettext(text: str) -> str:
    return translations().gettext(text)


def pgettext(context: str, text: str) -> str:
    return translations().pgettext(context, text)


def mark(text: str) -> str:
    """Mark a constant for extraction, like gettext's `N_`. `tr` translates it when shown."""
    return text


def mark_term(text: str) -> str:
    """Mark stored English for extraction. `term` translates it when shown."""
    return text


# A saved case holds only the text of a title that reliefnet gave it, so these are stored formats.
_TITLE_FORMATS = (
    mark_term("{title} (second version)"),
    mark_term("{title} (copy)"),
    mark_term("{title} (copy {n})"),
    mark_term("Random Rammasun instance {n} (seed {seed})"),
    mark_term("Random {sites} × {areas} instance {n} (seed {seed})"),
)


def term(text: str) -> str:
    """The translation of English stored in a case, such as "packages"; other text is unchanged."""
    if in_english() or not text:
        return text
    for form in _TITLE_FORMATS:
        if found := re.fullmatch(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+)", re.escape(form)), text):
            fields = found.groupdict()
            return pgettext(TERM, form).format(**fields | {"title": term(fields.get("title", ""))})
    return pgettext(TERM, text)


class TranslatableKey(str):
    """An English string that serves as a key, and keeps its template and values for `local`."""

    template: str
    values: dict[str, str]

    def __str__(self) -> str:
        return self


def translatable_key(template: str, /, **values: str) -> str:
    key = TranslatableKey(template.format(**values))
    key.template, key.values = template, values
    return key


def local(text: str) -> str:
    """The localised name of a place, disaster, sheet, unit or title of the case in view."""
    if in_english():
        return text
    if isinstance(text, TranslatableKey):
        return pgettext(TERM, text.template).format(**text.values)
    case = current_locale().case
    return text if case is None else case.local_names().get(text, text)


def is_modelled() -> bool:
    """Whether need is modelled from storms, in the case in view or in the message being worded."""
    case = current_locale().case
    return _modelled.get() or (case is not None and case.modelled)


@contextmanager
def modelled(active: bool = True) -> Iterator[None]:
    """Within this block, shares and estimates have two significant digits."""
    token = _modelled.set(active or _modelled.get())
    try:
        yield
    finally:
        _modelled.reset(token)


def two_digits(value: float, rounding: str = ROUND_HALF_UP) -> float:
    """A round number. `rounding` is a mode of `decimal`; the float's last bits do not count."""
    return float(Context(2, rounding).create_decimal(f"{value:.12g}"))


def estimate(value: float) -> float:
    """A need, a delivery or a count of people, with no more digits than are known."""
    return two_digits(value) if is_modelled() else value


def whole(stock: float) -> float:
    """Stock in whole units. Below 10 they may be tonnes, unless they are a storm model's kits."""
    return float(int(stock + 0.5)) if stock >= (0.5 if is_modelled() else 10) else stock


def percent(share: float | None, digits: int = 1) -> str:
    """`exact_percent`, or two significant digits where need is modelled."""
    if share is None or not is_modelled() or not 0 < share < 1:
        return exact_percent(share, digits)
    if (rounded := two_digits(100 * share)) == 100:
        return ">99%"
    return f"{rounded:g}%" if digits and rounded >= 0.01 else exact_percent(share, 0)


def exact_percent(share: float | None, digits: int = 1) -> str:
    """A share as a percentage. Only certainty reads 100%, and only impossibility 0%."""
    if share is None:
        return gettext("n/a")
    if share <= 0 or share >= 1:
        return f"{100 * share:z.0f}%"
    for places in range(digits, max(digits, 2) + 1):
        text = f"{100 * share:.{places}f}"
        if 0 < float(text) < 100:
            return f"{text}%"
    return ">99.99%" if share > 0.5 else "<0.01%"


def number(value: float) -> str:
    """Whole and with thousands separators from 100 up; three significant digits below."""
    # The nudge rounds halves up, as the dashboard's tables do, whatever the last bits are.
    return f"{value * (1 + 1e-12):,.0f}" if abs(value) >= 99.95 else f"{round(value, 6) + 0.0:.3g}"


def scales() -> dict[float, str]:
    """The language's words for large numbers, by size, from the largest."""
    text = pgettext("sizes of large numbers and their words", "1e6 million; 1e9 billion")
    words = (item.split(maxsplit=1) for item in text.split(";"))
    return dict(sorted(((float(size), word) for size, word in words), reverse=True))


def scaled(value: float) -> tuple[str, float]:
    """A number to five digits at most, and the size in `scales` that it counts: or else 1."""
    for size in scales():
        if abs(float(f"{value:.5g}")) >= size:
            places = max(0, 5 - len(str(int(abs(value) / size))))
            text = f"{value / size:,.{min(places, 2) if size == min(scales()) else places}f}"
            return text.rstrip("0").rstrip(".") if "." in text else text, size
    return number(value), 1.0


def large(value: float) -> str:
    """A count of people: in full in English, and otherwise in the language's `scales`."""
    digits, size = (number(value), 1.0) if in_english() else scaled(value)
    if size == 1:
        return digits
    return gettext("{digits} {scale}").format(digits=digits, scale=scales()[size])


def listing(names: Iterable[object], most: int = 6) -> str:
    """As in "A, B and C"; a long list ends with how many more there are."""
    items = [local(str(name)) for name in names]
    if len(items) > most + 1:
        counts = {"n": len(items) - most, "all": len(items)}
        return gettext("{list} and {n} more").format(list=series(items[:most]), **counts)
    if len(items) < 2:
        return "".join(items)
    return gettext("{list} and {last}").format(list=series(items[:-1]), last=items[-1])


def series(names: Iterable[object]) -> str:
    """As in "A, B, C"."""
    return pgettext("between the items of a list", ", ").join(local(str(name)) for name in names)


def phrases(parts: Iterable[object]) -> str:
    """Phrases with commas between them."""
    return pgettext("between phrases", ", ").join(map(str, parts))


def prose(sentences: Iterable[object]) -> str:
    """Sentences one after another. Blank ones are left out."""
    said, *more = [text for text in map(str, sentences) if text] or [""]
    for text in more:
        said = pgettext("two sentences", "{first} {second}").format(first=said, second=text)
    return said


def clauses(parts: Iterable[object]) -> str:
    """Clauses with semicolons between them."""
    return pgettext("between clauses", "; ").join(map(str, parts))


def aside(text: object, note: object) -> str:
    return gettext("{text} ({note})").format(text=local(str(text)), note=local(str(note)))


def labelled(label: object, value: object) -> str:
    return gettext("{label}: {value}").format(label=label, value=value)


def columns_wide(text: str) -> int:
    """The display width of text in a terminal or a spreadsheet. A wide letter counts as 2."""
    return sum(1 + is_wide(letter) for letter in text)


def _breaks(text: str) -> Iterator[int]:
    """Where a line may end: at a space, or beside a wide letter (Unicode's UAX 14, in brief)."""
    for at in range(1, len(text)):
        before, after = text[at - 1], text[at]
        beside_wide = (is_wide(before) or is_wide(after)) and before != " "
        if after == " " or (beside_wide and after not in _CLOSING and before not in _OPENING):
            yield at


def wrapped(text: str, width: float, size: Callable[[str], float] = columns_wide) -> Iterator[str]:
    """Lines whose `size` is at most `width`. A word that is too long is broken."""
    rest = " ".join(text.split())
    while rest:
        end = len(rest)
        while end > 1 and (taken := size(rest[:end])) > width:
            end = max(1, min(end - 1, int(end * width / taken)))
        if end < len(rest):
            end = max(_breaks(rest[: end + 1]), default=end)
        yield rest[:end]
        rest = rest[end:].lstrip()


def is_wide(letter: str) -> bool:
    return unicodedata.east_asian_width(letter) in "WF"
