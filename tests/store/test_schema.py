"""A trial migration of the format 1 database that release 03724ae wrote."""

import shutil
from pathlib import Path

import pytest

from reliefnet.messages import Storage
from reliefnet.store.file import DatabaseFile, StoreError
from reliefnet.store.imports import ImportKeeper
from reliefnet.store.keeper import Autosaver
from reliefnet.store.schema import MIGRATIONS
from reliefnet.store.shelf import WorkRepository
from tests.released.test_saved_files import DATABASE, assert_same_project, released_works
from tests.store.faults import killed_at, rows, wreck


def trial(db):
    """It adds a column, and rewrites the table that holds the data."""
    db.execute("ALTER TABLE works ADD COLUMN pinned INTEGER NOT NULL DEFAULT 0")
    db.execute("CREATE TABLE new (digest TEXT PRIMARY KEY, content BLOB NOT NULL) WITHOUT ROWID")
    db.execute("INSERT INTO new SELECT * FROM files")
    db.execute("DROP TABLE files")
    db.execute("ALTER TABLE new RENAME TO files")


@pytest.fixture
def shelf(data_folder):
    """The released database, in a release that has one more format."""
    data_folder.mkdir()
    shutil.copy(DATABASE, data_folder)
    MIGRATIONS.append(trial)
    yield WorkRepository(DatabaseFile(data_folder), "local")
    MIGRATIONS.pop()


def assert_migrated_whole(shelf):
    assert len(shelf.entries()) == 4
    assert rows(shelf.file.path, "PRAGMA user_version") == [(len(MIGRATIONS),)]
    assert rows(shelf.file.path, "SELECT pinned FROM works") == [(0,)] * 4
    for work, archive in released_works("case"):
        assert_same_project(Autosaver.open(shelf, work).seen, archive)
    ((work, archive),) = released_works("import")
    assert ImportKeeper.open(shelf, work).seen.files == {"areas.csv": archive.read("areas.csv")}
    assert len(rows(shelf.file.path, "SELECT * FROM deleted")) == 1


def test_format_1_opens_whole_and_the_release_before_then_refuses_it(shelf, work):
    assert_migrated_whole(shelf)
    (keeper := Autosaver(shelf)).save(work)
    assert keeper.holds(work)
    MIGRATIONS.pop()
    (keeper := Autosaver(shelf)).save(work)
    known = len(MIGRATIONS)
    MIGRATIONS.append(trial)
    assert keeper.problem == Storage.NEWER(format=known + 1, known=known)
    assert shelf.file.damaged_files() == []


def test_a_migration_that_fails_or_is_killed_changes_nothing(shelf):
    MIGRATIONS.append(lambda db: db.execute("SELECT mistyped FROM works"))
    with pytest.raises(StoreError):
        shelf.entries()
    MIGRATIONS.pop()
    assert shelf.file.path.read_bytes() == DATABASE.read_bytes()
    killed_at(100_000, shelf.entries)
    assert_migrated_whole(shelf)
    assert shelf.file.damaged_files() == []


def test_a_damaged_older_database_is_salvaged_and_then_migrated(shelf):
    wreck(shelf.file.path, "works_by_owner")
    assert_migrated_whole(shelf)
    assert len(shelf.file.damaged_files()) == 1


def test_an_older_backup_is_migrated_once_restored(shelf, tmp_path):
    shelf.delete(shelf.entries()[0].id)
    shelf.file.restore(Path(shutil.copy(DATABASE, tmp_path)))
    assert_migrated_whole(shelf)
