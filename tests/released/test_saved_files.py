"""Cases, project files and saved work from each release open whole. These tests stay for good."""

import io
import json
import shutil
import sqlite3
import tomllib
import zipfile
from contextlib import closing

import pandas as pd
import pytest

import reliefnet as rn
from tests.released.internals import (
    case_key,
    open_project,
    opened,
    save_project,
    session_of,
    sign_in,
)
from tests.released.surface import FILES, RELEASES, interface, printed

NEWER = ("03724ae/starter", "03724ae/inventory")
PROJECTS = ("sampled", "scenarios", "protected", *NEWER)
DATABASE = RELEASES["03724ae"] / "work.sqlite3"
# A stored plan has other keys too, which are not the public result.
PLAN_KEYS = interface("03724ae")["results"]["plan"]["to_dict"]


def assert_holds(now, saved):
    """All that was saved is there. Later releases may add keys."""
    if isinstance(saved, dict):
        for key, value in saved.items():
            assert_holds(now[key], value)
    elif isinstance(saved, list):
        for one, other in zip(now, saved, strict=True):
            assert_holds(one, other)
    else:
        assert now == (pytest.approx(saved, rel=1e-9) if isinstance(saved, float) else saved)


def assert_same_plan(now, stored):
    saved = json.loads(stored)
    later = () if saved.get("reviewed", True) else ("cross_validated", "warnings")
    assert_holds(
        now, {k: v for k, v in saved.items() if k in PLAN_KEYS and not k.startswith(later)}
    )


def assert_same_project(project, archive):
    index = json.loads(archive.read("project.json"))
    assert project.settings == rn.Settings(**index["settings"])
    assert list(project.kept_plans) == [entry["name"] for entry in index["kept"]]
    assert_same_case(project.case, archive, f"{index['case']}/")
    for plan, entry in zip(
        [project.plan, *project.kept_plans.values()], [index, *index["kept"]], strict=True
    ):
        if entry["plan"]:
            assert_same_plan(plan.to_dict(), archive.read(entry["plan"]))
            assert_same_case(plan.case, archive, f"{entry['case']}/")


def assert_same_case(case, archive, folder=""):
    names = {name.removeprefix(folder) for name in archive.namelist() if name.startswith(folder)}
    assert {f"{table}.csv" for table in case.all_tables} == {n for n in names if n.endswith(".csv")}
    for table, rows in case.all_tables.items():
        data = io.BytesIO(archive.read(f"{folder}{table}.csv"))
        saved = pd.read_csv(data, dtype="str", na_filter=False)
        for column in saved.columns[(saved != "").any()]:
            if rows[column].dtype == float:
                expected = pytest.approx(list(pd.to_numeric(saved[column])), nan_ok=True)
            else:
                expected = [text.removeprefix("'") for text in saved[column]]
            assert list(
                rows[column] if rows[column].dtype == float else rows[column].fillna("")
            ) == (expected)
    about = tomllib.loads(archive.read(f"{folder}case.toml").decode())
    for reading_option in ("total_rows", "format_version"):
        about.pop(reading_option, None)
    assert_holds(case.info.model_dump(mode="json"), about)


@pytest.mark.parametrize("name", PROJECTS)
@pytest.mark.parametrize("saved_again", [False, True])
def test_a_project_opens_whole(name, saved_again):
    path = FILES / f"{name}.reliefnet.zip"
    project = open_project(path.name, path.read_bytes())
    if saved_again:
        project = open_project(path.name, save_project(project))
    with zipfile.ZipFile(path) as archive:
        assert_same_project(project, archive)


@pytest.mark.parametrize("name", PROJECTS)
def test_a_saved_plan_is_exported_as_it_was(name, tmp_path):
    path = FILES / f"{name}.reliefnet.zip"
    output = printed("export", str(path), "--format", "csv", "--out", str(tmp_path), "--json")
    with zipfile.ZipFile(path) as archive:
        assert_same_plan(json.loads(output), archive.read("plans/current.json"))


@pytest.mark.parametrize("name", ["rammasun", "mozambique", "awkward", "weighted", *NEWER])
@pytest.mark.parametrize("suffix", [".zip", ".xlsx"])
def test_a_case_opens_whole(name, suffix):
    with zipfile.ZipFile(FILES / f"{name}.zip") as archive:
        assert_same_case(rn.load_case(FILES / f"{name}{suffix}"), archive)


def test_the_folder_of_a_starter_case_opens_whole():
    with zipfile.ZipFile(FILES / "03724ae/starter.zip") as archive:
        assert_same_case(rn.load_case(FILES / "03724ae/starter"), archive)


@pytest.mark.parametrize("release", RELEASES)
def test_a_link_made_with_own_data_still_knows_that_data(release):
    marks, folder = interface(release)["marks"], RELEASES[release]
    assert {name: case_key(rn.load_case(folder / f"{name}.zip")) for name in marks} == marks


def released_works(kind):
    """By id, each piece of work as a zip. Plain SQL reads them, as the release described."""
    with closing(sqlite3.connect(f"{DATABASE.as_uri()}?immutable=1", uri=True)) as db:
        files = dict(db.execute("SELECT digest, content FROM files"))
        rows = db.execute("SELECT id, contents FROM works WHERE kind = ?", [kind]).fetchall()
    for work, index in rows:
        with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
            archive.writestr("project.json", index)
            for path, digest in json.loads(index)["sha256"].items():
                archive.writestr(path, files[digest])
        yield work, zipfile.ZipFile(data)


@pytest.fixture
def saved_work(data_folder, monkeypatch):
    data_folder.mkdir()
    shutil.copy(DATABASE, data_folder)
    sign_in(monkeypatch, "local")


def test_saved_cases_open_whole_at_their_addresses(saved_work):
    """An example, a starter case and an inventory, with their kept plans."""
    kept = []
    for work, archive in released_works("case"):
        session = session_of(opened("Study", f"work={work}"))
        assert session.notes == []
        assert_same_project(session.project, archive)
        kept.append(len(session.project.kept_plans))
    assert kept == [1, 3, 2]


def test_an_unfinished_import_goes_on_with_its_choices(saved_work):
    """Its demand is “1.234”, and the planner had answered that the comma is the decimal mark."""
    ((work, _),) = released_works("import")
    app = opened("Data", f"import={work}")
    next(button for button in app.button if button.label == "Use this case").click().run()
    case = session_of(app).case
    assert case.info.title == "Delta"
    assert case.areas[["name", "demand"]].to_numpy().tolist() == [["三角洲", 1234]]
