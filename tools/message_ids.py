"""Every text for people, as a gettext template."""

import ast
import csv
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

import jinja2
from babel.messages import Catalog
from jinja2 import nodes

import reliefnet
from reliefnet.analysis.risk.stress import WhatIf
from reliefnet.case.schema.columns import TABLES
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import HOURS_PER, KM_PER
from reliefnet.case.schema.records import vocabulary
from reliefnet.files.formats.decoding import CODE_PAGES
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.hazard.labels import STORM
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.records.scenarios import RecordOptions
from reliefnet.hazard.starter import starter_credits
from reliefnet.i18n.wording import TERM
from reliefnet.messages import TEMPLATES, Cyclones, message_id
from reliefnet.paths import DATA
from reliefnet.settings import Settings, Shape
from reliefnet.study.experiments import Study
from reliefnet.views.tables.headings import CELL, CELLS, COLUMN, COLUMNS, english_heading

PACKAGE = Path(reliefnet.__file__).parent
# Fields that a translation may use or leave out, beyond its English.
SPARE_FIELDS = {"{list} and {n} more": {("n", ""), ("all", "")}}

_NOTES = {
    "{list} and {n} more": "{all} may stand instead of {n}: it counts the listed ones too.",
    "1e6 million; 1e9 billion": "As many as the language has, such as: 1e4 万; 1e8 亿",
    "{digits} {unit}": "An amount of money or stock.",
    "{money} {period}": "The period is a word of the context “stored”, such as “a year”.",
}
_MARKERS = ("tr", "mark", "gettext", "Phrase", "Prompt")

# The context, the singular and any plural, and a note for the translator.
Entry = tuple[str | None, tuple[str, ...], str]


def template() -> Catalog:
    found = Catalog()
    for context, forms, note in (*_catalogues(), *_source(), *_definitions(), *_shipped()):
        notes = filter(None, [note, _NOTES.get(forms[0])])
        found.add(forms if forms[1:] else forms[0], context=context, auto_comments=list(notes))
    return found


def _catalogues() -> Iterator[Entry]:
    for code in sorted(TEMPLATES):
        yield None, tuple(map(message_id, TEMPLATES[code].forms)), code


def _source() -> Iterator[Entry]:
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.args:
                yield from _of_call(node.func.id, [list(_constants(a)) for a in node.args])
    for path in sorted(PACKAGE.rglob("*.html")):
        for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(nodes.Call):
            given = [[a.value] if isinstance(a, nodes.Const) else [] for a in call.args]
            yield from _of_call(getattr(call.node, "name", ""), given)


def _of_call(name: str, arguments: list[list[str]]) -> Iterator[Entry]:
    if name in _MARKERS:
        yield from ((None, (message_id(text),), "") for text in arguments[0] if text)
    elif name in ("mark_term", "translatable_key"):
        yield from ((TERM, (text,), "") for text in arguments[0])
    elif name == "trn" and all(arguments):
        yield None, tuple(message_id(texts[0]) for texts in arguments), ""
    elif name == "pgettext" and all(arguments):
        yield arguments[0][0], (arguments[1][0],), ""


def _constants(node: ast.expr) -> Iterator[str]:
    """The strings that an argument may be, as far as the source spells them out."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif isinstance(node, ast.IfExp):
        yield from (*_constants(node.body), *_constants(node.orelse))
    elif isinstance(node, ast.BoolOp):
        yield from (text for value in node.values for text in _constants(value))


def _definitions() -> Iterator[Entry]:
    """Descriptions of settings, tables and columns, and the names of encodings and units."""
    models = (Settings, WhatIf, StormOptions, RecordOptions, Study, CaseInfo, ReadingOptions)
    texts = [field.description for model in models for field in model.model_fields.values()]
    for table in TABLES.values():
        texts += [table.label, table.meaning]
        for column in table.columns:
            own_unit = column.unit in ("units", "money", "currency")
            texts += [column.meaning, column.default, None if own_unit else column.unit]
    yield from ((None, (message_id(text),), "") for text in filter(None, texts))
    yield from ((None, (script,), "An encoding's script.") for script in CODE_PAGES.values())
    keys = [column.name for table in TABLES.values() for column in table.columns]
    yield from ((COLUMN, (english_heading(name),), "") for name in (*COLUMNS, *keys))
    yield from ((CELL, (value,), "") for values in CELLS.values() for value in values)
    words = tomllib.loads((PACKAGE / "case/schema/vocabulary.toml").read_text("utf-8"))
    units = [*KM_PER, *HOURS_PER, *words["measure"], *words["period"], *words["piece"]]
    units += [name for name in words["currency"] if name.isupper()]
    units += [*get_args(Shape), *(name for name in vocabulary("hazards") if name != "squall")]
    yield from ((TERM, (unit,), "") for unit in units)


def _shipped() -> Iterator[Entry]:
    """What the shipped cases and starter cases hold in English."""
    texts = [*starter_credits(), str(Cyclones.CREDIT())]
    # In starter cases that were saved before routes had hours.
    texts.append(
        "Routes are estimated from straight lines. A sea crossing takes 6 hours and then goes at "
        "25 km/h; its km are those that a truck covers in that time at 50 km/h."
    )
    for path in sorted(DATA.glob("*/case.toml")):
        info = CaseInfo(**tomllib.loads(path.read_text("utf-8")))
        texts += [info.title, info.unit, info.currency, info.period, *info.credits]
        texts += [item.item for item in info.contents]
    texts += [item for path in sorted(DATA.glob("*/items.csv")) for item in _column(path, "item")]
    yield from ((TERM, (text,), "") for text in texts if text)
    yield from ((STORM, (name,), "") for name in _column(DATA / "storms/names.csv", "name"))


def _column(path: Path, header: str) -> list[str]:
    with path.open(encoding="utf-8-sig") as file:
        return [row[header] for row in csv.DictReader(file)]
