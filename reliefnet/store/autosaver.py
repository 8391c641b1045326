"""Autosave one browser tab's project, with optimistic locking against other tabs."""

import time
from contextlib import suppress
from dataclasses import dataclass, field, replace

from reliefnet.i18n.wording import mark_term
from reliefnet.messages import Message, Saving, Storage
from reliefnet.project.project import Project
from reliefnet.settings import Settings
from reliefnet.store.database import StoreError
from reliefnet.store.merge import merged, retitled, same_contents, same_work
from reliefnet.store.repository import StaleError, WorkEntry, WorkRepository
from reliefnet.store.serialization import (
    StoredProject,
    UnreadableError,
    read_project,
    write_project,
)

# After a slow failure, wait this many times as long as it took, so that the page stays quick.
_SLOW_SECONDS, _BACKOFF_FACTOR = 0.2, 20
_TRIES = 5


@dataclass
class Backoff:
    """Delays retries after a slow failure, such as that of a large case on a full disk."""

    until: float = 0.0

    @property
    def over(self) -> bool:
        return time.monotonic() >= self.until

    def after_failure(self, started: float) -> None:
        spent = time.monotonic() - started
        self.until = time.monotonic() + _BACKOFF_FACTOR * spent if spent > _SLOW_SECONDS else 0.0


@dataclass(eq=False)
class Autosaver:
    repo: WorkRepository = field(default_factory=WorkRepository)
    # What the database held when this tab last read or wrote it. None for a new case.
    stored: StoredProject | None = None
    # The baseline for detecting changes: the project as opened (with a link's settings) or saved.
    seen: Project | None = None
    # Why the latest change is not saved.
    problem: Message | None = None
    notes: list[Message] = field(default_factory=list)
    # Saved settings that this tab's have overwritten or will, so that the page can offer them.
    other_settings: Settings | None = None
    backoff: Backoff = field(default_factory=Backoff)

    @classmethod
    def open(cls, repo: WorkRepository, work: str) -> "Autosaver | None":
        record = repo.read(work)
        if record is None or record.entry.kind != "case":
            return None
        stored, notes = read_project(record)
        return cls(repo, stored, stored.project, notes=notes)

    @classmethod
    def untouched(cls, repo: WorkRepository, shipped: str, start: Project) -> "Autosaver":
        """For a shipped case on which nothing has been done. Nothing is written until it is."""
        return cls(repo, StoredProject(repo.new_entry("case", shipped), start), start)

    @property
    def entry(self) -> WorkEntry | None:
        """The work's row in the database, once it has one."""
        return self.stored.entry if self.stored and self.stored.entry.revision else None

    @property
    def shipped(self) -> str | None:
        return self.stored.entry.shipped if self.stored else None

    def changed(self, work: Project) -> bool:
        """Whether leaving `work` would lose something."""
        return self.seen is None or not same_work(work, self.seen)

    def holds(self, work: Project) -> bool:
        """Whether exactly this work has been committed."""
        return bool(self.entry and self.stored and same_work(work, self.stored.project))

    def save(self, work: Project) -> Project:
        """Save what has changed. Returns `work`, merged with any changes from other tabs."""
        changed = self.changed(work)
        if not changed:
            self.problem = None
        # A failure to save results alone shows no warning, so it must not hold up a real change.
        waiting = not self.backoff.over and (self.problem is not None or not changed)
        if waiting or not (changed or self._has_new_results(work)):
            return work
        started = time.monotonic()
        try:
            if changed:
                work = self.seen = self._write(work)
            elif self.stored:
                self.stored = write_project(self.repo, work, self.stored)
            self.problem = None
        except StaleError:  # results can be recomputed, so they are not worth a merge
            self.backoff.after_failure(started)
        except StoreError as error:
            self.problem = error.reason if changed else None
            self.backoff.after_failure(started)
        return work

    def start_again(self) -> None:
        """Have the next `save` write the work as a new case, at once."""
        self.stored, self.seen, self.backoff = None, None, Backoff()

    def _has_new_results(self, work: Project) -> bool:
        """Whether a plan has been solved or cross-validated since the work was saved."""
        plans = {(p, p.reviewed) for p in (work.plan, *work.kept_plans.values()) if p}
        return bool(self.stored and self.holds(work) and plans - self.stored.manifest.paths.keys())

    def _write(self, work: Project) -> Project:
        """On a conflict, merge with the stored revision, or else save a second version."""
        self.repo.require_database()
        before, mine = self.stored or self._new(work), work
        base, displaced = before.project, None
        notes: list[Message] = []
        for _ in range(_TRIES):
            with suppress(StaleError):
                self.stored = write_project(self.repo, work, before)
                self.notes += notes
                self.other_settings = displaced or self.other_settings
                return work
            notes, displaced = [], None
            if (record := self.repo.read(before.entry.id)) is None:
                if self.repo.was_deleted(before.entry.id):
                    raise StoreError(Storage.DELETED())
                # The database was set aside or removed, and this tab has the only copy.
                before, work = StoredProject(replace(before.entry, revision=""), mine), mine
                continue
            try:
                before = read_project(record)[0]
                merge = merged(base, mine, before.project)
            except UnreadableError:
                merge = None
            if merge is None:
                title = mine.case.info.title
                work = retitled(mine, mark_term("{title} (second version)").format(title=title))
                before, notes = self._new(work), [Saving.FORKED(title=title)]
                continue
            work = merge
            if not same_contents(work, mine):
                notes.append(Saving.MERGED())
            if before.project.settings not in (base.settings, mine.settings):
                notes.append(Saving.OTHER_SETTINGS())
                displaced = before.project.settings
        raise StoreError(Storage.BUSY())

    def _new(self, work: Project) -> StoredProject:
        return StoredProject(self.repo.new_entry("case"), work)
