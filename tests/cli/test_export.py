import json
from pathlib import Path

import pytest

from reliefnet.cli.main import main
from reliefnet.files.formats.archives import zipped
from reliefnet.files.write import case_files
from reliefnet.messages import Command, Common, ProjectFile, Request, Setting
from tests.makers import random_case
from tests.messages.shown import shows

PROJECT = Path(__file__).parents[1] / "project" / "files" / "version_1.reliefnet.zip"


@pytest.fixture
def export(tmp_path, capsys):
    def run(*arguments):
        code = main(["export", *map(str, arguments), "--out", str(tmp_path / "out"), "--json"])
        printed = capsys.readouterr()
        return code, json.loads(printed.out or "null"), printed.err

    return run


@pytest.fixture
def mapless(tmp_path):
    path = tmp_path / "case.zip"
    path.write_bytes(zipped(case_files(random_case(1))))
    return path


def test_everything_is_written_and_the_project_gives_the_same_plan_again(export, tmp_path):
    code, plan, _ = export(PROJECT, "--seed", 5, "--budget", 690)
    assert (code, plan["budget"], plan["settings"]["seed"]) == (0, 690, 5)
    assert plan["settings"]["samples"] == 2000  # the project's own
    assert sorted(plan["files"]) == sorted(path.name for path in (tmp_path / "out").iterdir())
    assert {Path(name).suffix for name in plan.pop("files")} == {
        *(".html", ".png", ".svg", ".csv", ".xlsx", ".geojson", ".zip")
    }
    again = export(tmp_path / "out" / "project.reliefnet.zip", "--format", "xlsx")[1]
    assert again == {**plan, "files": ["plan.xlsx"]}


def test_a_kept_plan_is_exported_by_name(export):
    _, plan, _ = export(PROJECT, "--plan", "Pooled, edited", "--format", "geojson")
    assert (plan["approach"], plan["files"]) == ("pooled", ["plan.geojson"])


def test_the_project_that_is_being_read_is_never_overwritten(export, tmp_path):
    own = tmp_path / "out" / "project.reliefnet.zip"
    own.parent.mkdir()
    own.write_bytes(PROJECT.read_bytes())
    code, _, errors = export(own, "--budget", 690, "--format", "project", "--format", "csv")
    assert code == 0 and own.read_bytes() == PROJECT.read_bytes()
    assert shows(errors, Command.PROJECT_LEFT)


def test_a_case_without_coordinates_gets_all_but_the_maps(export, mapless):
    code, plan, notes = export(mapless, "--samples", 200, "--approach", "deterministic")
    assert code == 0 and "no coordinates" in notes
    assert "briefing.html" in plan["files"] and "map.png" not in plan["files"]


@pytest.mark.parametrize(
    ("project", "options", "message"),
    [
        (False, ["--format", "png"], Command.NO_MAP),
        (False, ["--plan", "A"], Command.NOT_A_PROJECT),
        (True, ["--region", "Atlantis"], Request.NO_SUCH_REGION),
        (True, ["--theta", 1.1, "--budget", 5], Setting.EXCLUSIVE),
    ],
)
def test_a_bad_request_writes_nothing(export, mapless, tmp_path, project, options, message):
    code, _, errors = export(PROJECT if project else mapless, *options)
    assert code == 2 and shows(errors, message) and not (tmp_path / "out").exists()


def test_a_damaged_project_and_a_missing_folder_are_explained(export, tmp_path, capsys):
    (broken := tmp_path / "old.reliefnet.zip").write_bytes(PROJECT.read_bytes()[:500])
    assert shows(export(broken)[2], ProjectFile.NOT_A_ZIP)
    assert main(["export"]) == 2 and "--out DIR" in capsys.readouterr().err


def test_a_misspelt_plan_name_gets_a_suggestion(export, tmp_path):
    code, _, errors = export(PROJECT, "--plan", "Pooled edited")
    assert code == 2 and not (tmp_path / "out").exists()
    assert shows(errors, Common.DID_YOU_MEAN, name="Pooled, edited")
