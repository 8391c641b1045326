"""Find error and hidden cells in .xls files, with xlrd."""

import io
import struct
from typing import Any

from reliefnet.files.formats.sheet import Layout

# xlrd checks a file's structure with assertions and unguarded look-ups.
_MALFORMED = (struct.error, AssertionError, LookupError, TypeError, ValueError)


def layouts(data: bytes) -> dict[str, Layout] | None:
    """Each sheet's `Layout`, or None if xlrd cannot read the file, which calamine still may."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, *_MALFORMED):
        return None
    # xlwt signs its files so, and gives every formula an empty text for its result.
    stale = book.user_name.strip() == "None"
    return {sheet.name: _layout(sheet, stale) for sheet in book.sheets()}


def _layout(sheet: Any, stale: bool) -> Layout:
    import xlrd

    layout = Layout(
        hidden_rows={row for row, style in sheet.rowinfo_map.items() if style.hidden},
        hidden_columns={column for column, style in sheet.colinfo_map.items() if style.hidden},
    )
    for row in range(sheet.nrows):
        cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(cells):
            if kind == xlrd.XL_CELL_ERROR:
                layout.failed[row, column] = xlrd.error_text_from_code.get(value, "#N/A")
            elif stale and kind == xlrd.XL_CELL_TEXT and not value:
                layout.failed[row, column] = "=…"
    return layout
