"""Finished instances, kept on disk until their run is complete."""

import contextlib
import hashlib
import json
import os
import shutil
import uuid
from pathlib import Path
from typing import Any

from reliefnet.errors import InputError
from reliefnet.study.experiments import Study
from reliefnet.study.measure import Record
from reliefnet.version import __version__

_OPTIONS_FILE = "study.json"


def default_root() -> Path:
    """The folder for checkpoints, in the user's cache."""
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(cache) / "reliefnet" / "study"


class Checkpoints:
    """One folder for each study and version, and in it one file for each finished instance."""

    def __init__(self, study: Study, root: Path | None = None) -> None:
        key = hashlib.sha256(f"{__version__} {study.model_dump_json()}".encode()).hexdigest()
        self.study = study
        self.folder = (root or default_root()) / f"{study.table}-{key[:16]}"

    def __len__(self) -> int:
        return len(list(self.folder.glob("[0-9]*.json")))

    def load(self) -> dict[int, list[Record]]:
        """The records of each finished instance. A damaged file counts as unfinished."""
        size = len(self.study.trials) * len(self.study.readings)
        found = {i: _read(self.folder / f"{i}.json") for i in range(self.study.instances)}
        return {
            i: rows for i, rows in found.items() if isinstance(rows, list) and len(rows) == size
        }

    def save(self, index: int, records: list[Record]) -> bool:
        """Whether it worked. A study can run without checkpoints; it just cannot resume."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._write(_OPTIONS_FILE, self.study.model_dump())
            self._write(f"{index}.json", records)
        except OSError:
            return False
        return True

    def clear(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _write(self, name: str, content: Any) -> None:
        draft = self.folder / f"{uuid.uuid4().hex}.part"
        draft.write_text(json.dumps(content))
        draft.replace(self.folder / name)


def unfinished(root: Path | None = None) -> list[Checkpoints]:
    """The runs that this version can resume."""
    found = []
    for path in sorted((root or default_root()).glob(f"*/{_OPTIONS_FILE}")):
        with contextlib.suppress(InputError, TypeError):
            checkpoints = Checkpoints(Study(**_read(path)), root)
            if checkpoints.folder == path.parent:
                found.append(checkpoints)
    return found


def _read(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
