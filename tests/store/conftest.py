import pytest

from reliefnet import Settings, solve
from reliefnet.store.file import DatabaseFile
from reliefnet.store.keeper import Keeper
from reliefnet.store.shelf import Shelf
from reliefnet.views.exports.project import Project


@pytest.fixture
def shelf(data_folder):
    return Shelf(DatabaseFile(data_folder), "user:a")


@pytest.fixture
def work(tiny):
    settings = tiny.settings(Settings(budget=520, samples=200))
    return Project(tiny, settings, None, {"First": solve(tiny, settings)})


@pytest.fixture
def keeper(shelf, work):
    """A tab that has saved `work`."""
    keeper = Keeper(shelf)
    keeper.save(work)
    assert keeper.holds(work)
    return keeper
