"""Import tables of relief items and inventories: match columns, and drop duplicates and totals."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reliefnet.case.schema.columns import FACILITIES, INVENTORY, ITEMS
from reliefnet.case.schema.headers import header_key
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import bracketed, each, fold, tidy, unbracketed
from reliefnet.case.validation.findings import Findings, numbered
from reliefnet.files.tables.columns import distinct, header_candidates, is_numeric
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.recipe import Headers, KnownNames
from reliefnet.files.tables.rows import is_total_label
from reliefnet.files.tables.stock.roles import WHEN, role_of, stock_columns
from reliefnet.messages import ItemReading, LeftOut


def inventory_columns(
    rows: pd.DataFrame, matched: Headers, known: KnownNames
) -> tuple[Headers, bool]:
    """The columns of an inventory, and whether it is a matrix.

    The names in the cells count for more than headers do: "Warehouse" may stand over a region.
    """
    names = {"facility": known.get("facilities", ()), "item": known.get("items", ())}
    values, columns = distinct(rows), dict(matched)
    for key, own in names.items():
        hits = {header: len(cells.intersection(own)) for header, cells in values.items()}
        # Among numbers, a quantity may happen to be a site's code.
        held = (header for header in hits if hits[header])
        if certain := [h for h in held if h == matched.get(key) or not is_numeric(rows[h])]:
            best = max(certain, key=lambda header: (hits[header], header == matched.get(key)))
            columns = {**{n: h for n, h in columns.items() if h != best}, key: best}
    for down, across in (("facility", "item"), ("item", "facility")):
        labels = {fold(text) for h in rows for text in (h, unbracketed(h))}
        if down in columns and across not in columns and labels.intersection(names[across]):
            return {down: columns[down]}, True

    free = [header for header in rows if header not in columns.values()]
    figures = [h for h in free if is_numeric(rows[h]) and role_of(h, rows[h]) not in WHEN]
    if "facility" in columns and "item" not in columns:
        facts = [h for found in header_candidates(FACILITIES, rows).values() for h in found]
        texts = [h for h in free if h not in (*figures, *facts) and len(values.get(h, ())) > 1]
        if len([header for header in figures if header not in facts]) > 1:
            return {"facility": columns["facility"]}, True
        if texts and each(fold, rows[columns["facility"]]).duplicated().any():
            pairs = {h: len(rows[[h, columns["facility"]]].drop_duplicates()) for h in texts}
            columns["item"] = max(texts, key=lambda h: (pairs[h], -len(values[h])))
    # Beside other figures, "Total" may as well be their price.
    if figures and header_key(columns.get("quantity", "")) == "total":
        del columns["quantity"]
    # A lone figure is the quantity, unless its header says that it is something else.
    lone = len(figures) == 1 and "quantity" not in header_candidates(INVENTORY, rows)
    if lone and "quantity" not in columns and not qualifiers(figures[0], "items").unrecognised:
        columns["quantity"] = figures[0]
    return stock_columns(rows, columns), False


def blank_items_table(inventory: ExtractedTable) -> dict[str, ExtractedTable]:
    """A table of the inventory's item names, in which the planner fills in the counts."""
    held = {fold(name): tidy(name) for name in inventory.rows.get("item", ())}
    names = [name for name in held.values() if name and not is_total_label(name)]
    rows = numbered(pd.DataFrame({"item": names}))
    return {"items": ExtractedTable(rows, "items")} if names else {}


def bare_names(labels: pd.Series, known: list[Any]) -> pd.Series:
    """Strip "(pcs)" or a column letter from matrix labels, where that leaves a known name."""
    names = set(map(fold, known))

    def bare(label: str) -> str:
        parsed = qualifiers(" ".join(bracketed(label)), "items").without("piece")
        stem = tidy(unbracketed(label))
        only_stem_known = fold(label) not in names and fold(stem) in names
        return stem if only_stem_known and not parsed.terms else label

    return each(bare, labels)


def without_duplicates(items: pd.DataFrame, label: str, found: Findings) -> pd.DataFrame:
    """The items, without rows that repeat an earlier one's name and figures."""
    own = [name for name in ITEMS.by_name if name in items]
    if not own or not (copies := items[own].map(fold).duplicated()).any():
        return items
    found.note_rows(ItemReading.COPIES, label, items.index[copies])
    return items[~copies]


def without_totals(
    rows: pd.DataFrame, known: Mapping[str, list[Any]], label: str, found: Findings
) -> pd.DataFrame:
    """The inventory, without totals over sites or items. Notes the rows that will be summed."""
    total = pd.Series(False, rows.index)
    for key, names in known.items():
        listed = each(fold, rows[key]).isin(set(map(fold, names))).to_numpy()
        total |= each(is_total_label, rows[key]).to_numpy(bool) & ~listed
    found.note_rows(LeftOut.TOTALS, label, rows.index[total])
    rows = rows[~total].copy()
    keys = pd.DataFrame({key: each(fold, rows[key]).to_numpy() for key in known})
    found.note_rows(ItemReading.SUMMED, label, rows.index[keys.duplicated().to_numpy()])
    return rows
