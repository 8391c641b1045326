"""Translatable messages: a code with values, rendered from a template in the current language.

The engine raises and returns `Message`s: a code and its values. The TOML catalogues here hold the
English for each code, and each of their tables is imported by name:

    from reliefnet.messages import Loss
    Loss.SITE(site="Haikou")  # the key SITE of the table [Loss]

`codes.pyi`, which `tools.update_catalogues` generates, declares the tables to mypy and editors.
This lies below the engine, since `str(error)` and `Plan.warnings` give strings without the views.

A template is a gettext message id with `str.format` fields, or a singular and a plural one.
" | " divides a cause from its cure. Besides Python's own, a field may have these formats:

    {chance:percent}, {gap:percent2}    95.0%; with two decimals. Where need is modelled, 95%
    {target:exact}, {gap:exact2}        the same, for what is not an estimate and never loses digits
    {amount:number}                     1,200
    {people:large}                      861,800; in Chinese, 86.18万
    {count:people}                      1 person; 861,800 people
    {names:list}, {names:list30}        A, B and C; naming up to 30
    {shape:term}                        a stored English word, in the reader's language
    {parts:join}                        whole sentences, one after another
    {cost:money}, {stock:quantity}      in the case's units, from the value `units` (a `CaseInfo`)
    {need:estimate}, {stock:whole}      `quantity`, to two digits where modelled; in whole units

A value that names a place of the case in view is shown by its local name. One in “quotation marks”
is what somebody typed, and stays so.
"""

import re
import string
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reliefnet.i18n.languages import translations
from reliefnet.i18n.wording import (
    estimate,
    exact_percent,
    large,
    listing,
    local,
    modelled,
    number,
    percent,
    prose,
    term,
    whole,
)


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
        return _fill(TEMPLATES[self.code].forms, dict(self.values))

    def __str__(self) -> str:
        return prose(self.parts())


@dataclass(frozen=True)
class Template:
    """The wording of one message. Calling it with the values gives the `Message`.

    If it has a plural form too, the value `n` chooses between the two.
    """

    code: str
    forms: tuple[str, ...]

    def __call__(self, /, **values: Any) -> Message:
        return Message(self.code, tuple((name, _frozen(values[name])) for name in sorted(values)))


TEMPLATES = {
    f"{table}.{key}": Template(f"{table}.{key}", (text,) if isinstance(text, str) else tuple(text))
    for path in Path(__file__).parent.glob("*.toml")
    for table, texts in tomllib.loads(path.read_text("utf-8")).items()
    for key, text in texts.items()
}

from reliefnet.messages.codes import *  # noqa: E402, F403


def tr(text: str | Template, /, **values: Any) -> str:
    """For the views: a catalogue's sentence, or a label marked for gettext, filled in at once."""
    return prose(_fill([text] if isinstance(text, str) else text.forms, values))


def trn(one: str, many: str, /, **values: Any) -> str:
    """`tr` for a label whose form depends on the value `n`."""
    return prose(_fill([one, many], values))


def sentences(messages: Iterable[object]) -> tuple[str, ...]:
    """Messages as the strings that the public API gives."""
    return tuple(map(str, messages))


@dataclass(frozen=True)
class _Formatter(string.Formatter):
    values: Mapping[str, Any]

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if conversion is None and isinstance(value, str):
            return local(value)
        return super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        name = format_spec.rstrip(string.digits)
        size: Sequence[int] = [int(digits)] if (digits := format_spec[len(name) :]) else []
        if name in _FORMATS:
            return _FORMATS[name](value, *size)
        if name in _ROUNDINGS:
            return self.values["units"].quantity(_ROUNDINGS[name](value))
        if name in ("money", "least_money", "typed_money", "quantity"):
            return getattr(self.values["units"], name)(value)
        return format(value, format_spec)


_ROUNDINGS: dict[str, Any] = {"estimate": estimate, "whole": whole}
_FORMATS: dict[str, Any] = {
    "percent": percent,
    "exact": exact_percent,
    "number": number,
    "large": large,
    "people": lambda n: str(TEMPLATES["Answer.PEOPLE"](n=n)),
    "list": listing,
    "join": prose,
    "term": lambda value: term(str(value)),
}
_QUOTED = re.compile(r"(?<=[“«„「\"]\{)([\w.]+)(?=\})")


def message_id(text: str) -> str:
    """Line breaks in the source count as spaces."""
    return " ".join(text.split())


def _fill(forms: Sequence[str], values: Mapping[str, Any]) -> list[str]:
    (one, *many), catalogue = map(message_id, forms), translations()
    if not one:  # gettext keeps its header under the empty id
        return [""]
    text = catalogue.ngettext(one, many[0], _count(values["n"])) if many else catalogue.gettext(one)
    parts = _QUOTED.sub(r"\1!s", text).split(" | ")
    with modelled(getattr(values.get("units"), "modelled", False)):
        return [_Formatter(values).vformat(part, (), values) for part in parts]


def _count(n: float) -> int:
    """The whole number that picks the plural form. A fraction that shows, as in 1.4, is plural."""
    return round(n) if number(n) == number(round(n)) else 2


def _frozen(value: Any) -> Any:
    """NumPy values as Python's own, and lists as tuples."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
