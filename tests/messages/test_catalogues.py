"""Every catalogue in `reliefnet.messages`, checked against the source that uses it."""

import ast
import pickle
import string
import tomllib
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import reliefnet.messages
from reliefnet.case.schema.info import CaseInfo
from reliefnet.i18n.languages import catalogues, language
from reliefnet.messages import TEMPLATES
from tools.message_stub import STUB, stub_text

PACKAGE = Path(reliefnet.__file__).parent
TREES = {path: ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}
NODES = [(path, node) for path, tree in TREES.items() for node in ast.walk(tree)]
IN_UNITS = {"money", "least_money", "typed_money", "quantity", "estimate", "whole"}


def fields(*forms):
    """The name and format of each field."""
    parsed = (item for form in forms for item in string.Formatter().parse(form))
    return [(name, spec) for _, name, spec, _ in parsed if name is not None]


def needs(*forms):
    """The values that a template with these forms must be given."""
    names = {name.partition(".")[0] for name, _ in fields(*forms)}
    if any(spec in IN_UNITS for _, spec in fields(*forms)):
        names.add("units")
    return names | {"n"} if len(forms) > 1 else names


def code_of(node):
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        code = f"{node.value.id}.{node.attr}"
        return code if code in TEMPLATES else None
    return None


def calls():
    """The place, template and names of values of each call that spells its values out."""
    for path, node in NODES:
        if not isinstance(node, ast.Call):
            continue
        given, name = {keyword.arg for keyword in node.keywords}, ast.unparse(node.func)
        if code := code_of(node.func):
            forms = TEMPLATES[code].forms
        elif name.endswith("refuse_beyond") and (code := code_of(node.args[-1])):
            forms, given = TEMPLATES[code].forms, given | {"amount", "limit"}
        elif name == "tr" and (code := code_of(node.args[0])):
            forms = TEMPLATES[code].forms
        elif name in ("tr", "trn") and all(isinstance(a, ast.Constant) for a in node.args):
            forms = [argument.value for argument in node.args]
        else:
            continue
        if None not in given:
            yield f"{path.relative_to(PACKAGE)}:{node.lineno}", forms, given


class Record(int):
    """Stands in for an object whose fields a template reads."""

    def __getattr__(self, name):
        if name.startswith(("_", "tolist")):
            raise AttributeError(name)
        return self


def example(code):
    """A message with a value that suits each field's format."""
    template = TEMPLATES[code]
    values = dict.fromkeys(needs(*template.forms), np.int64(2))
    for name, spec in fields(*template.forms):
        if "." in name:
            values[name.partition(".")[0]] = Record(2)
        if spec.startswith(("list", "join")):
            values[name] = ["A", "B"]
        elif spec in IN_UNITS:
            values["units"] = CaseInfo()
    if any(name.startswith("units.") for name, _ in fields(*template.forms)):
        values["units"] = CaseInfo()
    return template(**values)


def test_no_two_catalogues_share_a_table():
    """One would silently replace the other's templates."""
    paths = (PACKAGE / "messages").glob("*.toml")
    tables = Counter(table for path in paths for table in tomllib.loads(path.read_text("utf-8")))
    assert max(tables.values()) == 1


def test_the_type_stub_is_up_to_date():
    """If not, run `python -m tools.message_stub`. mypy finds misspelt codes by it."""
    assert STUB.read_text("utf-8") == stub_text()


def test_the_source_uses_every_message():
    assert set(TEMPLATES) - {code_of(node) for _, node in NODES} == set()


def test_every_call_gives_exactly_the_values_that_its_template_needs():
    checked = list(calls())
    assert len(checked) > len(TEMPLATES) / 2
    # `units` also says how many digits a share has.
    spare = {at: {"units"} - needs(*forms) for at, forms, _ in checked if "percent" in forms[0]}
    wrong = {at: (given ^ needs(*forms)) - spare.get(at, set()) for at, forms, given in checked}
    assert {at: names for at, names in wrong.items() if names} == {}


@pytest.mark.parametrize("code", TEMPLATES)
def test_a_message_renders_pickles_and_hashes(code):
    """Rendering fails on a stray brace or an unknown format."""
    message = example(code)
    assert all(message.parts())
    assert len(message.parts()) <= 2
    assert {pickle.loads(pickle.dumps(message))} == {message}
    if len(TEMPLATES[code].forms) > 1:
        assert str(TEMPLATES[code](**{**dict(message.values), "n": 1}))
    for other in catalogues():
        with language(other):
            assert all(message.parts())
