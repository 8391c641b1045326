"""From opened files to a draft case, by given recipes or by what the files themselves tell."""

from collections.abc import Callable, Mapping

from reliefnet.case.bundle import Bundle
from reliefnet.case.columns import REQUIRED, TABLES, Table
from reliefnet.case.draft import Draft
from reliefnet.case.extraction import Extractor
from reliefnet.case.guessing import Known, assign_sheets, guess_recipe, sheets_named
from reliefnet.case.headers import match_columns
from reliefnet.case.info import CaseInfo
from reliefnet.case.part import Part
from reliefnet.case.recipe import Recipe
from reliefnet.case.sheet import Sheet
from reliefnet.case.text import fold
from reliefnet.errors import Problem
from reliefnet.wording import listing

# Gives a table's recipe, or None to go without it, knowing the names of the tables before it.
Chooser = Callable[[Table, Known], Recipe | None]


def make_draft(bundle: Bundle, extractor: Extractor, choose: Chooser) -> Draft:
    """Extract each table in turn. Sheets that end up unused are noted."""
    parts: dict[str, Part] = {}
    used: set[str] = set()
    found = extractor.found
    found.problems += bundle.problems
    found.notes += bundle.notes
    for name, table in TABLES.items():
        if (recipe := choose(table, known_names(parts))) is None:
            continue
        used |= {recipe.source.sheet, *(join.source.sheet for join in recipe.joins)}
        parts[name] = extractor.part(table, recipe)
    found.notes += [
        f"{label} was not used."
        for label, sheet in bundle.sheets.items()
        if label not in used and len(sheet.cells) > 1
    ]
    return Draft(parts, extractor.info, bundle.outlines, found)


def known_names(parts: Mapping[str, Part]) -> Known:
    return {name: set(map(fold, part.rows.get("name", ()))) for name, part in parts.items()}


def guess_draft(bundle: Bundle, title: str) -> Draft:
    """The draft that the files give with nobody to ask: what cannot be told is a problem."""
    extractor = Extractor(bundle.sheets, bundle.options, bundle.info or CaseInfo(title=title))
    sheets, problems = list(bundle.sheets.values()), extractor.found.problems
    assigned = assign_sheets(sheets, by_content=REQUIRED)

    def choose(table: Table, known: Known) -> Recipe | None:
        named = [sheet.label for sheet in sheets_named(table.name, sheets)]
        if len(named) > 1:
            message = f"{listing(named)} could each be this table."
            problems.append(Problem(message, "Remove or rename all but one.", table.name))
        elif table.name not in assigned and table.name in REQUIRED and not bundle.problems:
            cure = f"Add {table.name}.csv, or a sheet named {table.name}."
            seen = f" There is only {listing(bundle.sheets)}." if sheets else ""
            problems.append(Problem(f"The table is missing.{seen}", cure, table.name))
        if (sheet := assigned.get(table.name)) is None:
            return None
        if not named:
            extractor.found.notes.append(f"{sheet.label} was read as the {table.name} table.")
        if table.name not in REQUIRED and is_unfilled(sheet):
            if sheet.separator:
                extractor.found.notes.append(f"{sheet.label} has no rows, so it was not used.")
            return None
        recipe = guess_recipe(table, sheet, known)
        problems.extend([] if recipe.matrix else contested(table, sheet))
        return recipe

    return make_draft(bundle, extractor, choose)


def is_unfilled(sheet: Sheet) -> bool:
    """Whether a sheet has a header and nothing below, as a template's optional tables do."""
    return bool(sheet.cells.index[-1] <= sheet.header_row)


def contested(table: Table, sheet: Sheet) -> list[Problem]:
    """A problem for each column that several headers could be."""
    return [
        Problem(
            f"{listing(f'“{header}”' for header in headers)} could each be {name}.",
            f"Give the header “{name}” to the right one only.",
            sheet.label,
            sheet.header_row,
        )
        for name, headers in match_columns(table, sheet.headers(sheet.header_row)).items()
        if len(headers) > 1
    ]
