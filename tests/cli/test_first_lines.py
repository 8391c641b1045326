"""Every headline is short enough to say aloud. A command's first line is its page's headline."""

import contextlib
import io
from dataclasses import replace

import pandas as pd
import pytest

from reliefnet import Case
from reliefnet.case.schema.info import PLACEHOLDER_CURRENCY, CaseInfo
from reliefnet.cli.main import main
from reliefnet.design.approaches import APPROACHES
from reliefnet.files.write import case_files
from tests.analysis.forecast.test_outlook import storm

TOWNS = ["San Jose del Monte", "Puerto Princesa", "General Santos City"]
DEPOTS = [f"{town} depot" for town in TOWNS]
ITEMS = ["Long lasting mosquito nets", "Plastic water buckets", "Family kitchen sets"]
ONE_OF_EACH_GOAL = ("normal", "served", "soonest")
MISHAPS = ["--cut-off", "Central Luzon", "--demand-factor", "1.2", "--road-speed", "0.5"]


def kinds():
    """Names and units have several words each, as real ones do."""
    place = {"lat": 10.0, "lon": [20.0, 23.0, 26.0], "region": ["Central Luzon"] * 2 + ["Davao"]}
    areas = pd.DataFrame({"name": TOWNS, **place})
    needy = areas.assign(demand=[100.0, 200.0, 50.0], sd=20.0)
    free = pd.DataFrame({"name": DEPOTS, **place, "stock": [150.0, 0.0, 10.0]})
    sites = free.assign(fixed_cost=40.0, unit_cost=9.0)
    table = pd.DataFrame(
        {"scenario": f"Flood {2000 + n}", "area": TOWNS[n % 3], "demand": 60.0 + 40 * n}
        for n in range(4)
    )
    kits = CaseInfo(unit="family hygiene kits", people_per_unit=5, routes="straight")
    priced = kits.replace(currency="US dollars", money_scale=1000, period="a year")
    items = pd.DataFrame({"item": ITEMS, "count": 2.0, "price": [3.0, 4.0, 25.0]})
    held = pd.DataFrame({"facility": DEPOTS[0], "item": ITEMS, "quantity": [900, 80, 20]})
    past = Case(areas, sites, scenarios=table, info=priced)
    return {
        "forecast": Case(needy, sites, info=priced),
        "history": past,
        "unpriced": replace(
            past, facilities=free, info=kits.replace(currency=PLACEHOLDER_CURRENCY)
        ),
        "items": replace(past, facilities=sites.drop(columns="stock"), items=items, inventory=held),
    }


def commands():
    for kind in ("forecast", "history", "unpriced"):
        yield from (["plan", kind, "--approach", name] for name in APPROACHES)
    for name in ONE_OF_EACH_GOAL:
        for kind in ("forecast", "unpriced"):
            yield ["stress", kind, "--approach", name]
            yield [
                "stress",
                kind,
                "--approach",
                name,
                "--open",
                DEPOTS[0],
                "--lose",
                DEPOTS[0],
                *MISHAPS,
            ]
            yield ["evaluate", kind, "--approach", name]
        yield ["evaluate", "items", "--approach", name]
        yield ["replay", "history", "--approach", name]
        yield ["curve", "history", "--approach", name, "--points", "2"]
    for name in ("pooled", "served", "soonest"):
        protected = ["--self-sufficient", "Central Luzon", "--target", "0.9"]
        yield ["plan", "forecast", "--approach", name, *protected]
    for kind in ("forecast", "history"):
        yield ["plan", kind, "--radius", "50", "--close", DEPOTS[0], "--reachable-only"]
    yield ["evaluate", "items", "--spend", "2000"]
    yield ["evaluate", "items", "--approach", "served", "--budget", "100"]
    yield ["replay", "items", "--today"]
    yield ["replay", "history", "--storm", "2003"]
    yield ["backtest", "history", "--approach", "soonest"]
    yield ["export", "history", "--format", "csv", "--out", "files"]
    for kind in ("unpriced", "items"):
        yield ["forecast", kind, "--track", "near.csv"]
    yield ["forecast", "unpriced", "--track", "far.csv"]
    yield ["forecast", "unpriced", "--track", "near.csv", "--now", "2026-09-04 06:00"]
    yield ["new", "Antigua and Barbuda", "--out", "new"]
    yield ["new", "Central African Republic", "--share", "0.01", "--out", "dry"]
    yield ["records", "history", "--records", "records.csv", "--out", "recorded"]
    yield ["storms", "rammasun", "--out", "modelled"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")
    for kind, case in kinds().items():
        (folder / kind).mkdir()
        for name, content in case_files(case).items():
            (folder / kind / name).write_bytes(content)
    for name, lat in (("near", 10), ("far", -15)):
        storm(lat, 23).to_csv(folder / f"{name}.csv", index=False)
    floods = {"date": [f"200{n}-07-01" for n in range(3)], "hazard": "Flood", "area": TOWNS}
    pd.DataFrame({**floods, "affected": 5000}).to_csv(folder / "records.csv", index=False)
    return folder


@pytest.mark.parametrize("command", list(commands()), ids=" ".join)
def test_the_first_line_is_an_answer_of_at_most_25_words(command, folder, monkeypatch):
    monkeypatch.chdir(folder)
    terminal = io.StringIO()
    with contextlib.redirect_stdout(terminal), contextlib.redirect_stderr(terminal):
        quick = [] if command[0] in ("new", "records", "storms") else ["--samples", "100"]
        assert main([*command, *quick]) == 0, terminal.getvalue()
    lines = terminal.getvalue().splitlines()
    first = lines[command[0] == "curve"]  # which says what it is solving meanwhile
    assert 4 <= len(first.split()) <= 25 and first.endswith(".") and not first.startswith("note")
    if "unpriced" in command:
        assert [line for line in lines if "θ" in line or "worth" in line] == []
