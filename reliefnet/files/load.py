"""Load the input data, or a table of stock, from a folder, zip, workbook or bundled example."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.case.schema import limits
from reliefnet.case.schema.columns import REQUIRED, STOCK
from reliefnet.case.schema.headers import measure_of
from reliefnet.case.schema.storms import WIND_FILE
from reliefnet.case.validation.cells import typed_table
from reliefnet.case.validation.checks import check_known, check_unique
from reliefnet.case.validation.findings import Findings, Question
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.assembly.build import column_questions, make_draft
from reliefnet.files.assembly.consistency import reconcile_units
from reliefnet.files.assembly.draft import Draft, respell
from reliefnet.files.assembly.guess import guess_case
from reliefnet.files.formats import about, bundle
from reliefnet.files.formats.saved import OUTLINES_FILE, case_from_files
from reliefnet.files.tables.extraction import Extractor
from reliefnet.files.tables.matching import guess_recipe, sheets_named, table_named
from reliefnet.files.tables.recipe import Recipe
from reliefnet.files.tables.rows import is_total_label
from reliefnet.messages import BadFile, BadStock, Common, Reading, sentences
from reliefnet.paths import DATA

# The paper's network with the cyclones of 45 years.
HISTORY = "south-china"
SHIPPED = ("rammasun", "mozambique", "mozambique-items", HISTORY)


def load_case(source: str | Path = "rammasun") -> Case:
    """Read and validate a case.

    `source` is the name of a shipped case ("rammasun", "mozambique", "mozambique-items" or
    "south-china"), or the path of a folder, a zip or one workbook. Returns the `Case`, whose
    `reading_notes` say what was guessed, converted or left out. Raises an `InputError` that lists
    every defect by file, row and column, including any ambiguity that an option in `case.toml` must
    settle.
    """
    return _load(source, Draft.case)


def load_places(source: str | Path) -> Case:
    """`load_case` for a case whose demand is yet to be made. Demand with blanks is taken as 0."""
    return _load(source, lambda draft: draft.without_demand().case())


def _load(source: str | Path, finish: Callable[[Draft], Case]) -> Case:
    """Read the files that look relevant, and all of them if that leaves less unmatched."""
    if source in SHIPPED:
        return case_from_files(read_files((DATA / source).iterdir()))
    draft = _draft(source, every_file=False)
    try:
        return finish(draft)
    except InputError:
        if not draft.to_choose:
            raise
        wider = _draft(source, every_file=True)
        if len(wider.to_choose) >= len(draft.to_choose):
            raise
    return finish(wider)


def _draft(source: str | Path, every_file: bool) -> Draft:
    path = Path(source).expanduser()
    if not path.exists():
        raise InputError(BadFile.NO_CASE(source=str(source), examples=", ".join(SHIPPED)))
    if path.is_dir():
        names, ignored = _relevant([file.name for file in _listed(path)], every_file)
        files = bundle.unzipped(read_files(path / name for name in names))
    elif bundle.suffix_of(path.name) in (*bundle.WORKBOOKS, ".zip"):
        files = bundle.unzipped(read_files([path]))
        names, ignored = _relevant(files, every_file)
        files = {name: files[name] for name in names}
    else:
        raise InputError(BadFile.NOT_A_CASE(name=path.name))
    opened = bundle.open_files(files)
    if opened.options.other_files and not every_file:
        return _draft(source, every_file=True)
    opened.unopened += ignored
    # Beside named tables lie old versions and results, which must not change the case unasked.
    sheets = opened.sheets.values()
    named_only = not every_file and all(sheets_named(name, sheets) for name in REQUIRED)
    filled = (sheet for sheet in sheets if len(sheet.cells) > 1)
    unnamed = [s for s in filled if not any(map(table_named, (*s.names, s.book)))]
    unused = [*ignored, *(sheet.label for sheet in unnamed[:1] if named_only)]
    note = Reading.NAMED_ONLY if named_only else Reading.NOT_A_TABLE
    opened.notes += [note(name=name) for name in unused]
    return make_draft(opened, guess_case(opened, path.resolve().stem, opened.options, named_only))


def load_stock(path: str | Path, case: Case) -> tuple[Floats, tuple[str, ...]]:
    """The stock for each of `case.network.sites`, and notes on how the file was read."""
    path = Path(path).expanduser()
    sites = case.network.sites.names
    opened = bundle.open_files(bundle.unzipped(read_files([path])), names=sites)
    _refuse(opened.problems)
    recipe = _stock_recipe(path.name, opened)
    sheet = opened.sheets[recipe.source.sheet]
    total_rows = "keep" if any(map(is_total_label, sites)) else "drop"
    options = opened.options.replace(total_rows=total_rows)
    extractor = Extractor(opened.sheets, options, case.info)
    part, found, checks = extractor.extract(STOCK, recipe, {}, {}), extractor.found, Findings()
    reconcile_units([part], case.info, found)
    if "name" in part.rows:
        part.rows["name"] = respell(part.rows["name"], sites, sheet.label, found)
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


def _relevant(names: Iterable[str], every_file: bool) -> tuple[list[str], list[str]]:
    """The files to read, and the table-like files to report as unused."""
    stems = {name: Path(name).stem.lower() for name in names}
    parts = (re.sub(r"[-_ ]?\d+$", "", s) if n.endswith(".json") else s for n, s in stems.items())
    tables = dict(zip(stems, map(table_named, parts), strict=True))
    # Without files named after the two main tables, any workbook or table may hold them.
    searching = not set(REQUIRED) <= set(tables.values())
    wanted, ignored = [], []
    for name, table in tables.items():
        suffix = bundle.suffix_of(name)
        named = table is not None and (stems[name] == table or table not in stems.values())
        # Times may complete a table of lengths, and a routing service may answer in several parts.
        if table == "distances":
            named |= suffix == ".json" or measure_of(stems[name].replace("_", " ")) is not None
        special = bundle.base_of(name) in (about.ABOUT_FILE, OUTLINES_FILE)
        if bundle.base_of(name) == WIND_FILE:
            continue
        if every_file or named or special or (searching and suffix not in bundle.SELDOM_TABLES):
            wanted.append(name)
        elif suffix in bundle.PLAIN_TABLES:
            ignored.append(name)
    return wanted, ignored


def _listed(folder: Path) -> list[Path]:
    try:
        return sorted(p for p in folder.iterdir() if bundle.is_readable(p.name) and not p.is_dir())
    except OSError as error:
        raise InputError(BadFile.UNREADABLE(path=str(folder), detail=error.strerror)) from None


def read_files(paths: Iterable[Path]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for path in paths:
        try:
            limits.refuse_large_file(path.name, path.stat().st_size)
            files[path.name] = path.read_bytes()
        except OSError as error:
            raise InputError(BadFile.UNREADABLE(path=str(path), detail=error.strerror)) from None
        limits.refuse_large_set(files.values())
    return files


def _stock_recipe(name: str, opened: bundle.Bundle) -> Recipe:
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
