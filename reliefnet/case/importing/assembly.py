"""From opened files to a draft case, by given recipes or by inferred ones."""

from collections.abc import Callable, Mapping
from functools import partial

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
from reliefnet.messages import Common, Matching, Message, Reading, ToChoose
from reliefnet.messages.values import Phrase

# Gives a table's recipe, or None to go without it, knowing the names of the tables before it.
Chooser = Callable[[Table, Known], Recipe | None]


def make_draft(bundle: Bundle, extractor: Extractor, choose: Chooser) -> Draft:
    """Extract each table in turn. Sheets that end up unused are noted."""
    parts: dict[str, Part] = {}
    used: set[str] = set()
    found, info = extractor.found, extractor.info
    found.notes += bundle.notes
    for name, table in TABLES.items():
        if (recipe := choose(table, known_names(parts))) is None:
            continue
        used |= {recipe.source.sheet, *(join.source.sheet for join in recipe.joins)}
        parts[name] = extractor.part(table, recipe)
        info = info.replace(speed_kmh=recipe.speed_kmh) if recipe.speed_kmh else info
    found.problems[:0] = bundle.problems
    found.notes += [
        Reading.UNUSED(name=label)
        for label, sheet in bundle.sheets.items()
        if label not in used and len(sheet.cells) > 1
    ]
    return Draft(parts, info, bundle.outlines, found, complete=not bundle.problems)


def known_names(parts: Mapping[str, Part]) -> Known:
    return {name: set(map(fold, part.rows.get("name", ()))) for name, part in parts.items()}


def guess_draft(bundle: Bundle, title: str) -> Draft:
    """A draft from inferred recipes alone. Any ambiguity becomes a problem."""
    extractor = Extractor(bundle.sheets, bundle.options, bundle.info or CaseInfo(title=title))
    sheets, unopened = list(bundle.sheets.values()), bool(bundle.problems)

    def choose(table: Table, known: Known) -> Recipe | None:
        named, needed = sheets_named(table.name, sheets), table.name in REQUIRED
        fitting = named or (sheets_like(table.name, sheets) if needed else [])
        if len(fitting) > 1:
            what = Matching.SEVERAL_SHEETS(sheets=[s.label for s in fitting], table=table.name)
            bundle.problems.append(InputIssue(what, table.name))
        elif needed and not fitting and not unopened:
            others = partial(Matching.NO_SHEET_FITS, sheets=[*bundle.sheets])
            what = (others if sheets else Matching.NO_SHEETS)(table=table.name)
            bundle.problems.append(InputIssue(what, table.name))
        if len(fitting) != 1:
            return None
        (sheet,) = fitting
        if table.name not in (name.strip().lower() for name in sheet.names):
            extractor.found.note(Reading.AS_TABLE(sheet=sheet.label, table=table.name))
        if is_unfilled(table, sheet):
            return None
        recipe = guess_recipe(table, sheet, known)
        extractor.found.problems.extend([] if recipe.matrix else contested(table, sheet))
        return recipe

    return make_draft(bundle, extractor, choose)


def unsettled(recipes: Mapping[str, Recipe]) -> list[Message]:
    """What a planner must still choose before the recipes can give a case."""
    steps = []
    for table in MAIN_TABLES:
        label = Phrase(table.label)
        if (recipe := recipes.get(table.name)) is None:
            steps += [ToChoose.FILE(table=label)] * (table.name in REQUIRED)
            continue
        sources = (recipe.source, *(join.source for join in recipe.joins))
        chosen = {name for source in sources for name in source.columns}
        if recipe.matrix and not chosen & set(table.keys):
            steps.append(ToChoose.NAMES(table=label))
        elif not recipe.matrix and (missing := sorted(needed_columns(table, recipes) - chosen)):
            steps.append(ToChoose.COLUMNS(table=label, names=missing))
        if table.name in REQUIRED and "distances" not in recipes and {"lat", "lon"} - chosen:
            steps.append(ToChoose.COORDINATES(table=label))
        headers = list(recipe.source.columns.values())
        # A population may well be the demand too.
        for name, header in recipe.source.columns.items():
            if headers.count(header) > 1 and name in (table.keys[1:] or ("lon",)):
                steps.append(ToChoose.OTHER_COLUMN(table=label, name=name, header=header))
    return steps


def is_unfilled(table: Table, sheet: Sheet) -> bool:
    """Whether this is a workbook's sheet for an optional table, left as the template has it."""
    optional = table.name not in REQUIRED and sheet.separator is None
    return optional and bool(sheet.cells.index[-1] <= sheet.header_row)


def contested(table: Table, sheet: Sheet) -> list[InputIssue]:
    """A problem for each column that several headers could be."""
    ambiguous = [
        Matching.SEVERAL_HEADERS(headers=[Common.QUOTED(text=h) for h in headers], name=name)
        for name, headers in match_columns(table, sheet.headers(sheet.header_row)).items()
        if len(headers) > 1
    ]
    return [InputIssue(what, sheet.label, sheet.header_row) for what in ambiguous]
