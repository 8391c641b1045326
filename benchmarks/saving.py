"""What saving adds to a move of the slider, beside writing a project file each time."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median

from benchmarks.timing import HEADER, row, timed
from reliefnet import load_case
from reliefnet.project.project import Project, save_project
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import DatabaseFile
from reliefnet.store.repository import WorkRepository
from tests.makers import random_case


def rows():
    yield HEADER
    cases = {"Rammasun": load_case(), "200 sites × 1,000 areas": random_case(1, 200, 1000)}
    for name, case in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            repo, work = (
                WorkRepository(DatabaseFile(Path(folder)), "local"),
                Project(case, case.settings()),
            )
            saver = Autosaver(repo)
            first = timed(saver.save, work)[0]
            moves = [replace(work, settings=work.settings.replace(seed=n)) for n in range(21)]
            move = median(timed(_save_and_list, saver, moved)[0] for moved in moves)
            whole = median(timed(_write_whole, work, Path(folder) / "p.zip")[0] for _ in range(3))
            yield row(f"{name}: a change of settings", move, whole)
            yield row(f"{name}: its first save, once", first)
            yield row(f"{name}: opening it, once", timed(Autosaver.open, repo, saver.entry.id)[0])


def _save_and_list(saver, work):
    saver.save(work)
    assert saver.holds(work)
    saver.repo.entries()


def _write_whole(work, path):
    with path.open("wb") as file:
        file.write(save_project(work))
        file.flush()
        os.fsync(file.fileno())
