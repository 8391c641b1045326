"""Convert a user's project (data, settings and results) to a database record and back."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from reliefnet.errors import InputError
from reliefnet.files.formats.archives import zipped
from reliefnet.messages import Message, Saving, Storage
from reliefnet.project.project import (
    FORMAT_VERSION,
    INDEX,
    PARSE_ERRORS,
    Manifest,
    Project,
    decode_project,
    digest_of,
    encode_project,
)
from reliefnet.store.database import StoreError
from reliefnet.store.repository import MissingFileError, WorkEntry, WorkRecord, WorkRepository


class UnreadableError(StoreError):
    """One saved case cannot be opened. It is left as it is."""

    def __init__(self, entry: WorkEntry, reason: Message) -> None:
        super().__init__(reason)
        self.entry = entry


@dataclass(frozen=True)
class StoredProject:
    """A project as it was last read or written, with the paths of its files."""

    entry: WorkEntry
    project: Project
    manifest: Manifest = field(default_factory=Manifest)


def write_project(repo: WorkRepository, project: Project, before: StoredProject) -> StoredProject:
    """Replace `before` with `project`. Unchanged files are neither encoded nor written again."""
    index, files, manifest = encode_project(project, before.manifest)
    digests, used = manifest.digests, tuple(f"{path}/" for path in manifest.paths.values())
    needed = {digest for path, digest in digests.items() if f"{path}/".startswith(used)}
    new = {digests[path]: content for path, content in files.items()}
    entry = replace(before.entry, title=project.case.info.title, plans=len(project.kept_plans))
    try:
        entry = repo.write(entry, index, needed, new, optional=digests.values())
    except MissingFileError:
        manifest = replace(before.manifest, paths={})  # so that everything is encoded again
        return write_project(repo, project, replace(before, manifest=manifest))
    return StoredProject(entry, project, manifest)


def read_project(record: WorkRecord) -> tuple[StoredProject, list[Message]]:
    """The project, and a note on each kept plan that had to be left out."""
    entry = record.entry
    try:
        index = read_index(record)
        if index["format_version"] > FORMAT_VERSION:
            raise UnreadableError(entry, Storage.NEWER_CASE(title=entry.title))
        digests = index["sha256"]
        found = {path: record.files.get(digest, b"") for path, digest in digests.items()}
        sound = {path: data for path, data in found.items() if digest_of(data) == digests[path]}
        # A case that has lost a table might still load, as another case.
        broken = tuple(p.rpartition("/")[0] + "/" for p in set(digests) - set(sound))
        broken = tuple(folder for folder in broken if folder.startswith("cases/"))
        files = {path: data for path, data in sound.items() if not path.startswith(broken)}
        project, manifest = decode_project(index, files, strict=False)
    except (InputError, *PARSE_ERRORS):
        raise UnreadableError(entry, Storage.DAMAGED_CASE(title=entry.title)) from None
    notes = [Saving.PLAN_UNREAD(name=line["name"]) for line in manifest.unread]
    return StoredProject(entry, project, manifest), notes


def read_index(record: WorkRecord) -> dict[str, Any]:
    """Raises `ValueError` if the index is not as it was written."""
    if digest_of(record.index) != record.entry.revision:
        raise ValueError
    return json.loads(record.index)


def project_file(record: WorkRecord) -> bytes:
    """The record as a project file, without checking it: a damaged one may have sound tables."""
    try:
        digests = read_index(record)["sha256"].items()
        named = {path: record.files[digest] for path, digest in digests if digest in record.files}
    except PARSE_ERRORS:
        named = record.files
    return zipped({INDEX: record.index, **named})
