"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import zipfile
from pathlib import PurePosixPath
from typing import Any
from xml.etree import ElementTree

from reliefnet.case.files import archives
from reliefnet.case.files.sheet import Sheet
from reliefnet.case.schema import limits
from reliefnet.messages import tr

_SIZE = re.compile(rb'<dimension ref="(?:[A-Z]+\d+:)?([A-Z]+)(\d+)"')
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f.*?</f>)?<v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


def workbook_sheets(name: str, data: bytes) -> list[Sheet]:
    """Every worksheet, with true numbers kept as numbers."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    failed = _inspect(name, data) if data.startswith(b"PK") else {}
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            titles = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
            grids = {t: _grid(book.get_sheet_by_name(t), failed.get(t, {})) for t in titles}
    except CalamineError:
        raise archives.damaged(name) from None
    alone = sum(map(bool, grids.values())) == 1
    stem = PurePosixPath(name).stem
    return [
        Sheet.of(_label(name, title), (stem, title) if alone and rows else (title,), rows)
        for title, rows in grids.items()
    ]


def _label(name: str, title: str) -> str:
    return tr("{name}, sheet {title}", name=name, title=title)


def _grid(sheet: Any, failed: dict[tuple[int, int], str]) -> list[list[Any]]:
    rows = [
        [cell if type(cell) is float else _cell(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    for (row, column), text in failed.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    # A name merged down several rows belongs to each of them. A number would be counted twice.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merged = [row for row in rows[top : bottom + 1] if left < len(row)]
        if merged and isinstance(merged[0][left], str):
            for cells in merged:
                cells[left] = merged[0][left]
    return rows


def _cell(cell: Any) -> str | float:
    if type(cell) is int:
        return float(cell)
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell).strip()


def _inspect(name: str, data: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Refuse sheets too large to open, and find the formulas that have no value.

    Calamine reads #DIV/0! as a blank, which for a capacity would mean "unlimited".
    """
    failed = {}
    with archives.opened(name, data) as archive:
        for title, xml in _sheet_xml(name, archive).items():
            corner = _SIZE.search(xml[:2000])
            rows, columns = (int(corner[2]), _position(corner[1]) + 1) if corner else (0, 0)
            # The stated size includes cells that are only formatted.
            if not 1 < rows * columns <= limits.CELLS and (filled := _FILLED.findall(xml)):
                rows = int(filled[-1][1])
                columns = max(map(_position, {letters for letters, _ in filled})) + 1
                limits.refuse_large_sheet(_label(name, title), rows, columns)
            errors = _ERROR.findall(xml) if b't="e"' in xml else []
            if b"</f>" in xml:
                errors += [(c, r, b"=" + formula) for c, r, formula in _UNCALCULATED.findall(xml)]
            failed[title] = {(int(r) - 1, _position(c)): text.decode() for c, r, text in errors}
    return failed


def _sheet_xml(name: str, archive: zipfile.ZipFile) -> dict[str, bytes]:
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    try:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.attrib["Id"]: link.attrib["Target"].removeprefix("/xl/") for link in links}
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        return {
            sheet.attrib["name"]: archive.read(f"xl/{paths[link]}")
            for sheet in sheets
            for key, link in sheet.attrib.items()
            if key.endswith("}id")
        }
    except (KeyError, ElementTree.ParseError):
        raise archives.damaged(name) from None


def _position(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
