"""The interface as it is today, in the form in which `files/interface.json` holds the release's."""

import contextlib
import csv
import inspect
import io
import json
import re

import reliefnet as rn
from reliefnet.cli.main import main

COMMANDS = ("app", "plan", "curve", "evaluate", "stress", "export", "study")
QUICK = "--samples 1000"
RUNS = (
    f"plan {QUICK}",
    f"plan --approach pooled --cv 0.1 --target 0.9 --self-sufficient Hainan {QUICK}",
    "plan mozambique --approach pooled --target 0.9",
    f"curve --approach chebyshev --points 3 {QUICK}",
    "evaluate mozambique",
    f"stress --cut-off Hainan --demand-factor 1.1 --road-speed 0.9 {QUICK}",
    f"export --format csv --format geojson --format xlsx --format project {QUICK}",
    "study deterministic --instances 1 --samples 100 --workers 1",
)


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
    values = json.loads(printed(*command.split(), "--json", "--out", str(folder)))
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
