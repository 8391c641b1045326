"""An agency's own files as a case, by the Data page's guesses but with nobody to confirm them."""

from reliefnet.case.schema.columns import ITEM_TABLES, REQUIRED, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.files.assembly.assembly import contested, make_draft
from reliefnet.files.assembly.draft import Draft
from reliefnet.files.assembly.item_sheets import counted_by_person
from reliefnet.files.assembly.linking import guess_case
from reliefnet.files.formats.bundle import Bundle
from reliefnet.files.tables.extraction import Extractor
from reliefnet.files.tables.guessing import Known, sheets_like, sheets_named
from reliefnet.files.tables.recipe import Recipe
from reliefnet.messages import ItemReading, Reading


def linked_draft(bundle: Bundle, title: str) -> Draft | None:
    """A draft from files that only their shared values tell apart, if they hold an inventory.

    Sites that a list, an inventory and the items all agree on leave little room for a wrong guess.
    Each guess is noted.
    """
    sheets = list(bundle.sheets.values())
    named = all(len(sheets_named(n, sheets) or sheets_like(n, sheets)) == 1 for n in REQUIRED)
    if named or bundle.problems or len(sheets) < len(REQUIRED) + len(ITEM_TABLES):
        return None
    guesses = guess_case(sheets)
    if not {*REQUIRED, *ITEM_TABLES} <= set(guesses.sheets):
        return None
    given, options = bundle.info or CaseInfo(title=title), bundle.options
    if by_person := (info := counted_by_person(guesses.sheets, given)) != given:
        options = options.replace(demand_in="people")
    extractor = Extractor(bundle.sheets, options, info)
    extractor.found.notes += [ItemReading.BY_PERSON()] * by_person

    def choose(table: Table, known: Known) -> Recipe | None:
        if (sheet := guesses.sheets.get(table.name)) is None:
            return None
        extractor.found.note(Reading.AS_TABLE(sheet=sheet.label, table=table.name))
        recipe = guesses.recipe(table, sheet, known, sheet.header_row)
        # Shared values settle some headers that their words leave open.
        issues = [] if recipe.matrix else contested(table, sheet)
        settled = {name for source in recipe.sources for name in source.columns}
        bundle.problems.extend(i for i in issues if dict(i.what.values)["name"] not in settled)
        return recipe

    return make_draft(bundle, extractor, choose)
