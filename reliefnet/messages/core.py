"""`Message`, the `Template` that a catalogue gives for its code, and the formatting of values.

A template is a gettext message id with `str.format` fields. Line breaks in it count as spaces, and
" | " divides a cause from its cure. Besides Python's own, a field may have these formats:

    {chance:percent}, {gap:percent2}    95.0%; with two decimals
    {amount:number}                     1,200
    {names:list}, {names:list30}        A, B and C; naming up to 30
    {parts:join}                        whole sentences, one after another
    {cost:money}, {stock:quantity}      in the case's units, from the value `units` (a `CaseInfo`)
"""

import string
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reliefnet.wording import listing, number, percent, translations

TEMPLATES: dict[str, "Template"] = {}


@dataclass(frozen=True)
class Message:
    """What happened, free of any language. `str()` gives its sentences.

    Values are numbers, names, other messages, or tuples of these, so messages compare, hash and
    pickle.
    """

    code: str
    values: tuple[tuple[str, Any], ...] = ()

    def parts(self) -> list[str]:
        """The cause, and then its cure if it has one."""
        return TEMPLATES[self.code].fill(dict(self.values))

    def __str__(self) -> str:
        return " ".join(filter(None, self.parts()))


class Template:
    """The wording of one message. Calling it with the values gives the `Message`.

    As the attribute `BLANK` of a class `Cell`, its code is "Cell.BLANK". With a `plural` form, the
    value `n` chooses between the two.
    """

    def __init__(self, text: str, plural: str | None = None) -> None:
        self._forms = [_folded(form) for form in (text, plural) if form is not None]

    def __set_name__(self, catalogue: type, name: str) -> None:
        self.code = f"{catalogue.__name__}.{name}"
        TEMPLATES[self.code] = self

    def __call__(self, /, **values: Any) -> Message:
        return Message(self.code, tuple((name, _frozen(values[name])) for name in sorted(values)))

    def fill(self, values: Mapping[str, Any]) -> list[str]:
        one, *many = self._forms
        text = (
            translations.ngettext(one, many[0], values["n"]) if many else translations.gettext(one)
        )
        return [_Formatter(values).vformat(part, (), values) for part in text.split(" | ")]


def tr(text: str, /, **values: Any) -> str:
    """A whole sentence or label of the views, marked for gettext and filled in at once."""
    return _Formatter(values).vformat(translations.gettext(_folded(text)), (), values)


def trn(one: str, many: str, /, **values: Any) -> str:
    """`tr` for a sentence whose form depends on the value `n`."""
    text = translations.ngettext(_folded(one), _folded(many), values["n"])
    return _Formatter(values).vformat(text, (), values)


def sentences(messages: Iterable[object]) -> tuple[str, ...]:
    """Messages as the strings that the public API gives."""
    return tuple(map(str, messages))


@dataclass(frozen=True)
class _Formatter(string.Formatter):
    values: Mapping[str, Any]

    def format_field(self, value: Any, format_spec: str) -> str:
        name = format_spec.rstrip(string.digits)
        size: Sequence[int] = [int(digits)] if (digits := format_spec[len(name) :]) else []
        if name in _FORMATS:
            return _FORMATS[name](value, *size)
        if name in ("money", "least_money", "quantity"):
            return getattr(self.values["units"], name)(value)
        return format(value, format_spec)


_FORMATS: dict[str, Any] = {
    "percent": percent,
    "number": number,
    "list": listing,
    "join": lambda parts: " ".join(sentences(parts)),
}


def _folded(text: str) -> str:
    return " ".join(text.split())


def _frozen(value: Any) -> Any:
    """NumPy values as Python's own, and lists as tuples."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
