"""Kills, full disks, damage and newer releases."""

import os
import random
import resource
import signal
import sqlite3
import time
import warnings
from contextlib import closing
from dataclasses import replace

import pytest

from reliefnet.messages import Storage
from reliefnet.project.project import Project
from reliefnet.store import file
from reliefnet.store.changes import retitled, same_work
from reliefnet.store.file import DatabaseFile, StoreError
from reliefnet.store.imports import ImportKeeper, Unfinished
from reliefnet.store.keeper import Autosaver, Pause
from reliefnet.store.shelf import WorkRepository


def padded(work, n, words=20_000):
    """Version `n` of the work, with data of its own that fills many pages."""
    case = replace(work.case, outlines={"type": "FeatureCollection", "note": f"secret{n} " * words})
    return replace(work, case=case, settings=work.settings.replace(seed=n))


def forked(job):
    """Run `job(report)` in a child. Returns its id, and a file of the lines that it reports."""
    reading, writing = os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        try:
            job(lambda line: os.write(writing, f"{line}\n".encode()))
        finally:
            os._exit(0)
    os.close(writing)
    return child, os.fdopen(reading)


def test_fifty_kills_in_the_middle_of_saves_lose_nothing_shown_as_saved(keeper, shelf, work):
    """A kill counts only if it left a journal behind, which shows that a save was under way."""
    journal, draws = shelf.file.folder / "work.sqlite3-journal", random.Random(16)
    versions = [padded(work, n, 5000) for n in range(5)]

    def version(n):
        """Every other one changes the data, and the rest only the settings."""
        return replace(versions[n // 2 % 5], settings=work.settings.replace(seed=n))

    def save_for_ever(report):
        for n in range(keeper.seen.settings.seed + 1, 10**6):
            keeper.save(version(n))
            if keeper.holds(version(n)):
                report(n)

    keeper.save(version(0))
    mid_save = 0
    for _ in range(400):
        child, lines = forked(save_for_ever)
        with lines:
            try:
                shown = [lines.readline()]
                deadline = time.monotonic() + 5
                while not journal.exists() and time.monotonic() < deadline:
                    time.sleep(0.0002)
                time.sleep(draws.uniform(0, 0.001))
            finally:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
            last = int([*shown, *lines][-1])
        mid_save += journal.exists()
        keeper = Autosaver.open(shelf, keeper.entry.id)
        assert keeper.seen.settings.seed in (last, last + 1)
        assert same_work(keeper.seen, version(keeper.seen.settings.seed)) and not keeper.notes
        # A journal that was still empty is harmless, and would be taken for the next save's.
        journal.unlink(missing_ok=True)
        if mid_save == 50:
            break
    assert (mid_save, shelf.file.set_aside()) == (50, [])
    with closing(sqlite3.connect(shelf.file.path)) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def no_room(folder):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, resource.RLIM_INFINITY))


def read_only(folder):
    (folder / "work.sqlite3").chmod(0o400)
    if os.getuid() == 0:  # root may write anything, so it opens the file as anyone else would
        connect = sqlite3.connect
        sqlite3.connect = lambda path, *a, **k: connect(f"file:{path}?mode=ro", *a, uri=True, **k)


@pytest.mark.parametrize("trouble", [no_room, read_only])
def test_a_disk_that_refuses_is_reported_and_harms_nothing(keeper, shelf, work, trouble):
    def job(report):
        trouble(shelf.file.folder)
        keeper.save(more := padded(work, 1))
        report((keeper.problem.code, keeper.holds(more), keeper.changed(more)))
        report(same_work(Autosaver.open(shelf, keeper.entry.id).seen, work))

    child, lines = forked(job)
    with lines:
        assert lines.read() == "('Storage.DISK', False, True)\nTrue\n"
    os.waitpid(child, 0)
    assert shelf.file.set_aside() == []


def test_saving_resumes_when_another_program_lets_go(keeper, shelf, work, monkeypatch):
    monkeypatch.setattr(file, "_BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(shelf.file.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        keeper.save(more := padded(work, 1))
        assert keeper.problem == Storage.BUSY()
    keeper.pause = Pause()
    keeper.save(more)
    assert keeper.holds(more) and keeper.problem is None


def test_the_limit_refuses_new_data_and_discards_none(keeper, shelf, work, monkeypatch):
    monkeypatch.setenv("RELIEFNET_DATA_LIMIT_MB", "0.01")
    before = shelf.file.path.read_bytes()
    (other := Autosaver(shelf)).save(padded(work, 1))
    assert other.problem == Storage.LIMIT(megabytes=0.01)
    assert shelf.file.path.read_bytes() == before
    keeper.save(lighter := replace(work, settings=work.settings.replace(seed=1), kept_plans={}))
    assert keeper.holds(lighter)


@pytest.mark.parametrize("limit", ["much", "0", "-1", "nan", "inf"])
def test_a_bad_limit_is_named(shelf, work, monkeypatch, limit):
    monkeypatch.setenv("RELIEFNET_DATA_LIMIT_MB", limit)
    (keeper := Autosaver(shelf)).save(work)
    assert keeper.problem == Storage.BAD_LIMIT(given=limit)


def test_deleting_leaves_no_byte_of_any_version(keeper, shelf, work):
    other, upload = Autosaver(shelf), ImportKeeper(shelf)
    upload.save(Unfinished({"secret.csv": b"secret," * 9999}))
    for n in range(3):
        other.save(retitled(padded(work, n), f"secret title {n}"))
    size = shelf.file.path.stat().st_size
    upload.finish(upload.seen)
    shelf.delete(other.entry.id)
    assert list(shelf.file.folder.iterdir()) == [shelf.file.path]
    assert b"secret" not in (left := shelf.file.path.read_bytes()) and len(left) < size / 3
    assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)


def test_the_files_are_private_and_looking_makes_none(shelf, work):
    assert shelf.entries() == [] and not shelf.file.folder.exists()
    Autosaver(shelf).save(work)
    assert [p.stat().st_mode & 0o777 for p in (shelf.file.folder, shelf.file.path)] == [
        0o700,
        0o600,
    ]
    shelf.file.path.chmod(0o644)
    shelf.entries()
    assert shelf.file.path.stat().st_mode & 0o777 == 0o600


def sql(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(statement)


DAMAGE = {
    "not a database": lambda path: path.write_bytes(b"junk" * 999),
    "cut short": lambda path: os.truncate(path, 9000),
    "a table gone": lambda path: sql(path, "DROP TABLE files"),
    "another program's": lambda path: sql(path, "PRAGMA application_id = 7"),
    "a title that is not text": lambda path: sql(
        path, "UPDATE works SET title = CAST(x'ff' AS TEXT)"
    ),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_database_is_set_aside_and_an_open_tab_saves_anew(keeper, shelf, work, kind):
    damaged = []
    for seed in (1, 2):
        DAMAGE[kind](shelf.file.path)
        damaged.append(shelf.file.path.read_bytes())
        shelf.entries()
        keeper.save(work := replace(work, settings=work.settings.replace(seed=seed)))
        assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)
    assert [path.read_bytes() for path in shelf.file.set_aside()] == damaged


def test_a_salvage_that_finds_no_room_is_tried_again(keeper, shelf, work):
    keeper.save(work := padded(work, 1))
    sql(shelf.file.path, "DROP TABLE deleted")

    def job(report):
        no_room(shelf.file.folder)
        with pytest.raises(StoreError):
            shelf.was_deleted("any")
        report(shelf.file.set_aside())

    child, lines = forked(job)
    with lines:
        assert lines.read() == "[]\n"
    os.waitpid(child, 0)
    assert not shelf.was_deleted("any") and len(shelf.file.set_aside()) == 1
    assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)


def test_a_pause_that_shows_no_warning_holds_up_no_change(keeper, work):
    keeper.pause.after_failure(time.monotonic() - 10)
    assert not keeper.pause.over and keeper.problem is None
    keeper.save(more := padded(work, 1))
    assert keeper.holds(more)


def test_one_bad_page_costs_only_the_case_on_it(keeper, shelf, work):
    (other := Autosaver(shelf)).save(padded(Project(work.case, work.settings), 1))
    data = bytearray(shelf.file.path.read_bytes())
    page = (data.index(b"secret1") // 4096 + 9) * 4096
    data[page : page + 4096] = b"\xff" * 4096
    shelf.file.path.write_bytes(data)
    with pytest.raises(StoreError, match="is damaged"):
        Autosaver.open(shelf, other.entry.id)
    assert len(shelf.file.set_aside()) == 1
    assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)


def test_a_newer_database_is_left_alone(keeper, shelf, work):
    sql(shelf.file.path, "PRAGMA user_version = 2; DROP TABLE works; PRAGMA journal_mode = WAL")
    before = shelf.file.path.read_bytes()
    keeper.save(padded(work, 1))
    assert keeper.problem == Storage.NEWER(format=2, known=1)
    with pytest.raises(StoreError, match="Update reliefnet"):
        shelf.entries()
    assert [path.read_bytes() for path in shelf.file.folder.iterdir()] == [before]


def test_the_setting_moves_the_folder_or_turns_saving_off(monkeypatch, tmp_path, work):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setenv("RELIEFNET_DATA", "~/there")
    assert DatabaseFile.configured().folder == tmp_path / "there"
    monkeypatch.delenv("RELIEFNET_DATA")
    assert DatabaseFile.configured().folder.is_relative_to(tmp_path)
    monkeypatch.setenv("RELIEFNET_DATA", "Off")
    (keeper := Autosaver(WorkRepository(DatabaseFile.configured()))).save(work)
    assert keeper.problem == Storage.OFF() and not list(tmp_path.iterdir())


def test_stray_bytes_never_give_other_work_nor_an_unexplained_error(keeper, shelf, work):
    sound, draws, outcomes = shelf.file.path.read_bytes(), random.Random(1), set()
    row = sound.index(b"user:acase")
    places = [*range(row - 45, row + 8), *(i for i, byte in enumerate(sound) if byte)]
    for place in places[:53] + draws.sample(places, 30):
        shelf.file.path.write_bytes(sound[:place] + draws.randbytes(1) + sound[place + 1 :])
        try:
            for entry in shelf.entries():
                back = Autosaver.open(shelf, entry.id)
                assert not back or (back.seen.case, back.seen.settings) == (
                    work.case,
                    work.settings,
                )
                outcomes.add("opened")
        except StoreError:
            outcomes.add("explained")
    assert outcomes == {"opened", "explained"}
