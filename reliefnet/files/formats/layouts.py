"""Find the error, merged and hidden cells of .xlsx, .ods and .xls workbooks.

Calamine, which gives the values, reads #DIV/0! as a blank, and that is an unlimited capacity.
"""

import io
import re
import struct
import zipfile
from dataclasses import dataclass, field
from itertools import product
from xml.etree import ElementTree

from reliefnet.case.schema import limits
from reliefnet.files.formats import archives

_SIZE = re.compile(rb'dimension ref="(?:[A-Z]+\d+:)?([A-Z]+)(\d+)"')
# Without one of these, a sheet need not be parsed a second time.
_NOTABLE = re.compile(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]|ht=["']0["']""")
_TRUE = ("1", "true")
_LAST_COLUMN = 16_384
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
# xlrd checks a file's structure with assertions and unguarded look-ups.
_MALFORMED = (struct.error, AssertionError, LookupError, TypeError, ValueError)
Cell = tuple[int, int]


@dataclass
class Layout:
    """What a worksheet holds besides values. Rows and columns count from 0."""

    # The text to show for an error value, or for a formula that was never calculated.
    failed: dict[Cell, str] = field(default_factory=dict)
    # The first and last cell of each range. None leaves them to calamine.
    merged: list[tuple[Cell, Cell]] | None = None
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # Rows and columns up to the last filled cell, if they had to be counted.
    size: Cell = (0, 0)


def read_layouts(name: str, data: bytes) -> dict[str, Layout] | None:
    """Each sheet's `Layout`, or None if the workbook cannot be inspected."""
    if not data.startswith(b"PK"):
        return _xls_layouts(data)
    with archives.opened(name, data) as archive:
        try:
            if "xl/workbook.xml" in archive.namelist():
                return _xlsx_layouts(archive)
            return _ods_layouts(archive) if "content.xml" in archive.namelist() else None
        except (KeyError, ElementTree.ParseError):
            raise archives.damaged(name) from None


def _xlsx_layouts(archive: zipfile.ZipFile) -> dict[str, Layout]:
    """As in ECMA-376, part 1, section 18.3."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.attrib["Id"]: link.attrib["Target"].removeprefix("/xl/") for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # Libraries that cannot calculate store 0 as each result, and ask for calculation on opening.
    stale = any(c.get("fullCalcOnLoad") in _TRUE for c in book.iterfind("{*}calcPr"))
    return {
        sheet.attrib["name"]: _xlsx_layout(archive.read(f"xl/{paths[link]}"), stale)
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.attrib.items()
        if key.endswith("}id")
    }


def _xlsx_layout(xml: bytes, stale: bool) -> Layout:
    layout, corner = Layout(), _SIZE.search(xml[:2000])
    stated = int(corner[2]) * (_position(corner[1].decode()) + 1) if corner else 0
    # The stated size includes cells that are only formatted, so a large one is counted again.
    if 1 < stated <= limits.CELLS and not _NOTABLE.search(xml):
        return layout
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "col" and element.get("hidden") in _TRUE:
            last = min(int(element.attrib["max"]), _LAST_COLUMN)
            layout.hidden_columns.update(range(int(element.attrib["min"]) - 1, last))
        elif tag == "row":
            row = int(element.get("r", row + 2)) - 1
            if element.get("hidden") in _TRUE or element.get("ht") == "0":
                layout.hidden_rows.add(row)
            _add_xlsx_cells(layout, element, row, stale)
            element.clear()
    return layout


def _add_xlsx_cells(layout: Layout, cells: ElementTree.Element, row: int, stale: bool) -> None:
    column = -1
    for cell in cells:
        column = _position(cell.attrib["r"]) if "r" in cell.attrib else column + 1
        if not len(cell):
            continue
        layout.size = (row + 1, max(layout.size[1], column + 1))
        parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
        value, kind = parts.get("v"), cell.get("t")
        if kind == "e":
            layout.failed[row, column] = value or "#N/A"
        elif "f" in parts and kind != "inlineStr":
            empty_text = kind == "str" and value == "" and not stale
            if (not value and not empty_text) or (stale and value == "0"):
                layout.failed[row, column] = f"={parts['f']}"


def _position(reference: str) -> int:
    letters = reference.rstrip("0123456789").upper()
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def _ods_layouts(archive: zipfile.ZipFile) -> dict[str, Layout]:
    """As in ODF 1.3, part 3, section 9."""
    found, layout, row, column = {}, Layout(merged=[]), 0, 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
            if element.tag == f"{_TABLE}table-column":
                end = min(column + _count(element, "columns-repeated"), _LAST_COLUMN)
                layout.hidden_columns.update(range(column, end) if hidden else ())
                column = end
            elif element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                if _add_ods_cells(layout, element, rows) and hidden:
                    layout.hidden_rows.update(rows)
                row = rows.stop
                element.clear()
            elif element.tag == f"{_TABLE}table":
                found[element.get(f"{_TABLE}name", "")] = layout
                layout, row, column = Layout(merged=[]), 0, 0
    return found


def _add_ods_cells(layout: Layout, cells: ElementTree.Element, rows: range) -> bool:
    """Record a row's error and merged cells. Returns whether it has content within the limits."""
    columns, filled = range(0), False
    for cell in cells:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        formula = cell.get(f"{_TABLE}formula")
        if not (formula or len(cell) or _TYPE in cell.attrib):
            continue
        layout.size = (rows.stop, max(layout.size[1], columns.stop))
        if layout.size[0] * layout.size[1] > limits.CELLS:
            return False
        filled, shown = True, "".join(cell.itertext()).strip()
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if down * across > 1 and layout.merged is not None:
            top, left = rows[0], columns[0]
            layout.merged.append(((top, left), (top + down - 1, left + across - 1)))
        if cell.get(_CALC_TYPE) == "error" or (formula and shown.startswith(("#", "Err:"))):
            layout.failed |= dict.fromkeys(product(rows, columns), shown or "#N/A")
        elif formula and not len(cell) and _TYPE not in cell.attrib:
            layout.failed |= dict.fromkeys(product(rows, columns), "=" + formula.partition("=")[2])
    return filled


def _count(element: ElementTree.Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _xls_layouts(data: bytes) -> dict[str, Layout] | None:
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
    layouts = {}
    for sheet in book.sheets():
        layout = layouts[sheet.name] = Layout()
        layout.hidden_rows = {n for n, style in sheet.rowinfo_map.items() if style.hidden}
        layout.hidden_columns = {n for n, style in sheet.colinfo_map.items() if style.hidden}
        for row in range(sheet.nrows):
            cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
            for column, (kind, value) in enumerate(cells):
                if kind == xlrd.XL_CELL_ERROR:
                    layout.failed[row, column] = xlrd.error_text_from_code.get(value, "#N/A")
                elif stale and kind == xlrd.XL_CELL_TEXT and not value:
                    layout.failed[row, column] = "=…"
    return layouts
