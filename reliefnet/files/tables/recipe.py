"""Dataclasses that specify how to import one table: its sheet, column mapping, filter and joins."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

# The header in a sheet for each of the schema's columns.
Headers = dict[str, str]
# The folded names of the sites and areas, by table.
KnownNames = Mapping[str, Collection[str]]


@dataclass(frozen=True)
class Source:
    """The part of a sheet to read."""

    sheet: str
    header_row: int
    columns: Headers
    # A header and a value: only the rows that have it are used.
    keep: tuple[str, str] | None = None


@dataclass(frozen=True)
class Join:
    """More columns from another sheet, whose column `key` matches the main sheet's column `on`."""

    source: Source
    key: str
    on: str


@dataclass(frozen=True)
class Recipe:
    """How to extract one table.

    In a `matrix`, the source names one key column; the headers after it are the other key.
    A square matrix of distances may name none: its rows then follow the order of its headers.
    """

    source: Source
    joins: tuple[Join, ...] = ()
    matrix: bool = False
    # None leaves these three to the headers and the reading options.
    distance_unit: str | None = None
    speed_kmh: float | None = None
    in_people: bool | None = None
    # Leave out, rather than refuse, rows about places that the case does not have.
    skip_unknown: bool = False
    # For routes: a second sheet, with the times where this one has the lengths.
    times: "Recipe | None" = None

    @property
    def sources(self) -> tuple[Source, ...]:
        times = self.times.sources if self.times else ()
        return (self.source, *(join.source for join in self.joins), *times)


# In place of a table of sites: each area is a candidate.
EACH_AREA = Recipe(Source("", 1, {}))
