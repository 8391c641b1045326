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
from reliefnet.store import database
from reliefnet.store.autosaver import Autosaver, Backoff
from reliefnet.store.database import DatabaseFile, StoreError
from reliefnet.store.imports import ImportSaver, Unfinished
from reliefnet.store.merge import retitled, same_work
from reliefnet.store.repository import WorkRepository
from tests.store.faults import forked, killed_at, overwrite, padded, rows, sql, wreck


def test_a_kill_at_any_page_of_a_save_leaves_the_save_before(saver, repo, work):
    """Each kill falls in the journal or in the database, at a set byte: there is no race."""
    saver.save(work := padded(work, 0, 3000))
    path, larger = repo.file.path, padded(work, 1, 20_000)
    sound, saved, torn = path.read_bytes(), repo.read(saver.entry.id), []
    for offset in range(1000, 201_000, 4000):
        killed_at(offset, lambda: saver.save(larger))
        assert path.with_name("work.sqlite3-journal").stat().st_size
        torn.append(path.read_bytes() != sound)
        assert repo.read(saver.entry.id) == saved
    assert same_work(Autosaver.open(repo, saver.entry.id).seen, work)
    assert 5 < sum(torn) < 45 and repo.file.damaged_files() == []
    assert rows(path, "PRAGMA integrity_check") == [("ok",)]


def test_a_save_is_synced_to_the_disk_itself(saver, repo):
    query = "SELECT * FROM pragma_synchronous, pragma_fullfsync"
    assert repo.file.run(lambda db: db.execute(query).fetchone(), writes=True) == (3, 1)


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
def test_a_disk_that_refuses_is_reported_and_harms_nothing(saver, repo, work, trouble):
    def job(report):
        trouble(repo.file.folder)
        saver.save(more := padded(work, 1))
        report((saver.problem.code, saver.holds(more), saver.changed(more)))
        report(same_work(Autosaver.open(repo, saver.entry.id).seen, work))

    child, lines = forked(job)
    with lines:
        assert lines.read() == "('Storage.DISK', False, True)\nTrue\n"
    os.waitpid(child, 0)
    assert repo.file.damaged_files() == []


def test_saving_resumes_when_another_program_lets_go(saver, repo, work, monkeypatch):
    monkeypatch.setattr(database, "_BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(repo.file.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        saver.save(more := padded(work, 1))
        assert saver.problem == Storage.BUSY()
    saver.backoff = Backoff()
    saver.save(more)
    assert saver.holds(more) and saver.problem is None


def test_the_limit_refuses_new_data_and_discards_none(saver, repo, work, monkeypatch):
    monkeypatch.setenv("RELIEFNET_DATA_LIMIT_MB", "0.01")
    before = repo.file.path.read_bytes()
    (other := Autosaver(repo)).save(padded(work, 1))
    assert other.problem == Storage.LIMIT(megabytes=0.01)
    assert repo.file.path.read_bytes() == before
    saver.save(lighter := replace(work, settings=work.settings.replace(seed=1), kept_plans={}))
    assert saver.holds(lighter)


@pytest.mark.parametrize("limit", ["much", "0", "-1", "nan", "inf"])
def test_a_bad_limit_is_named(repo, work, monkeypatch, limit):
    monkeypatch.setenv("RELIEFNET_DATA_LIMIT_MB", limit)
    (saver := Autosaver(repo)).save(work)
    assert saver.problem == Storage.BAD_LIMIT(given=limit)


def test_deleting_leaves_no_byte_of_any_version(saver, repo, work):
    other, upload = Autosaver(repo), ImportSaver(repo)
    upload.save(Unfinished({"secret.csv": b"secret," * 9999}))
    for n in range(3):
        other.save(retitled(padded(work, n), f"secret title {n}"))
    size = repo.file.path.stat().st_size
    upload.finish(upload.seen)
    repo.delete(other.entry.id)
    assert [p for p in repo.file.folder.iterdir() if p.stat().st_size] == [repo.file.path]
    assert b"secret" not in (left := repo.file.path.read_bytes()) and len(left) < size / 3
    assert same_work(Autosaver.open(repo, saver.entry.id).seen, work)


def test_the_files_are_private_and_looking_makes_none(repo, work):
    assert repo.entries() == [] and not repo.file.folder.exists()
    Autosaver(repo).save(work)
    assert [p.stat().st_mode & 0o777 for p in (repo.file.folder, repo.file.path)] == [
        0o700,
        0o600,
    ]
    repo.file.path.chmod(0o644)
    repo.entries()
    assert repo.file.path.stat().st_mode & 0o777 == 0o600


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
def test_a_database_that_is_not_corrupt_is_left_alone(saver, repo, work, kind):
    statement, code = NOT_DAMAGE[kind]
    sql(repo.file.path, statement)
    before = {path: path.read_bytes() for path in repo.file.folder.iterdir()}
    saver.save(padded(work, 1))
    with pytest.raises(StoreError) as caught:
        repo.entries()
    assert saver.problem.code == caught.value.reason.code == code
    assert {path: path.read_bytes() for path in repo.file.folder.iterdir()} == before


@pytest.mark.parametrize("query", ["SELEC 1", "SELECT nothing FROM works", "SELECT ?"])
def test_a_mistyped_query_is_not_damage(saver, repo, query):
    with pytest.raises(StoreError):
        repo.file.run(lambda db: db.execute(query))
    assert repo.file.damaged_files() == [] and repo.entries() == [saver.entry]


def test_a_title_that_is_not_text_is_still_listed(saver, repo):
    sql(repo.file.path, "UPDATE works SET title = CAST(x'41ff' AS TEXT)")
    assert [entry.title for entry in repo.entries()] == ["A\ufffd"]


def test_processes_that_meet_damage_together_repair_it_once(repo, work, monkeypatch):
    for _ in range(20):
        Autosaver(repo).save(work)
    wreck(repo.file.path, "works_by_owner")
    (own := repo.file.folder / "salvage").mkdir()
    salvage = database._salvage
    # Slow enough that, without the lock, every process would be repairing at once.
    monkeypatch.setattr(database, "_salvage", lambda *paths: (salvage(*paths), time.sleep(0.2)))
    monkeypatch.setattr(database, "_BUSY_SECONDS", 60)
    for child, lines in [forked(lambda report: report(len(repo.entries()))) for _ in range(3)]:
        with lines:
            assert lines.read() == "20\n"
        os.waitpid(child, 0)
    assert len(repo.file.damaged_files()) == 1 and own.exists()


def test_a_bad_page_of_the_list_costs_only_the_cases_on_it(repo, work):
    for n in range(30):
        Autosaver(repo).save(retitled(work, f"Case {n:02}"))
    data = repo.file.path.read_bytes()
    start = data.index(b"user:acaseCase 15") // 4096 * 4096
    spared = {f"Case {n:02}" for n in range(30) if b"Case %02d" % n not in data[start:][:4096]}
    overwrite(repo.file.path, start, b"\xff" * 4096)
    repo.known_ids.clear()
    assert {entry.title for entry in repo.entries()} == spared >= {"Case 00", "Case 29"}
    assert Autosaver.open(repo, repo.entries()[0].id).seen.kept_plans


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_database_is_set_aside_and_an_open_tab_saves_anew(saver, repo, work, kind):
    damaged = []
    for seed in (1, 2):
        DAMAGE[kind](repo.file.path)
        damaged.append(repo.file.path.read_bytes())
        repo.entries()
        saver.save(work := replace(work, settings=work.settings.replace(seed=seed)))
        assert same_work(Autosaver.open(repo, saver.entry.id).seen, work)
    assert [path.read_bytes() for path in repo.file.damaged_files()] == damaged


def test_a_salvage_that_finds_no_room_is_tried_again(saver, repo, work):
    saver.save(work := padded(work, 1))
    wreck(repo.file.path, "deleted")

    def job(report):
        no_room(repo.file.folder)
        with pytest.raises(StoreError):
            repo.was_deleted("any")
        report(repo.file.damaged_files())

    child, lines = forked(job)
    with lines:
        assert lines.read() == "[]\n"
    os.waitpid(child, 0)
    assert not repo.was_deleted("any") and len(repo.file.damaged_files()) == 1
    assert same_work(Autosaver.open(repo, saver.entry.id).seen, work)


def test_a_backoff_that_shows_no_warning_holds_up_no_change(saver, work):
    saver.backoff.after_failure(time.monotonic() - 10)
    assert not saver.backoff.over and saver.problem is None
    saver.save(more := padded(work, 1))
    assert saver.holds(more)


def test_one_bad_page_costs_only_the_case_on_it(saver, repo, work):
    (other := Autosaver(repo)).save(padded(Project(work.case, work.settings), 1))
    data = bytearray(repo.file.path.read_bytes())
    page = (data.index(b"secret1") // 4096 + 9) * 4096
    data[page : page + 4096] = b"\xff" * 4096
    repo.file.path.write_bytes(data)
    with pytest.raises(StoreError, match="is damaged"):
        Autosaver.open(repo, other.entry.id)
    assert len(repo.file.damaged_files()) == 1
    assert same_work(Autosaver.open(repo, saver.entry.id).seen, work)


def test_the_setting_moves_the_folder_or_turns_saving_off(monkeypatch, tmp_path, work):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setenv("RELIEFNET_DATA", "~/there")
    assert DatabaseFile.configured().folder == tmp_path / "there"
    monkeypatch.delenv("RELIEFNET_DATA")
    assert DatabaseFile.configured().folder.is_relative_to(tmp_path)
    monkeypatch.setenv("RELIEFNET_DATA", "Off")
    (saver := Autosaver(WorkRepository(DatabaseFile.configured()))).save(work)
    assert saver.problem == Storage.OFF() and not list(tmp_path.iterdir())


def test_stray_bytes_never_give_other_work_nor_an_unexplained_error(saver, repo, work):
    sound, draws, outcomes = repo.file.path.read_bytes(), random.Random(1), set()
    row = sound.index(b"user:acase")
    places = [*range(row - 45, row + 8), *(i for i, byte in enumerate(sound) if byte)]
    for place in places[:53] + draws.sample(places, 30):
        repo.file.path.write_bytes(sound[:place] + draws.randbytes(1) + sound[place + 1 :])
        try:
            for entry in repo.entries():
                back = Autosaver.open(repo, entry.id)
                assert not back or (back.seen.case, back.seen.settings) == (
                    work.case,
                    work.settings,
                )
                outcomes.add("opened")
        except StoreError:
            outcomes.add("explained")
    assert outcomes == {"opened", "explained"}
