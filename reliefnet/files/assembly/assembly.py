"""From opened files to a draft case, by given recipes or by inferred ones."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from reliefnet.case.case import FROM_PLACES, Case
from reliefnet.case.schema.columns import ITEMS, MAIN_TABLES, REQUIRED, TABLES, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import fold, tidy
from reliefnet.case.validation.checks import needed_columns
from reliefnet.case.validation.findings import Findings
from reliefnet.errors import InputIssue
from reliefnet.files.assembly.draft import Draft
from reliefnet.files.assembly.measures import agreed_info
from reliefnet.files.formats.bundle import Bundle
from reliefnet.files.formats.options import SKIP
from reliefnet.files.formats.sheet import Sheet
from reliefnet.files.tables.contents import matches
from reliefnet.files.tables.extraction import Extractor
from reliefnet.files.tables.guessing import (
    Known,
    guess_recipe,
    is_by_item,
    is_unfilled,
    sheets_like,
    sheets_named,
)
from reliefnet.files.tables.items import items_to_fill
from reliefnet.files.tables.part import Part
from reliefnet.files.tables.recipe import EACH_AREA, Recipe
from reliefnet.messages import Common, Matching, Message, Reading, ToChoose
from reliefnet.messages.values import Phrase

# Gives a table's recipe, or None to go without it, knowing the names of the tables before it.
Chooser = Callable[[Table, Known], Recipe | None]


def make_draft(bundle: Bundle, extractor: Extractor, choose: Chooser) -> Draft:
    """Extract each table in turn. Sheets that are not used are noted."""
    parts: dict[str, Part] = {}
    used, found, from_areas, speed = set[str](), extractor.found, False, extractor.info.speed_kmh
    found.notes += bundle.notes
    for name, table in TABLES.items():
        known = {n: set(map(fold, part.rows.get("name", ()))) for n, part in parts.items()}
        listed = parts["items"].rows.get("item", ()) if "items" in parts else ()
        known["items"] = {*map(fold, listed)} or {fold(one.item) for one in extractor.info.contents}
        if from_areas:
            known["facilities"] = known["areas"]
        if (recipe := choose(table, known)) is None:
            continue
        if recipe is EACH_AREA:
            from_areas = "areas" in parts
            found.note(Reading.SITES_FROM_AREAS())
            continue
        used |= {source.sheet for source in recipe.sources}
        parts[name] = extractor.part(table, recipe, parts, known)
        speed = recipe.speed_kmh or speed
    if "inventory" in parts and "items" not in parts and not extractor.info.contents:
        parts |= items_to_fill(parts["inventory"])
    info = agreed_info(parts.values(), extractor.info.replace(speed_kmh=speed), found)
    shaped = [s for s in bundle.sheets.values() if s.shapes and not bundle.outlines]
    outlines = bundle.outlines or _outlines(shaped, found)
    used |= {sheet.label for sheet in shaped}
    found.problems[:0] = bundle.problems
    found.notes += [
        Reading.UNUSED(name=label)
        for label, sheet in bundle.sheets.items()
        if label not in used and len(sheet.cells) > 1
    ]
    return Draft(parts, info, outlines, found, not bundle.problems, extractor.options, from_areas)


def _outlines(sheets: list[Sheet], found: Findings) -> dict[str, Any] | None:
    """The polygons of all the map layers, whether or not they give a table."""
    features = []
    for sheet in sheets:
        rows = sheet.body(1)
        named = next(iter(matches(TABLES["areas"], rows).get("name", ())), None)
        features += [
            {
                "type": "Feature",
                "properties": {"name": tidy(rows[named].get(row)) if named else ""},
                "geometry": shape,
            }
            for row, shape in sheet.shapes.items()
        ]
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


def guess_draft(bundle: Bundle, title: str) -> Draft:
    """A draft from inferred recipes alone. Any ambiguity becomes a problem."""
    if bundle.saved:
        return _saved_draft(bundle.saved, bundle.notes)
    extractor = Extractor(bundle.sheets, bundle.options, bundle.info or CaseInfo(title=title))
    sheets, unopened, options = list(bundle.sheets.values()), bool(bundle.problems), bundle.options

    def choose(table: Table, known: Known) -> Recipe | None:
        named, needed = sheets_named(table.name, sheets), table.name in REQUIRED
        fitting = named or (sheets_like(table.name, sheets) if needed else [])
        if table.name == "facilities" and not unopened and lacks_sites(bundle):
            return EACH_AREA
        if len(fitting) > 1:
            what = Matching.SEVERAL_SHEETS(sheets=[s.label for s in fitting], table=table.name)
            bundle.problems.append(InputIssue(what, table.name))
        elif needed and not fitting and not unopened:
            others = partial(Matching.NO_SHEET_FITS, sheets=[*bundle.sheets])
            what = (others if sheets else Matching.NO_SHEETS)(table=table.name)
            if bundle.passed_over:
                what = Matching.PASSED_OVER(table=table.name, sheets=bundle.passed_over)
            bundle.problems.append(InputIssue(what, table.name))
        if len(fitting) != 1:
            return None
        (sheet,) = fitting
        if table.name == "inventory" and not is_by_item(sheet, known):
            return None
        if table.name == "items" and not _bears_on_stock(sheet, sheets):
            return None
        if table.name not in (name.strip().lower() for name in sheet.names):
            extractor.found.note(Reading.AS_TABLE(sheet=sheet.label, table=table.name))
        if is_unfilled(table, sheet):
            return None
        skipped = [h for h in sheet.headers(sheet.header_row) if options.for_column(h) == SKIP]
        recipe = guess_recipe(table, sheet, known, skipped=skipped)
        bundle.problems.extend([] if recipe.matrix else contested(table, sheet, skipped))
        return recipe

    return make_draft(bundle, extractor, choose)


def _bears_on_stock(items: Sheet, sheets: Sequence[Sheet]) -> bool:
    """A list of items with no sizes and no inventory is somebody's notes, and is passed over."""
    told = matches(ITEMS, items.body(items.header_row))
    return bool({"count", "people_per_item"} & set(told) or sheets_named("inventory", sheets))


def lacks_sites(bundle: Bundle) -> bool:
    """Whether there are areas, and nothing that could be a list of sites in any language."""
    sheets = [s for s in bundle.sheets.values() if s.cells.index[-1] > s.header_row or s.separator]
    areas = sheets_named("areas", sheets) or sheets_like("areas", sheets)
    others = {s for name in TABLES if name not in REQUIRED for s in sheets_named(name, sheets)}
    rest = [s for s in sheets if s not in (*areas, *others) and s.cells.shape[1] > 1]
    sites = sheets_named("facilities", sheets) or sheets_like("facilities", sheets)
    return len(areas) == 1 and not (rest or sites or bundle.passed_over)


def unsettled(recipes: Mapping[str, Recipe]) -> list[Message]:
    """What a planner must still choose before the recipes can give a case."""
    steps = []
    for table in MAIN_TABLES:
        label = Phrase(table.label)
        if (recipe := recipes.get(table.name)) is None:
            steps += [ToChoose.FILE(table=label)] * (table.name in REQUIRED)
            continue
        if recipe is EACH_AREA:
            continue
        chosen = {name for source in recipe.sources for name in source.columns}
        if recipe.matrix and not chosen & set(table.keys) and table.name != "distances":
            steps.append(ToChoose.NAMES(table=label))
        elif not recipe.matrix and (missing := sorted(needed_columns(table, recipes) - chosen)):
            steps.append(ToChoose.COLUMNS(table=label, names=missing))
        if table.name in REQUIRED and "distances" not in recipes and {"lat", "lon"} - chosen:
            steps.append(ToChoose.COORDINATES(table=label))
        headers = list(recipe.source.columns.values())
        # A population may well be the demand too.
        for name, header in recipe.source.columns.items():
            if headers.count(header) > 1 and name in table.keys[1:]:
                steps.append(ToChoose.OTHER_COLUMN(table=label, name=name, header=header))
    return steps


def contested(table: Table, sheet: Sheet, skipped: Collection[str] = ()) -> list[InputIssue]:
    """A problem for each column that several headers could be."""
    ambiguous = [
        Matching.SEVERAL_HEADERS(headers=[Common.QUOTED(text=h) for h in headers], name=name)
        for name, headers in matches(
            table, sheet.body(sheet.header_row).drop(columns=list(skipped))
        ).items()
        if len(headers) > 1
    ]
    return [InputIssue(what, sheet.label, sheet.header_row) for what in ambiguous]
