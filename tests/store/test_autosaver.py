"""What is saved comes back, and two tabs lose nothing to each other."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from reliefnet import Settings, solve
from reliefnet.messages import Saving, Storage
from reliefnet.project.project import Project, open_project
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import DatabaseFile
from reliefnet.store.imports import ImportSaver, Unfinished
from reliefnet.store.merge import retitled, same_work
from reliefnet.store.repository import WorkRepository
from reliefnet.store.serialization import UnreadableError, project_file
from tests.makers import random_case


def reopened(saver):
    return Autosaver.open(WorkRepository(saver.repo.file, saver.repo.owner), saver.entry.id)


def with_settings(work, **changes):
    return replace(work, settings=work.settings.replace(**changes))


def with_demand(work, demand):
    return replace(work, case=replace(work.case, areas=work.case.areas.assign(demand=demand)))


def with_kept(work, name, budget):
    plan = solve(work.case, work.settings.replace(budget=budget))
    return replace(work, kept_plans={**work.kept_plans, name: plan})


def spoil(repo, beginning):
    with closing(sqlite3.connect(repo.file.path)) as db, db:
        query = "UPDATE files SET content = x'00' WHERE instr(content, ?)"
        assert db.execute(query, [beginning]).rowcount == 1


def test_work_comes_back_and_is_a_project_file(saver, work):
    work = saver.save(with_demand(work, 7.0))
    from_file = open_project("p.zip", project_file(saver.repo.read(saver.entry.id)))
    for back in (reopened(saver).seen, from_file):
        assert same_work(back, work)
        assert back.kept_plans["First"].to_dict() == work.kept_plans["First"].to_dict()


def test_a_change_of_settings_encodes_neither_case_nor_plan(saver, work, monkeypatch):
    other = reopened(saver)
    monkeypatch.setattr("reliefnet.project.project.case_files", None)
    monkeypatch.setattr("reliefnet.design.plan.Plan.to_stored", None)
    other.save(with_settings(other.seen, radius_km=450))
    assert reopened(saver).seen.settings.radius_km == 450


def test_saving_does_not_wait_for_cross_validation_nor_lose_it(repo):
    case = random_case(2, sites=3, areas=3, scenarios=6)
    plan = solve(case, Settings(approach="served", theta=1.2))
    (saver := Autosaver(repo)).save(work := Project(case, plan.settings, None, {"A": plan}))
    early = reopened(saver).seen.kept_plans["A"]
    assert not plan.reviewed and not early.reviewed
    assert early.cross_validated_served_share == plan.cross_validated_served_share > 0
    saver.save(work)
    late = reopened(saver).seen.kept_plans["A"]
    assert late.reviewed and late.cross_validated_served_share == plan.cross_validated_served_share


def test_plans_kept_and_removed_in_two_tabs_are_joined(saver, work):
    other = reopened(saver)
    other.save(with_kept(replace(other.seen, kept_plans={}), "Theirs", 600))
    joined = saver.save(with_kept(work, "Mine", 700))
    assert list(joined.kept_plans) == list(reopened(saver).seen.kept_plans) == ["Theirs", "Mine"]
    assert saver.notes == [Saving.MERGED()]


def test_a_stale_tab_that_moves_a_slider_does_not_undo_an_edit(saver, work):
    other = reopened(saver)
    edited = other.save(with_settings(with_demand(other.seen, 7.0), seed=1))
    saver.save(with_settings(work, seed=2))
    back = reopened(saver).seen
    assert (back.case, back.settings.seed, saver.other_settings.seed) == (edited.case, 2, 1)
    assert saver.notes == [Saving.MERGED(), Saving.OTHER_SETTINGS()]


@pytest.mark.parametrize(
    "change", [with_demand, lambda work, budget: with_kept(work, "Same name", budget)]
)
def test_changes_that_clash_are_both_kept(saver, work, change):
    other = reopened(saver)
    theirs, mine = other.save(change(other.seen, 600.0)), change(work, 700.0)
    saver.save(mine)
    assert same_work(reopened(other).seen, theirs)
    assert same_work(reopened(saver).seen, retitled(mine, "Untitled case (second version)"))
    assert saver.notes == [Saving.FORKED(title="Untitled case")]


def test_an_open_tab_brings_deleted_work_back_only_when_asked(saver, work, repo):
    repo.delete(saver.entry.id)
    saver.save(work := with_settings(work, seed=1))
    assert (saver.problem, repo.entries()) == (Storage.DELETED(), [])
    saver.start_again()
    saver.save(work)
    assert same_work(reopened(saver).seen, work)


def test_nobody_else_lists_opens_or_deletes_it(saver, repo):
    for owner in ("user:b", "user:A", "local", ""):
        other = WorkRepository(repo.file, owner, known_ids={saver.entry.id})
        other.delete(saver.entry.id)
        assert (other.entries(), other.read(saver.entry.id)) == ([], None)
    assert repo.entries() == [saver.entry]


def test_work_without_an_owner_is_listed_only_once_its_link_is_known(repo, work):
    (saver := Autosaver.untouched(WorkRepository(repo.file), "rammasun", work)).save(
        with_demand(work, 1.0)
    )
    for other in (WorkRepository(repo.file), repo):
        assert other.entries() == [] and other.new_entry("case", "rammasun").id != saver.entry.id
        assert other.read(saver.entry.id) and other.entries() == [saver.entry]


def test_a_damaged_plan_is_named_and_carried_along(saver, repo):
    spoil(repo, b'"approach"')
    other = reopened(saver)
    assert (other.seen.kept_plans, other.notes) == ({}, [Saving.PLAN_UNREAD(name="First")])
    other.save(with_demand(other.seen, 7.0))
    assert reopened(other).notes == [Saving.PLAN_UNREAD(name="First")]


def test_a_case_that_lost_an_optional_table_does_not_open_as_another(repo):
    case = random_case(2, sites=3, areas=3, scenarios=2)
    (saver := Autosaver(repo)).save(Project(case, Settings()))
    spoil(repo, b"scenario,")
    with pytest.raises(UnreadableError, match="is damaged"):
        reopened(saver)


def test_two_tabs_on_one_import_each_keep_theirs(repo):
    (one := ImportSaver(repo)).save(Unfinished({"a.csv": b"1"}))
    two = ImportSaver.open(repo, one.entry.id)
    one.save(Unfinished({"a.csv": b"1"}, {"choice": 1}))
    two.save(Unfinished({"a.csv": b"1", "b.csv": b"2"}))
    for tab in (one, two):
        assert ImportSaver.open(repo, tab.entry.id).seen == tab.seen
    one.finish(one.seen)
    assert repo.entries() == [two.entry]


def test_the_first_format_still_opens(tmp_path):
    """Never write this file again: it stands for the databases on planners' computers."""
    shutil.copy(Path(__file__).parent / "files" / "version_1.sqlite3", tmp_path / "work.sqlite3")
    repo = WorkRepository(DatabaseFile(tmp_path), "local")
    unfinished, own, example = repo.entries()
    assert example.id == repo.new_entry("case", "mozambique").id
    assert Autosaver.open(repo, example.id).seen.settings.radius_km == 650
    saver = Autosaver.open(repo, own.id)
    work = saver.seen
    assert (work.case.info.title, work.settings.budget, saver.notes) == ("海岸 Coast", 560, [])
    assert list(work.case.areas["demand"]) == [100, 200, 60]
    assert {
        name: (plan.budget, plan.case == work.case) for name, plan in work.kept_plans.items()
    } == {
        "Before the edit": (520, False),
        "After": (560, True),
    }
    assert work.plan.budget == 560
    assert ImportSaver.open(repo, unfinished.id).seen.choices["answers"] == {"decimal": ","}
    saver.save(with_settings(work, seed=1))
    assert reopened(saver).seen.settings.seed == 1
