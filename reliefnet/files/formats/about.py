"""Parse a data set's metadata and import options from `case.toml` or a workbook's `case` sheet."""

import difflib
import tomllib
from collections.abc import Collection
from typing import Any, get_origin

from reliefnet.case.schema.info import FORMAT_VERSION, CaseInfo, PackageItem
from reliefnet.case.schema.text import tidy, words
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats.options import COLUMN, SOURCE, STOCK, ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.messages import About, Message, Setting, tr
from reliefnet.settings import Settings

ABOUT_FILE = "case.toml"
ABOUT_SHEET = "case"
ABOUT_HEADER = ("setting", "value", "meaning")
CONTENTS_HEADER = tuple(PackageItem.model_fields)
OPTIONS = ReadingOptions.model_fields
_SETTINGS = {**CaseInfo.model_fields, **OPTIONS}


def toml_values(name: str, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(InputIssue(About.BAD_TOML(detail=str(error)), name)) from None


def sheet_values(sheet: RawSheet) -> dict[str, Any]:
    """Parse the `case` sheet: settings in its first two columns, then a unit's contents."""
    values: dict[str, Any] = {"credits": [], "contents": []}
    part = None
    for cells in sheet.cells.to_numpy().tolist():
        written, value = [*map(tidy, cells), ""][:2]
        key = "_".join(words(written))
        if (key, value.lower()) in (ABOUT_HEADER[:2], CONTENTS_HEADER[:2]):
            part = key
        elif part == CONTENTS_HEADER[0]:
            item = zip(CONTENTS_HEADER, map(tidy, cells), strict=False)
            values["contents"].append({field: cell for field, cell in item if cell})
        elif part and value and key == "credits":
            values[key].append(value)
        elif part and value and written.startswith((COLUMN, SOURCE, STOCK)):
            option, _, entry = written.partition(".")
            values.setdefault(option, {})[entry] = value
        elif part and value and key.startswith("start_"):
            start, name = values.setdefault("start", {}), key.removeprefix("start_")
            field = Settings.model_fields.get(name)
            listed = field and get_origin(field.annotation) is tuple
            start[name] = [*start.get(name, ()), value] if listed else value
        elif part and value and key.startswith(("storms_", "records_")):
            table, _, name = key.partition("_")
            values.setdefault(table, {})[name] = value
        elif part and value:
            values[key] = value
    if part is None:
        raise InputError(InputIssue(About.BAD_SHEET(), sheet.label))
    return values


def meaning(key: str) -> str:
    """What a setting is for."""
    return tr(_SETTINGS[key].description or "")


def interpret(label: str, values: dict[str, Any]) -> tuple[CaseInfo, ReadingOptions]:
    """Validate the settings. Problems name the file or sheet `label`."""
    version = tidy(values.get("format_version"))
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise InputError(InputIssue(About.TOO_NEW(version=version, newest=FORMAT_VERSION), label))
    problems = _unknown(values, _SETTINGS)
    if isinstance(start := values.get("start"), dict):
        problems += _unknown(start, Settings.model_fields, "start.")
        start = {key: value for key, value in start.items() if key in Settings.model_fields}
        values = {**values, "start": None}
        try:
            values["start"] = Settings(**start)
        except InputError as error:
            problems += [About.IN_START(what=problem.what) for problem in error.problems]
    parts: list[Any] = []
    for model in (CaseInfo, ReadingOptions):
        try:
            parts.append(model(**{k: v for k, v in values.items() if k in model.model_fields}))
        except InputError as error:
            problems += [problem.what for problem in error.problems]
    if problems:
        raise InputError([InputIssue(what, label) for what in problems])
    return parts[0], parts[1]


def _unknown(values: dict[str, Any], known: Collection[str], prefix: str = "") -> list[Message]:
    return [
        About.MISSPELT(name=prefix + key, nearest=near[0])
        if (near := difflib.get_close_matches(key.lower(), known, n=1))
        else Setting.UNKNOWN(name=prefix + key, known=", ".join(known))
        for key in values
        if key not in known
    ]
