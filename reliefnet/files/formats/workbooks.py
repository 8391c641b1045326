"""Read Excel and OpenDocument workbooks into raw sheets."""

import datetime
import io
import re
from itertools import product
from pathlib import PurePosixPath
from typing import Any

from reliefnet.case.schema import limits
from reliefnet.files.formats import archives
from reliefnet.files.formats.layouts import Cell, Layout, read_layouts
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.i18n.wording import translatable_key
from reliefnet.messages import Reading

# A duration of a day or more in a clock's format is a date this early. Day 1 is 1 January 1900.
_DAY_ZERO, _LAST_DURATION = datetime.datetime(1899, 12, 31), datetime.datetime(1900, 2, 28)
_FIGURE = re.compile(r"[$€£¥]?\d[\d.,: ]*\D{0,4}")


def workbook_sheets(name: str, data: bytes) -> list[RawSheet]:
    """Every worksheet, with true numbers kept as numbers."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    layouts = read_layouts(name, data)
    notes = (Reading.UNINSPECTED(name=name),) if layouts is None else ()
    for title, layout in (layouts or {}).items():
        limits.refuse_large_sheet(_label(name, title), *layout.size)
    grids, hidden = {}, set()
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for tab in (s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet):
                layout = (layouts or {}).get(tab.name, Layout())
                grids[tab.name] = (layout, *_grid(book.get_sheet_by_name(tab.name), layout))
                hidden |= {tab.name} if tab.visible != SheetVisibleEnum.Visible else set()
    except CalamineError:
        raise archives.damaged(name) from None
    shown = [title for title, (_, rows, _) in grids.items() if rows and title not in hidden]
    return [
        RawSheet.of(
            _label(name, title),
            (PurePosixPath(name).stem, title) if shown == [title] else (title,),
            rows,
            notes=notes,
            book=PurePosixPath(name).stem,
            hidden=title in hidden,
            hidden_rows=frozenset(row + 1 for row in layout.hidden_rows),
            hidden_columns=frozenset(layout.hidden_columns),
            merged=merged,
        )
        for title, (layout, rows, merged) in grids.items()
    ]


def _label(name: str, title: str) -> str:
    return translatable_key("{name}, sheet {sheet}", name=name, sheet=title)


def _grid(sheet: Any, layout: Layout) -> tuple[list[list[Any]], dict[Cell, int]]:
    """The cells, and `RawSheet.merged`."""
    rows = [
        [cell if type(cell) is float else _cell(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]

    def put(row: int, column: int, value: Any) -> None:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = value

    for cell, text in layout.failed.items():
        put(*cell, text)
    merged, width = {}, max(map(len, rows), default=0)
    for (top, left), (bottom, right) in layout.merged or sheet.merged_cell_ranges or ():
        if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "":
            continue
        down, across = range(top, min(bottom + 1, len(rows))), range(left, min(right + 1, width))
        # Words merged sideways are a title or a group of columns. A number holds for each cell.
        non_numeric = left == 0 < right or (isinstance(value, str) and not _FIGURE.fullmatch(value))
        cells = list(product(down, across))
        for row, column in cells:
            put(row, column, "" if non_numeric and column > left else value)
            if not non_numeric and len(cells) > 1:
                merged[row + 1, column] = len(cells)
    return rows, merged


def _cell(cell: Any) -> str | float:
    if type(cell) is int:
        return float(cell)
    if type(cell) is datetime.date and cell <= _LAST_DURATION.date():
        cell = datetime.datetime.combine(cell, datetime.time())
    if isinstance(cell, datetime.datetime) and _DAY_ZERO <= cell <= _LAST_DURATION:
        cell -= _DAY_ZERO
    if isinstance(cell, datetime.timedelta) and (seconds := round(cell.total_seconds())) >= 0:
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell).strip()
