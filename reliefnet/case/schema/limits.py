"""Size limits on files and tables, checked before the memory is allocated."""

from collections.abc import Iterable

from reliefnet.errors import InputError
from reliefnet.messages import Template, TooLarge

MEGABYTE = 1_000_000

FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
FILES = 500
ROWS = 4_000_000
CELLS = 30_000_000
PLACES = 20_000
PAIRS = 4_000_000
# Of any dense array made from two tables, such as scenarios × areas or items × sites.
SCENARIO_CELLS = 20_000_000
# Beyond this, rounding in the solver swamps the small numbers of the same case.
MAGNITUDE = 1e12


def refuse_beyond(limit: int, amount: int, template: Template, **values: object) -> None:
    """Raise an `InputError` if `amount` exceeds `limit`. `template` gets both, and `values`."""
    if amount > limit:
        raise InputError(template(amount=amount, limit=limit, **values))


def refuse_large_file(name: str, size: int) -> None:
    refuse_beyond(FILE_BYTES, size, TooLarge.FILE, name=name)


def refuse_large_set(files: Iterable[bytes]) -> None:
    refuse_beyond(UNPACKED_BYTES, sum(map(len, files)), TooLarge.FILE_SET)


def refuse_large_sheet(name: str, rows: int, columns: int) -> None:
    refuse_beyond(ROWS, rows, TooLarge.ROWS, name=name)
    refuse_beyond(CELLS, rows * columns, TooLarge.CELLS, name=name)
