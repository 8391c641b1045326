"""The SQLite file of saved work: transactions, locking, repair, backup and restore."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from reliefnet.errors import ReliefnetError
from reliefnet.messages import Backup, Storage
from reliefnet.store.location import FILE_NAME, data_folder
from reliefnet.store.schema import APPLICATION_ID, MIGRATIONS, migrate, pragma

T = TypeVar("T")

# How long a page and a command wait for a lock.
_BUSY_SECONDS, _COMMAND_SECONDS = 3.0, 60.0
# Closing any handle on a file drops all of the process's POSIX locks on it, so threads take turns.
_THREAD_LOCK = threading.Lock()


class StoreError(ReliefnetError):
    """Work cannot be saved or read just now. What was saved before is unharmed."""


@dataclass(frozen=True)
class DatabaseFile:
    folder: Path

    @classmethod
    def configured(cls) -> "DatabaseFile | None":
        """The database that the environment asks for, or None if saving is off."""
        return cls(folder) if (folder := data_folder()) else None

    @property
    def path(self) -> Path:
        return self.folder / FILE_NAME

    def damaged_files(self, since: float = 0.0) -> list[Path]:
        """The damaged databases that were set aside after that time, oldest first."""
        first = f"work.damaged-{_stamp(since)}"
        with suppress(OSError):
            return sorted(p for p in self.folder.glob("work.damaged-*.sqlite3") if p.name >= first)
        return []

    def run(self, job: Callable[[sqlite3.Connection], T], writes: bool = False) -> T:
        """Do `job` in one transaction, after any migration or repair. A write is then durable."""
        with self._locked(_BUSY_SECONDS, create=writes):
            # An empty stand-in, so that only looking creates no database.
            path = self.path if writes or self.path.exists() else None
            try:
                return _transact(path, job, writes)
            except (sqlite3.Error, UnicodeDecodeError) as error:
                if not _is_corruption(error):
                    raise
                with _temporary_file(self.folder) as new:
                    _salvage(self.path, new)
                    self._replace(new, "damaged")
                return _transact(path, job, writes)

    def back_up(self, target: Path) -> None:
        """Write a checked, private copy. An existing file is never overwritten."""
        with self._locked(_COMMAND_SECONDS):
            if target.exists():
                raise StoreError(Backup.EXISTS(file=str(target)))
            if not self.path.exists():
                raise StoreError(Backup.NOTHING(folder=str(self.folder)))
            try:
                with _temporary_file(target.parent) as copy:
                    _checked_copy(self.path, copy)
                    copy.rename(target)
            except (sqlite3.Error, OSError) as error:
                raise StoreError(Backup.FAILED(file=str(target), detail=_detail(error))) from error

    def restore(self, backup: Path) -> Path | None:
        """Put a checked copy of `backup` in place. Returns where the replaced database now is."""
        if not (os.access(backup, os.R_OK) and backup.is_file()):
            raise StoreError(Backup.NO_FILE(file=str(backup)))
        with self._locked(_COMMAND_SECONDS, create=True), _temporary_file(self.folder) as copy:
            _checked_copy(backup, copy)
            return self._replace(copy, "replaced")

    @contextmanager
    def _locked(self, timeout: float, create: bool = False) -> Iterator[None]:
        """Keep out other threads and processes, and turn failures into `StoreError`.

        The lock is on a file of its own, since repair and restore replace the database. It is an
        empty SQLite file, whose locks work on every system and end with their process.
        """
        with _THREAD_LOCK, ExitStack() as stack:
            try:
                if create:
                    self.folder.mkdir(0o700, parents=True, exist_ok=True)
                if os.access(self.folder, os.W_OK) and self.folder.is_dir():
                    lock = stack.enter_context(_connect(self.folder / "work.lock", timeout))
                    lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
                yield
            except (sqlite3.Error, OSError) as error:
                if _code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                    raise StoreError(Storage.BUSY()) from error
                reason = Storage.UNUSABLE if _code(error) == sqlite3.SQLITE_ERROR else Storage.DISK
                raise StoreError(reason(folder=str(self.folder), detail=_detail(error))) from error

    def _replace(self, new: Path, why: str) -> Path | None:
        """Rename the database with its journal, which SQLite would otherwise apply to `new`."""
        names = (self.folder / f"work.{why}-{_stamp(time.time())}-{n}.sqlite3" for n in count(1))
        aside = next(name for name in names if not name.exists())
        for suffix in ("", "-journal", "-wal", "-shm"):
            with suppress(FileNotFoundError):
                Path(f"{self.path}{suffix}").rename(f"{aside}{suffix}")
        new.rename(self.path)
        return aside if aside.exists() else None


@contextmanager
def _connect(path: Path | None, timeout: float) -> Iterator[sqlite3.Connection]:
    """Open a file, creating it with mode 600, which SQLite also gives its journal."""
    if path and not path.exists():
        path.touch(0o600)
    with closing(sqlite3.connect(path or ":memory:", timeout, isolation_level=None)) as db:
        db.text_factory = lambda text: text.decode(errors="replace")
        yield db


@contextmanager
def _connect_durably(path: Path | None) -> Iterator[sqlite3.Connection]:
    with _connect(path, _BUSY_SECONDS) as db:
        # Deleted data is zeroed. EXTRA syncs the journal's removal too, and macOS needs fullfsync.
        db.executescript("PRAGMA secure_delete=ON; PRAGMA synchronous=EXTRA; PRAGMA fullfsync=ON")
        if not pragma(db, "page_count"):
            db.execute("PRAGMA auto_vacuum = FULL")
        yield db


def _transact(path: Path | None, job: Callable[[sqlite3.Connection], T], writes: bool) -> T:
    if sqlite3.sqlite_version_info < (3, 24):
        raise StoreError(Storage.OLD_SQLITE(version=sqlite3.sqlite_version))
    if path and path.exists():
        _format_of(path)
        if (mode := path.stat().st_mode) & 0o077:  # a copy made by hand may have a wider mode
            with suppress(OSError):
                path.chmod(mode & 0o700)
    with _connect_durably(path) as db:
        db.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
        ours = pragma(db, "application_id") == APPLICATION_ID and pragma(db, "user_version") > 0
        if path and not ours and db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise StoreError(Storage.FOREIGN(file=str(path)))
        migrate(db)
        result = job(db)
        db.execute("COMMIT")
        return result


def _format_of(path: Path) -> int:
    """The format version, or 0 if the file is not ours. A newer format is refused.

    This reads the header itself: SQLite may take a newer schema for a corrupt one.
    """
    with path.open("rb") as file:
        header = file.read(72)
    version = int.from_bytes(header[60:64]) if int.from_bytes(header[68:]) == APPLICATION_ID else 0
    if version > len(MIGRATIONS):
        raise StoreError(Storage.NEWER(format=version, known=len(MIGRATIONS)))
    return version


def _checked_copy(source: Path, target: Path) -> None:
    """Opening `source` rolls back any save that a kill left unfinished."""
    if _format_of(source):
        try:
            with _connect(source, _COMMAND_SECONDS) as old, _connect_durably(target) as new:
                old.executescript("BEGIN; SELECT 1 FROM sqlite_master")  # `backup` has no timeout
                old.backup(new)
                if new.execute("PRAGMA integrity_check").fetchall() == [("ok",)]:
                    return
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if not _is_corruption(error):
                raise
    raise StoreError(Backup.UNSOUND(file=str(source)))


def _salvage(damaged: Path, target: Path) -> None:
    """Copy every row that can still be read into a new database of the same format."""
    version = _format_of(damaged)
    with _connect(damaged, _BUSY_SECONDS) as old, _connect_durably(target) as new:

        def readable(query: str, *values: object) -> Iterator[tuple]:
            try:
                yield from old.execute(query, values)
            except (sqlite3.Error, UnicodeDecodeError) as error:
                if not _is_corruption(error) and _code(error) != sqlite3.SQLITE_ERROR:
                    raise

        old.execute("PRAGMA writable_schema = ON")  # lets SQLite read a file that was cut short
        new.execute("BEGIN")
        migrate(new, version)
        for (table,) in list(new.execute("SELECT name FROM sqlite_master WHERE type = 'table'")):
            columns = [row[1] for row in new.execute(f"PRAGMA table_info({table})")]
            select, key = f"SELECT {', '.join(columns)} FROM {table}", columns[0]
            # A scan stops at a bad page. Lookups through the key's index reach the rows beyond.
            keys = list(readable(f"SELECT {key} FROM {table}"))
            lookups = (readable(f"{select} WHERE {key} = ?", *value) for value in keys)
            insert = f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(columns))})"
            new.executemany(insert, chain(readable(f"{select} NOT INDEXED"), *lookups))
        new.execute("DELETE FROM uses WHERE work NOT IN (SELECT id FROM works)")
        new.execute("DELETE FROM files WHERE digest NOT IN (SELECT digest FROM uses)")
        new.execute("COMMIT")


@contextmanager
def _temporary_file(folder: Path) -> Iterator[Path]:
    with TemporaryDirectory(prefix="reliefnet-partial-", dir=folder) as temporary:
        yield Path(temporary, FILE_NAME)


def _is_corruption(error: Exception) -> bool:
    if isinstance(error, UnicodeDecodeError):  # SQLite's own report, which quotes the bad bytes
        return error.object.startswith(b"malformed database schema")
    return _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def _code(error: Exception) -> int:
    """SQLite's primary result code, or 0 for an error from elsewhere."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _detail(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def _stamp(seconds: float) -> str:
    return time.strftime("%Y%m%d-%H%M%S", time.gmtime(seconds))
