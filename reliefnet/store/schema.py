"""The saved-work database's tables, and the migrations between its format versions."""

import sqlite3
from collections.abc import Callable

APPLICATION_ID = int.from_bytes(b"RLFN")


def _create_format_1(db: sqlite3.Connection) -> None:
    db.execute("""CREATE TABLE works (id TEXT PRIMARY KEY, owner TEXT NOT NULL, kind TEXT NOT NULL,
        title TEXT NOT NULL, shipped TEXT, plans INTEGER NOT NULL, revision TEXT NOT NULL,
        used REAL NOT NULL, contents BLOB NOT NULL)""")
    db.execute("CREATE TABLE files (digest TEXT PRIMARY KEY, content BLOB NOT NULL)")
    db.execute(
        "CREATE TABLE uses (digest TEXT, work TEXT, PRIMARY KEY (digest, work)) WITHOUT ROWID"
    )
    db.execute("CREATE TABLE deleted (id TEXT PRIMARY KEY) WITHOUT ROWID")
    db.execute("CREATE INDEX works_by_owner ON works (owner, used)")
    db.execute("CREATE INDEX uses_by_work ON uses (work)")
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")


# Step n turns format n into n + 1, so the current format is the list's length. Only ever append.
# Steps share one transaction: none may commit, as `executescript` does.
MIGRATIONS: list[Callable[[sqlite3.Connection], None]] = [_create_format_1]


def migrate(db: sqlite3.Connection, target: int | None = None) -> None:
    """Bring an empty or older database up to `target`, by default the current format."""
    for version in range(pragma(db, "user_version"), target or len(MIGRATIONS)):
        MIGRATIONS[version](db)
        db.execute(f"PRAGMA user_version = {version + 1}")


def pragma(db: sqlite3.Connection, name: str) -> int:
    return db.execute(f"PRAGMA {name}").fetchone()[0]
