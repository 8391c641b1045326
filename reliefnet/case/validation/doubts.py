"""Tables checked against one another. A doubt never refuses a case: importing asks, or it warns.

The tables need not be valid yet. Cells that are not numbers are passed over.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema.columns import REQUIRED
from reliefnet.case.schema.text import fold, tidy
from reliefnet.case.validation.sums import could_be_chance, grand_total, is_sum, subtotals
from reliefnet.messages import Doubt, Message

Tables = Mapping[str, pd.DataFrame]

_AMOUNTS = {"areas": ("demand", "population"), "facilities": ("stock", "capacity")}
# These only settle a sum so small that it could be chance.
_WHOLE = re.compile(
    r"total|nation|country|overall|\ball\b|ensemble|\bpays\b|naci[oó]n|pa[ií]s\b|全[国省市县区]|[合总]计",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Suspicion:
    """Rows of a table that the rest of the case contradicts. `kind` says which check found them."""

    kind: str
    table: str
    rows: Mask
    what: Message
    # Whether no other reading is likely enough to ask about.
    sure: bool = False
    # The lat and lon of the rows as they would fit.
    mended: Floats | None = None
    # For a table in the wrong unit, the units that would fit.
    units: list[str] = field(default_factory=list)


def numbers(table: pd.DataFrame, column: str) -> Floats:
    if column not in table:
        return np.full(len(table), np.nan)
    return pd.to_numeric(table[column], errors="coerce").to_numpy(dtype=float, na_value=np.nan)


def totals(tables: Tables) -> Iterator[Suspicion]:
    """Places that are the sum of other places, and scenarios that are the sum of others."""
    scenarios = tables.get("scenarios", pd.DataFrame())
    listed = {"scenario", "area", "demand"} <= set(scenarios)
    demand = pd.Series(numbers(scenarios, "demand"))
    for name in (name for name in REQUIRED if "name" in tables.get(name, ())):
        if not len(table := tables[name]):
            continue
        columns = [numbers(table, column) for column in _AMOUNTS[name]]
        if name == "areas" and listed:
            by_area = demand.groupby(scenarios["area"].to_numpy()).sum()
            columns.append(by_area.reindex(table["name"]).to_numpy(dtype=float))
        columns = [np.where((v > 0) & (v < 1e15), v, 0.0) for v in columns]
        yield from _summing_places(name, table, [v for v in columns if v.any()])
    if listed:
        yield from _summing_scenario(scenarios, demand)


def _summing_places(name: str, table: pd.DataFrame, columns: list[Floats]) -> Iterator[Suspicion]:
    names, placed = (
        table["name"].map(tidy).to_numpy(dtype=object),
        np.abs(numbers(table, "lat")) + np.abs(numbers(table, "lon")) > 0,
    )
    votes, telling = np.zeros(len(table)), np.zeros(len(table), dtype=bool)
    for values in columns:
        found = _of_regions(table, values)
        telling[found] = True
        rest = np.flatnonzero(~np.isin(np.arange(len(table)), found))
        found += _summing(values[rest], rest)
        votes[found] += 1
        telling[found] |= not could_be_chance(values)
    # A true total sums every column that it fills.
    filled = sum((values > 0).astype(int) for values in columns)
    homeless = ~placed & placed[votes == 0].all() & placed.any()
    named = np.array([bool(_WHOLE.search(n)) for n in names], dtype=bool) if votes.any() else False
    rows = (votes > 0) & (telling | homeless | named | (votes > 1) | _central(table))
    rows &= (votes == filled) | homeless | named
    if name == "facilities":
        # One depot may well hold as much as the others together.
        rows &= ~placed | named
    if rows.any():
        sure = bool((homeless | (named & telling))[rows].all())
        yield Suspicion("total_rows", name, rows, Doubt.SUM(names=list(names[rows])), sure)


def _central(table: pd.DataFrame) -> Mask:
    """Whether the first or last row lies amid three or more others, as a country's point does."""
    at = np.column_stack([numbers(table, "lat"), numbers(table, "lon")])
    inside = ((at > np.fmin.reduce(at)) & (at < np.fmax.reduce(at))).all(axis=1)
    return inside & np.isin(np.arange(len(at)), [0, len(at) - 1]) & (len(at) > 3)


def _summing(values: Floats, rows: np.ndarray) -> list[int]:
    """Of `rows`: a total, subtotals, or subtotals with their total first or last."""
    if (total := grand_total(values)) is not None:
        return [int(rows[total])]
    if heads := subtotals(values):
        return list(rows[heads])
    if len(values) and is_sum(3 * values.max(), values.sum()):
        others = np.delete(np.arange(len(values)), values.argmax())
        if heads := subtotals(values[others]):
            return [*rows[others[heads]], rows[values.argmax()]]
    return []


def _of_regions(table: pd.DataFrame, values: Floats) -> list[int]:
    """The rows that are the sum of their region's others, and are named after it."""
    if "region" not in table:
        return []
    names, regions = (
        table[column].map(fold).to_numpy(dtype=object) for column in ("name", "region")
    )
    found = []
    for row in np.flatnonzero(np.isin(names, list(set(regions) - {""}))):
        members = (regions == names[row]) & (np.arange(len(table)) != row) & (values > 0)
        if members.sum() > 1 and is_sum(values[row], values[members].sum()):
            found.append(int(row))
    return found


def _summing_scenario(scenarios: pd.DataFrame, demand: pd.Series) -> Iterator[Suspicion]:
    codes, names = pd.factorize(scenarios["scenario"], use_na_sentinel=False)
    areas, values = pd.factorize(scenarios["area"], use_na_sentinel=False)[0], demand.fillna(0)
    sizes, by_area = np.bincount(codes, values), np.bincount(areas, values)
    if len(names) < 3 or len(by_area) < 2 or not (np.isfinite(by_area).all() and by_area.any()):
        return
    # A mean is put first or last. Among three it is the middle case of low, middle and high.
    suspects = [(int(sizes.argmax()), 2), *((n, len(names)) for n in (0, len(names) - 1))]
    for code, parts in suspects[: 3 if len(names) > 3 else 1]:
        own = np.bincount(areas, np.where(codes == code, values, 0))
        matches = np.isclose(own * parts, by_area, rtol=0.002, atol=0) & (own > 0)
        alike = np.ptp(sizes) == 0 or could_be_chance(np.clip(values.to_numpy(), 0, 1e12))
        if (matches | (by_area == 0)).all() and matches.sum() > 1 and not alike:
            what = Doubt.SUM_OF_SCENARIOS(name=tidy(names[code]))
            yield Suspicion("total_rows", "scenarios", codes == code, what)
            return
