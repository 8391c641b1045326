"""The database file: where it is, opening it, and what to do when it cannot be used."""

import math
import os
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from platformdirs import user_data_path

from reliefnet.case.schema.limits import MEGABYTE
from reliefnet.errors import ReliefnetError
from reliefnet.messages import Storage

T = TypeVar("T")

FORMAT_VERSION = 1
DEFAULT_LIMIT_MB = 2000

_APPLICATION_ID = int.from_bytes(b"RLFN")
_OLDEST_SQLITE = (3, 24)
_BUSY_SECONDS = 3.0
_TABLES = {
    "works": """(id TEXT PRIMARY KEY, owner TEXT NOT NULL, kind TEXT NOT NULL, title TEXT NOT NULL,
        shipped TEXT, plans INTEGER NOT NULL, revision TEXT NOT NULL, used REAL NOT NULL,
        contents BLOB NOT NULL)""",
    "files": "(digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
    "uses": "(digest TEXT, work TEXT, PRIMARY KEY (digest, work)) WITHOUT ROWID",
    "deleted": "(id TEXT PRIMARY KEY) WITHOUT ROWID",
}
_INDEXES = ("works_by_owner ON works (owner, used)", "uses_by_work ON uses (work)")
# Closing any handle on a file drops all of the process's POSIX locks on it, so threads take turns.
_TURN = threading.Lock()


class StoreError(ReliefnetError):
    """Work cannot be saved or read just now. What was saved before is unharmed."""


class _ForeignError(Exception):
    """A sound database, but not one of ours."""


@dataclass(frozen=True)
class DatabaseFile:
    folder: Path

    @classmethod
    def configured(cls) -> "DatabaseFile | None":
        """The file that RELIEFNET_DATA asks for, or None if it turns saving off."""
        given = os.environ.get("RELIEFNET_DATA", "").strip()
        if given.lower() == "off":
            return None
        folder = Path(given).expanduser() if given else user_data_path("reliefnet", appauthor=False)
        return cls(folder.absolute())

    @property
    def path(self) -> Path:
        return self.folder / "work.sqlite3"

    def set_aside(self, since: float = 0.0) -> list[Path]:
        """The damaged databases that were set aside after that time, oldest first."""
        first = f"work.damaged-{_stamp(since)}"
        with suppress(OSError):
            return sorted(p for p in self.folder.glob("work.damaged-*.sqlite3") if p.name >= first)
        return []

    def run(self, job: Callable[[sqlite3.Connection], T], writes: bool = False) -> T:
        """Do `job` in one transaction. If it `writes`, that is on the disk when this returns."""
        with _TURN:
            try:
                try:
                    return self._transact(job, writes)
                except (sqlite3.DatabaseError, _ForeignError, UnicodeDecodeError) as error:
                    if not _is_damage(error):
                        raise
                    self._replace_damaged()
                    return self._transact(job, writes)
            except (sqlite3.Error, OSError) as error:
                if _code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                    raise StoreError(Storage.BUSY()) from error
                detail = getattr(error, "strerror", None) or str(error)
                raise StoreError(Storage.DISK(folder=str(self.folder), detail=detail)) from error

    def _transact(self, job: Callable[[sqlite3.Connection], T], writes: bool) -> T:
        # Statements that it does not know would be taken for damage.
        if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
            raise StoreError(Storage.OLD_SQLITE(version=sqlite3.sqlite_version))
        if self.path.exists():
            self._check_header()
        elif writes:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            # SQLite gives its journal the same mode.
            self.path.touch(0o600)
        else:
            return _on_nothing(job)
        with closing(sqlite3.connect(self.path, _BUSY_SECONDS, isolation_level=None)) as db:
            # There is no write-ahead log, and freed pages are zeroed and cut off: one file holds
            # everything, and nothing of what was deleted. EXTRA syncs the journal's removal too.
            db.execute("PRAGMA secure_delete = ON")
            db.execute("PRAGMA synchronous = EXTRA")
            if writes and not pragma(db, "page_count"):
                db.execute("PRAGMA auto_vacuum = FULL")
            db.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
            self._refuse_newer(pragma(db, "application_id"), version := pragma(db, "user_version"))
            if not db.execute("SELECT 1 FROM sqlite_master").fetchone():
                if not writes:
                    return _on_nothing(job)
                _create(db)
            elif (pragma(db, "application_id"), version) != (_APPLICATION_ID, FORMAT_VERSION):
                raise _ForeignError
            result = job(db)
            db.execute("COMMIT")
            return result

    def _check_header(self) -> None:
        """Done without SQLite, which may write to a database on opening it."""
        with self.path.open("rb") as file:
            header = file.read(100)
        self._refuse_newer(int.from_bytes(header[68:72]), int.from_bytes(header[60:64]))
        # A restored backup may have come with a wider mode.
        if (mode := self.path.stat().st_mode) & 0o077:
            with suppress(OSError):
                self.path.chmod(mode & 0o700)

    def _refuse_newer(self, application: int, version: int) -> None:
        if application == _APPLICATION_ID and version > FORMAT_VERSION:
            raise StoreError(Storage.NEWER(format=version, known=FORMAT_VERSION))

    def _replace_damaged(self) -> None:
        """Copy what can still be read into a new file, and only then set the old one aside."""
        new = DatabaseFile(self.folder / "salvage")
        shutil.rmtree(new.folder, ignore_errors=True)  # left by a kill
        try:
            with closing(sqlite3.connect(f"{self.path.as_uri()}?immutable=1", uri=True)) as old:
                new._transact(lambda db: _salvage(old, db), writes=True)
            stamp = _stamp(time.time())
            names = (self.folder / f"work.damaged-{stamp}-{n}.sqlite3" for n in range(1, 10**6))
            aside = next(name for name in names if not name.exists())
            self.path.rename(aside)
            with suppress(FileNotFoundError):
                Path(f"{self.path}-journal").rename(f"{aside}-journal")
            new.path.rename(self.path)
        finally:
            shutil.rmtree(new.folder, ignore_errors=True)


def size_limit() -> int:
    """The most bytes that the database may hold."""
    given = os.environ.get("RELIEFNET_DATA_LIMIT_MB", "").strip() or DEFAULT_LIMIT_MB
    with suppress(ValueError):
        if 0 < (megabytes := float(given)) < math.inf:
            return round(megabytes * MEGABYTE)
    raise StoreError(Storage.BAD_LIMIT(given=given))


def pragma(db: sqlite3.Connection, name: str) -> int:
    return db.execute(f"PRAGMA {name}").fetchone()[0]


def _stamp(seconds: float) -> str:
    return time.strftime("%Y%m%d-%H%M%S", time.gmtime(seconds))


def _create(db: sqlite3.Connection) -> None:
    for name, columns in _TABLES.items():
        db.execute(f"CREATE TABLE {name} {columns}")
    for index in _INDEXES:
        db.execute(f"CREATE INDEX {index}")
    db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _on_nothing(job: Callable[[sqlite3.Connection], T]) -> T:
    """Read from an empty database, so that only looking leaves nothing on the disk."""
    with closing(sqlite3.connect(":memory:")) as db:
        _create(db)
        return job(db)


def _code(error: Exception) -> int:
    """SQLite's primary result code. Errors that Python's own module raises have none."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _is_damage(error: Exception) -> bool:
    # Our statements are fixed, so the generic error means that a table or a column has gone.
    codes = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
    undecodable = isinstance(error, sqlite3.OperationalError) and not _code(error)
    return _code(error) in codes or undecodable or not isinstance(error, sqlite3.Error)


def _salvage(old: sqlite3.Connection, new: sqlite3.Connection) -> None:
    def rows(query: str, *values: object) -> list[tuple]:
        found = []
        with suppress(sqlite3.Error, UnicodeDecodeError):
            for row in old.execute(query, values):
                found.append(row)
        return found

    def copy(table: str, where: str = "", *values: object) -> list[tuple]:
        found = rows(f"SELECT * FROM {table} {where}", *values)
        for row in found:
            try:
                new.execute(f"INSERT OR IGNORE INTO {table} VALUES ({'?, ' * len(row[1:])}?)", row)
            except sqlite3.OperationalError as error:
                # The generic error is another program's table of the same name.
                if _code(error) != sqlite3.SQLITE_ERROR:
                    raise
        return found

    # This lets SQLite read a file that was cut short.
    rows("PRAGMA writable_schema = ON")
    copy("deleted")
    # Row by row, so that one bad page costs only what lay on it. Table or index may be sound.
    numbers = rows("SELECT rowid FROM works NOT INDEXED") + rows("SELECT rowid FROM works")
    for (number,) in set(numbers):
        for work, *_ in copy("works", "WHERE rowid = ?", number):
            for digest, *_ in copy("uses", "WHERE work = ?", work):
                copy("files", "WHERE digest = ?", digest)
