"""Encode the chosen data set and settings as URL query parameters, and parse them back."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, get_origin

from reliefnet.case.case import Case, with_info
from reliefnet.errors import InputError
from reliefnet.files.formats.about import ABOUT_FILE
from reliefnet.files.load import SHIPPED, load_case
from reliefnet.messages import Link
from reliefnet.messages.values import suggestion
from reliefnet.paths import DATA, HOME
from reliefnet.settings import Settings

_OWN = "own-"
# The parameters that name saved work. Unlike `case`, their values cannot be guessed from the data.
WORK, IMPORT = "work", "import"


@cache
def pages() -> dict[str, str]:
    """Each script, by its address: the name in the script's file name and in the URL."""
    others = sorted((HOME / "pages").glob("*.py"))
    return {"Plan": "app.py", **{p.stem.partition("_")[2]: f"pages/{p.name}" for p in others}}


@cache
def shipped_case(name: str) -> Case:
    return load_case(name)


@cache
def shipped_title(name: str) -> str:
    """Without loading the case, which the first screen should not wait for."""
    return tomllib.loads((DATA / name / ABOUT_FILE).read_text("utf-8"))["title"]


def case_key(case: Case) -> str:
    """A shipped case's name. Any other case gets a key from its fingerprint."""
    for name in SHIPPED:
        if shipped_case(name).fingerprint == case.fingerprint:  # `==` compares the tables too
            return name
    return _OWN + case.fingerprint[:10]


def is_papers(case: Case) -> bool:
    """Whether this is the paper's data, with or without a storm forecast saved in it."""
    if case.info.forecast:
        case = with_info(case, forecast=None)
    return case.fingerprint == shipped_case(SHIPPED[0]).fingerprint


def to_query(key: str, settings: Settings, case: Case) -> dict[str, list[str]]:
    """Only what the case's start would not give. A blank clears a setting that it has."""
    start = case.settings()
    given = {name: v for name, v in settings if v is not None and v != getattr(start, name)}
    implied = case.settings(Settings(**given))
    changed = given | {name: v for name, v in settings if v != getattr(implied, name)}
    values = changed if key == SHIPPED[0] else {"case": key, **changed}
    return {
        name: [""]
        if value in (None, ())
        else [str(v) for v in (value if isinstance(value, tuple) else [value])]
        for name, value in values.items()
    }


def key_from_query(query: Mapping[str, list[str]]) -> str:
    key = query.get("case", [SHIPPED[0]])[-1]
    if key not in SHIPPED and not key.startswith(_OWN):
        raise InputError(Link.UNKNOWN_CASE(key=key, cure=suggestion(key, SHIPPED)))
    return key


def settings_from_query(query: Mapping[str, list[str]]) -> Settings:
    """Parameters that are not settings, such as those that mail programs add, are passed over."""
    values: dict[str, Any] = {
        name: [*filter(None, query[name])]
        if get_origin(field.annotation) is tuple
        else query[name][-1] or None
        for name, field in Settings.model_fields.items()
        if name in query
    }
    try:
        return Settings(**values)
    except InputError as error:
        raise InputError(Link.BAD_SETTINGS(reason=error.reason)) from None
