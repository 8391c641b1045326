"""Large saves, child processes, kills and damage for the tests of saved work."""

import ctypes
import os
import resource
import signal
import sqlite3
import warnings
from contextlib import closing
from dataclasses import replace


def padded(work, n, words=20_000):
    """Version `n` of the work, with data of its own that fills many pages."""
    case = replace(work.case, outlines={"type": "FeatureCollection", "note": f"secret{n} " * words})
    return replace(work, case=case, settings=work.settings.replace(seed=n))


def forked(job):
    """Run `job(report)` in a child. Returns its id, and a file of the lines that it reports."""
    reading, writing = os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        try:
            job(lambda line: os.write(writing, f"{line}\n".encode()))
        finally:
            os._exit(0)
    os.close(writing)
    return child, os.fdopen(reading)


def killed_at(offset, action):
    """Run `action` in a child that dies, with no clean-up, on writing past `offset` in any file."""

    def job(report):
        libc = ctypes.CDLL(None)
        libc.signal(signal.SIGXFSZ, libc._exit)  # a Python handler would let SQLite roll back first
        resource.setrlimit(resource.RLIMIT_FSIZE, (offset, resource.RLIM_INFINITY))
        action()

    child, lines = forked(job)
    with lines:
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == signal.SIGXFSZ


def sql(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(statement)


def rows(path, query):
    with closing(sqlite3.connect(path)) as db:
        return db.execute(query).fetchall()


def overwrite(path, offset, data):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(data)


def wreck(path, name):
    """Overwrite the root page of a table or an index."""
    ((page,),) = rows(path, f"SELECT rootpage FROM sqlite_master WHERE name = '{name}'")
    overwrite(path, (page - 1) * 4096, b"\xff" * 4096)
