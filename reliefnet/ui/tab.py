"""What one browser tab is working on, and its way from one case to the next."""

import threading
from collections.abc import Hashable, Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from cachetools import LRUCache

from reliefnet.case.case import Case
from reliefnet.design.plan import Plan
from reliefnet.files.load import SHIPPED
from reliefnet.messages import Message, Storage
from reliefnet.project.project import Project
from reliefnet.settings import Settings
from reliefnet.store.file import StoreError
from reliefnet.store.imports import ImportKeeper
from reliefnet.store.keeper import Autosaver
from reliefnet.store.packing import UnreadableError
from reliefnet.store.shelf import Entry, WorkRepository
from reliefnet.store.visitors import BY_LINK
from reliefnet.ui import link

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
    keeper: Autosaver = field(default_factory=Autosaver)
    importing: ImportKeeper = field(default_factory=ImportKeeper)
    # Work that was left while it could not be saved. It lasts as long as the tab.
    parked: dict[Autosaver, Project] = field(default_factory=dict)
    # The shipped case whose editing began this work.
    origin: str | None = None
    # Shown until they are dismissed.
    notes: list[Message] = field(default_factory=list)
    unreadable: Entry | None = None
    # Whether the bare address would open other work than the paper's case.
    returning: bool = False
    # A run that has been interrupted may still be finishing beside the next.
    lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def shelf(self) -> WorkRepository:
        return self.keeper.shelf

    @property
    def project(self) -> Project:
        plan = self.reopened
        current = plan and (plan.case, plan.settings) == (self.case, self.settings)
        return Project(self.case, self.settings, plan if current else None, dict(self.kept_plans))

    def local_names(self) -> Mapping[str, str]:
        """Those of the case in use, which may change while a page is drawn."""
        return self.case.local_names()

    @property
    def unsaved(self) -> bool:
        return not self.link_problem and self.keeper.changed(self.project)

    def save(self) -> None:
        """Cheap if nothing has changed. It calls no Streamlit, so nothing can interrupt it."""
        with self.lock:
            for keeper, work in list(self.parked.items()):
                self.parked[keeper] = work = keeper.save(work)
                if not keeper.changed(work):
                    del self.parked[keeper]
            if self.link_problem:
                return
            work = self.project
            if (joined := self.keeper.save(work)) is not work:
                self.show(joined)
            self.notes += [note for note in self.keeper.notes if note not in self.notes]
            self.keeper.notes.clear()
            self.returning |= bool(self.keeper.entry) and self.shelf.owner != BY_LINK

    def show(self, work: Project) -> None:
        self.case, self.settings = work.case, work.settings
        self.kept_plans, self.reopened = dict(work.kept_plans), work.plan

    def take_up(self, keeper: Autosaver, work: Project, keep_old: bool = True) -> None:
        """Go on with other work. Nothing that is left behind is lost."""
        with self.lock:
            if keep_old:
                self.save()
                if self.unsaved and self.keeper.problem != Storage.DELETED():
                    self.parked[self.keeper] = self.project
            self.parked.pop(keeper, None)
            self.keeper, self.origin, self.notes, self.unreadable = keeper, None, [], None
            self.link_problem, self.link_query, self.awaited = None, {}, None
            self.show(work)
            self.clear_finished_import()
            self.save()

    def clear_finished_import(self) -> None:
        if self.importing.finished:
            self.importing = ImportKeeper(self.shelf)

    def begin(self, work: Project) -> None:
        self.take_up(Autosaver(self.shelf), work)

    def on_shipped(self, name: str) -> tuple[Autosaver, Project]:
        """The work done so far on a shipped case, which may be none."""
        if self.keeper.shipped == name and not self.link_problem:
            return self.keeper, self.project
        for keeper, work in self.parked.items():
            if keeper.shipped == name:
                return keeper, work
        case, found, notes = link.shipped_case(name), None, []
        try:
            entry = next((entry for entry in self.shelf.entries() if entry.shipped == name), None)
            found = entry and Autosaver.open(self.shelf, entry.id)
        except UnreadableError as error:
            notes = [error.reason]
        except StoreError:  # the sidebar says why
            pass
        keeper = found or Autosaver.untouched(self.shelf, name, Project(case, case.settings()))
        keeper.notes += notes
        return keeper, as_opened(keeper)

    def count_as_used(self) -> None:
        with suppress(StoreError):
            if entry := self.keeper.entry:
                self.shelf.touch(entry.id)

    def query(self) -> dict[str, list[str]]:
        if self.link_query:
            query = {k: v for k, v in self.link_query.items() if k != link.IMPORT}
        else:
            key, entry = link.case_key(self.case), self.keeper.entry
            query = link.to_query(key, self.settings, self.case.settings())
            if entry and (entry.owner == BY_LINK or not entry.shipped):
                query = {"case": [key], **query, link.WORK: [entry.id]}
            elif self.returning and not query:
                query = {"case": [key]}
        if unfinished := self.importing.entry:
            query[link.IMPORT] = [unfinished.id]
        return query


def as_opened(keeper: Autosaver) -> Project:
    """The keeper's work. That on a shipped case goes on with the data that this release ships."""
    assert keeper.seen is not None
    if keeper.shipped in SHIPPED:
        keeper.seen = replace(keeper.seen, case=link.shipped_case(keeper.shipped))
    return keeper.seen
