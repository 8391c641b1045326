"""From opened files to a draft case, by given recipes or by what the files themselves tell."""

from collections.abc import Callable, Mapping

from reliefnet.case.files.bundle import Bundle
from reliefnet.case.files.sheet import Sheet
from reliefnet.case.importing.draft import Draft
from reliefnet.case.importing.extraction import Extractor
from reliefnet.case.importing.guessing import Known, guess_recipe, sheets_like, sheets_named
from reliefnet.case.importing.part import Part
from reliefnet.case.importing.recipe import Recipe
from reliefnet.case.schema.columns import MAIN_TABLES, REQUIRED, TABLES, Table
from reliefnet.case.schema.headers import match_columns
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import fold
from reliefnet.case.validation.checks import needed_columns
from reliefnet.errors import InputIssue
from reliefnet.wording import listing

# Gives a table's recipe, or None to go without it, knowing the names of the tables before it.
Chooser = Callable[[Table, Known], Recipe | None]


def make_draft(bundle: Bundle, extractor: Extractor, choose: Chooser) -> Draft:
    """Extract each table in turn. Sheets that end up unused are noted."""
    parts: dict[str, Part] = {}
    used: set[str] = set()
    found = extractor.found
    found.notes += bundle.notes
    for name, table in TABLES.items():
        if (recipe := choose(table, known_names(parts))) is None:
            continue
        used |= {recipe.source.sheet, *(join.source.sheet for join in recipe.joins)}
        parts[name] = extractor.part(table, recipe)
    found.problems[:0] = bundle.problems
    found.notes += [
        f"{label} was not used."
        for label, sheet in bundle.sheets.items()
        if label not in used and len(sheet.cells) > 1
    ]
    return Draft(parts, extractor.info, bundle.outlines, found, complete=not bundle.problems)


def known_names(parts: Mapping[str, Part]) -> Known:
    return {name: set(map(fold, part.rows.get("name", ()))) for name, part in parts.items()}


def guess_draft(bundle: Bundle, title: str) -> Draft:
    """The draft that the files give with nobody to ask: what cannot be told is a problem."""
    extractor = Extractor(bundle.sheets, bundle.options, bundle.info or CaseInfo(title=title))
    sheets, unopened = list(bundle.sheets.values()), bool(bundle.problems)

    def choose(table: Table, known: Known) -> Recipe | None:
        named, needed = sheets_named(table.name, sheets), table.name in REQUIRED
        fitting = named or (sheets_like(table.name, sheets) if needed else [])
        if len(fitting) > 1:
            message = f"{listing(sheet.label for sheet in fitting)} could each be this table."
            cure = f"Give the name “{table.name}” to the right one only."
            bundle.problems.append(InputIssue(message, cure, table.name))
        elif needed and not fitting and not unopened:
            cure = f"Add {table.name}.csv, or a sheet named {table.name}."
            seen = f" There is only {listing(bundle.sheets)}." if sheets else ""
            bundle.problems.append(InputIssue(f"The table is missing.{seen}", cure, table.name))
        if len(fitting) != 1:
            return None
        (sheet,) = fitting
        if table.name not in (name.strip().lower() for name in sheet.names):
            extractor.found.notes.append(f"{sheet.label} was read as the {table.name} table.")
        if is_unfilled(table, sheet):
            return None
        recipe = guess_recipe(table, sheet, known)
        extractor.found.problems.extend([] if recipe.matrix else contested(table, sheet))
        return recipe

    return make_draft(bundle, extractor, choose)


def unsettled(recipes: Mapping[str, Recipe]) -> list[str]:
    """What a planner must still choose before the recipes can give a case."""
    steps = []
    for table in MAIN_TABLES:
        if (recipe := recipes.get(table.name)) is None:
            steps += [f"{table.label}: the file they come from."] * (table.name in REQUIRED)
            continue
        sources = (recipe.source, *(join.source for join in recipe.joins))
        chosen = {name for source in sources for name in source.columns}
        needed = needed_columns(table, recipes)
        if recipe.matrix:
            needed = set() if chosen & set(table.keys) else {"the names"}
        if missing := sorted(needed - chosen):
            steps.append(f"{table.label}: the column for {listing(missing)}.")
        if table.name in REQUIRED and "distances" not in recipes and {"lat", "lon"} - chosen:
            steps.append(
                f"{table.label}: lat and lon, from this file or another; or add distances."
            )
        headers = list(recipe.source.columns.values())
        # A population may well be the demand too.
        for name, header in recipe.source.columns.items():
            if headers.count(header) > 1 and name in (table.keys[1:] or ("lon",)):
                steps.append(f"{table.label}: another column for {name}, as {header} is taken.")
    return steps


def is_unfilled(table: Table, sheet: Sheet) -> bool:
    """Whether this is a workbook's sheet for an optional table, left as the template has it."""
    optional = table.name not in REQUIRED and sheet.separator is None
    return optional and bool(sheet.cells.index[-1] <= sheet.header_row)


def contested(table: Table, sheet: Sheet) -> list[InputIssue]:
    """A problem for each column that several headers could be."""
    return [
        InputIssue(
            f"{listing(f'“{header}”' for header in headers)} could each be {name}.",
            f"Give the header “{name}” to the right one only.",
            sheet.label,
            sheet.header_row,
        )
        for name, headers in match_columns(table, sheet.headers(sheet.header_row)).items()
        if len(headers) > 1
    ]
