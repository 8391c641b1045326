"""Find error and hidden cells in .xlsx files (ECMA-376, part 1, section 18.3)."""

import io
import re
import zipfile
from xml.etree import ElementTree

from reliefnet.case.schema import limits
from reliefnet.files.formats.sheet import Layout

_SIZE = re.compile(rb'dimension ref="(?:[A-Z]+\d+:)?([A-Z]+)(\d+)"')
# Without one of these, a sheet need not be parsed a second time.
_NOTABLE = re.compile(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]|ht=["']0["']""")
_TRUE = ("1", "true")
_LAST_COLUMN = 16_384


def layouts(archive: zipfile.ZipFile) -> dict[str, Layout]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.attrib["Id"]: link.attrib["Target"].removeprefix("/xl/") for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # Libraries that cannot calculate store 0 as each result, and ask for calculation on opening.
    stale = any(c.get("fullCalcOnLoad") in _TRUE for c in book.iterfind("{*}calcPr"))
    return {
        sheet.attrib["name"]: _layout(archive.read(f"xl/{paths[link]}"), stale)
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.attrib.items()
        if key.endswith("}id")
    }


def _layout(xml: bytes, stale: bool) -> Layout:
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
            _add_cells(layout, element, row, stale)
            element.clear()
    return layout


def _add_cells(layout: Layout, cells: ElementTree.Element, row: int, stale: bool) -> None:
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
