"""Read a separate file of the stock at each site, for evaluating a given plan."""

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.case.schema.columns import STOCK
from reliefnet.case.validation.cells import typed_table
from reliefnet.case.validation.checks import check_known, check_unique
from reliefnet.case.validation.findings import Findings, Question
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.assembly.build import column_questions, reconcile_units
from reliefnet.files.assembly.names import normalise_spelling
from reliefnet.files.formats import bundle
from reliefnet.files.tables.extraction import Extractor
from reliefnet.files.tables.matching import guess_recipe
from reliefnet.files.tables.recipe import Recipe
from reliefnet.files.tables.rows import is_total_label
from reliefnet.messages import BadStock, Common, sentences


def read_stock(name: str, data: bytes, case: Case) -> tuple[Floats, tuple[str, ...]]:
    """The stock for each of `case.network.sites`, and notes on how the file was read."""
    sites = case.network.sites.names
    opened = bundle.open_files(bundle.unzipped({name: data}), names=sites)
    _refuse(opened.problems)
    recipe = _only_table(name, opened)
    sheet = opened.sheets[recipe.source.sheet]
    options = opened.options.replace(
        total_rows="keep" if any(map(is_total_label, sites)) else "drop"
    )
    extractor = Extractor(opened.sheets, options, case.info)
    part, found, checks = extractor.extract(STOCK, recipe, {}, {}), extractor.found, Findings()
    reconcile_units([part], case.info, found)
    if "name" in part.rows:
        part.rows["name"] = normalise_spelling(part.rows["name"], sites, sheet.label, found)
    rows = typed_table(STOCK, part.converted(), set(STOCK.by_name), checks)
    check_unique(STOCK, rows, checks)
    if "name" in rows:
        check_known(STOCK.name, rows["name"], sites, BadStock.UNKNOWN_SITE, checks)
    if not len(rows):
        checks.problem(BadStock.EMPTY())
    ambiguous = column_questions(STOCK, sheet, recipe, options)
    _refuse([*ambiguous, *found.problems, *map(part.locate, checks.problems)])
    stock = np.zeros(len(sites))
    stock[pd.Index(sites).get_indexer(rows["name"])] = rows["stock"]
    return stock, sentences(found.notes)


def _only_table(name: str, opened: bundle.Bundle) -> Recipe:
    recipes = [guess_recipe(STOCK, sheet, {}) for sheet in opened.sheets.values()]
    if len(recipes) > 1:
        recipes = [recipe for recipe in recipes if "stock" in recipe.source.columns]
    if len(recipes) != 1:
        sheets: list[object] = [recipe.source.sheet for recipe in recipes] or [Common.NONE()]
        raise InputError(InputIssue(BadStock.NOT_ONE_TABLE(sheets=sheets), name))
    return recipes[0]


def _refuse(problems: list[InputIssue]) -> None:
    if problems:
        raise InputError([p.without_option() if isinstance(p, Question) else p for p in problems])
