import pytest

from reliefnet import Settings, solve
from reliefnet.project.project import Project
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import DatabaseFile
from reliefnet.store.repository import WorkRepository


@pytest.fixture
def repo(data_folder):
    return WorkRepository(DatabaseFile(data_folder), "user:a")


@pytest.fixture
def work(tiny):
    settings = tiny.settings(Settings(budget=520, samples=200))
    return Project(tiny, settings, None, {"First": solve(tiny, settings)})


@pytest.fixture
def saver(repo, work):
    """A tab that has saved `work`."""
    saver = Autosaver(repo)
    saver.save(work)
    assert saver.holds(work)
    return saver
