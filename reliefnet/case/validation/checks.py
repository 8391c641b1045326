"""Checking a case's tables, so that all their problems are listed at once."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

import pandas as pd

from reliefnet.case.schema import limits
from reliefnet.case.schema.columns import NAMED_IN, REQUIRED, TABLES, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.cells import typed
from reliefnet.case.validation.coordinates import check_coordinates
from reliefnet.case.validation.findings import Findings
from reliefnet.case.validation.items import check_inventory, check_items
from reliefnet.errors import InputError
from reliefnet.messages import BadCell, BadTable, TooLarge
from reliefnet.messages.values import suggestion


def check_tables(tables: Mapping[str, pd.DataFrame], info: CaseInfo) -> dict[str, pd.DataFrame]:
    """Typed copies of the tables, or an `InputError` with every problem.

    A problem's row is taken from the index if that is named "row", and otherwise counts from 2.
    """
    _check_size(tables)
    found, checked = Findings(), {}
    for name, table in TABLES.items():
        if name in tables and len(tables[name]):
            checked[name] = typed(table, tables[name], needed_columns(table, tables), found)
            if name != "inventory":
                check_unique(table, checked[name], found)
        elif name in tables or name in REQUIRED:
            empty = BadTable.EMPTY() if name in REQUIRED else BadTable.EMPTY_OPTIONAL()
            found.problem(empty if name in tables else BadTable.MISSING(), name)

    for name, rows in checked.items():
        for column in set(TABLES[name].keys) & set(NAMED_IN) & set(rows):
            if "name" in checked.get(home := NAMED_IN[column], ()):
                unknown = partial(BadCell.UNKNOWN_NAME, table=home)
                check_known(name, rows[column], checked[home]["name"].dropna(), unknown, found)
    if "damage" in checked and "scenarios" not in tables:
        found.problem(BadTable.DAMAGE_ALONE(), "damage")
    elif all("scenario" in checked.get(name, ()) for name in ("damage", "scenarios")):
        known = checked["scenarios"]["scenario"].dropna().unique()
        unknown = partial(BadCell.UNKNOWN_NAME, table="scenarios")
        check_known("damage", checked["damage"]["scenario"], known, unknown, found)
    if "items" in checked:
        check_items(checked["items"], info, found)
    if "inventory" in checked:
        check_inventory(checked, info, found)
    check_coordinates(checked, found)
    if "areas" in checked:
        _check_range(checked["areas"], found)
    if {"scenario", "probability"} <= set(checked.get("scenarios", ())):
        _check_probability(checked["scenarios"], found)
    if found.problems:
        order = list(TABLES)
        raise InputError(
            sorted(found.problems, key=lambda p: (order.index(p.table or ""), p.row or 0, str(p)))
        )
    if "scenarios" in checked:
        size = checked["scenarios"]["scenario"].nunique() * len(checked["areas"])
        limits.refuse_beyond(limits.SCENARIO_CELLS, size, TooLarge.SCENARIOS)
    return {name: rows.reset_index(drop=True) for name, rows in checked.items()}


def needed_columns(table: Table, present: Iterable[str]) -> set[str]:
    """The columns that must be filled in, given which tables the case has."""
    needed = {column.name for column in table.columns if column.default is None}
    if table.name == "areas" and "scenarios" in present:
        needed.remove("demand")
    return needed | {"lat", "lon"} if table.name == "track" else needed


def check_unique(table: Table, rows: pd.DataFrame, found: Findings) -> None:
    """Flag rows that repeat an earlier one's keys. Case and spacing do not tell names apart."""
    if not table.keys or not set(table.keys) <= set(rows):
        return
    keys = rows[list(table.keys)].dropna()
    if len(table.keys) == 1:
        keys = each(fold, keys[table.keys[0]]).to_frame()
    if not (repeated := keys.duplicated()).any():
        return
    first = keys.index.to_series().groupby([keys[key] for key in keys]).transform("first")
    shown = rows.loc[keys.index, table.keys[-1]] if keys.index.is_unique else keys.iloc[:, -1]
    earlier = iter(first[repeated])
    pair = partial(BadCell.REPEATED_PAIR, keys=table.keys)
    what = BadCell.REPEATED_NAME if len(table.keys) == 1 else pair
    found.flag(table.name, shown, repeated, lambda _: what(row=next(earlier)))


def check_known(
    table: str, names: pd.Series, known: Iterable[str], what: Callable, found: Findings
) -> None:
    """Flag the first use of each name not in `known`. `what` makes the message from a `cure`."""
    known = list(known)
    unknown = names[names.notna() & ~names.isin(known)]
    found.flag(table, unknown, ~unknown.duplicated(), lambda n: what(cure=suggestion(n, known)))


def _check_size(tables: Mapping[str, pd.DataFrame]) -> None:
    for name, rows in tables.items():
        limit = limits.PLACES if name in (*REQUIRED, "items") else limits.ROWS
        limits.refuse_beyond(limit, len(rows), TooLarge.TABLE, name=name)
    pairs = len(tables.get("areas", ())) * len(tables.get("facilities", ()))
    limits.refuse_beyond(limits.PAIRS, pairs, TooLarge.PAIRS)


def _check_range(areas: pd.DataFrame, found: Findings) -> None:
    demand, low, high = (
        cells for _, cells in areas.reindex(columns=["demand", "low", "high"]).items()
    )
    crossed = low > high
    found.flag("areas", low, crossed, BadCell.LOW_ABOVE_HIGH())
    found.flag("areas", demand, (demand < low) & ~crossed, BadCell.BELOW_LOW())
    found.flag("areas", demand, (demand > high) & ~crossed, BadCell.ABOVE_HIGH())


def _check_probability(rows: pd.DataFrame, found: Findings) -> None:
    given, named = rows["probability"], rows["scenario"].notna()
    if given.isna().all():
        return
    first = given.groupby(rows["scenario"].fillna("")).transform("first")
    differs = named & given.notna() & (given != first)
    others = (BadCell.OTHER_PROBABILITY(first=tidy(value)) for value in first[differs])
    found.flag("scenarios", given, differs, lambda _: next(others))
    refused = [p.row for p in found.problems if p.column == "probability"]
    lacking = named & first.isna() & ~rows["scenario"].duplicated() & ~rows.index.isin(refused)
    found.flag("scenarios", given, lacking, BadCell.NO_PROBABILITY())
    if given.sum() == 0:
        found.problem(BadTable.ZERO_PROBABILITY(), "scenarios", column="probability")
