"""List, read, write and delete saved work, limited to what one owner may access."""

import math
import os
import secrets
import sqlite3
import time
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Literal

from reliefnet.case.schema.limits import MEGABYTE
from reliefnet.messages import Storage
from reliefnet.project.project import digest_of
from reliefnet.store.database import DatabaseFile, StoreError
from reliefnet.store.owners import BY_LINK
from reliefnet.store.schema import pragma

# 128 bits, which cannot be guessed.
_ID_BYTES = 16
_DEFAULT_LIMIT_MB = 2000


class StaleError(Exception):
    """The stored revision is no longer the one that the writer last read."""


class MissingFileError(Exception):
    """A file that the writer assumed to be stored is gone, after a repair or a restore."""


@dataclass(frozen=True)
class WorkEntry:
    """A row of `works`: a case or an import. `shipped` names the example that it is based on."""

    id: str
    owner: str
    kind: Literal["case", "import"]
    title: str = ""
    shipped: str | None = None
    plans: int = 0
    # The digest of the index. It is empty until the work is first written.
    revision: str = ""
    used: float = 0.0


@dataclass(frozen=True)
class WorkRecord:
    """A piece of work with its index, and the files that the index names, by digest."""

    entry: WorkEntry
    index: bytes
    files: dict[str, bytes]


# SQLite has no checksums, so damage can leave a value of any type in any column.
_COLUMNS = """CAST(id AS TEXT), owner, kind, ifnull(CAST(title AS TEXT), ''), shipped,
    ifnull(CAST(plans AS INTEGER), 0), revision, min(max(ifnull(CAST(used AS REAL), 0), 0), 1e10)"""
_ACCESSIBLE = "id = ? AND owner IN (?, ?)"


@dataclass
class WorkRepository:
    """What `owner` has saved, and any work without an owner whose id this tab has been given."""

    file: DatabaseFile | None = None
    owner: str = BY_LINK
    known_ids: set[str] = field(default_factory=set)

    def require_database(self) -> DatabaseFile:
        if self.file is None:
            raise StoreError(Storage.OFF())
        return self.file

    def new_entry(self, kind: Literal["case", "import"], shipped: str | None = None) -> WorkEntry:
        """An owner has one piece of work on each shipped case, so its address needs no id."""
        if shipped and self.owner != BY_LINK:
            name = digest_of(f"{shipped}\n{self.owner}".encode())
            return WorkEntry(name, self.owner, kind, shipped=shipped)
        return WorkEntry(secrets.token_hex(_ID_BYTES), self.owner, kind, shipped=shipped)

    def entries(self) -> list[WorkEntry]:
        """The most recently used comes first."""

        def job(db: sqlite3.Connection) -> set[tuple]:
            query = f"SELECT {_COLUMNS} FROM works WHERE"
            rows: set[tuple] = set()
            if self.owner != BY_LINK:
                rows.update(db.execute(f"{query} owner = ?", [self.owner]))
            for work in list(self.known_ids):
                rows.update(db.execute(f"{query} {_ACCESSIBLE}", self._access_values(work)))
            return rows

        rows = self.file.run(job) if self.file else ()
        return sorted((WorkEntry(*row) for row in rows if row[0]), key=lambda entry: -entry.used)

    def read(self, work: str) -> WorkRecord | None:
        """None alike for work that does not exist and for somebody else's."""

        def job(db: sqlite3.Connection) -> WorkRecord | None:
            query = f"""SELECT {_COLUMNS}, ifnull(CAST(contents AS BLOB), x'')
                FROM works WHERE {_ACCESSIBLE}"""
            if not (row := db.execute(query, self._access_values(work)).fetchone()):
                return None
            query = """SELECT digest, ifnull(CAST(content AS BLOB), x'')
                FROM uses JOIN files USING (digest) WHERE work = ?"""
            return WorkRecord(WorkEntry(*row[:-1]), row[-1], dict(db.execute(query, [work])))

        if record := self.file.run(job) if self.file else None:
            self.known_ids.add(work)
        return record

    def write(
        self,
        entry: WorkEntry,
        index: bytes,
        uses: Collection[str],
        new: Mapping[str, bytes],
        optional: Collection[str] = (),
    ) -> WorkEntry:
        """Replace the revision that `entry` names, or raise `StaleError`.

        `uses` has the digests of the files that it needs, and `new` the content of those not yet
        stored. `optional` files are kept if present.
        """
        written = replace(entry, revision=digest_of(index), used=time.time())
        limit = _size_limit()

        def job(db: sqlite3.Connection) -> None:
            row = db.execute("SELECT revision FROM works WHERE id = ?", [entry.id]).fetchone()
            if (row[0] if row else "") != entry.revision:
                raise StaleError
            before = _size(db)
            _drop_files(db, entry.id, keep={*uses, *optional})
            # The update mends a damaged copy of the same file.
            db.executemany(
                "INSERT INTO files VALUES (?, ?) ON CONFLICT (digest) DO UPDATE"
                " SET content = excluded.content WHERE content != excluded.content",
                new.items(),
            )
            db.executemany("INSERT OR IGNORE INTO uses VALUES (?, ?)", ((d, entry.id) for d in new))
            query = "SELECT digest FROM uses JOIN files USING (digest) WHERE work = ?"
            if set(uses) - {digest for (digest,) in db.execute(query, [entry.id])}:
                raise MissingFileError
            row = {**asdict(written), "contents": index}
            db.execute(f"REPLACE INTO works ({', '.join(row)}) VALUES (:{', :'.join(row)})", row)
            if new and _size(db) > max(limit, before):
                raise StoreError(Storage.LIMIT(megabytes=limit / MEGABYTE))

        self.require_database().run(job, writes=True)
        self.known_ids.add(entry.id)
        return written

    def touch(self, work: str) -> None:
        """Update the work's time of last use."""
        query = f"UPDATE works SET used = ? WHERE {_ACCESSIBLE}"
        if self.file:
            self.file.run(
                lambda db: db.execute(query, [time.time(), *self._access_values(work)]), True
            )

    def delete(self, work: str, revision: str | None = None) -> None:
        """Remove the work, and the files that nothing else uses. With a `revision`, only that."""

        def job(db: sqlite3.Connection) -> None:
            query = f"DELETE FROM works WHERE {_ACCESSIBLE} AND revision = coalesce(?, revision)"
            if db.execute(query, [*self._access_values(work), revision]).rowcount:
                _drop_files(db, work)
                # Only the id stays, so that a tab which is still open does not bring the work back.
                db.execute("INSERT OR IGNORE INTO deleted VALUES (?)", [work])

        if self.file:
            self.file.run(job, writes=True)

    def was_deleted(self, work: str) -> bool:
        query = "SELECT 1 FROM deleted WHERE id = ?"
        return bool(self.file and self.file.run(lambda db: db.execute(query, [work]).fetchone()))

    def _access_values(self, work: str) -> list[str]:
        return [work, self.owner, BY_LINK]


def _drop_files(db: sqlite3.Connection, work: str, keep: Collection[str] = ()) -> None:
    for (digest,) in db.execute("SELECT digest FROM uses WHERE work = ?", [work]).fetchall():
        if digest not in keep:
            db.execute("DELETE FROM uses WHERE digest = ? AND work = ?", [digest, work])
            if not db.execute("SELECT 1 FROM uses WHERE digest = ?", [digest]).fetchone():
                db.execute("DELETE FROM files WHERE digest = ?", [digest])


def _size(db: sqlite3.Connection) -> int:
    return (pragma(db, "page_count") - pragma(db, "freelist_count")) * pragma(db, "page_size")


def _size_limit() -> int:
    given = os.environ.get("RELIEFNET_DATA_LIMIT_MB", "").strip() or _DEFAULT_LIMIT_MB
    with suppress(ValueError):
        if 0 < (megabytes := float(given)) < math.inf:
            return round(megabytes * MEGABYTE)
    raise StoreError(Storage.BAD_LIMIT(given=given))
