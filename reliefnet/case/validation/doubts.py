"""Detect total rows left in the input tables by mistake: those that equal the sum of the others.

The tables need not be valid yet. Cells that are not numbers are passed over.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema.columns import REQUIRED
from reliefnet.case.schema.text import fold, tidy
from reliefnet.case.validation.cells import numbers
from reliefnet.case.validation.findings import Anomaly, Tables
from reliefnet.messages import Doubt

_AMOUNTS = {"areas": ("demand", "population"), "facilities": ("stock", "capacity")}
# These only settle a sum so small that it could be chance.
_TOTAL_NAME = re.compile(
    r"total|nation|country|overall|\ball\b|ensemble|\bpays\b|naci[oó]n|pa[ií]s\b|全[国省市县区]|[合总]计",
    re.IGNORECASE,
)
# Relative tolerance for a total, whose parts may have been rounded.
ROUNDING = 0.002
# For so many numbers: with fewer round steps than this in the largest, a sum is often by chance.
_CHANCE_STEPS = {3: 30, 4: 20, 5: 20}


def totals(tables: Tables) -> Iterator[Anomaly]:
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
        yield from _total_places(name, table, [v for v in columns if v.any()])
    if listed:
        yield from _total_scenario(scenarios, demand)


def _total_places(name: str, table: pd.DataFrame, columns: list[Floats]) -> Iterator[Anomaly]:
    names = table["name"].map(tidy).to_numpy(dtype=object)
    placed = np.abs(numbers(table, "lat")) + np.abs(numbers(table, "lon")) > 0
    votes, distinctive = np.zeros(len(table)), np.zeros(len(table), dtype=bool)
    for values in columns:
        found = _region_totals(table, values)
        distinctive[found] = True
        rest = np.flatnonzero(~np.isin(np.arange(len(table)), found))
        found += _total_rows(values[rest], rest)
        votes[found] += 1
        distinctive[found] |= not could_be_chance(values)
    # A true total sums every column that it fills.
    filled = sum((values > 0).astype(int) for values in columns)
    lacks_position = ~placed & placed[votes == 0].all() & placed.any()
    named = np.array([bool(_TOTAL_NAME.search(name)) for name in names], dtype=bool)
    rows = (votes > 0) & (distinctive | lacks_position | named | (votes > 1) | _central(table))
    rows &= (votes == filled) | lacks_position | named
    if name == "facilities":
        # One depot may well hold as much as the others together.
        rows &= ~placed | named
    if rows.any():
        certain = bool((lacks_position | (named & distinctive))[rows].all())
        yield Anomaly("total_rows", name, rows, Doubt.SUM(names=list(names[rows])), certain)


def _central(table: pd.DataFrame) -> Mask:
    """Whether the first or last row lies amid three or more others, as a country's point does."""
    at = np.column_stack([numbers(table, "lat"), numbers(table, "lon")])
    inside = ((at > np.fmin.reduce(at)) & (at < np.fmax.reduce(at))).all(axis=1)
    return inside & np.isin(np.arange(len(at)), [0, len(at) - 1]) & (len(at) > 3)


def _total_rows(values: Floats, rows: np.ndarray) -> list[int]:
    """Those of `rows` that are a grand total, subtotals, or both."""
    if (total := grand_total(values)) is not None:
        return [int(rows[total])]
    if heads := subtotals(values):
        return list(rows[heads])
    if len(values) and is_sum(3 * values.max(), values.sum()):
        others = np.delete(np.arange(len(values)), values.argmax())
        if heads := subtotals(values[others]):
            return [*rows[others[heads]], rows[values.argmax()]]
    return []


def _region_totals(table: pd.DataFrame, values: Floats) -> list[int]:
    """The rows that are the sum of their region's others, and are named after it."""
    if "region" not in table:
        return []
    names, regions = (table[c].map(fold).to_numpy(dtype=object) for c in ("name", "region"))
    found = []
    for row in np.flatnonzero(np.isin(names, list(set(regions) - {""}))):
        members = (regions == names[row]) & (np.arange(len(table)) != row) & (values > 0)
        if members.sum() > 1 and is_sum(values[row], values[members].sum()):
            found.append(int(row))
    return found


def _total_scenario(scenarios: pd.DataFrame, demand: pd.Series) -> Iterator[Anomaly]:
    codes, names = pd.factorize(scenarios["scenario"], use_na_sentinel=False)
    areas, values = pd.factorize(scenarios["area"], use_na_sentinel=False)[0], demand.fillna(0)
    sizes, by_area = np.bincount(codes, values), np.bincount(areas, values)
    if len(names) < 3 or len(by_area) < 2 or not (np.isfinite(by_area).all() and by_area.any()):
        return
    # A mean is put first or last. Among three it is the middle case of low, middle and high.
    suspects = [(int(sizes.argmax()), 2), *((n, len(names)) for n in (0, len(names) - 1))]
    for code, parts in suspects[: 3 if len(names) > 3 else 1]:
        own = np.bincount(areas, np.where(codes == code, values, 0))
        matches = np.isclose(own * parts, by_area, rtol=ROUNDING, atol=0) & (own > 0)
        alike = np.ptp(sizes) == 0 or could_be_chance(np.clip(values.to_numpy(), 0, 1e12))
        if (matches | (by_area == 0)).all() and matches.sum() > 1 and not alike:
            what = Doubt.SUM_OF_SCENARIOS(name=tidy(names[code]))
            yield Anomaly("total_rows", "scenarios", codes == code, what)
            return


def is_sum(total: Floats | float, parts: Floats | float) -> Mask:
    return np.isclose(total, parts, rtol=ROUNDING, atol=0) & (np.asarray(total) > 0)


def grand_total(values: Floats) -> int | None:
    """The row that is the sum of two or more others."""
    if (values > 0).sum() < 3:
        return None
    row = int(values.argmax())
    parts = np.delete(values, row)
    # A twin beside some specks is no sum, and among three numbers a near miss is too common.
    twin = is_sum(values[row], parts.max())
    near_miss = np.count_nonzero(parts) == 2 and not np.isclose(values[row], parts.sum(), 1e-9)
    return row if is_sum(values[row], parts.sum()) and not (twin or near_miss) else None


def subtotals(values: Floats) -> list[int]:
    """The subtotal rows, if the whole column is groups that each start or end with their sum."""
    for order in (np.arange(len(values)), np.arange(len(values))[::-1]):
        running, heads, at, several = np.cumsum(values[order]), [], 0, 0
        while at < len(values) - 1:
            # Its group is the longest run after it that does not exceed it.
            head = values[order[at]]
            end = int(np.searchsorted(running, running[at] + head * (1 + ROUNDING), side="right"))
            if not is_sum(head, running[end - 1] - running[at]):
                break
            heads.append(int(order[at]))
            several, at = several + (end - at > 2), end
        if at == len(values) and several > 1:
            return heads
    return []


def could_be_chance(values: Floats) -> bool:
    """Whether a sum among such round numbers may be a coincidence, as 100 + 200 = 300 is."""
    amounts = np.rint(values[values > 0] * 1000).astype(np.int64)
    steps = amounts.max() / max(1, np.gcd.reduce(amounts))
    return bool(steps < _CHANCE_STEPS.get(len(amounts), 0))
