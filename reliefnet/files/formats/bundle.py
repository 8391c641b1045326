"""Open uploaded files with the parser for each type, and collect their sheets and read errors."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

from reliefnet.case.case import Case
from reliefnet.case.schema import limits
from reliefnet.case.schema.info import FORMAT_VERSION, CaseInfo
from reliefnet.case.schema.text import unguard
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats import about, archives, geodata, routing
from reliefnet.files.formats.decoding import decode
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.formats.saved import GUIDE_SHEET, OUTLINES_FILE, unedited_case
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.formats.workbooks import workbook_sheets
from reliefnet.messages import About, BadFile, Message, Reading

TEXT = (".csv", ".tsv", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
GEOJSON = (".geojson", ".json")
LAYERS = (".gpkg", ".shp")
PLAIN_TABLES = (".csv", ".tsv", *WORKBOOKS, ".geojson", *LAYERS)
SELDOM_TABLES = (".txt", ".json", ".toml")
SUFFIXES = (*PLAIN_TABLES, *SELDOM_TABLES, *geodata.SHAPEFILE_PARTS, ".zip")

# Zip and OLE containers: a workbook is one whatever it is called.
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEPARATORS = "\t;,|"
# Enough to see past title rows, without parsing a large file once for each separator.
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 100_000, 200


@dataclass
class Bundle:
    """The parsed content of a set of files. `info` is None without a `case.toml` or sheet."""

    sheets: dict[str, RawSheet] = field(default_factory=dict)
    info: CaseInfo | None = None
    options: ReadingOptions = field(default_factory=ReadingOptions)
    outlines: dict[str, Any] | None = None
    notes: list[Message] = field(default_factory=list)
    problems: list[InputIssue] = field(default_factory=list)
    # The names of the sheets and files that may be tables, but were not opened.
    unopened: list[str] = field(default_factory=list)
    # Files that are just as reliefnet saved them give a case at once, and no sheets.
    saved: Case | None = None


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def base_of(name: str) -> str:
    return PurePosixPath(name).name.lower()


def is_readable(name: str) -> bool:
    """Whether a file is of a kind that is read. Hidden files and Excel's lock files are not."""
    return suffix_of(name) in SUFFIXES and not base_of(name).startswith((".", "~$"))


def unzipped(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files, with each zip replaced by the readable files in it."""
    flat = {}
    for name, data in files.items():
        limits.refuse_large_file(name, len(data))
        if suffix_of(name) != ".zip":
            flat[name] = data
            continue
        for inner, content in archives.unpack(name, data).items():
            if is_readable(inner):
                flat[f"{name}/{inner}" if len(files) > 1 else inner] = content
        limits.refuse_large_set(flat.values())
    return flat


def open_files(
    files: Mapping[str, bytes], answers: Mapping[str, str] | None = None, names: Iterable[str] = ()
) -> Bundle:
    """Read unzipped files. One that fails is listed in `problems`, and the rest are still read.

    `answers` about the encoding and hidden cells overrule the reading options. `names` that the
    files are expected to hold help to tell their encoding.
    """
    if saved := unedited_case(files):
        return Bundle(info=saved.info, notes=list(saved.reading_messages), saved=saved)
    answers = answers or {}
    expected = "\n".join(names).encode()
    bundle = Bundle()
    # The settings come first, since they may name the encoding of the rest.
    for name in sorted(files, key=lambda name: base_of(name) != about.ABOUT_FILE):
        try:
            _add(bundle, name, files, answers.get("encoding", bundle.options.encoding), expected)
        except InputError as error:
            bundle.problems += error.problems
    hidden = answers.get("hidden_cells", bundle.options.hidden_cells)
    for label, sheet in bundle.sheets.items():
        if hidden == "drop" and (sheet.hidden_rows or sheet.hidden_columns):
            bundle.sheets[label] = sheet.as_shown()
            bundle.notes.append(Reading.AS_SHOWN(sheet=label))
    bundle.sheets = {label: sheet for label, sheet in bundle.sheets.items() if len(sheet.cells)}
    return bundle


def _add(
    bundle: Bundle, name: str, files: Mapping[str, bytes], encoding: str | None, expected: bytes
) -> None:
    data, suffix = files[name], suffix_of(name)
    siblings = [expected, *(files[n] for n in files if n != name and suffix_of(n) in TEXT)]

    def text() -> tuple[str, list[Message]]:
        return decode(name, data, encoding, siblings)

    sheets = []
    if base_of(name) == about.ABOUT_FILE:
        content, notes = text()
        bundle.notes += notes
        _add_settings(bundle, name, about.toml_values(name, content))
    elif suffix in geodata.SHAPEFILE_PARTS:
        return
    elif not data.strip():
        raise InputError(InputIssue(BadFile.EMPTY(), name))
    elif base_of(name) == OUTLINES_FILE:
        bundle.outlines = geodata.read_outlines(name, text()[0])
    elif suffix in GEOJSON:
        content = text()[0]
        sheets = [routing.routing_sheet(name, content) or geodata.geojson_sheet(name, content)]
        for earlier in (s for s in bundle.sheets.values() if s.routed and sheets[0].routed):
            sheets = [routing.appended(earlier, sheets[0]) or sheets[0]]
    elif suffix in LAYERS:
        sheets = geodata.layer_sheets(name, files, encoding, siblings)
    elif suffix in (".toml", ".zip"):
        bundle.notes.append(Reading.UNUSED(name=name))
    elif suffix in WORKBOOKS or data.startswith(_WORKBOOK_SIGNATURES):
        sheets = workbook_sheets(name, data)
    else:
        sheets = [_delimited_sheet(name, *text())]

    own = {sheet.names[-1].strip().lower(): sheet for sheet in sheets if len(sheets) > 1}
    settings, guide = own.get(about.ABOUT_SHEET), own.get(GUIDE_SHEET)
    for sheet in (s for s in sheets if s not in (settings, guide) and len(s.cells)):
        if sheet.hidden:
            bundle.notes.append(Reading.HIDDEN_SHEET(sheet=sheet.label))
            bundle.unopened.append(sheet.label)
        else:
            bundle.sheets[sheet.label] = sheet
    if settings:
        _add_settings(bundle, settings.label, about.sheet_values(settings))


def _add_settings(bundle: Bundle, label: str, values: dict[str, Any]) -> None:
    if bundle.info is not None:
        bundle.notes.append(About.REPEATED(name=label))
    else:
        info, bundle.options = about.interpret(label, values)
        # These files were edited, so a column means what its header says today.
        bundle.info = info.replace(format_version=FORMAT_VERSION)


def _delimited_sheet(name: str, text: str, notes: list[Message]) -> RawSheet:
    """The cells of a text file, all as text."""
    limits.refuse_large_sheet(name, max(text.count("\n"), text.count("\r")), 1)
    text = text.replace("\0", "").rstrip("\x1a")
    # Excel hides this line, so it is not counted as a row.
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text[:_SAMPLE_CHARACTERS])
    rows: list[list[str]] = []
    try:
        for row in _csv_reader(text, separator):
            rows.append([cell.strip() for cell in row])
    except (csv.Error, ValueError) as error:
        what = BadFile.BAD_ROW(detail=str(error))
        raise InputError(InputIssue(what, name, len(rows) + 1)) from None
    if "'" in text:
        rows = [[unguard(cell) for cell in row] for row in rows]
    names = (PurePosixPath(name).stem,)
    return RawSheet.of(name, names, rows, separator=separator, notes=tuple(notes))


def _csv_reader(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _separator(sample: str) -> str:
    """The separator that splits the most rows into the same number of cells.

    `csv.Sniffer` is misled by title rows and decimal commas. A tie goes to the rarer character.
    """

    def agreement(separator: str) -> int:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            for row in islice(_csv_reader(sample, separator), _SAMPLE_ROWS):
                widths[len(row)] += len(row) > 1
        return max(widths.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    return best if agreement(best) > 1 or best in sample.partition("\n")[0] else ","
