"""Track the current language for each thread, and so each browser, and load its translations.

A language is a gettext catalogue in `locales/`, such as `zh_Hans.po`. Its code is the start of that
name. Catalogues are compiled in memory when first used, so English never imports Babel.
"""

import gettext
import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

T = TypeVar("T")

ENGLISH = "en"
FOLDER = Path(__file__).with_name("locales")


class Named(Protocol):
    """The case in view, such as `local_names.CaseNames`: its names, and if its need is modelled."""

    @property
    def modelled(self) -> bool: ...

    def local_names(self) -> Mapping[str, str]: ...


class Locale(NamedTuple):
    """A language, and the case whose places are called by their local names."""

    code: str = ENGLISH
    case: Named | None = None


_locale: ContextVar[Locale | None] = ContextVar("locale", default=None)
# Consulted in a thread with no locale set, such as one for a Streamlit callback or fragment.
fallbacks: list[Callable[[], Locale | None]] = []


@cache
def catalogues() -> dict[str, Path]:
    """Each catalogue by its code. A second one of a language goes by its whole name: zh_Hant."""
    found: dict[str, Path] = {}
    for path in sorted(FOLDER.glob("*.po")):
        short = path.stem.partition("_")[0]
        found[path.stem if short in (*found, ENGLISH) else short] = path
    return found


def codes() -> list[str]:
    return [ENGLISH, *catalogues()]


def code_for(tag: str | None) -> str | None:
    """The language that suits a tag such as "zh-CN", if there is one."""
    wanted = (tag or "").replace("-", "_").lower()
    fitting = (code for code in codes() if f"{wanted}_".startswith(f"{code.lower()}_"))
    return max(fitting, key=len, default=None)


def current_locale() -> Locale:
    if (chosen := _locale.get()) is None:
        if (chosen := next(filter(None, (ask() for ask in fallbacks)), None)) is None:
            return Locale()
        _locale.set(chosen)
    return chosen


def set_locale(code: str, case: Named | None = None) -> None:
    """Use this language for the rest of the thread or context."""
    _locale.set(Locale(code, case))


@contextmanager
def language(code: str, case: Named | None = None) -> Iterator[None]:
    """Within this block, sentences and errors read in another language: "en" or "zh".

    Given a `case`, its places are called by their `local_name`. Keys, column names and the names in
    tables never change. The choice holds for this thread only. Raises `ValueError` for a language
    that has no catalogue.
    """
    if (known := code_for(code)) is None:
        raise ValueError(f"There is no language {code!r}. Use one of {', '.join(codes())}.")
    token = _locale.set(Locale(known, case))
    try:
        yield
    finally:
        _locale.reset(token)


def english() -> AbstractContextManager[None]:
    """Force English, for text that is stored or cached and so must not depend on the reader."""
    return language(ENGLISH)


def naming(case: Named | None) -> AbstractContextManager[None]:
    """The language in use, with the local names of another case."""
    return language(current_locale().code, case)


def bind_locale(work: Callable[[], T]) -> Callable[[], T]:
    """Wrap `work` so that it runs in the current locale, in whatever thread."""
    chosen = current_locale()

    def run() -> T:
        with language(*chosen):
            return work()

    return run


def in_english() -> bool:
    return current_locale().code == ENGLISH


def locale_name() -> str:
    """The language as Babel names it: "zh_Hans"."""
    return ENGLISH if in_english() else catalogues()[current_locale().code].stem


@cache
def own_name(code: str) -> str:
    """A language's name in that language, read from its catalogue's header."""
    if code == ENGLISH:
        return "English"
    start = '"Language-Team: '
    with catalogues()[code].open(encoding="utf-8") as lines:
        team = next((line for line in lines if line.startswith(start)), code)
    return team.removeprefix(start).strip().removesuffix('\\n"')


def translations() -> gettext.NullTranslations:
    return _compiled(catalogues().get(current_locale().code))


@cache
def _compiled(path: Path | None) -> gettext.NullTranslations:
    if path is None:
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with path.open("rb") as file:
        write_mo(compiled, read_po(file))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
