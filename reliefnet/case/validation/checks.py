"""Validate the input tables (sizes, keys, references, ranges), listing all problems at once."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.schema import limits
from reliefnet.case.schema.columns import AREAS, MEASURES, NAMED_IN, REQUIRED, TABLES, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.cells import typed_table
from reliefnet.case.validation.findings import Findings, Tables
from reliefnet.errors import InputError
from reliefnet.messages import BadCell, BadCoordinates, BadItems, BadTable, TooLarge
from reliefnet.messages.values import suggestion

_TOO_MANY_ROWS = {"areas": TooLarge.TABLE, "facilities": TooLarge.SITES, "items": TooLarge.ITEMS}
_SIZES = ["count", "people_per_item"]
# A point looks swapped only if it is far outside the other places, and near them once swapped.
_NEAR_DEGREES = 3.0
_FAR_DEGREES = 6.0


def check_tables(tables: Tables, info: CaseInfo) -> dict[str, pd.DataFrame]:
    """Typed copies of the tables, or an `InputError` with every problem.

    A problem's row is taken from the index if that is named "row", and otherwise counts from 2.
    """
    _check_size(tables)
    found, checked = Findings(), {}
    for name, table in TABLES.items():
        if name in tables and len(tables[name]):
            needed = needed_columns(table, tables, map(tidy, tables[name].columns))
            checked[name] = typed_table(table, tables[name], needed, found)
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
        _check_items(checked["items"], info, found)
    if "inventory" in checked:
        _check_inventory(checked, info, found)
    _check_coordinates(checked, found)
    if "hours" in (routes := checked.get("distances", pd.DataFrame())):
        blank = routes.filter(MEASURES).isna().all(axis=1) & ~found.reported(routes, "distances")
        found.flag("distances", routes["hours"], blank, BadCell.BLANK())
    if "areas" in checked:
        _check_range(checked["areas"], found)
    if "scenario" in checked.get("scenarios", ()):
        _check_scenarios(checked["scenarios"], found)
    if found.problems:
        order = list(TABLES)
        found.problems.sort(key=lambda p: (order.index(p.table or ""), p.row or 0, str(p)))
        raise InputError(found.problems)
    _check_array_sizes(checked, info)
    return {name: rows.reset_index(drop=True) for name, rows in checked.items()}


def needed_columns(table: Table, present: Iterable[str], columns: Iterable[str]) -> set[str]:
    """The columns that must be filled in, given the case's tables and this one's columns."""
    needed = {column.name for column in table.columns if column.default is None}
    if table.name == "distances" and "hours" not in columns:
        needed.add("km")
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


def _check_size(tables: Tables) -> None:
    for name, rows in tables.items():
        limit = limits.PLACES if name in (*REQUIRED, "items") else limits.ROWS
        cure = _TOO_MANY_ROWS.get(name, TooLarge.LONG_TABLE)
        limits.refuse_beyond(limit, len(rows), cure, name=name)
    pairs = len(tables.get("areas", ())) * len(tables.get("facilities", ()))
    limits.refuse_beyond(limits.PAIRS, pairs, TooLarge.PAIRS)


def _check_array_sizes(tables: Tables, info: CaseInfo) -> None:
    """Refuse short tables whose dense arrays, with 0 for absent pairs, would exhaust memory."""
    sites, refuse = len(tables["facilities"]), partial(limits.refuse_beyond, limits.SCENARIO_CELLS)
    scenarios = tables["scenarios"]["scenario"].nunique() if "scenarios" in tables else 0
    refuse(scenarios * len(tables["areas"]), TooLarge.SCENARIOS)
    if "damage" in tables:
        refuse(scenarios * sites, TooLarge.DAMAGE)
    if "inventory" in tables:
        refuse(len(tables.get("items", info.contents)) * sites, TooLarge.INVENTORY)


def _check_range(areas: pd.DataFrame, found: Findings) -> None:
    given = areas.reindex(columns=["demand", "low", "high"])
    demand, low, high = (given[name] for name in given)
    crossed = low > high
    found.flag("areas", low, crossed, BadCell.LOW_ABOVE_HIGH())
    found.flag("areas", demand, (demand < low) & ~crossed, BadCell.BELOW_LOW())
    found.flag("areas", demand, (demand > high) & ~crossed, BadCell.ABOVE_HIGH())


def _check_scenarios(rows: pd.DataFrame, found: Findings) -> None:
    """A scenario has one probability, frequency and variant. All have a probability, or none."""
    named = rows["scenario"].notna()
    for name, given in rows.filter(["probability", "frequency", "variant"]).items():
        first = given.groupby(rows["scenario"].fillna("")).transform("first")
        differs = named & given.notna() & (given != first)
        others = (BadCell.OTHER_VALUE(first=tidy(value)) for value in first[differs])
        found.flag("scenarios", given, differs, partial(next, others))
        if name == "probability" and given.notna().any():
            lacking = named & first.isna() & ~rows["scenario"].duplicated()
            lacking &= ~found.reported(rows, "scenarios", "probability")
            found.flag("scenarios", given, lacking, BadCell.NO_PROBABILITY())
        if name != "variant" and given.max() == 0:
            found.problem(BadTable.ZERO_PROBABILITY(), "scenarios", column=name)


def _check_items(items: pd.DataFrame, info: CaseInfo, found: Findings) -> None:
    """Each item must say how many of it a unit holds, in one way or the other."""
    if "item" not in items:
        return
    sizes = items.reindex(columns=_SIZES)
    refused = found.reported(items, "items", *_SIZES)
    lacking = sizes.isna().all(axis=1) & items["item"].notna() & ~refused
    if lacking.all():
        found.problem(BadItems.NO_SIZES(items=list(items["item"])), "items")
    else:
        found.flag("items", items["item"], lacking, BadItems.NO_SIZE())
    for _, cells in sizes.items():
        found.flag("items", cells, cells == 0, BadItems.ZERO())
    by_people = sizes["count"].isna() & sizes["people_per_item"].notna()
    if by_people.any() and info.people_per_unit is None:
        found.problem(BadItems.NO_PEOPLE_PER_UNIT(), "items", column="people_per_item")


def _check_inventory(tables: Tables, info: CaseInfo, found: Findings) -> None:
    """Every item that is held must be one of those that a unit is made of."""
    held = tables["inventory"].get("item")
    listed = tables["items"].get("item") if "items" in tables else [c.item for c in info.contents]
    if held is None or listed is None:
        return
    if known := list(pd.Series(listed, dtype=object).dropna()):
        check_known("inventory", held, known, BadItems.UNKNOWN, found)
    else:
        found.problem(BadItems.NO_SIZES(items=list(held.dropna().unique())), "inventory")


def _check_coordinates(tables: dict[str, pd.DataFrame], found: Findings) -> None:
    """Coordinates must be on the globe, and are needed everywhere if there are no distances."""
    needed = "distances" not in tables
    sound = {}
    for name in (name for name in (*REQUIRED, "track") if name in tables):
        pair = tables[name].reindex(columns=["lat", "lon"])
        blank = np.isnan(pair.to_numpy())
        if needed and name != "track" and blank.all():
            found.problem(BadCoordinates.NONE(), name)
            continue
        gaps = blank & (needed | ~blank[:, ::-1])
        for column, gap in zip(pair, gaps.T, strict=True):
            gap &= ~found.reported(pair, name, column)
            found.flag(name, pair[column], gap, BadCoordinates.BLANK())
        sound[name] = pair[_on_globe(name, pair, found) & ~blank.any(axis=1)]
    # With distances, coordinates only draw the map, and a far-off hub must remain possible.
    if needed and all(len(sound.get(name, ())) for name in REQUIRED):
        _check_neighbourhood(sound, found)


def _on_globe(table: str, pair: pd.DataFrame, found: Findings) -> Mask:
    lat, lon = (AREAS.by_name[name] for name in pair)
    size = np.abs(pair.to_numpy())
    off = size > [lat.most, lon.most]
    swapped = off[:, 0] & (size[:, ::-1] <= [lat.most, lon.most]).all(axis=1)
    found.flag(table, pair["lat"], swapped, BadCoordinates.SWAPPED())
    for column, beyond in zip((lat, lon), off.T, strict=True):
        what = BadCoordinates.OFF_GLOBE(least=column.least, most=column.most)
        found.flag(table, pair[column.name], beyond & ~swapped, what)
    return ~off.any(axis=1)


def _check_neighbourhood(points: dict[str, pd.DataFrame], found: Findings) -> None:
    swapped = {
        name: _looks_swapped(points[name].to_numpy(), points[other].to_numpy())
        for name, other in (REQUIRED, REQUIRED[::-1])
    }
    if any(rows.sum() > max(1, len(rows) / 2) for rows in swapped.values()):
        found.problem(BadCoordinates.TABLES_APART(), "areas", column="lat")
        return
    for name, rows in swapped.items():
        found.flag(name, points[name]["lat"], rows, BadCoordinates.OUTLIER())


def _looks_swapped(points: Floats, others: Floats) -> Mask:
    """Which points are far from the others' interdecile bounding box, but near it when swapped."""
    low, high = np.quantile(others, [0.1, 0.9], axis=0, method="nearest")

    def outside(at: Floats) -> Floats:
        return np.maximum(low - at, at - high).max(axis=1)

    far = outside(points) > _FAR_DEGREES + (high - low).max()
    return far & (outside(points[:, ::-1]) < _NEAR_DEGREES)
