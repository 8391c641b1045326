"""A list of stock with several items, of which a case plans for one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliefnet.case.files.sheet import Sheet
from reliefnet.case.importing.contents import distinct
from reliefnet.case.importing.numerals import Numerals
from reliefnet.case.importing.recipe import Join
from reliefnet.case.schema.headers import words
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import each, fold, tidy


@dataclass(frozen=True)
class Items:
    """`names` has the most widely held first. `people` is how many one serves, by folded name."""

    sheet: str
    header: str
    names: list[str]
    people: dict[str, float]
    people_sheet: str | None

    def info(self, info: CaseInfo, item: str) -> CaseInfo:
        """The case's units, if it plans for this item."""
        return info.replace(
            unit=" ".join(words(item)) or item, people_per_unit=self.people.get(fold(item))
        )

    def only(self, join: Join, item: str) -> Join:
        """The join for this item alone, if it is that of the stock."""
        if join.source.sheet != self.sheet:
            return join
        return replace(join, source=replace(join.source, keep=(self.header, item)))


def find_items(sheet: Sheet, join: Join, others: Iterable[Sheet]) -> Items | None:
    """The column that tells a site's rows apart, and the sheet that gives people for its values."""
    rows, amount = sheet.body(join.source.header_row), join.source.columns["stock"]
    apart = [
        h for h in rows if h not in (amount, join.key) and not rows.duplicated([h, join.key]).any()
    ]
    if not apart:
        return None
    header = min(apart, key=lambda header: rows[header].nunique())
    held = _floats(rows[amount]).groupby(each(tidy, rows[header])).agg(["size", "sum"])
    names = [str(n) for n in held.sort_values(["size", "sum"], ascending=False).index if n]
    for other in others:
        if people := _people(other.body(other.header_row), set(map(fold, names))):
            return Items(sheet.label, header, names, people, other.label)
    return Items(sheet.label, header, names, {}, None)


def _people(rows: pd.DataFrame, items: set[str]) -> dict[str, float]:
    """People per item, for the items whose rows agree on it."""
    key = next((h for h, cells in distinct(rows).items() if cells & items), None)
    for header in rows if key else ():
        kinds = [kind for kind, _ in qualifiers(header, "units").terms]
        # Not "items per person", which is the other way up.
        if kinds[:1] == ["people"]:
            ratios = _floats(rows[header]).groupby(each(fold, rows[key])).agg(["min", "max"])
            return dict(ratios.query("min == max and min > 0")["min"].items())
    return {}


def _floats(cells: pd.Series) -> pd.Series:
    """The numbers that have one reading only."""
    numerals = Numerals(cells)
    values = pd.Series(numerals.floats(numerals.votes.most_common(1)[0][0]), cells.index)
    return values.mask(cells.index.isin(numerals.doubts.index), np.nan)
