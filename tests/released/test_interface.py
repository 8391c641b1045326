"""What programs, scripts and links may rely on since 8a038c4. These tests stay for good.

That release wrote everything in `files/`. Never write those files again.
"""

import json
from pathlib import Path
from urllib.parse import parse_qs

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import reliefnet as rn
from reliefnet.paths import HOME
from tests.released import surface

RELEASED = json.loads((Path(__file__).parent / "files" / "interface.json").read_text("utf-8"))
ADDRESSES = ("Budget", "Radius", "Risk", "Compare", "Present", "Share", "Data", "Study")


def test_public_names():
    assert set(RELEASED["names"]) <= set(rn.__all__)
    assert [name for name in RELEASED["names"] if not hasattr(rn, name)] == []


@pytest.mark.parametrize("name", RELEASED["parameters"])
def test_released_calls_still_bind(name):
    old, new = RELEASED["parameters"][name], surface.parameters(name)
    positional = [parameter for parameter in old if parameter[1] != "KEYWORD_ONLY"]
    assert new[: len(positional)] == positional
    assert [parameter for parameter in old if parameter not in new] == []
    assert [p for p in new if p not in old and p[2]] == [], "a new parameter needs a default"


@pytest.mark.parametrize("name", RELEASED["defaults"])
def test_settings_and_their_defaults(name):
    assert getattr(rn, name)().model_dump(mode="json").items() >= RELEASED["defaults"][name].items()


@pytest.mark.parametrize("command", RELEASED["options"])
def test_options_and_their_choices(command):
    now = surface.options(command)
    for flag, choices in RELEASED["options"][command].items():
        assert set(choices) <= set(now[flag])


@pytest.mark.parametrize("command", RELEASED["outputs"])
def test_json_keys_files_and_csv_columns(command, tmp_path):
    old, new = RELEASED["outputs"][command], surface.outputs(command, tmp_path / "out")
    for kind in ("keys", "files", "summary_items"):
        assert set(old[kind]) - set(new[kind]) == set()
    for file, columns in old["columns"].items():
        assert [name for name in new["columns"][file] if name in columns] == columns


def test_what_a_plan_offers(rammasun):
    plan = rn.solve(rammasun, rn.Settings(approach="chebyshev", samples=500))
    assert (plan.status, plan.proven, plan.guarantee) == ("optimal", True, 0)
    assert (plan.base_budget, plan.budget, plan.cost) == pytest.approx(
        (295_816.86, 307_649.53, 307_649.53)
    )
    assert (plan.z, plan.area_level, plan.gap) == pytest.approx((4.13644, 0.94478, 0), abs=1e-4)
    assert (plan.chance, plan.fill_rate) == (1, 1)
    assert (plan.lower_bound, plan.cross_validated_chance, plan.protected_chance) == (None,) * 3
    assert list(plan.facilities) == ["name", "stock"]
    assert list(plan.links) == ["facility", "area", "km", "quantity", "role"]
    assert plan.summary().startswith("Open ")
    assert json.loads(json.dumps(plan.to_dict()))["warnings"] == list(plan.warnings)
    assert [type(text) for text in plan.warnings] == [str]

    after = rn.stress(plan, rn.WhatIf(cut_off=["Hainan"]))
    assert after.chance < after.fill_rate < 1
    for table in (after.areas, after.regions):
        assert list(table)[:4] == ["name", "short_chance", "fill_rate", "mean_shortage"]

    held = rn.evaluate(rammasun, plan.settings, {"Sanya": 100.0})
    assert held.chance == 0 < held.fill_rate < 1 < held.cost
    assert [type(text) for text in (*held.warnings, held.summary())] == [str, str]
    assert json.loads(json.dumps(held.to_dict()))["warnings"] == list(held.warnings)

    assert [p.budget for p in rn.curve(rammasun, plan.settings, [3e5, 4e5])] == [3e5, 4e5]


def test_errors_and_notes_are_strings(tmp_path):
    areas = pd.DataFrame({"name": ["A"], "demand": [-1], "lat": [1], "lon": [1]})
    sites = pd.DataFrame({"name": ["S"], "lat": [1], "lon": [1]})
    with pytest.raises(rn.InputError) as caught:
        rn.Case(areas, sites)
    (problem,) = caught.value.problems
    assert (problem.table, problem.row, problem.column, problem.value) == (
        "areas",
        2,
        "demand",
        "-1",
    )
    assert str(caught.value) == str(problem)
    assert str(problem).endswith(problem.message + " " + problem.cure)
    assert issubclass(rn.InputError, rn.ReliefnetError)
    assert issubclass(rn.ImpossibleError, rn.ReliefnetError)
    assert str(rn.InputError("Our own words.")) == str(rn.ImpossibleError("Our own words."))

    areas.assign(demand=1).to_csv(tmp_path / "areas.csv", index=False)
    for name in ("facilities.csv", "other.csv"):
        sites.to_csv(tmp_path / name, index=False)
    assert [type(note) for note in rn.load_case(tmp_path).reading_notes] == [str]


def opened(script, query):
    app = AppTest.from_file(str(HOME / "app.py"), default_timeout=120).switch_page(script)
    app.query_params.update(parse_qs(query))
    assert not app.run().exception
    return app


@pytest.mark.parametrize("link", RELEASED["links"], ids=lambda link: link["query"][:30])
def test_links_keep_their_meaning(link):
    session = opened("app.py", link["query"]).session_state["session"]
    assert session.case == rn.load_case(link["case"])
    assert session.settings == rn.Settings(**link["settings"])


@pytest.mark.parametrize("address", ADDRESSES)
def test_page_addresses(address):
    """Streamlit serves `pages/N_Name.py` at /Name. This radius leaves nothing to solve."""
    (script,) = (HOME / "pages").glob(f"*_{address}.py")
    app = opened(f"pages/{script.name}", "radius_km=1&samples=10&approach=uniform")
    assert app.session_state["session"].settings.radius_km == 1
