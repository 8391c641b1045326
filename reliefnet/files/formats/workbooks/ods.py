"""Find error, merged and hidden cells in .ods files (ODF 1.3, part 3, section 9)."""

import zipfile
from itertools import product
from xml.etree import ElementTree

from reliefnet.case.schema import limits
from reliefnet.files.formats.sheet import Layout

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_LAST_COLUMN = 16_384


def layouts(archive: zipfile.ZipFile) -> dict[str, Layout]:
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
                if _add_cells(layout, element, rows) and hidden:
                    layout.hidden_rows.update(rows)
                row = rows.stop
                element.clear()
            elif element.tag == f"{_TABLE}table":
                found[element.get(f"{_TABLE}name", "")] = layout
                layout, row, column = Layout(merged=[]), 0, 0
    return found


def _add_cells(layout: Layout, cells: ElementTree.Element, rows: range) -> bool:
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
            layout.merged.append(
                ((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1))
            )
        if cell.get(_CALC_TYPE) == "error" or (formula and shown.startswith(("#", "Err:"))):
            layout.failed |= dict.fromkeys(product(rows, columns), shown or "#N/A")
        elif formula and not len(cell) and _TYPE not in cell.attrib:
            layout.failed |= dict.fromkeys(product(rows, columns), "=" + formula.partition("=")[2])
    return filled


def _count(element: ElementTree.Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))
