"""A size-limited cache of JSON values on disk, in the user's cache folder.

An entry is JSON under a hash of its key and of the code that computed it. It never holds a
name, a place or a table of the planner's, so deleting a case leaves none of these behind. Whatever
goes wrong with the disk, the value is computed again.
"""

import hashlib
import json
import os
import re
import tempfile
from collections import Counter
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from reliefnet.version import __version__

# Names another folder, or is "off".
VARIABLE = "RELIEFNET_CACHE"
MOST_BYTES = 64 * 2**20
# One entry may take this share of the room, and the oldest go whenever as much has been written.
_SLICE = 1 / 16
_BLOCK_BYTES = 4096
_OURS = re.compile(r"[0-9a-f]{64}(\.\w+\.part)?")
_LIBRARIES = ("highspy", "numba", "numpy", "pandas", "pyomo", "scipy")
_written = Counter[Path]()


def _source_digest() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256(__version__.encode())
    for path in sorted(package.rglob("*.py")):
        if path.relative_to(package).parts[0] not in ("cli", "ui", "views"):
            with suppress(OSError):
                digest.update(path.read_bytes())
    return digest.hexdigest()


# Read now: files that are updated later are not the code that runs.
_SOURCE = _source_digest()


def recall(*key: str) -> Any:
    """What `remember` was given for the key, or else None."""
    with suppress(OSError, ValueError):
        if path := _path(key):
            check, _, body = path.read_bytes().partition(b"\n")
            if check == _checksum(path, body):
                with suppress(OSError):
                    os.utime(path)
                return json.loads(body)
    return None


def remember(value: Any, *key: str) -> None:
    """Keep JSON values or NumPy's. The key is stored only as part of a hash."""
    with suppress(OSError):
        if not (path := _path(key)):
            return
        body = json.dumps(value, default=lambda array: array.tolist()).encode()
        if len(body) > _SLICE * MOST_BYTES:
            return
        if not 0 < _written[path.parent] < _SLICE * MOST_BYTES:
            _written[path.parent] = 0
            _evict(path.parent)
        _written[path.parent] += len(body) + _BLOCK_BYTES
        handle, draft = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(_checksum(path, body) + b"\n" + body)
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)


def root() -> Path | None:
    """The cache's folder, or None if the cache is turned off."""
    chosen = os.environ.get(VARIABLE, "").strip()
    if chosen.lower() == "off":
        return None
    return Path(os.path.expanduser(chosen)) if chosen else user_cache_path("reliefnet", False)  # noqa: PTH111


def _path(key: tuple[str, ...]) -> Path | None:
    """None if the cache is off, or if someone else could write to its folder."""
    if (parent := root()) is None:
        return None
    (folder := parent / "plans").mkdir(0o700, parents=True, exist_ok=True)
    status = folder.stat()
    if os.name == "posix" and (status.st_uid != os.getuid() or status.st_mode & 0o022):
        return None
    return folder / hashlib.sha256(repr((_SOURCE, _versions(), key)).encode()).hexdigest()


@cache
def _versions() -> list[str]:
    return [found.version for name in _LIBRARIES for found in metadata.distributions(name=name)]


def _checksum(path: Path, body: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + body).hexdigest().encode()


def _evict(folder: Path) -> None:
    """Delete the entries that were used longest ago."""
    entries, room = [], (1 - 2 * _SLICE) * MOST_BYTES
    for path in folder.iterdir():
        with suppress(OSError):  # another process may be doing the same
            if _OURS.fullmatch(path.name):
                entries.append(((status := path.stat()).st_mtime_ns, status.st_size, path))
    for _, size, path in sorted(entries, reverse=True):
        if (room := room - size - _BLOCK_BYTES) < 0:
            path.unlink(missing_ok=True)
