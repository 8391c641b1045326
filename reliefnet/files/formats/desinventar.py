"""Read the XML export of DesInventar, a database of disaster losses, as one sheet."""

import io
import re
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from reliefnet.case.schema import limits
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats import archives
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.messages import BadRecords

# The fields that are read.
_FIELDS = """serial uu_id level0 level1 level2 name0 name1 name2 evento fechano fechames fechadia
glide damnificados afectados evacuados reubicados vivdest vivafec latitude longitude"""
# Most of an export is other fields. Cutting them out is much faster than parsing them.
_USED = "|".join([*_FIELDS.split(), "codregion", "x", "y"])
_UNUSED = re.compile(rf"(?:<(?!(?:{_USED})>)(\w+)>[^<]*</\1>\s*)+".encode())
CENTRE = ("centre lat", "centre lon")
_CHUNK_BYTES, _MOST_ROW_BYTES = 2**16, 2**20
# Exports hold pasted control characters, which XML forbids.
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))


def desinventar_sheet(name: str, data: bytes) -> RawSheet | None:
    """None if the file is neither XML nor a zip that holds some."""
    if name.lower().endswith(".xml"):
        return _sheet(name, io.BytesIO(data))
    if name.lower().endswith(".zip"):
        with archives.opened(name, data) as archive:
            for member in archive.namelist():
                if (
                    member.lower().endswith(".xml")
                    and ".shp." not in member
                    and "/._" not in member
                ):
                    return _sheet(name, archive.open(member))
    return None


def _sheet(name: str, file: IO[bytes]) -> RawSheet:
    """The cards. `CENTRE` is the middle of the narrowest region that a card names."""
    fields, cards, centres = _FIELDS.split(), [], {}
    for table, row in _rows(name, file):
        if table == "regiones":
            centres[row.findtext("codregion")] = [row.findtext(axis, "") for axis in "yx"]
        elif table == "fichas":
            cards.append([row.findtext(field, "").strip() for field in fields])
            limits.refuse_large_sheet(name, len(cards), len(fields))
        elif cards and centres:  # the rest is large, and of no use here
            break
    if not cards:
        raise InputError(InputIssue(BadRecords.NO_CARDS(), name))
    levels = [fields.index(f"level{n}") for n in (2, 1, 0)]
    for card in cards:
        card += centres.get(next((card[n] for n in levels if card[n]), ""), ["", ""])
    return RawSheet.of(name, (name,), [[*fields, *CENTRE], *cards], fixed_header=1)


def _rows(name: str, file: IO[bytes]) -> Iterator[tuple[str, ElementTree.Element]]:
    """Each table's rows as they are parsed, so that memory holds only a few.

    A document type is refused, so no entity can expand or name another file.
    """

    def refuse(*_: object) -> None:
        raise InputError(InputIssue(BadRecords.UNSAFE_XML(limit=_MOST_ROW_BYTES), name))

    builder, prolog = ElementTree.TreeBuilder(), expat.ParserCreate()
    prolog.StartDoctypeDeclHandler = refuse
    # The document grows inside this element. Asking for events instead takes twice as long.
    holder, parser, pending = builder.start("", {}), ElementTree.XMLParser(target=builder), 0
    try:
        while chunk := file.read(_CHUNK_BYTES):
            pending += len(chunk)
            chunk = _UNUSED.sub(b"", chunk.translate(None, _CONTROLS))
            if not len(holder):
                prolog.Parse(chunk)
            parser.feed(chunk)
            for table in (tables := holder.findall("*/*")):
                done = table[: -1 if table is tables[-1] else None]
                yield from ((table.tag, row) for row in done)
                del table[: len(done)]
                pending *= not done
            if pending > _MOST_ROW_BYTES:
                refuse()
        parser.close()
    except (expat.ExpatError, ElementTree.ParseError, LookupError, ValueError):
        raise archives.damaged(name) from None
    yield from ((table.tag, row) for table in holder.findall("*/*") for row in table)
