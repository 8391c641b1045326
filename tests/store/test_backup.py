"""Backup and restore, by the very commands that the manual gives."""

import os
import re
import shlex
import signal
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from reliefnet.cli.main import main
from reliefnet.paths import HOME
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import StoreError
from reliefnet.store.merge import same_work
from tests.store.faults import forked, killed_at, padded, rows, sql, wreck

MANUAL = (HOME / "docs" / "planners" / "saving.md").read_text("utf-8")
BACKUP, RESTORE = (
    shlex.split(line, comments=True) for line in re.findall(r"^reliefnet (.*)", MANUAL, re.M)
)
COPY = Path(BACKUP[-1])


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(saver):
    return Autosaver.open(saver.repo, saver.entry.id).seen


def kill_in_mid_save(saver, work):
    path = saver.repo.file.path
    killed_at(path.stat().st_size + 9000, lambda: saver.save(padded(work, 99, 60_000)))
    assert Path(f"{path}-journal").stat().st_size


def test_a_restore_brings_work_back_privately_and_keeps_what_it_replaced(saver, repo, work):
    assert main(BACKUP) == 0
    assert list(Path().iterdir()) == [COPY] and COPY.stat().st_mode & 0o777 == 0o600
    saver.save(padded(work, 1))
    later = repo.file.path.read_bytes()
    COPY.chmod(0o644)
    assert main(RESTORE) == 0
    assert repo.file.path.stat().st_mode & 0o777 == 0o600
    assert same_work(opened(saver), work) and repo.file.damaged_files() == []
    (replaced,) = repo.file.folder.glob("work.replaced-*")
    assert replaced.read_bytes() == later
    assert main(["restore", str(replaced)]) == 0
    assert same_work(opened(saver), padded(work, 1))


def test_a_restore_on_a_new_computer(saver, repo, work):
    assert main(BACKUP) == 0
    repo.file.folder.rename("gone")
    assert main(RESTORE) == 0
    assert repo.file.folder.stat().st_mode & 0o777 == 0o700
    assert same_work(opened(saver), work)


def test_the_journal_of_a_killed_save_does_not_touch_the_restored_copy(repo, work):
    tabs = [Autosaver(repo) for _ in range(10)]
    for n, tab in enumerate(tabs):
        tab.save(padded(work, n, 2000))
    assert main(BACKUP) == 0
    for n, tab in enumerate(tabs):
        tab.save(padded(work, n + 10, 3000))
    kill_in_mid_save(tabs[0], work)
    assert main(RESTORE) == 0
    assert all(same_work(opened(tab), padded(work, n, 2000)) for n, tab in enumerate(tabs))
    assert repo.file.damaged_files() == []
    (replaced,) = repo.file.folder.glob("work.replaced-*.sqlite3")
    assert main(["restore", str(replaced)]) == 0
    assert all(same_work(opened(tab), padded(work, n + 10, 3000)) for n, tab in enumerate(tabs))


def test_a_backup_after_a_killed_save_holds_the_last_finished_one(saver, work):
    kill_in_mid_save(saver, work)
    assert (main(BACKUP), main(RESTORE)) == (0, 0)
    assert same_work(opened(saver), work)


@pytest.mark.parametrize("command", [BACKUP, RESTORE])
def test_a_killed_command_leaves_the_work_and_no_half_backup(saver, work, command):
    if command is RESTORE:
        assert main(BACKUP) == 0
    saver.save(work := padded(work, 1))
    killed_at(20_000, lambda: main(command))
    assert same_work(opened(saver), work) and COPY.exists() == (command is RESTORE)


def test_ten_backups_and_a_restore_beside_a_process_that_never_stops_saving(saver, repo, work):
    versions = [padded(work, n, 5000) for n in range(5)]

    def version(n):
        return replace(versions[n % 5], settings=work.settings.replace(seed=n))

    def save_for_ever(report):
        for n in count():
            saver.save(version(n))
            report(n)

    (quiet := Autosaver(repo)).save(work)
    child, lines = forked(save_for_ever)
    with lines:
        try:
            for n in range(10):
                assert lines.readline() and main(BACKUP) == 0
                COPY.rename(f"{n}.sqlite3")
            repo.delete(quiet.entry.id)
            assert main(["restore", "0.sqlite3"]) == 0
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    assert same_work(opened(quiet), work)
    assert rows(repo.file.path, "PRAGMA integrity_check") == [("ok",)]
    for n in range(10):
        assert main(["restore", f"{n}.sqlite3"]) == 0
        back = opened(saver)
        assert same_work(back, version(back.settings.seed))


BAD_BACKUPS = {
    "missing": (Path.unlink, "Backup.NO_FILE"),
    "empty": (lambda path: path.write_bytes(b""), "Backup.UNSOUND"),
    "a zip": (lambda path: path.write_bytes(b"PK\3\4" * 999), "Backup.UNSOUND"),
    "cut short": (lambda path: os.truncate(path, 9000), "Backup.UNSOUND"),
    "a bad page": (lambda path: wreck(path, "files"), "Backup.UNSOUND"),
    "another program's": (lambda path: sql(path, "PRAGMA application_id = 7"), "Backup.UNSOUND"),
    "newer": (lambda path: sql(path, "PRAGMA user_version = 99"), "Storage.NEWER"),
}


@pytest.mark.parametrize("kind", BAD_BACKUPS)
def test_a_bad_backup_replaces_nothing(saver, repo, kind):
    spoil, code = BAD_BACKUPS[kind]
    assert main(BACKUP) == 0
    spoil(COPY)
    before = {path: path.read_bytes() for path in repo.file.folder.iterdir()}
    with pytest.raises(StoreError) as caught:
        repo.file.restore(COPY)
    assert caught.value.reason.code == code
    assert {path: path.read_bytes() for path in repo.file.folder.iterdir()} == before


def test_a_backup_that_cannot_be_made_says_why_and_writes_nothing(repo, work, monkeypatch):
    def refusal(target):
        with pytest.raises(StoreError) as caught:
            repo.file.back_up(target)
        return caught.value.reason.code

    assert refusal(COPY) == "Backup.NOTHING"
    Autosaver(repo).save(work)
    assert refusal(repo.file.path) == "Backup.EXISTS"
    assert refusal("no folder" / COPY) == "Backup.FAILED"
    wreck(repo.file.path, "files")
    assert refusal(COPY) == "Backup.UNSOUND"
    monkeypatch.setenv("RELIEFNET_DATA", "off")
    assert main(BACKUP) == 2 and list(Path().iterdir()) == []
