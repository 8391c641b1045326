"""Parse CSV and other delimited text, detecting the separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import PurePosixPath

from reliefnet.case.schema import limits
from reliefnet.case.schema.text import unguard
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.messages import BadFile, Message

_SEPARATORS = "\t;,|"
# Enough to see past title rows, without parsing a large file once for each separator.
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 100_000, 200


def delimited_sheet(name: str, text: str, notes: list[Message]) -> RawSheet:
    """The cells of a text file, all as text."""
    limits.refuse_large_sheet(name, max(text.count("\n"), text.count("\r")), 1)
    text = text.replace("\0", "").rstrip("\x1a")
    # Excel hides this line, so it is not counted as a row.
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text[:_SAMPLE_CHARACTERS])
    rows: list[list[str]] = []
    try:
        for row in _reader(text, separator):
            rows.append([cell.strip() for cell in row])
    except (csv.Error, ValueError) as error:
        raise InputError(
            InputIssue(BadFile.BAD_ROW(detail=str(error)), name, len(rows) + 1)
        ) from None
    if "'" in text:
        rows = [[unguard(cell) for cell in row] for row in rows]
    names = (PurePosixPath(name).stem,)
    return RawSheet.of(name, names, rows, separator=separator, notes=tuple(notes))


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _separator(sample: str) -> str:
    """The separator that splits the most rows into the same number of cells.

    `csv.Sniffer` is misled by title rows and decimal commas. A tie goes to the rarer character.
    """

    def agreement(separator: str) -> int:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            for row in islice(_reader(sample, separator), _SAMPLE_ROWS):
                widths[len(row)] += len(row) > 1
        return max(widths.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    return best if agreement(best) > 1 or best in sample.partition("\n")[0] else ","
