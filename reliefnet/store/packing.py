"""A project as a record of the database: the project file's own index and files, unzipped.

Paths are made from digests, so a file that has not changed is neither encoded nor written again.
"""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from reliefnet.case.case import Case
from reliefnet.design.plan import Plan
from reliefnet.design.review import reviewer_of
from reliefnet.errors import InputError
from reliefnet.files.formats.archives import zipped
from reliefnet.files.write import case_files
from reliefnet.messages import Message, Saving, Storage
from reliefnet.project.kept_plans import with_plan
from reliefnet.project.project import (
    DEFECTS,
    FORMAT_VERSION,
    INDEX,
    Parts,
    Project,
    digest_of,
    json_bytes,
    project_index,
)
from reliefnet.settings import Settings
from reliefnet.store.file import StoreError
from reliefnet.store.shelf import Entry, IncompleteError, Record, WorkRepository

_NAME_LENGTH = 16


class UnreadableError(StoreError):
    """One piece of work cannot be opened. It is left as it is."""

    def __init__(self, entry: Entry, reason: Message) -> None:
        super().__init__(reason)
        self.entry = entry


@dataclass(frozen=True)
class Packed:
    """A project as it was last read or written, and where its parts are."""

    entry: Entry
    project: Project
    digests: dict[str, str] = field(default_factory=dict)
    folders: dict[Case, str] = field(default_factory=dict)
    # By plan, and by whether it had been cross-validated.
    paths: dict[tuple[Plan, bool], str] = field(default_factory=dict)
    # The index's lines for kept plans that could not be read. They are carried along untouched.
    unread: tuple[dict[str, Any], ...] = ()

    def holds(self, plan: Plan) -> bool:
        return (plan, plan.reviewed) in self.paths


def write(shelf: WorkRepository, project: Project, before: Packed) -> Packed:
    """Store `project` in the place of `before`."""
    digests: dict[str, str] = {}
    new: dict[str, bytes] = {}
    folders: dict[Case, str] = {}
    paths: dict[tuple[Plan, bool], str] = {}

    def add(path: str, content: bytes) -> str:
        digests[path] = digest_of(content)
        new[digests[path]] = content
        return path

    def carry(path: str) -> str:
        digests.update({p: d for p, d in before.digests.items() if f"{p}/".startswith(f"{path}/")})
        return path

    def folder_of(case: Case) -> str:
        if case in before.folders:
            folders[case] = carry(before.folders[case])
        elif case not in folders:
            folders[case] = f"cases/{case.fingerprint}"
            for name, content in case_files(case).items():
                add(f"{folders[case]}/{name}", content)
        return folders[case]

    def path_of(plan: Plan) -> str:
        if (key := (plan, plan.reviewed)) in before.paths:
            paths[key] = carry(before.paths[key])
        else:
            # Saving must not wait for cross-validation.
            values = replace(plan, reviewer=plan.known_review).to_stored()
            content = json_bytes({**values, "reviewed": key[1]})
            paths[key] = add(f"plans/{digest_of(content)[:_NAME_LENGTH]}.json", content)
        return paths[key]

    kept = [
        {"name": name, "case": folder_of(plan.case), "plan": path_of(plan)}
        for name, plan in project.kept_plans.items()
    ]
    folder, current = folder_of(project.case), path_of(project.plan) if project.plan else None
    needed = set(digests.values())
    kept += [{**k, "case": carry(k["case"]), "plan": carry(k["plan"])} for k in before.unread]
    index = project_index(folder, project.settings, current, kept, digests)
    entry = replace(before.entry, title=project.case.info.title, plans=len(project.kept_plans))
    try:
        entry = shelf.write(entry, index, needed, new, spare=digests.values())
    except IncompleteError:
        return write(shelf, project, replace(before, folders={}, paths={}))
    return Packed(entry, project, digests, folders, paths, before.unread)


def read(record: Record) -> tuple[Packed, list[Message]]:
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
        parts = Parts({path: data for path, data in sound.items() if not path.startswith(broken)})
        case, settings = parts.case(index["case"]), Settings(**index["settings"])
    except (InputError, *DEFECTS):
        raise UnreadableError(entry, Storage.DAMAGED_CASE(title=entry.title)) from None

    paths: dict[tuple[Plan, bool], str] = {}

    def plan_at(line: dict[str, Any]) -> Plan | None:
        try:
            plan = parts.plan(line)
        except (InputError, *DEFECTS):
            return None
        if not json.loads(sound[line["plan"]]).get("reviewed", True):
            plan = replace(plan, reviewer=reviewer_of(plan, plan.settings.time_limit))
        paths[plan, plan.reviewed] = line["plan"]
        return plan

    saved: dict[str, Plan] = {}
    unread = []
    for line in index["kept"]:
        try:
            if plan := plan_at(line):
                saved = with_plan(saved, line["name"], plan)
                continue
        except InputError:  # its name or its place was taken while it could not be read
            pass
        unread.append(line)
    project = Project(case, settings, plan_at(index) if index["plan"] else None, saved)
    folders = {case: folder for folder, case in parts.cases.items()}
    notes = [Saving.PLAN_UNREAD(name=line["name"]) for line in unread]
    return Packed(entry, project, digests, folders, paths, tuple(unread)), notes


def read_index(record: Record) -> dict[str, Any]:
    """Raises `ValueError` if the index is not as it was written."""
    if digest_of(record.index) != record.entry.revision:
        raise ValueError
    return json.loads(record.index)


def project_file(record: Record) -> bytes:
    """The record as a project file, without checking it: a damaged one may have sound tables."""
    try:
        digests = read_index(record)["sha256"].items()
        named = {path: record.files[digest] for path, digest in digests if digest in record.files}
    except DEFECTS:
        named = record.files
    return zipped({INDEX: record.index, **named})
