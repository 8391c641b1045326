import os
import re
import sys

import pytest

from reliefnet import Settings, solve
from reliefnet.analysis.budget.curves import trace_all
from reliefnet.cache import disk
from reliefnet.cache.memory import clear_caches
from reliefnet.cache.plans import plan_for
from reliefnet.design import delivery
from reliefnet.design.models.highs import Program
from tests.makers import random_case

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(disk.VARIABLE, str(tmp_path))
    clear_caches()
    return tmp_path / "plans"


def restart(monkeypatch):
    clear_caches()
    monkeypatch.setattr(Program, "__init__", lambda *_: pytest.fail("it solved"))


@pytest.mark.parametrize(
    "settings",
    [
        Settings(),
        Settings(approach="deterministic", theta=1.5),
        Settings(approach="pooled", target=0.8, survive=1),
        Settings(approach="served", budget=200, self_sufficient=["Hills"]),
    ],
)
def test_a_plan_from_the_disk_is_the_solved_one_and_names_nothing(
    tiny, folder, monkeypatch, settings
):
    settings = settings.replace(samples=300)
    cold = solve(tiny, settings).to_stored()
    plan_for(tiny, settings)
    with monkeypatch.context() as later:
        restart(later)
        plan = plan_for(tiny, settings)
    assert plan.to_stored() == cold
    names = [*tiny.areas["name"], *tiny.facilities["name"], *tiny.areas["region"], "Untitled"]
    (entry,) = folder.iterdir()
    assert not re.search("|".join(names), entry.name + entry.read_text())


def test_curves_that_were_seen_before_take_no_solve(folder, monkeypatch):
    def seen():
        case, names = random_case(2, scenarios=6), ["normal", "served"]
        plans = trace_all(case, Settings(), names, print, points=4)
        return {p.settings: (p.stock.tolist(), p.score, p.notes, p.reviewed) for p in plans}

    first = seen()
    restart(monkeypatch)
    assert seen() == first and len(first) == 8


def test_a_plan_works_out_its_wait_only_when_asked(tiny, folder, monkeypatch):
    monkeypatch.setattr(delivery, "wait_of", lambda *_: pytest.fail("it routed for the wait"))
    assert plan_for(tiny, Settings(samples=10)).mean_km > 0


def test_other_data_or_other_code_gets_no_old_answer(tiny, folder, monkeypatch):
    before = plan_for(tiny, Settings(samples=10))
    tiny.facilities.loc[:, "unit_cost"] *= 2
    assert plan_for(tiny, Settings(samples=10)).cost > 1.5 * before.cost
    disk.remember([1], "question")
    monkeypatch.setattr(disk, "_SOURCE", "edited")
    assert disk.recall("question") is None


def test_a_plan_that_ran_out_of_time_is_not_kept(rammasun, folder):
    assert plan_for(rammasun, Settings(time_limit=1e-6, samples=10)).status == "time_limit"
    assert not any(folder.iterdir())


def test_nor_is_one_whose_bound_alone_ran_out_of_time(tiny, folder, monkeypatch):
    def hurried_bound(problem, settings, chance, deadline):
        deadline.interrupt()
        return 0.0

    monkeypatch.setattr("reliefnet.design.solve.lower_bound", hurried_bound)
    assert plan_for(tiny, Settings(approach="pooled", target=0.8, samples=50)).status == "optimal"
    clear_caches()
    assert not any(folder.iterdir())


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-3], lambda b: b"", lambda b: b.replace(b"[12", b"[13")]
)
def test_a_damaged_entry_counts_as_absent_and_is_replaced(folder, damage):
    disk.remember([12.5], "question")
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert disk.recall("question") is None
    disk.remember([12.5], "question")
    assert disk.recall("question") == [12.5]


def test_the_entries_used_longest_ago_make_room_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setattr(disk, "MOST_BYTES", 100_000)
    disk.remember(0, "0")
    (folder / "notes.txt").write_text("mine")
    for n in range(1, 80):
        for entry in folder.iterdir():  # clocks may tick more slowly than this loop
            os.utime(entry, (0, entry.stat().st_mtime - 1))
        assert disk.recall("0") == 0
        disk.remember([n] * 1000, str(n))
    assert sum(entry.stat().st_size for entry in folder.iterdir()) < 100_000
    assert disk.recall("1") is None and disk.recall("79") and (folder / "notes.txt").exists()


@pytest.mark.parametrize("place", ["off", "file/inside"])
def test_plans_are_made_without_a_folder_to_write_to(tiny, tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(disk.VARIABLE, place)
    (tmp_path / "file").touch()
    clear_caches()
    assert plan_for(tiny, Settings(samples=10)).cost > 0
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@posix
def test_entries_are_private_and_a_folder_that_others_can_write_to_is_not_read(folder):
    disk.remember([1], "question")
    assert not any(path.stat().st_mode & 0o077 for path in (folder, *folder.iterdir()))
    folder.chmod(0o777)
    assert disk.recall("question") is None
