"""How much a case may hold. Each limit is well above real use, and is checked before the work."""

from collections.abc import Iterable

from reliefnet.errors import InputError

MEGABYTE = 1_000_000

FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
FILES = 500
ROWS = 4_000_000
CELLS = 30_000_000
PLACES = 20_000
PAIRS = 4_000_000
SCENARIO_CELLS = 20_000_000
# Beyond this, rounding in the solver swamps the small numbers of the same case.
MAGNITUDE = 1e12


def refuse_beyond(limit: int, amount: int, subject: str, noun: str, cure: str) -> None:
    """Raise an `InputError` such as "areas has 30,000 rows; the limit is 20,000."."""
    if amount > limit:
        raise InputError(f"{subject} has {amount:,} {noun}; the limit is {limit:,}. {cure}")


def refuse_large_file(name: str, size: int) -> None:
    cure = "Remove the sheets, rows or columns that the case does not need."
    refuse_beyond(FILE_BYTES, size, name, "bytes", cure)


def refuse_large_set(files: Iterable[bytes]) -> None:
    size = sum(map(len, files))
    refuse_beyond(UNPACKED_BYTES, size, "The set of files", "bytes", "Give only the case's own.")


def refuse_large_sheet(name: str, rows: int, columns: int) -> None:
    cure = "Delete the rows and columns that the case does not need, and any stray cell far away."
    refuse_beyond(ROWS, rows, name, "rows", cure)
    refuse_beyond(CELLS, rows * columns, name, "cells", cure)
