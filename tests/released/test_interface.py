"""What programs, scripts and links may rely on, release by release. These tests stay for good.

Each release wrote its own files under `files/`. Never write those files again.
"""

import json

import pandas as pd
import pytest

import reliefnet as rn
from tests.released import surface
from tests.released.internals import opened, session_of

RELEASED = [surface.interface(release) for release in surface.RELEASES]


def each(section):
    """Parametrise by a section's entries, with what each release that had the entry recorded."""
    found = {}
    for release in RELEASED:
        for name, value in release.get(section, {}).items():
            found.setdefault(name, []).append(value)
    return pytest.mark.parametrize(("name", "released"), found.items(), ids=list(found))


def test_public_names():
    names = {name for release in RELEASED for name in release["names"]}
    assert names <= set(rn.__all__)
    assert [name for name in names if not hasattr(rn, name)] == []


@each("parameters")
def test_released_calls_still_bind(name, released):
    new = surface.parameters(name)
    for old in released:
        positional = [parameter for parameter in old if parameter[1] != "KEYWORD_ONLY"]
        assert new[: len(positional)] == positional
        assert [parameter for parameter in old if parameter not in new] == []
        assert [p for p in new if p not in old and p[2]] == [], "a new parameter needs a default"


@each("defaults")
def test_settings_and_their_defaults(name, released):
    for old in released:
        assert getattr(rn, name)().model_dump(mode="json").items() >= old.items()


@each("options")
def test_options_and_their_choices(name, released):
    now = surface.options(name)
    for old in released:
        for flag, choices in old.items():
            assert set(choices) <= set(now[flag])


@each("outputs")
def test_json_keys_files_and_csv_columns(name, released, tmp_path):
    new = surface.outputs(name, tmp_path / "out")
    for old in released:
        for kind in ("keys", "files", "summary_items"):
            assert set(old[kind]) - set(new[kind]) == set()
        for file, columns in old["columns"].items():
            assert [column for column in new["columns"][file] if column in columns] == columns


@pytest.fixture(scope="module")
def results():
    return surface.results()


@each("results")
def test_what_results_offer(name, released, results):
    for old in released:
        for attribute, shape in old.items():
            now = surface.shape(results[name], attribute)
            assert [part for part in now if part in shape] == shape, attribute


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


LINKS = [link for release in RELEASED for link in release["links"]]


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link["query"][:30])
def test_links_keep_their_meaning(link):
    session = session_of(opened("", link["query"]))
    assert session.case == rn.load_case(link["case"])
    assert session.settings == rn.Settings(**link["settings"])


def test_a_link_names_its_language():
    query = "radius_km=1&samples=10&lang="
    chinese, english = (opened("", query + code).sidebar.caption[-1].value for code in ("zh", "en"))
    assert english.isascii() and not chinese.isascii()


@pytest.mark.parametrize("address", RELEASED[-1]["addresses"])
def test_page_addresses(address):
    """The latest release had every earlier address. This radius leaves nothing to solve."""
    app = opened(address, "radius_km=1&samples=10&approach=uniform")
    assert session_of(app).settings.radius_km == 1
