"""Command-line output: tables and JSON to stdout or to files, and notes to stderr."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from reliefnet.case.schema.info import CaseInfo
from reliefnet.cli import footnotes
from reliefnet.errors import InputError
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import number, percent, series
from reliefnet.messages import Command, tr
from reliefnet.views.tables.csv_files import csv_bytes
from reliefnet.views.tables.headings import for_reading, key_or_heading
from reliefnet.views.tables.plan import SHARE_COLUMNS, rounded


def warn(notes: Iterable[object]) -> None:
    footnotes.extend(tr("note: {note}", note=str(note)) for note in notes)


def print_json(values: Any) -> None:
    print(json.dumps(values, indent=2, allow_nan=False))


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as JSON values, with null for blanks."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def print_table(title: str, table: pd.DataFrame, info: CaseInfo | None = None) -> None:
    """Columns of shares as percentages, and other numbers rounded. Money needs `info`."""

    def text(column: pd.Series) -> pd.Series:
        if str(column.name).endswith(SHARE_COLUMNS):
            return column.map(lambda share: percent(share, 2), na_action="ignore")
        if column.name in ("theta", "z"):
            return column.map("{:.4f}".format, na_action="ignore")
        return column.map(number, na_action="ignore") if column.dtype == float else column

    if len(table):
        shown = (
            for_reading(rounded(table), info).apply(text).fillna("").rename(columns=key_or_heading)
        )
        with pd.option_context("display.unicode.east_asian_width", not in_english()):
            print(f"\n{title}\n{shown.to_string(index=False)}")


def write_files(folder: Path, files: Mapping[str, bytes], case_source: str = "") -> None:
    if case_source and folder.resolve() == Path(case_source).resolve():
        raise InputError(Command.WOULD_OVERWRITE(folder=str(folder)))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        what = Command.CANNOT_WRITE(file=error.filename, reason=error.strerror)
        raise InputError(what) from error
    footnotes.append(tr("Wrote {files} to {folder}", files=series(files), folder=folder))


def write_tables(folder: Path, tables: Mapping[str, pd.DataFrame], origin: str) -> None:
    write_files(folder, {f"{name}.csv": csv_bytes(table, origin) for name, table in tables.items()})
