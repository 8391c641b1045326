"""Extract every input table from the uploaded sheets, by guessed or user-chosen column mappings."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from reliefnet.case.case import FROM_PLACES, Case
from reliefnet.case.schema.columns import INVENTORY, MAIN_TABLES, REQUIRED, TABLES, Table
from reliefnet.case.schema.text import fold, tidy
from reliefnet.case.validation.checks import needed_columns
from reliefnet.case.validation.findings import Findings, Question
from reliefnet.errors import InputIssue
from reliefnet.files.assembly.consistency import reconcile_units
from reliefnet.files.assembly.draft import Draft
from reliefnet.files.assembly.guess import TIMES, Guesses
from reliefnet.files.formats.bundle import Bundle
from reliefnet.files.formats.options import SKIP, SOURCE, ReadingOptions
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.columns import header_candidates
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.extraction import Extractor
from reliefnet.files.tables.items import blank_items_table
from reliefnet.files.tables.matching import guess_columns, table_named, unskipped
from reliefnet.files.tables.recipe import EACH_AREA, KnownNames, Recipe
from reliefnet.messages import (
    Common,
    ItemReading,
    Matching,
    Message,
    Reading,
    StockReading,
    ToChoose,
)
from reliefnet.messages.values import Phrase, as_message

# Gives a table's recipe, or None to go without it, knowing the names of the tables before it.
Chooser = Callable[[Table, KnownNames], Recipe | None]


def make_draft(bundle: Bundle, guesses: Guesses, choose: Chooser | None = None) -> Draft:
    """Extract each table by the recipe that `choose` gives, or else by the guessed one."""
    if bundle.saved:
        return _saved_draft(bundle.saved, bundle.notes)
    info, options, found = guesses.info, guesses.options, Findings(notes=list(bundle.notes))
    if guesses.by_person and info.people_per_unit == 1:
        options = options.replace(demand_in=options.demand_in or "people")
        found.note(ItemReading.BY_PERSON())
    extractor, unmatched = Extractor(bundle.sheets, options, info, found), list(bundle.problems)
    parts, recipes = dict[str, ExtractedTable](), dict[str, Recipe]()
    for name, table in TABLES.items():
        known = {n: set(map(fold, part.rows.get("name", ()))) for n, part in parts.items()}
        listed = parts["items"].rows.get("item", ()) if "items" in parts else ()
        known["items"] = {*map(fold, listed)} or {fold(one.item) for one in info.contents}
        if recipes.get("facilities") is EACH_AREA:
            known["facilities"] = known.get("areas", set())
        if (recipe := (choose or guesses.choose)(table, known)) is None:
            if name in REQUIRED and not bundle.problems:
                unmatched.append(InputIssue(_why_missing(name, bundle), name))
            continue
        recipes[name] = recipe
        if recipe is EACH_AREA:
            found.note(Reading.SITES_FROM_AREAS())
            continue
        sheet = bundle.sheets[recipe.source.sheet]
        if name not in (own.strip().lower() for own in sheet.names):
            found.note(Reading.AS_TABLE(sheet=sheet.label, table=name))
        for key, own in ((name, recipe), (TIMES, recipe.times)):
            if own and own.source.sheet in (rivals := guesses.rivals.get(key, []))[:1]:
                several = Matching.SEVERAL_TIMES if key == TIMES else Matching.SEVERAL_SHEETS
                what = several(sheets=rivals, table=name)
                choices = {label: as_message(label) for label in rivals}
                unmatched.append(Question(what, name, option=SOURCE + key, choices=choices))
        unmatched += column_questions(table, sheet, recipe, options)
        parts[name] = extractor.extract(table, recipe, parts, known)
        info = info.replace(speed_kmh=recipe.speed_kmh) if recipe.speed_kmh else info
    if "inventory" in parts and "items" not in parts and not info.contents:
        parts |= blank_items_table(parts["inventory"])
    info = reconcile_units(parts.values(), info, found)
    shaped = [s for s in bundle.sheets.values() if s.shapes and not bundle.outlines]
    outlines = bundle.outlines or _outlines(shaped, found)
    used = {source.sheet for recipe in recipes.values() for source in recipe.sources}
    unused = (s for s in bundle.sheets.values() if s.label not in used and s not in shaped)
    for sheet in (sheet for sheet in unused if len(sheet.cells) > 1):
        found.note(Reading.UNUSED(name=sheet.label))
        if "inventory" not in parts and (lacking := _lacking_as_inventory(sheet, known)):
            found.note(StockReading.LACKING(sheet=sheet.label, names=lacking))
    found.problems[:0] = unmatched
    from_areas = recipes.get("facilities") is EACH_AREA and "areas" in parts
    steps = missing_choices(recipes)
    return Draft(parts, info, outlines, found, unmatched, options, from_areas, steps)


def column_questions(
    table: Table, sheet: RawSheet, recipe: Recipe, options: ReadingOptions
) -> Iterator[Question]:
    """A question for each column that the recipe lacks because several headers fit it."""
    row, chosen = recipe.source.header_row, {n for s in recipe.sources for n in s.columns}
    candidates = {} if recipe.matrix else header_candidates(table, unskipped(sheet, row, options))
    for name, headers in candidates.items():
        key = f"{table.name}.{name}"
        taken = name in chosen or (name == "hours" and recipe.source.columns.get("km") in headers)
        if len(headers) > 1 and not taken and options.sources.get(key) != SKIP:
            choices = {header: Common.QUOTED(text=header) for header in headers}
            what = Matching.SEVERAL_HEADERS(headers=list(choices.values()), name=name)
            choices |= {SKIP: Common.NONE()} if table.by_name[name].default else {}
            yield Question(what, sheet.label, row, option=SOURCE + key, choices=choices)


def _lacking_as_inventory(sheet: RawSheet, known: KnownNames) -> list[str]:
    """The columns that a sheet lacks, if its name or its items show that it is meant as one."""
    columns, matrix = guess_columns(INVENTORY, sheet.body(), known)
    meant = "inventory" in map(table_named, (*sheet.names, sheet.book)) or "item" in columns
    lacking = [name for name in ("facility", "item", "quantity") if name not in columns]
    return lacking if meant and columns and not matrix else []


def _why_missing(table: str, bundle: Bundle) -> Message:
    if bundle.unopened:
        return Matching.PASSED_OVER(table=table, sheets=bundle.unopened)
    if bundle.sheets:
        return Matching.NO_SHEET_FITS(table=table, sheets=[*bundle.sheets])
    return Matching.NO_SHEETS(table=table)


def _outlines(sheets: list[RawSheet], found: Findings) -> dict[str, Any] | None:
    """The polygons of all the map layers, whether or not they give a table."""
    features = []
    for sheet in sheets:
        rows = sheet.body(1)
        named = next(iter(header_candidates(TABLES["areas"], rows).get("name", ())), None)
        for row, shape in sheet.shapes.items():
            name = tidy(rows[named].get(row)) if named else ""
            features.append({"type": "Feature", "properties": {"name": name}, "geometry": shape})
        found.note(Reading.OUTLINES(sheet=sheet.label))
    collection = {"type": "FeatureCollection", FROM_PLACES: True, "features": features}
    return collection if features else None


def _saved_draft(case: Case, notes: list[Message]) -> Draft:
    """A case just as reliefnet saved it, without the columns that its template left blank."""
    draft = Draft.of_case(case)
    for name, part in draft.parts.items():
        optional = {column.name for column in TABLES[name].columns if column.default is not None}
        blank = [h for h in part.rows if h in optional and part.rows[h].isna().all()]
        part.rows = part.rows.drop(columns=blank)
    return replace(draft, found=Findings(notes=list(notes)))


def missing_choices(recipes: Mapping[str, Recipe]) -> list[Message]:
    """The files and columns that must still be chosen before the recipes can give a case."""
    steps = []
    for table in MAIN_TABLES:
        label = Phrase(table.label)
        if (recipe := recipes.get(table.name)) is None:
            steps += [ToChoose.FILE(table=label)] * (table.name in REQUIRED)
            continue
        if recipe is EACH_AREA:
            continue
        chosen = {name for source in recipe.sources for name in source.columns}
        missing = sorted(needed_columns(table, recipes, chosen) - chosen)
        if recipe.matrix and not chosen & set(table.keys) and table.name != "distances":
            steps.append(ToChoose.NAMES(table=label))
        elif missing and not recipe.matrix:
            steps.append(ToChoose.COLUMNS(table=label, names=missing))
        if table.name in REQUIRED and "distances" not in recipes and {"lat", "lon"} - chosen:
            steps.append(ToChoose.COORDINATES(table=label))
        headers = list(recipe.source.columns.values())
        # A population may well be the demand too.
        for name, header in recipe.source.columns.items():
            if headers.count(header) > 1 and name in table.keys[1:]:
                steps.append(ToChoose.OTHER_COLUMN(table=label, name=name, header=header))
    return steps
