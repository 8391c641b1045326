import pytest

from reliefnet import Settings, solve
from reliefnet.project.project import Project
from reliefnet.store.file import DatabaseFile
from reliefnet.store.keeper import Autosaver
from reliefnet.store.shelf import WorkRepository


@pytest.fixture
def shelf(data_folder):
    return WorkRepository(DatabaseFile(data_folder), "user:a")


@pytest.fixture
def work(tiny):
    settings = tiny.settings(Settings(budget=520, samples=200))
    return Project(tiny, settings, None, {"First": solve(tiny, settings)})


@pytest.fixture
def keeper(shelf, work):
    """A tab that has saved `work`."""
    keeper = Autosaver(shelf)
    keeper.save(work)
    assert keeper.holds(work)
    return keeper
