"""Kills, full disks, damage and newer releases."""

import os
import random
import resource
import signal
import sqlite3
import time
from contextlib import closing
from dataclasses import replace

import pytest

from reliefnet.messages import Storage
from reliefnet.project.project import Project
from reliefnet.store import file
from reliefnet.store.changes import retitled, same_work
from reliefnet.store.file import DatabaseFile, StoreError
from reliefnet.store.imports import ImportKeeper, Unfinished
from reliefnet.store.keeper import Autosaver, Backoff
from reliefnet.store.shelf import WorkRepository
from tests.store.faults import forked, killed_at, overwrite, padded, rows, sql, wreck


def test_a_kill_at_any_page_of_a_save_leaves_the_save_before(keeper, shelf, work):
    """Each kill falls in the journal or in the database, at a set byte: there is no race."""
    keeper.save(work := padded(work, 0, 3000))
    path, larger = shelf.file.path, padded(work, 1, 20_000)
    sound, saved, torn = path.read_bytes(), shelf.read(keeper.entry.id), []
    for offset in range(1000, 201_000, 4000):
        killed_at(offset, lambda: keeper.save(larger))
        assert path.with_name("work.sqlite3-journal").stat().st_size
        torn.append(path.read_bytes() != sound)
        assert shelf.read(keeper.entry.id) == saved
    assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)
    assert 5 < sum(torn) < 45 and shelf.file.damaged_files() == []
    assert rows(path, "PRAGMA integrity_check") == [("ok",)]


def test_a_save_is_synced_to_the_disk_itself(keeper, shelf):
    query = "SELECT * FROM pragma_synchronous, pragma_fullfsync"
    assert shelf.file.run(lambda db: db.execute(query).fetchone(), writes=True) == (3, 1)


def no_room(folder):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, resource.RLIM_INFINITY))


def read_only(folder):
    (folder / "work.sqlite3").chmod(0o400)
    if os.getuid() == 0:  # root may write anything, so it opens the file as anyone else would
        connect = sqlite3.connect
        sqlite3.connect = lambda path, *a, **k: connect(f"file:{path}?mode=ro", *a, uri=True, **k)
        os.access = lambda path, mode: mode != os.W_OK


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
    assert shelf.file.damaged_files() == []


def test_saving_resumes_when_another_program_lets_go(keeper, shelf, work, monkeypatch):
    monkeypatch.setattr(file, "_BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(shelf.file.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        keeper.save(more := padded(work, 1))
        assert keeper.problem == Storage.BUSY()
    keeper.backoff = Backoff()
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
    assert [p for p in shelf.file.folder.iterdir() if p.stat().st_size] == [shelf.file.path]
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


DAMAGE = {
    "not a database": lambda path: path.write_bytes(b"junk" * 999),
    "cut short": lambda path: os.truncate(path, 9000),
    "a bad index": lambda path: wreck(path, "works_by_owner"),
    "a bad table": lambda path: wreck(path, "works"),
    "a schema that is not text": lambda path: overwrite(
        path, path.read_bytes().index(b"TABLE works"), b"\xff"
    ),
}
NOT_DAMAGE = {
    "a table gone": ("DROP TABLE works", "Storage.UNUSABLE"),
    "another program's": ("PRAGMA application_id = 7", "Storage.FOREIGN"),
    "no format": ("PRAGMA user_version = 0", "Storage.FOREIGN"),
    "newer": ("PRAGMA user_version = 99; PRAGMA journal_mode = WAL", "Storage.NEWER"),
    "newer, in SQL that is unknown here": (
        "PRAGMA user_version = 99; PRAGMA writable_schema = ON;"
        "UPDATE sqlite_master SET sql = sql || ' NEW WORDS'",
        "Storage.NEWER",
    ),
}


@pytest.mark.parametrize("kind", NOT_DAMAGE)
def test_a_database_that_is_not_corrupt_is_left_alone(keeper, shelf, work, kind):
    statement, code = NOT_DAMAGE[kind]
    sql(shelf.file.path, statement)
    before = {path: path.read_bytes() for path in shelf.file.folder.iterdir()}
    keeper.save(padded(work, 1))
    with pytest.raises(StoreError) as caught:
        shelf.entries()
    assert keeper.problem.code == caught.value.reason.code == code
    assert {path: path.read_bytes() for path in shelf.file.folder.iterdir()} == before


@pytest.mark.parametrize("query", ["SELEC 1", "SELECT nothing FROM works", "SELECT ?"])
def test_a_mistyped_query_is_not_damage(keeper, shelf, query):
    with pytest.raises(StoreError):
        shelf.file.run(lambda db: db.execute(query))
    assert shelf.file.damaged_files() == [] and shelf.entries() == [keeper.entry]


def test_a_title_that_is_not_text_is_still_listed(keeper, shelf):
    sql(shelf.file.path, "UPDATE works SET title = CAST(x'41ff' AS TEXT)")
    assert [entry.title for entry in shelf.entries()] == ["A\ufffd"]


def test_processes_that_meet_damage_together_repair_it_once(shelf, work, monkeypatch):
    for _ in range(20):
        Autosaver(shelf).save(work)
    wreck(shelf.file.path, "works_by_owner")
    (own := shelf.file.folder / "salvage").mkdir()
    salvage = file._salvage
    # Slow enough that, without the lock, every process would be repairing at once.
    monkeypatch.setattr(file, "_salvage", lambda *paths: (salvage(*paths), time.sleep(0.2)))
    monkeypatch.setattr(file, "_BUSY_SECONDS", 60)
    for child, lines in [forked(lambda report: report(len(shelf.entries()))) for _ in range(3)]:
        with lines:
            assert lines.read() == "20\n"
        os.waitpid(child, 0)
    assert len(shelf.file.damaged_files()) == 1 and own.exists()


def test_a_bad_page_of_the_list_costs_only_the_cases_on_it(shelf, work):
    for n in range(30):
        Autosaver(shelf).save(retitled(work, f"Case {n:02}"))
    data = shelf.file.path.read_bytes()
    start = data.index(b"user:acaseCase 15") // 4096 * 4096
    spared = {f"Case {n:02}" for n in range(30) if b"Case %02d" % n not in data[start:][:4096]}
    overwrite(shelf.file.path, start, b"\xff" * 4096)
    shelf.known_ids.clear()
    assert {entry.title for entry in shelf.entries()} == spared >= {"Case 00", "Case 29"}
    assert Autosaver.open(shelf, shelf.entries()[0].id).seen.kept_plans


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_database_is_set_aside_and_an_open_tab_saves_anew(keeper, shelf, work, kind):
    damaged = []
    for seed in (1, 2):
        DAMAGE[kind](shelf.file.path)
        damaged.append(shelf.file.path.read_bytes())
        shelf.entries()
        keeper.save(work := replace(work, settings=work.settings.replace(seed=seed)))
        assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)
    assert [path.read_bytes() for path in shelf.file.damaged_files()] == damaged


def test_a_salvage_that_finds_no_room_is_tried_again(keeper, shelf, work):
    keeper.save(work := padded(work, 1))
    wreck(shelf.file.path, "deleted")

    def job(report):
        no_room(shelf.file.folder)
        with pytest.raises(StoreError):
            shelf.was_deleted("any")
        report(shelf.file.damaged_files())

    child, lines = forked(job)
    with lines:
        assert lines.read() == "[]\n"
    os.waitpid(child, 0)
    assert not shelf.was_deleted("any") and len(shelf.file.damaged_files()) == 1
    assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)


def test_a_backoff_that_shows_no_warning_holds_up_no_change(keeper, work):
    keeper.backoff.after_failure(time.monotonic() - 10)
    assert not keeper.backoff.over and keeper.problem is None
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
    assert len(shelf.file.damaged_files()) == 1
    assert same_work(Autosaver.open(shelf, keeper.entry.id).seen, work)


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
