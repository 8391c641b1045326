"""Keeping one tab's case saved, without ever writing over what another tab has saved."""

import time
from dataclasses import dataclass, field, replace

from reliefnet.i18n.wording import mark_term
from reliefnet.messages import Message, Saving, Storage
from reliefnet.project.project import Project
from reliefnet.settings import Settings
from reliefnet.store import packing
from reliefnet.store.changes import merged, retitled, same_contents, same_work
from reliefnet.store.file import StoreError
from reliefnet.store.packing import Packed
from reliefnet.store.shelf import StaleError, WorkEntry, WorkRepository

# After a slow failure, wait this many times as long as it took, so that the page stays quick.
_SLOW_SECONDS, _PATIENCE = 0.2, 20
_TRIES = 5


@dataclass
class Pause:
    """Spaces out attempts that are slow to fail, as a large case is on a full disk."""

    until: float = 0.0

    @property
    def over(self) -> bool:
        return time.monotonic() >= self.until

    def after_failure(self, started: float) -> None:
        spent = time.monotonic() - started
        self.until = time.monotonic() + _PATIENCE * spent if spent > _SLOW_SECONDS else 0.0


@dataclass(eq=False)
class Autosaver:
    shelf: WorkRepository = field(default_factory=WorkRepository)
    # What the database held when this tab last read or wrote it. None for a new case.
    packed: Packed | None = None
    # The tab's work when it was opened or last saved. A link's settings are no change of the tab's.
    seen: Project | None = None
    # Why the latest change is not saved.
    problem: Message | None = None
    notes: list[Message] = field(default_factory=list)
    # Saved settings that this tab's have displaced, or soon may.
    other_settings: Settings | None = None
    pause: Pause = field(default_factory=Pause)

    @classmethod
    def open(cls, shelf: WorkRepository, work: str) -> "Autosaver | None":
        record = shelf.read(work)
        if record is None or record.entry.kind != "case":
            return None
        packed, notes = packing.read(record)
        return cls(shelf, packed, packed.project, notes=notes)

    @classmethod
    def untouched(cls, shelf: WorkRepository, shipped: str, start: Project) -> "Autosaver":
        """For a shipped case on which nothing has been done. Nothing is written until it is."""
        return cls(shelf, Packed(shelf.new_entry("case", shipped), start), start)

    @property
    def entry(self) -> WorkEntry | None:
        """The work's line in the database, once it has one."""
        return self.packed.entry if self.packed and self.packed.entry.revision else None

    @property
    def shipped(self) -> str | None:
        return self.packed.entry.shipped if self.packed else None

    def changed(self, work: Project) -> bool:
        """Whether leaving `work` would lose something."""
        return self.seen is None or not same_work(work, self.seen)

    def holds(self, work: Project) -> bool:
        """Whether exactly this work has been committed."""
        return bool(self.entry and self.packed and same_work(work, self.packed.project))

    def save(self, work: Project) -> Project:
        """Save what has changed. Returns the work to go on with, which another tab may add to."""
        changed = self.changed(work)
        if not changed:
            self.problem = None
        # A failure to save mere results shows no warning, so it must not hold up a real change.
        waiting = not self.pause.over and (self.problem is not None or not changed)
        if waiting or not (changed or self._has_new_results(work)):
            return work
        started = time.monotonic()
        try:
            if changed:
                work = self.seen = self._write(work)
            elif self.packed:
                self.packed = packing.write(self.shelf, work, self.packed)
            self.problem = None
        except StaleError:  # results can be had again, so they are worth no merge
            self.pause.after_failure(started)
        except StoreError as error:
            self.problem = error.reason if changed else None
            self.pause.after_failure(started)
        return work

    def start_again(self) -> None:
        """Have the next `save` write the work as a new case, at once."""
        self.packed, self.seen, self.pause = None, None, Pause()

    def _has_new_results(self, work: Project) -> bool:
        plans = filter(None, [work.plan, *work.kept_plans.values()])
        return bool(self.packed and self.holds(work) and not all(map(self.packed.holds, plans)))

    def _write(self, work: Project) -> Project:
        if self.shelf.file is None:
            raise StoreError(Storage.OFF())
        before, mine = self.packed or self._new(work), work
        base, displaced = before.project, None
        notes: list[Message] = []
        for _ in range(_TRIES):
            try:
                self.packed = packing.write(self.shelf, work, before)
            except StaleError:
                pass
            else:
                self.notes += notes
                self.other_settings = displaced or self.other_settings
                return work
            notes, displaced = [], None
            if (record := self.shelf.read(before.entry.id)) is None:
                if self.shelf.was_deleted(before.entry.id):
                    raise StoreError(Storage.DELETED())
                # The database was set aside or removed, and this tab has the only copy.
                before, work = Packed(replace(before.entry, revision=""), mine), mine
                continue
            try:
                before = packing.read(record)[0]
                joined = merged(base, mine, before.project)
            except packing.UnreadableError:
                joined = None
            if joined is None:
                title = mine.case.info.title
                work = retitled(mine, mark_term("{title} (second version)").format(title=title))
                before, notes = self._new(work), [Saving.FORKED(title=title)]
                continue
            work = joined
            if not same_contents(work, mine):
                notes.append(Saving.MERGED())
            if before.project.settings not in (base.settings, mine.settings):
                notes.append(Saving.OTHER_SETTINGS())
                displaced = before.project.settings
        raise StoreError(Storage.BUSY())

    def _new(self, work: Project) -> Packed:
        return Packed(self.shelf.new_entry("case"), work)
