"""A trial migration of the format 1 database that release 03724ae wrote."""

import shutil
from pathlib import Path

import pytest

from reliefnet.messages import Storage
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import DatabaseFile, StoreError
from reliefnet.store.imports import ImportSaver
from reliefnet.store.repository import WorkRepository
from reliefnet.store.schema import MIGRATIONS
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
def repo(data_folder):
    """The released database, in a release that has one more format."""
    data_folder.mkdir()
    shutil.copy(DATABASE, data_folder)
    MIGRATIONS.append(trial)
    yield WorkRepository(DatabaseFile(data_folder), "local")
    MIGRATIONS.pop()


def assert_migrated_whole(repo):
    assert len(repo.entries()) == 4
    assert rows(repo.file.path, "PRAGMA user_version") == [(len(MIGRATIONS),)]
    assert rows(repo.file.path, "SELECT pinned FROM works") == [(0,)] * 4
    for work, archive in released_works("case"):
        assert_same_project(Autosaver.open(repo, work).seen, archive)
    ((work, archive),) = released_works("import")
    assert ImportSaver.open(repo, work).seen.files == {"areas.csv": archive.read("areas.csv")}
    assert len(rows(repo.file.path, "SELECT * FROM deleted")) == 1


def test_format_1_opens_whole_and_the_release_before_then_refuses_it(repo, work):
    assert_migrated_whole(repo)
    (saver := Autosaver(repo)).save(work)
    assert saver.holds(work)
    MIGRATIONS.pop()
    (saver := Autosaver(repo)).save(work)
    known = len(MIGRATIONS)
    MIGRATIONS.append(trial)
    assert saver.problem == Storage.NEWER(format=known + 1, known=known)
    assert repo.file.damaged_files() == []


def test_a_migration_that_fails_or_is_killed_changes_nothing(repo):
    MIGRATIONS.append(lambda db: db.execute("SELECT mistyped FROM works"))
    with pytest.raises(StoreError):
        repo.entries()
    MIGRATIONS.pop()
    assert repo.file.path.read_bytes() == DATABASE.read_bytes()
    killed_at(100_000, repo.entries)
    assert_migrated_whole(repo)
    assert repo.file.damaged_files() == []


def test_a_damaged_older_database_is_salvaged_and_then_migrated(repo):
    wreck(repo.file.path, "works_by_owner")
    assert_migrated_whole(repo)
    assert len(repo.file.damaged_files()) == 1


def test_an_older_backup_is_migrated_once_restored(repo, tmp_path):
    repo.delete(repo.entries()[0].id)
    repo.file.restore(Path(shutil.copy(DATABASE, tmp_path)))
    assert_migrated_whole(repo)
