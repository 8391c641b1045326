"""`Session`: one browser tab's input data, settings and saved plans. Each change is autosaved."""

import threading
import time
from collections.abc import Hashable, Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st
from cachetools import LRUCache

from reliefnet.analysis.budget.first_plan import carried_over, first_settings, same_region
from reliefnet.analysis.stock.steps import still_keeping_stock
from reliefnet.analysis.stock.today import Evaluation, held_today
from reliefnet.cache.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.files.load import SHIPPED
from reliefnet.i18n.local_names import CaseNames
from reliefnet.messages import Message, Storage, tr
from reliefnet.project.kept_plans import name_of, suggested_name, with_plan
from reliefnet.project.project import Project
from reliefnet.settings import Settings
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import StoreError
from reliefnet.store.imports import ImportSaver
from reliefnet.store.owners import BY_LINK
from reliefnet.store.repository import WorkEntry, WorkRepository
from reliefnet.store.serialization import UnreadableError
from reliefnet.ui import link
from reliefnet.ui.language import PARAMETER, language_query
from reliefnet.ui.streamlit_internals import in_fragment_run
from reliefnet.ui.tasks import waited_for

# A plan that took longer than this is saved too, so that coming back does not solve it again.
_SLOW_SECONDS = 2.0
_MOST_PRIVATE = 200


@dataclass(eq=False)
class Session:
    case: Case
    settings: Settings
    kept_plans: dict[str, Plan] = field(default_factory=dict)
    # A plan that is saved with the work while it is the current one: it was slow, or came with it.
    reopened: Plan | None = None
    latest: Plan | None = None
    # Results that ran out of time, which are this browser's alone.
    hurried: MutableMapping[Hashable, Any] = field(default_factory=lambda: LRUCache(_MOST_PRIVATE))
    # Set while the link that opened this browser cannot be honoured: why, and the link's query.
    link_problem: Message | None = None
    link_query: dict[str, list[str]] = field(default_factory=dict)
    # The `case_key` of the data that a valid link is waiting for.
    awaited: str | None = None
    saver: Autosaver = field(default_factory=Autosaver)
    importing: ImportSaver = field(default_factory=ImportSaver)
    # Work that was left while it could not be saved. It lasts as long as the tab.
    parked: dict[Autosaver, Project] = field(default_factory=dict)
    # The shipped case whose editing began this work.
    origin: str | None = None
    # Shown until they are dismissed.
    notes: list[Message] = field(default_factory=list)
    unreadable: WorkEntry | None = None
    # Whether the bare address would open other work than the paper's case.
    returning: bool = False
    # A run that has been interrupted may still be finishing beside the next.
    lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def repo(self) -> WorkRepository:
        return self.saver.repo

    @property
    def project(self) -> Project:
        plan = self.reopened
        current = plan and (plan.case, plan.settings) == (self.case, self.settings)
        return Project(self.case, self.settings, plan if current else None, dict(self.kept_plans))

    def local_names(self) -> Mapping[str, str]:
        """Those of the case in use, which may change while a page is drawn."""
        return CaseNames(self.case).local_names()

    @property
    def modelled(self) -> bool:
        """Whether the case's need is an estimate, so that figures get two digits."""
        return self.case.info.modelled

    @property
    def unsaved(self) -> bool:
        return not self.link_problem and self.saver.changed(self.project)

    def save(self) -> None:
        """Cheap if nothing has changed. It calls no Streamlit, so nothing can interrupt it."""
        with self.lock:
            for saver, work in list(self.parked.items()):
                self.parked[saver] = work = saver.save(work)
                if not saver.changed(work):
                    del self.parked[saver]
            if self.link_problem:
                return
            work = self.project
            if (joined := self.saver.save(work)) is not work:
                self.show(joined)
            self.notes += [note for note in self.saver.notes if note not in self.notes]
            self.saver.notes.clear()
            self.returning |= bool(self.saver.entry) and self.repo.owner != BY_LINK

    def show(self, work: Project) -> None:
        self.case, self.settings = work.case, work.settings
        self.kept_plans, self.reopened = dict(work.kept_plans), work.plan

    def take_up(self, saver: Autosaver, work: Project, keep_old: bool = True) -> None:
        """Go on with other work. Nothing that is left behind is lost."""
        with self.lock:
            if keep_old:
                self.save()
                if self.unsaved and self.saver.problem != Storage.DELETED():
                    self.parked[self.saver] = self.project
            self.parked.pop(saver, None)
            self.saver, self.origin, self.notes, self.unreadable = saver, None, [], None
            self.link_problem, self.link_query, self.awaited = None, {}, None
            self.show(work)
            self.clear_finished_import()
            self.save()

    def clear_finished_import(self) -> None:
        if self.importing.finished:
            self.importing = ImportSaver(self.repo)

    def begin(self, work: Project) -> None:
        self.take_up(Autosaver(self.repo), work)

    def on_shipped(self, name: str) -> tuple[Autosaver, Project]:
        """The work done so far on a shipped case, which may be none."""
        if self.saver.shipped == name and not self.link_problem:
            return self.saver, self.project
        for saver, work in self.parked.items():
            if saver.shipped == name:
                return saver, work
        case, found, notes = link.shipped_case(name), None, []
        try:
            entry = next((entry for entry in self.repo.entries() if entry.shipped == name), None)
            found = entry and Autosaver.open(self.repo, entry.id)
        except UnreadableError as error:
            notes = [error.reason]
        except StoreError:  # the sidebar says why
            pass
        saver = found or Autosaver.untouched(self.repo, name, Project(case, case.settings()))
        saver.notes += notes
        return saver, as_opened(saver)

    def count_as_used(self) -> None:
        with suppress(StoreError):
            if entry := self.saver.entry:
                self.repo.touch(entry.id)

    def query(self) -> dict[str, list[str]]:
        if self.link_query:
            query = {k: v for k, v in self.link_query.items() if k != link.IMPORT}
        else:
            key, entry = link.case_key(self.case), self.saver.entry
            query = link.to_query(key, self.settings, self.case)
            if entry and (entry.owner == BY_LINK or not entry.shipped):
                query = {"case": [key], **query, link.WORK: [entry.id]}
            elif self.returning and not query:
                query = {"case": [key]}
        if unfinished := self.importing.entry:
            query[link.IMPORT] = [unfinished.id]
        return query


def as_opened(saver: Autosaver) -> Project:
    """The saver's work. That on a shipped case goes on with the data that this release ships."""
    assert saver.seen is not None
    if saver.shipped in SHIPPED:
        saver.seen = replace(saver.seen, case=link.shipped_case(saver.shipped))
    return saver.seen


def state() -> Session:
    """This tab's session, which `shell.page` has started."""
    return st.session_state["session"]


def current_case() -> Case:
    return state().case


def current_settings() -> Settings:
    return state().settings


def current_plan() -> Plan:
    if plan := stored_plan():
        return plan
    started, case, settings = time.monotonic(), current_case(), current_settings()
    plan = waited_for(lambda: plan_for(case, settings), tr("Designing the plan…"))
    state().latest = plan
    if time.monotonic() - started > _SLOW_SECONDS:
        state().reopened = plan
    return plan


def todays_stock() -> Evaluation:
    return held_today(current_case(), current_settings())


def stored_plan() -> Plan | None:
    """The current plan if it is saved, reopened or on show. Solving again could give another."""
    session = state()
    plans = filter(None, [*session.kept_plans.values(), session.reopened, session.latest])
    return next(
        (p for p in plans if (p.case, p.settings) == (session.case, session.settings)), None
    )


def update_settings(**changes: Any) -> None:
    session = state()
    with session.lock:
        session.settings = session.settings.replace(**changes)
    save()


def set_case(case: Case, settings: Settings | None = None) -> None:
    """Change the data of the work in hand. That of a shipped case becomes a case of one's own."""
    session = state()
    origin, entry = session.saver.shipped, session.saver.entry
    settings = _settings_for(case, settings, edited=not session.link_problem)
    only_on_it = all(plan.case == case for plan in session.kept_plans.values())
    if session.link_problem or (origin and case != session.case):
        _switch_case(case, settings, session.kept_plans)
        session.origin = None if session.saver.shipped else origin
    elif only_on_it and session.origin == link.case_key(case):
        # The edits of a shipped case are undone, so the copy that they made holds nothing.
        copy, plans = session.saver, session.kept_plans.values()
        _switch_case(case, settings, session.kept_plans)
        if all(name_of(session.kept_plans, case, plan.settings) for plan in plans):
            session.parked.pop(copy, None)
            with suppress(StoreError):
                if entry and not session.unsaved:
                    session.repo.delete(entry.id, entry.revision)
    else:
        with session.lock:
            session.case, session.settings = case, settings
    save()


def change_to(case: Case, settings: Settings | None = None) -> None:
    """Go on with another case, and leave the one in use in the list.

    The kept plans come along if it is about the same areas, so that they can be compared.
    """
    session = state()
    if case == session.case and not session.link_problem:
        set_case(case, settings)
        return
    plans = session.kept_plans if same_region(session.case, case) else {}
    _switch_case(case, _settings_for(case, settings), plans)
    save()


def save() -> None:
    """Save now, and have the address name what was saved."""
    session = state()
    before = (session.saver.problem, session.case, list(session.notes))
    session.save()
    show_address()
    # A fragment draws neither the sidebar nor the notices, so they would go on saying "Saved".
    if in_fragment_run() and before != (session.saver.problem, session.case, session.notes):
        st.rerun()


def show_address() -> None:
    if (wanted := query()) != address():
        st.query_params.from_dict(wanted)


def link_awaits(case: Case) -> bool:
    """Whether this is the data that the link which opened this browser was made with."""
    return state().awaited == link.case_key(case)


def unsaved_case() -> bool:
    """Whether leaving the current case would lose it: it is neither shipped nor in a saved plan."""
    session = state()
    held = any(plan.case == session.case for plan in session.kept_plans.values())
    return not held and link.case_key(session.case) not in SHIPPED


def query() -> dict[str, list[str]]:
    """What the URL should carry."""
    own = {name: values for name, values in state().query().items() if name != PARAMETER}
    return own | language_query()


def on_phone() -> bool:
    return "Mobi" in st.context.headers.get("User-Agent", "")


def address() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def _switch_case(case: Case, settings: Settings, plans: dict[str, Plan]) -> None:
    session = state()
    if (key := link.case_key(case)) not in SHIPPED:
        session.begin(Project(case, settings, None, plans))
        return
    saver, work = session.on_shipped(key)
    kept = work.kept_plans
    for name, plan in plans.items():
        if name_of(kept, plan.case, plan.settings) is None:
            with suppress(InputError):  # with no room here, it stays where it was kept
                kept = with_plan(kept, suggested_name(kept, plan) if name in kept else name, plan)
    if saver.entry and settings != work.settings:
        saver.other_settings = work.settings
    session.take_up(saver, replace(work, settings=settings, kept_plans=kept))


def _settings_for(case: Case, given: Settings | None, edited: bool = False) -> Settings:
    session = state()
    if given is None and link_awaits(case):
        given = session.settings
    if given is None and (given := carried_over(session.settings, session.case, case, edited)):
        given = still_keeping_stock(given, session.case, case)
    # The default θ suits only demand as steady as the paper's.
    return case.settings(given or (Settings() if link.is_papers(case) else first_settings(case)))
