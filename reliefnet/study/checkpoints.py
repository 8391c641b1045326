"""Save a Monte Carlo experiment's finished instances to disk, so that a stopped run can resume."""

import contextlib
import hashlib
import json
import shutil
import uuid
from pathlib import Path
from typing import Any

from reliefnet.cache import disk
from reliefnet.errors import InputError
from reliefnet.study.experiments import Study
from reliefnet.study.measure import Record
from reliefnet.version import __version__

_OPTIONS_FILE = "study.json"


def _root(given: Path | None) -> Path | None:
    """None if the user has turned the cache off."""
    return given or ((cache := disk.root()) and cache / "study")


class Checkpoints:
    """One folder for each study and version, and in it one file for each finished instance."""

    def __init__(self, study: Study, root: Path | None = None) -> None:
        key = hashlib.sha256(f"{__version__} {study.model_dump_json()}".encode()).hexdigest()
        self.study, self.name = study, f"{study.table}-{key[:16]}"
        self.folder = (root := _root(root)) and root / self.name

    def __len__(self) -> int:
        return len(list(self.folder.glob("[0-9]*.json"))) if self.folder else 0

    def load(self) -> dict[int, list[Record]]:
        """The records of each finished instance. A damaged file counts as unfinished."""
        if not self.folder:
            return {}
        size = len(self.study.trials) * len(self.study.readings)
        found = {i: _read(self.folder / f"{i}.json") for i in range(self.study.instances)}
        return {
            i: rows for i, rows in found.items() if isinstance(rows, list) and len(rows) == size
        }

    def save(self, index: int, records: list[Record]) -> bool:
        """False if writing failed. The study can go on; it just cannot resume."""
        if not self.folder:
            return True
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            files = {_OPTIONS_FILE: self.study.model_dump(), f"{index}.json": records}
            for name, content in files.items():
                draft = self.folder / f"{uuid.uuid4().hex}.part"
                draft.write_text(json.dumps(content))
                draft.replace(self.folder / name)
        except OSError:
            return False
        return True

    def clear(self) -> None:
        if self.folder:
            shutil.rmtree(self.folder, ignore_errors=True)


def unfinished(root: Path | None = None) -> list[Checkpoints]:
    """The runs that this version can resume."""
    found, root = [], _root(root)
    for path in sorted(root.glob(f"*/{_OPTIONS_FILE}") if root else ()):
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
