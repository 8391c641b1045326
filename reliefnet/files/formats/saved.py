"""Read files that reliefnet itself wrote, exactly and without the heuristics of an import."""

import codecs
import io
import json
from collections.abc import Mapping
from contextlib import suppress

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import REQUIRED, TABLES
from reliefnet.case.schema.text import each, tidy, unguard
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats import about, archives
from reliefnet.files.formats.workbooks import workbook_sheets
from reliefnet.messages import BadFile

OUTLINES_FILE = "regions.geojson"
GUIDE_SHEET = "guide"

# Every release writes these, whatever their values.
_ALWAYS_SAVED = {"format_version", "title", "unit", "money_scale", "detour", "credits", "contents"}
# XlsxWriter's marks, which a spreadsheet program replaces when it saves the workbook again.
_WRITER = {
    "docProps/app.xml": (b"<AppVersion>12.0000<", b">guide<", b">case<"),
    "xl/workbook.xml": (b'calcId="124519"',),
}


def case_from_files(files: Mapping[str, bytes]) -> Case:
    """The exact inverse of `write.case_files`."""
    for name in (about.ABOUT_FILE, *(f"{table}.csv" for table in REQUIRED)):
        if name not in files:
            raise InputError(InputIssue(BadFile.MISSING(), name))
    name = about.ABOUT_FILE
    try:
        info, _ = about.interpret(name, about.toml_values(name, files[name].decode()))
        tables = {}
        for table in TABLES:
            if (name := f"{table}.csv") in files:
                tables[table] = _exact_table(files[name])
        name = OUTLINES_FILE
        outlines = json.loads(files[name]) if name in files else None
    except ValueError:
        raise archives.damaged(name) from None
    return Case(**tables, info=info, outlines=outlines)


def unedited_case(files: Mapping[str, bytes]) -> Case | None:
    """The case, if the files are in the very form that reliefnet saves, and hold a valid one."""
    with suppress(InputError, UnicodeError, KeyError):
        if len(files) == 1:
            return _from_workbook(*next(iter(files.items())))
        tables = set(files) - {about.ABOUT_FILE, OUTLINES_FILE}
        settings = about.toml_values(about.ABOUT_FILE, files[about.ABOUT_FILE].decode())
        named = tables <= {f"{table}.csv" for table in TABLES}
        exact = (files[n].startswith(codecs.BOM_UTF8) and b"\r" not in files[n] for n in tables)
        if _is_saved(settings) and named and all(exact):
            return case_from_files(files)
    return None


def _is_saved(settings: Mapping[str, object]) -> bool:
    """Whether reliefnet wrote these settings. A reading option means that someone edited them."""
    answers = {key for key in about.OPTIONS if key in settings and settings[key] != "keep"}
    return set(settings) >= _ALWAYS_SAVED and not answers


def _from_workbook(name: str, data: bytes) -> Case | None:
    with archives.opened(name, data) as archive:
        if not all(mark in archive.read(part) for part in _WRITER for mark in _WRITER[part]):
            return None
    sheets = {sheet.names[-1]: sheet for sheet in workbook_sheets(name, data)}
    settings = about.sheet_values(sheets.pop(about.ABOUT_SHEET))
    if not set(sheets) <= {GUIDE_SHEET, *TABLES} or not _is_saved({"title": "", **settings}):
        return None
    tables = {
        title: cells.iloc[1:].set_axis([*map(tidy, cells.iloc[0])], axis=1)
        for title, sheet in sheets.items()
        if title in TABLES and len(cells := sheet.cells) > 1
    }
    if "scenarios" in tables and tables["areas"]["demand"].eq("").all():
        tables["areas"] = tables["areas"].drop(columns="demand")
    required = {table: tables.pop(table) for table in REQUIRED}
    return Case(**required, **tables, info=about.interpret(name, settings)[0])


def _exact_table(data: bytes) -> pd.DataFrame:
    cells = pd.read_csv(io.BytesIO(data), header=None, dtype="str", na_filter=False)
    if b"'" in data:
        cells = cells.apply(lambda column: each(unguard, column))
    return cells.iloc[1:].set_axis(list(cells.iloc[0]), axis=1)
