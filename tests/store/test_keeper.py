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
from reliefnet.store.changes import retitled, same_work
from reliefnet.store.file import DatabaseFile
from reliefnet.store.imports import ImportKeeper, Unfinished
from reliefnet.store.keeper import Autosaver
from reliefnet.store.packing import UnreadableError, project_file
from reliefnet.store.shelf import WorkRepository
from tests.makers import random_case


def reopened(keeper):
    return Autosaver.open(WorkRepository(keeper.shelf.file, keeper.shelf.owner), keeper.entry.id)


def with_settings(work, **changes):
    return replace(work, settings=work.settings.replace(**changes))


def with_demand(work, demand):
    return replace(work, case=replace(work.case, areas=work.case.areas.assign(demand=demand)))


def with_kept(work, name, budget):
    plan = solve(work.case, work.settings.replace(budget=budget))
    return replace(work, kept_plans={**work.kept_plans, name: plan})


def spoil(shelf, beginning):
    with closing(sqlite3.connect(shelf.file.path)) as db, db:
        query = "UPDATE files SET content = x'00' WHERE instr(content, ?)"
        assert db.execute(query, [beginning]).rowcount == 1


def test_work_comes_back_and_is_a_project_file(keeper, work):
    work = keeper.save(with_demand(work, 7.0))
    from_file = open_project("p.zip", project_file(keeper.shelf.read(keeper.entry.id)))
    for back in (reopened(keeper).seen, from_file):
        assert same_work(back, work)
        assert back.kept_plans["First"].to_dict() == work.kept_plans["First"].to_dict()


def test_a_change_of_settings_encodes_neither_case_nor_plan(keeper, work, monkeypatch):
    other = reopened(keeper)
    monkeypatch.setattr("reliefnet.project.project.case_files", None)
    monkeypatch.setattr("reliefnet.design.plan.Plan.to_stored", None)
    other.save(with_settings(other.seen, radius_km=450))
    assert reopened(keeper).seen.settings.radius_km == 450


def test_saving_does_not_wait_for_cross_validation_nor_lose_it(shelf):
    case = random_case(2, sites=3, areas=3, scenarios=6)
    plan = solve(case, Settings(approach="served", theta=1.2))
    (keeper := Autosaver(shelf)).save(work := Project(case, plan.settings, None, {"A": plan}))
    early = reopened(keeper).seen.kept_plans["A"]
    assert not plan.reviewed and not early.reviewed
    assert early.cross_validated_served_share == plan.cross_validated_served_share > 0
    keeper.save(work)
    late = reopened(keeper).seen.kept_plans["A"]
    assert late.reviewed and late.cross_validated_served_share == plan.cross_validated_served_share


def test_plans_kept_and_removed_in_two_tabs_are_joined(keeper, work):
    other = reopened(keeper)
    other.save(with_kept(replace(other.seen, kept_plans={}), "Theirs", 600))
    joined = keeper.save(with_kept(work, "Mine", 700))
    assert list(joined.kept_plans) == list(reopened(keeper).seen.kept_plans) == ["Theirs", "Mine"]
    assert keeper.notes == [Saving.MERGED()]


def test_a_stale_tab_that_moves_a_slider_does_not_undo_an_edit(keeper, work):
    other = reopened(keeper)
    edited = other.save(with_settings(with_demand(other.seen, 7.0), seed=1))
    keeper.save(with_settings(work, seed=2))
    back = reopened(keeper).seen
    assert (back.case, back.settings.seed, keeper.other_settings.seed) == (edited.case, 2, 1)
    assert keeper.notes == [Saving.MERGED(), Saving.OTHER_SETTINGS()]


@pytest.mark.parametrize(
    "change", [with_demand, lambda work, budget: with_kept(work, "Same name", budget)]
)
def test_changes_that_clash_are_both_kept(keeper, work, change):
    other = reopened(keeper)
    theirs, mine = other.save(change(other.seen, 600.0)), change(work, 700.0)
    keeper.save(mine)
    assert same_work(reopened(other).seen, theirs)
    assert same_work(reopened(keeper).seen, retitled(mine, "Untitled case (second version)"))
    assert keeper.notes == [Saving.FORKED(title="Untitled case")]


def test_an_open_tab_brings_deleted_work_back_only_when_asked(keeper, work, shelf):
    shelf.delete(keeper.entry.id)
    keeper.save(work := with_settings(work, seed=1))
    assert (keeper.problem, shelf.entries()) == (Storage.DELETED(), [])
    keeper.start_again()
    keeper.save(work)
    assert same_work(reopened(keeper).seen, work)


def test_nobody_else_lists_opens_or_deletes_it(keeper, shelf):
    for owner in ("user:b", "user:A", "local", ""):
        other = WorkRepository(shelf.file, owner, known_ids={keeper.entry.id})
        other.delete(keeper.entry.id)
        assert (other.entries(), other.read(keeper.entry.id)) == ([], None)
    assert shelf.entries() == [keeper.entry]


def test_work_without_an_owner_is_listed_only_once_its_link_is_known(shelf, work):
    (keeper := Autosaver.untouched(WorkRepository(shelf.file), "rammasun", work)).save(
        with_demand(work, 1.0)
    )
    for other in (WorkRepository(shelf.file), shelf):
        assert other.entries() == [] and other.new_entry("case", "rammasun").id != keeper.entry.id
        assert other.read(keeper.entry.id) and other.entries() == [keeper.entry]


def test_a_damaged_plan_is_named_and_carried_along(keeper, shelf):
    spoil(shelf, b'"approach"')
    other = reopened(keeper)
    assert (other.seen.kept_plans, other.notes) == ({}, [Saving.PLAN_UNREAD(name="First")])
    other.save(with_demand(other.seen, 7.0))
    assert reopened(other).notes == [Saving.PLAN_UNREAD(name="First")]


def test_a_case_that_lost_an_optional_table_does_not_open_as_another(shelf):
    case = random_case(2, sites=3, areas=3, scenarios=2)
    (keeper := Autosaver(shelf)).save(Project(case, Settings()))
    spoil(shelf, b"scenario,")
    with pytest.raises(UnreadableError, match="is damaged"):
        reopened(keeper)


def test_two_tabs_on_one_import_each_keep_theirs(shelf):
    (one := ImportKeeper(shelf)).save(Unfinished({"a.csv": b"1"}))
    two = ImportKeeper.open(shelf, one.entry.id)
    one.save(Unfinished({"a.csv": b"1"}, {"choice": 1}))
    two.save(Unfinished({"a.csv": b"1", "b.csv": b"2"}))
    for tab in (one, two):
        assert ImportKeeper.open(shelf, tab.entry.id).seen == tab.seen
    one.finish(one.seen)
    assert shelf.entries() == [two.entry]


def test_the_first_format_still_opens(tmp_path):
    """Never write this file again: it stands for the databases on planners' computers."""
    shutil.copy(Path(__file__).parent / "files" / "version_1.sqlite3", tmp_path / "work.sqlite3")
    shelf = WorkRepository(DatabaseFile(tmp_path), "local")
    unfinished, own, example = shelf.entries()
    assert example.id == shelf.new_entry("case", "mozambique").id
    assert Autosaver.open(shelf, example.id).seen.settings.radius_km == 650
    keeper = Autosaver.open(shelf, own.id)
    work = keeper.seen
    assert (work.case.info.title, work.settings.budget, keeper.notes) == ("海岸 Coast", 560, [])
    assert list(work.case.areas["demand"]) == [100, 200, 60]
    assert {
        name: (plan.budget, plan.case == work.case) for name, plan in work.kept_plans.items()
    } == {
        "Before the edit": (520, False),
        "After": (560, True),
    }
    assert work.plan.budget == 560
    assert ImportKeeper.open(shelf, unfinished.id).seen.choices["answers"] == {"decimal": ","}
    keeper.save(with_settings(work, seed=1))
    assert reopened(keeper).seen.settings.seed == 1
