"""Checks of the items, and of the inventory against them."""

from collections.abc import Mapping

import pandas as pd

from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.validation.findings import Findings
from reliefnet.messages import BadItems
from reliefnet.messages.values import suggestion

_SIZES = ["count", "people_per_item"]


def check_items(items: pd.DataFrame, info: CaseInfo, found: Findings) -> None:
    """Each item must say how many of it a unit holds, in one way or the other."""
    if "item" not in items:
        return
    sizes = items.reindex(columns=_SIZES)
    refused = [p.row for p in found.problems if p.table == "items" and p.column in _SIZES]
    lacking = sizes.isna().all(axis=1) & items["item"].notna() & ~items.index.isin(refused)
    if lacking.all():
        found.problem(BadItems.NO_SIZES(items=list(items["item"])), "items")
    else:
        found.flag("items", items["item"], lacking, BadItems.NO_SIZE())
    for _, cells in sizes.items():
        found.flag("items", cells, cells == 0, BadItems.ZERO())
    by_people = sizes["count"].isna() & sizes["people_per_item"].notna()
    if by_people.any() and info.people_per_unit is None:
        found.problem(BadItems.NO_PEOPLE_PER_UNIT(), "items", column="people_per_item")


def check_inventory(tables: Mapping[str, pd.DataFrame], info: CaseInfo, found: Findings) -> None:
    """Every item that is held must be one of those that a unit is made of."""
    held = tables["inventory"].get("item")
    listed = tables["items"].get("item") if "items" in tables else [c.item for c in info.contents]
    if held is None or listed is None:
        return
    if not (known := list(pd.Series(listed, dtype=object).dropna())):
        found.problem(BadItems.NO_SIZES(items=list(held.dropna().unique())), "inventory")
        return
    unknown = held[held.notna() & ~held.isin(known)]
    first = ~unknown.duplicated()
    found.flag("inventory", unknown, first, lambda n: BadItems.UNKNOWN(cure=suggestion(n, known)))
