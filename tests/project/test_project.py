import hashlib
import json
from dataclasses import replace
from pathlib import Path

import pytest

from reliefnet import InputError, Settings, load_case, solve
from reliefnet.case.schema import limits
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.models.highs import Program
from reliefnet.files.formats import archives
from reliefnet.files.formats.archives import zipped
from reliefnet.files.write import case_files
from reliefnet.project.project import Project, open_project, save_project
from reliefnet.project.restore import restore
from tests.awkward import NAMES, awkward_case
from tests.makers import random_case

# Written by reliefnet 0.1.0. Never make it again: it stands for the files that planners hold.
VERSION_1 = (Path(__file__).parent / "files" / "version_1.reliefnet.zip").read_bytes()
QUICK = Settings(samples=500)


def edited(path, change, sign=True):
    """The version 1 file with one JSON file changed, by someone who may know of the checksums."""
    files = archives.unpack("", VERSION_1)
    values = json.loads(files[path])
    change(values)
    files[path] = json.dumps(values).encode()
    if sign and path != "project.json":
        index = json.loads(files["project.json"])
        index["sha256"][path] = hashlib.sha256(files[path]).hexdigest()
        files["project.json"] = json.dumps(index).encode()
    return zipped(files)


def test_a_version_1_file_opens_without_solving(monkeypatch):
    monkeypatch.setattr(Program, "__init__", lambda *_, **__: pytest.fail("it solved"))
    project = open_project("old.zip", VERSION_1)
    assert list(project.kept_plans) == ["=1+1 海口", "Pooled, edited"]
    assert list(project.case.network.sites.names) == sorted(NAMES)
    first, second = project.kept_plans.values()
    assert first.case == project.case != second.case
    assert (first.cost, project.plan.settings.theta) == (pytest.approx(700), 1.6)


def test_all_the_work_comes_back_as_it_was_saved(tiny):
    roomy = replace(tiny, facilities=tiny.facilities.drop(columns="capacity"))
    plans = {name: solve(tiny, QUICK.replace(approach=name, budget=520)) for name in APPROACHES}
    plans |= {
        "protected": solve(roomy, QUICK.replace(approach="pooled", target=0.9, survive=1)),
        "certain": solve(tiny, QUICK.replace(sd=0)),
        "scenarios": solve(random_case(3, link_costs=True, scenarios=6), QUICK.replace(theta=9)),
        "</script>": solve(awkward_case(), QUICK.replace(open_sites=["=1+1"], target=0.9)),
    }
    impossible = QUICK.replace(radius_km=1)
    project = open_project("p.zip", save_project(Project(tiny, impossible, None, plans)))
    assert (project.case, project.settings, project.plan) == (tiny, impossible, None)
    assert list(project.kept_plans) == list(plans)
    for name, plan in plans.items():
        assert project.kept_plans[name].case == plan.case
        assert project.kept_plans[name].to_dict() == plan.to_dict()


@pytest.mark.parametrize("name", ["rammasun", "mozambique"])
def test_a_shipped_case_is_still_known_as_such(name):
    case = load_case(name)
    assert open_project("p.zip", save_project(Project(case, QUICK))).case == case


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"chance": 0.3}, "does not give the chance"),
        ({"cost": 1.0}, "its cost is not"),
        ({"budget": 9000.0}, "its budget is not"),
        ({"guarantee": 1.0}, "promises it states"),
        ({"z": 50.0, "area_level": 1.0, "guarantee": 1.0}, "promises it states"),
        ({"protected_chance": 0.9}, "after a loss"),
        ({"facilities": [{"name": "Atlantis", "stock": 1}]}, "names a place that is not there"),
        ({"links": []}, "another rule"),
        ({"z": "high"}, "unreadable"),
        ({"cross_validated_chance": 7}, "unreadable"),
        ({"settings": {"radius_km": -1}}, "radius_km cannot be -1"),
    ],
)
def test_results_that_do_not_fit_the_case_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        open_project("p.zip", edited("plans/1.json", lambda plan: plan.update(change)))


def test_a_chance_that_is_slightly_off_is_replaced_by_the_simulated_one(tiny):
    plan = solve(tiny, QUICK.replace(budget=480))
    assert restore(tiny, {**plan.to_dict(), "chance": plan.chance + 0.002}).chance == plan.chance


def index_with(**changes):
    return edited("project.json", lambda index: index.update(changes))


BAD_FILES = {
    "empty": (b"", "damaged, or is not a project file"),
    "cut short": (VERSION_1[:-200], "damaged"),
    "overwritten": (VERSION_1[:100] + bytes(40) + VERSION_1[140:], "damaged"),
    "a case": (zipped(case_files(awkward_case())), "opened on the Data page"),
    "not JSON": (zipped({"project.json": b"{"}), "cannot be read"),
    "a list": (zipped({"project.json": b"[]"}), "cannot be read"),
    "newer": (index_with(format_version=2, kept=None), "newer reliefnet.*Update"),
    "no version": (index_with(format_version="one"), "cannot be read"),
    "wrong case": (index_with(case="cases/2"), "does not fit its case"),
    "absent case": (index_with(case="cases/9"), "missing"),
    "other settings": (index_with(settings={"seed": 1}), "not made with the saved settings"),
    "same name twice": (
        edited("project.json", lambda index: index["kept"].append(index["kept"][0])),
        "already kept",
    ),
    "edited": (
        edited("plans/1.json", lambda plan: plan.update(gap=0.5), sign=False),
        "plans/1.json is not as it was saved",
    ),
}


@pytest.mark.parametrize("defect", BAD_FILES)
def test_a_bad_file_gets_a_clear_message(defect):
    data, message = BAD_FILES[defect]
    with pytest.raises(InputError, match=f"^p.zip .*{message}"):
        open_project("p.zip", data)


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNPACKED_BYTES", "FILES"])
def test_a_file_beyond_a_limit_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="the limit is 3"):
        open_project("p.zip", VERSION_1)
