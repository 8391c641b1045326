"""Cases and project files saved by 8a038c4 open whole. These tests stay for good."""

import io
import json
import tomllib
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import reliefnet as rn
from reliefnet.project.project import open_project, save_project
from reliefnet.ui.link import case_key
from tests.released.surface import printed

FILES = Path(__file__).parent / "files"
PROJECTS = ("sampled", "scenarios", "protected")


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
        index = json.loads(archive.read("project.json"))
        assert project.settings == rn.Settings(**index["settings"])
        assert list(project.kept_plans) == [entry["name"] for entry in index["kept"]]
        for plan, entry in zip(
            [project.plan, *project.kept_plans.values()], [index, *index["kept"]], strict=True
        ):
            assert_holds(plan.to_dict(), json.loads(archive.read(entry["plan"])))
            assert_same_case(plan.case, archive, f"{entry['case']}/")


@pytest.mark.parametrize("name", PROJECTS)
def test_a_saved_plan_is_exported_as_it_was(name, tmp_path):
    path = FILES / f"{name}.reliefnet.zip"
    output = printed("export", str(path), "--format", "csv", "--out", str(tmp_path), "--json")
    with zipfile.ZipFile(path) as archive:
        assert_holds(json.loads(output), json.loads(archive.read("plans/current.json")))


@pytest.mark.parametrize("name", ["rammasun", "mozambique", "awkward", "weighted"])
@pytest.mark.parametrize("suffix", [".zip", ".xlsx"])
def test_a_case_opens_whole(name, suffix):
    with zipfile.ZipFile(FILES / f"{name}.zip") as archive:
        assert_same_case(rn.load_case(FILES / f"{name}{suffix}"), archive)


def test_a_link_made_with_own_data_still_knows_that_data():
    marks = json.loads((FILES / "interface.json").read_text("utf-8"))["marks"]
    assert {name: case_key(rn.load_case(FILES / f"{name}.zip")) for name in marks} == marks
