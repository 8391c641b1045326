"""Export the input data as CSV files or as an Excel workbook, which doubles as a template."""

import io
import json
from collections.abc import Iterable
from typing import Any

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.schema import limits
from reliefnet.case.schema.columns import CHOICES, TABLES, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, guard, tidy
from reliefnet.files.formats import about
from reliefnet.files.formats.saved import GUIDE_SHEET, OUTLINES_FILE
from reliefnet.files.tables.rows import is_total_label
from reliefnet.messages import TooLarge, tr

_EXCEL_ROWS = 1_048_575
_EXCEL_CHARACTERS = 32_767


def case_files(case: Case) -> dict[str, bytes]:
    """The files of the case's folder, which `case_from_files` reads back as an equal case."""
    import tomli_w

    files = {f"{name}.csv": _csv(rows) for name, rows in case.all_tables.items()}
    files[about.ABOUT_FILE] = tomli_w.dumps(_settings(case, exclude_none=True)).encode()
    if case.outlines is not None:
        files[OUTLINES_FILE] = json.dumps(case.outlines, separators=(",", ":")).encode()
    return files


def case_workbook(case: Case) -> bytes:
    """A sheet for each table, with every column that it may have, the settings and a guide."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, table in TABLES.items():
            if name != "track" or case.track is not None:
                _table_sheet(book, table, with_all_columns(table, case.all_tables.get(name)))
        write_sheet(book, about.ABOUT_SHEET, _about_rows(case), [18, 32, 70])
        write_sheet(book, GUIDE_SHEET, _guide_rows(case.info), [12, 13, 75, 22, 34])
    return buffer.getvalue()


def fits_workbook(case: Case) -> bool:
    return all(len(rows) <= _EXCEL_ROWS for rows in case.tables.values())


def with_all_columns(table: Table, rows: pd.DataFrame | None) -> pd.DataFrame:
    """The rows, with a blank column for each that the table may have but does not."""
    rows = pd.DataFrame() if rows is None else rows
    absent = {c.name: float if c.numeric else "str" for c in table.columns if c.name not in rows}
    return rows.reindex(columns=[*rows.columns, *absent]).astype(absent)


def _settings(case: Case, exclude_none: bool) -> dict[str, Any]:
    settings = case.info.model_dump(mode="json", exclude_none=exclude_none)
    # Saved again by a spreadsheet years later, it must still have the same totals.
    if case.inventory is not None and "expiry" in case.inventory and case.inventory["expiry"].any():
        settings = {"expired_lots": "keep", **settings}
    texts = (rows.select_dtypes("str") for rows in case.tables.values())
    names = (name for rows in texts for header in rows for name in rows[header].unique())
    return {"total_rows": "keep", **settings} if any(map(is_total_label, names)) else settings


def _csv(rows: pd.DataFrame) -> bytes:
    text = {
        guard(str(header)): each(tidy if cells.dtype == float else lambda c: guard(tidy(c)), cells)
        for header, cells in rows.items()
    }
    # Without the byte-order mark, Excel shows accents and Chinese wrongly.
    return pd.DataFrame(text).to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def _about_rows(case: Case) -> list[Iterable[Any]]:
    settings = _settings(case, exclude_none=False)
    credits, contents = settings.pop("credits"), settings.pop("contents")
    nested = []
    for table in ("start", "storms", "records"):
        for key, value in (settings.pop(table) or {}).items():
            items = value if isinstance(value, list) else [value]
            nested += [(f"{table}.{key}", item) for item in items]
    return [
        about.ABOUT_HEADER,
        *((key, value, about.meaning(key)) for key, value in settings.items()),
        *nested,
        *(("credits", credit) for credit in credits),
        (),
        about.CONTENTS_HEADER,
        *(item.values() for item in contents),
    ]


def _guide_rows(info: CaseInfo) -> list[Iterable[Any]]:
    header = (tr("sheet"), tr("column"), tr("meaning"), tr("unit"), tr("if left blank"))
    rows: list[Iterable[Any]] = [header]
    for table in TABLES.values():
        rows.append((table.name, None, tr(table.meaning)))
        rows += [
            (None, c.name, tr(c.meaning), c.unit_in(info), tr(c.default or "must be filled in"))
            for c in table.columns
        ]
    optional = tr("Leave distances empty to use lat and lon, and scenarios empty to use demand.")
    return [*rows, (), (None, None, optional)]


def _table_sheet(book: Any, table: Table, rows: pd.DataFrame) -> None:
    limits.refuse_beyond(_EXCEL_ROWS, len(rows), TooLarge.FOR_EXCEL, name=table.name)
    sheet = write_sheet(book, table.name, [rows.columns, *rows.itertuples(index=False)], [])
    # The text format keeps a typed 007 from becoming 7.
    as_text = book.add_format({"num_format": "@"})
    for position, header in enumerate(rows.columns):
        column = table.by_name.get(header)
        text = column is not None and not column.numeric
        sheet.set_column(position, position, 22 if text else 13, as_text if text else None)
        if column is not None and header in CHOICES:
            choices = {"validate": "list", "source": list(CHOICES[header])}
            sheet.data_validation(1, position, limits.PLACES, position, choices)


def write_sheet(book: Any, title: str, rows: list[Iterable[Any]], widths: list[int]) -> Any:
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    for position, width in enumerate(widths):
        sheet.set_column(position, position, width)
    bold = book.add_format({"bold": True})
    for row, cells in enumerate(rows):
        style = bold if row == 0 or cells is about.CONTENTS_HEADER else None
        for position, cell in enumerate(cells):
            if isinstance(cell, int | float) and abs(cell) < float("inf"):
                sheet.write_number(row, position, cell)
            elif not (text := tidy(cell)[:_EXCEL_CHARACTERS]):
                continue
            # XlsxWriter would take this for ready-made XML.
            elif text.startswith("<r>"):
                sheet.write_rich_string(row, position, "<", "r", text[2:])
            else:
                sheet.write_string(row, position, text, style)
    return sheet
