"""`Inventory`: current stock as an items × warehouses array, and its equivalent in kits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.schema.info import CaseInfo, PackageItem
from reliefnet.case.schema.text import fold
from reliefnet.case.validation.findings import Tables
from reliefnet.messages import ItemDoubt, Message

# A count such as 5 ÷ 0.6 is not exact, so 25 ÷ it may fall a hair short of 3.
_FLOAT_TOLERANCE = 1e-9
# Two ways of giving a count agree within this share, since one may have been rounded.
_ROUNDING_TOLERANCE = 0.02


@dataclass(frozen=True, eq=False)
class Inventory:
    """Stock by item. `quantity` is items × sites; `items` lists all of a unit, held or not."""

    items: tuple[PackageItem, ...]
    quantity: Floats
    priorities: tuple[float, ...] = ()

    @property
    def names(self) -> list[str]:
        return [item.item for item in self.items]

    @property
    def count(self) -> Floats:
        """How many of each item one unit holds."""
        return np.array([item.count for item in self.items])

    @property
    def price(self) -> Floats:
        """The price of one of each item, or NaN. Stock reports write 0 for one that is unknown."""
        return np.array([item.price or np.nan for item in self.items])

    @property
    def priority(self) -> Floats:
        """How much a unit's worth of each item counts."""
        return np.array(self.priorities or [1.0] * len(self.items))

    @property
    def worth(self) -> Floats:
        """The units that each item at each site is enough for."""
        return self.quantity / self.count[:, None]

    @property
    def complete(self) -> Floats:
        """The complete units that each site could make up from its own items."""
        return whole(self.worth.min(axis=0))

    @property
    def assembled(self) -> float:
        """The complete units that all the items would make, if they were brought together."""
        return float(whole(self.worth.sum(axis=1)).min())

    @property
    def limiting(self) -> list[str]:
        """The items that run out first when units are made up."""
        scarcest = whole(self.worth.sum(axis=1)) == self.assembled
        return [name for name, limits in zip(self.names, scarcest, strict=True) if limits]

    @property
    def bulk(self) -> Floats:
        """Each site's items in units, weighted by volume, or else by price, or else equally."""
        weights = np.ones(len(self.items))
        for measure in ("price", "volume_m3"):
            each = np.array([getattr(item, measure) for item in self.items], float)
            if each.sum() > 0:  # NaN if any is unknown
                weights = each * self.count
        return weights @ self.worth / weights.sum()


def whole(amounts: Floats) -> Floats:
    """Rounded down to whole numbers."""
    return np.floor(amounts * (1 + _FLOAT_TOLERANCE))


def contents_of(items: pd.DataFrame | None, info: CaseInfo) -> tuple[PackageItem, ...]:
    """What one unit holds, from a checked table of items if there is one."""
    if items is None:
        return info.contents
    rows = items.reindex(columns=[*PackageItem.model_fields, "people_per_item"])
    rows["count"] = rows["count"].fillna((info.people_per_unit or 1) / rows.pop("people_per_item"))
    given = ({k: v for k, v in row.items() if pd.notna(v)} for row in rows.to_dict("records"))
    return tuple(PackageItem(**fields) for fields in given)


def inventory_of(tables: Tables, info: CaseInfo, sites: np.ndarray) -> Inventory | None:
    """From checked tables, with the items sorted by name and repeated rows summed."""
    if (rows := tables.get("inventory")) is None:
        return None
    by_name: dict[str, PackageItem] = {}
    for item in contents_of(tables.get("items"), info):
        # `contents` may list an item twice, and a unit then holds both.
        earlier = by_name[item.item].count if item.item in by_name else 0.0
        by_name[item.item] = item.replace(count=item.count + earlier)
    names = sorted(by_name)
    quantity = np.zeros((len(names), len(sites)))
    at = pd.Index(names).get_indexer(rows["item"]), pd.Index(sites).get_indexer(rows["facility"])
    np.add.at(quantity, at, rows["quantity"].to_numpy(float))
    given = tables.get("items", pd.DataFrame()).reindex(columns=["item", "priority"])
    priority = given.set_index("item")["priority"].astype(float).reindex(names).fillna(1.0)
    return Inventory(tuple(by_name[name] for name in names), quantity, tuple(priority))


def item_doubts(tables: Tables, info: CaseInfo) -> Iterator[Message]:
    """Warnings where the case says one thing about its items in two ways that differ."""
    if (items := tables.get("items")) is not None:
        if info.contents and (names := _differing(contents_of(items, info), info.contents)):
            yield ItemDoubt.CONTENTS(items=names)
        sizes = items.reindex(columns=["count", "people_per_item"])
        people = sizes["count"] * sizes["people_per_item"] / (info.people_per_unit or np.nan)
        if (differs := (people - 1).abs() > _ROUNDING_TOLERANCE).any():
            yield ItemDoubt.COUNT(items=list(items.loc[differs, "item"]))
    sites = tables["facilities"].reindex(columns=["name", "stock"])
    if sites["stock"].any() and (held := inventory_of(tables, info, sites["name"].to_numpy())):
        differs = np.abs(sites["stock"].fillna(0).to_numpy() - held.complete) >= 1
        if differs.any():
            yield ItemDoubt.STOCK(sites=list(sites.loc[differs, "name"]))


def _differing(ours: tuple[PackageItem, ...], theirs: tuple[PackageItem, ...]) -> list[str]:
    """The items that only one list has, or for which both give a figure and differ."""
    one, other = ({fold(item.item): item for item in items} for items in (ours, theirs))

    def agree(key: str) -> bool:
        pairs = zip(list(one[key])[1:], list(other[key])[1:], strict=True)
        figures = ((a, b) for (_, a), (_, b) in pairs if None not in (a, b))
        return all(math.isclose(a, b, rel_tol=_ROUNDING_TOLERANCE) for a, b in figures)

    both = one.keys() & other.keys()
    return [item.item for key, item in (other | one).items() if not (key in both and agree(key))]
