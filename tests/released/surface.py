"""The interface as it is today, in the form in which `interface.json` holds a release's."""

import contextlib
import csv
import inspect
import io
import json
import re
from collections.abc import Sequence
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd

import reliefnet as rn
from reliefnet.cli.main import main

FILES = Path(__file__).parent / "files"
RELEASES = {"8a038c4": FILES, "03724ae": FILES / "03724ae"}


def interface(release):
    return json.loads((RELEASES[release] / "interface.json").read_text("utf-8"))


def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        assert main(arguments) == 0
    return out.getvalue()


def options(command):
    """Each option, with its choices if it has any."""
    found = re.findall(r"^  (--[\w-]+)(?: \{(.*?)\})?", printed(command, "--help"), re.MULTILINE)
    return {flag: choices.split(",") if choices else [] for flag, choices in found}


def parameters(name):
    """Each parameter's name and kind, in order, and whether it must be given."""
    return [
        [p.name, p.kind.name, p.default is p.empty]
        for p in inspect.signature(getattr(rn, name)).parameters.values()
    ]


def key_paths(value, prefix=""):
    if isinstance(value, list):
        return set().union(*(key_paths(item, prefix) for item in value))
    if not isinstance(value, dict):
        return set()
    return set().union(*({prefix + k} | key_paths(v, f"{prefix}{k}.") for k, v in value.items()))


def outputs(command, folder):
    """The JSON keys that a command prints, and the files and CSV columns that it writes."""
    arguments = [word.format(files=FILES) for word in command.split()]
    has_json = "--json" in options(arguments[0])
    output = printed(*arguments, *["--json"] * has_json, "--out", str(folder))
    values = json.loads(output) if has_json else None
    tables = {
        path.name: list(csv.reader(path.read_text("utf-8-sig").splitlines()))
        for path in sorted(folder.glob("*.csv"))
    }
    return {
        "keys": sorted(key_paths(values)),
        "files": sorted(path.name for path in folder.iterdir()),
        "columns": {name: rows[0] for name, rows in tables.items()},
        "summary_items": sorted({row[0] for row in tables.get("summary.csv", [])[1:]}),
    }


def results():
    """One of each kind of object that the public functions return."""
    storms, items = rn.load_case(FILES / "03724ae" / "starter"), rn.load_case("mozambique-items")
    settings = rn.Settings(approach="served", budget=50_000)
    plan = rn.solve(storms, settings)
    replay = rn.replay(plan, storms)
    return {
        "case": storms,
        "plan": plan,
        "evaluation": rn.evaluate(items, items.settings()),
        "stress": rn.stress(plan, rn.WhatIf(demand_factor=1.2)),
        "replay": replay,
        "disaster": replay.disaster("February 2016"),
        "backtest": rn.backtest(storms, settings, 2009),
    }


def shape(owner, name):
    """A table's columns, the keys that `to_dict` gives, or else the kind of value."""
    value = getattr(owner, name)
    value = value() if inspect.ismethod(value) else value
    if isinstance(value, pd.DataFrame):
        return ["table", *value.columns]
    if isinstance(value, dict):
        return ["dict", *sorted(key_paths(json.loads(json.dumps(value))))]
    kinds = {"bool": bool | np.bool_, "number": Real, "text": str, "sequence": Sequence}
    kinds |= {"None": type(None), "Plan": rn.Plan, "other": object}
    return [next(kind for kind, types in kinds.items() if isinstance(value, types))]
