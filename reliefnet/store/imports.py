"""Autosave an unfinished import: the uploaded files and the choices made about them so far."""

import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from reliefnet.messages import Message
from reliefnet.project.project import PARSE_ERRORS, digest_of, json_bytes
from reliefnet.store.autosaver import Backoff
from reliefnet.store.database import StoreError
from reliefnet.store.repository import MissingFileError, StaleError, WorkEntry, WorkRepository
from reliefnet.store.serialization import read_index


@dataclass(frozen=True)
class Unfinished:
    """`choices` are JSON values that only the Data page understands."""

    files: dict[str, bytes] = field(default_factory=dict)
    choices: dict[str, Any] = field(default_factory=dict)


@dataclass(eq=False)
class ImportSaver:
    repo: WorkRepository = field(default_factory=WorkRepository)
    entry: WorkEntry | None = None
    seen: Unfinished = field(default_factory=Unfinished)
    digests: dict[str, str] = field(default_factory=dict)
    # Set once its case is in use. Nothing is saved again unless the files or the choices change.
    finished: bool = False
    problem: Message | None = None
    backoff: Backoff = field(default_factory=Backoff)

    @classmethod
    def open(cls, repo: WorkRepository, work: str) -> "ImportSaver | None":
        """Load a saved import, leaving out any file whose checksum fails."""
        record = repo.read(work)
        if record is None or record.entry.kind != "import":
            return None
        try:
            index = read_index(record)
            sound = {d: data for d, data in record.files.items() if digest_of(data) == d}
            digests = {name: d for name, d in index["sha256"].items() if d in sound}
            seen = Unfinished({name: sound[d] for name, d in digests.items()}, index["choices"])
        except PARSE_ERRORS:
            return cls(repo, record.entry)
        return cls(repo, record.entry, seen, digests)

    def save(self, now: Unfinished) -> None:
        if not now.files:
            self.finish(now)
            self.finished = False
        elif now != self.seen and self.backoff.over:
            started, self.finished = time.monotonic(), False
            try:
                self._write(now)
                self.seen, self.problem = now, None
            except StoreError as error:
                self.problem = error.reason
                self.backoff.after_failure(started)

    def start_again(self) -> None:
        """Have the next `save` write the import anew, since another tab has removed it."""
        self.entry, self.digests, self.seen = None, {}, Unfinished()

    def finish(self, now: Unfinished) -> None:
        """Remove the saved copy, unless another tab has changed it since."""
        self.seen, self.finished, self.problem = now, True, None
        with suppress(StoreError):  # it then stays in the list, to be discarded later
            if self.entry:
                self.repo.delete(self.entry.id, self.entry.revision)
            self.entry, self.digests = None, {}

    def _write(self, now: Unfinished) -> None:
        self.repo.require_database()
        seen = self.seen.files
        known = {n: d for n, d in self.digests.items() if seen.get(n) == now.files.get(n)}
        digests = {name: known.get(name) or digest_of(data) for name, data in now.files.items()}
        index = json_bytes({"sha256": digests, "choices": now.choices})

        def write(entry: WorkEntry, names: set[str]) -> WorkEntry:
            new = {digests[name]: now.files[name] for name in names}
            first, *more = now.files  # the title is stored, so it has no words of any language
            entry = replace(entry, title=f"{first} +{len(more)}" if more else first)
            return self.repo.write(entry, index, set(digests.values()), new)

        written = None
        # If another tab has changed it, this tab saves a separate import.
        with suppress(StaleError, MissingFileError):
            written = self.entry and write(self.entry, set(digests) - set(known))
        self.entry = written or write(self.repo.new_entry("import"), set(digests))
        self.digests = digests
