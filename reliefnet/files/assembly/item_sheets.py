"""Finding the items and the inventory among sheets whose names may say nothing."""

from collections.abc import Collection, Mapping

from reliefnet.case.schema.columns import INVENTORY, ITEMS, TABLES
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import fold
from reliefnet.files.formats.sheet import Sheet
from reliefnet.files.tables.contents import matches, told
from reliefnet.files.tables.guessing import guess_recipe, is_among, is_unfilled, sheets_named


def find_item_sheets(sheets: list[Sheet], sites: Collection[str]) -> dict[str, Sheet]:
    """The sheet of "items" and that of "inventory", where there is one. `sites` are folded."""
    found, known = {}, {"facilities": sites, "items": set[str]()}
    sheets = [sheet for sheet in sheets if not is_unfilled(ITEMS, sheet)]
    for sheet in sheets_named("items", sheets) or filter(_lists_items, sheets):
        found["items"], columns = sheet, guess_recipe(ITEMS, sheet, {}).source.columns
        known["items"] = set(map(fold, sheet.body(sheet.header_row).get(columns.get("item"), ())))
        break
    named = sheets_named("inventory", sheets)
    for sheet in (s for s in named or sheets if s is not found.get("items")):
        recipe, rows = guess_recipe(INVENTORY, sheet, known), sheet.body(sheet.header_row)
        columns = recipe.source.columns
        if recipe.matrix:
            fits = "item" in columns or any(is_among(header, known["items"]) for header in rows)
        else:
            held_at = set(map(fold, rows.get(columns.get("facility"), ())))
            fits = len(columns) == len(INVENTORY.columns) and not held_at.isdisjoint(sites)
        if fits or (named and (recipe.matrix or "item" in columns)):
            return {**found, "inventory": sheet}
    return found


def counted_by_person(sheets: Mapping[str, Sheet], info: CaseInfo) -> CaseInfo:
    """`info` with one person to a unit, if it gives none and both items and demand count people."""

    def headers(table: str, column: str) -> list[str]:
        sheet = sheets.get(table)
        found = matches(TABLES[table], sheet.body(sheet.header_row)) if sheet else {}
        return found.get(column, [])

    if info.people_per_unit or not headers("items", "people_per_item"):
        return info
    demand = (qualifiers(h, "units") for t in ("scenarios", "areas") for h in headers(t, "demand"))
    people = any(said.of("people") and not said.of("piece", "measure") for said in demand)
    return info.replace(people_per_unit=1) if people else info


def _lists_items(sheet: Sheet) -> bool:
    columns = told(ITEMS, sheet.body(sheet.header_row))
    if "people_per_item" in columns:
        return True
    # Beside a site's name, a "count" is what it holds.
    placed = "facility" in matches(INVENTORY, sheet.body(sheet.header_row))
    return {"item", "count"} <= set(columns) and not placed
