"""Write and read a project (input data, settings and results), as a zip or for the database."""

import hashlib
import json
import operator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from reliefnet.case.case import Case
from reliefnet.case.schema import limits
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.files.formats import archives
from reliefnet.files.formats.saved import case_from_files
from reliefnet.files.write import case_files
from reliefnet.messages import Message, ProjectFile
from reliefnet.project.kept_plans import with_plan
from reliefnet.project.restore import restore
from reliefnet.settings import Settings
from reliefnet.version import __version__

PROJECT_FILE = "project.reliefnet.zip"
FORMAT_VERSION = 1

INDEX, _FORMAT = "project.json", "reliefnet project"
# What reading a malformed index or plan can raise.
PARSE_ERRORS = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True, eq=False)
class Project:
    """All of a planner's work. `plan` is the one for `case` and `settings`, if there is one."""

    case: Case
    settings: Settings
    plan: Plan | None = None
    kept_plans: dict[str, Plan] = field(default_factory=dict)


@dataclass
class Manifest:
    """Where a stored project's cases and plans are, so that a later save can reuse their files."""

    # Every file's SHA-256, by path.
    digests: dict[str, str] = field(default_factory=dict)
    # By a case's fingerprint, or by a plan and whether it had been cross-validated.
    paths: dict[str | tuple[Plan, bool], str] = field(default_factory=dict)
    # The index's entries for kept plans that could not be read. Their files are carried along.
    unread: list[dict[str, Any]] = field(default_factory=list)


def save_project(project: Project) -> bytes:
    """The project file. It waits for its plans' cross-validation."""
    for plan in filter(None, [project.plan, *project.kept_plans.values()]):
        _ = plan.review
    index, files, _manifest = encode_project(project)
    return archives.zipped({INDEX: index, **files})


def encode_project(
    project: Project, before: Manifest | None = None
) -> tuple[bytes, dict[str, bytes], Manifest]:
    """The index, the files that `before` lacks by path, and the new manifest. Nothing is solved.

    Each distinct case is written once. Paths are numbered or, with `before`, made from the content
    so that they last from one save to the next.
    """
    old = before or Manifest()
    new, files = Manifest(unread=old.unread), dict[str, bytes]()

    def carry(path: str) -> str:
        new.digests |= {p: d for p, d in old.digests.items() if f"{p}/".startswith(f"{path}/")}
        return path

    def add_case(case: Case) -> str:
        if (key := case.fingerprint) in old.paths:
            new.paths[key] = carry(old.paths[key])
        elif key not in new.paths:
            number = 1 + sum(isinstance(known, str) for known in new.paths)
            folder = new.paths[key] = f"cases/{key if before else number}"
            files.update({f"{folder}/{n}": data for n, data in case_files(case.unedited()).items()})
        return new.paths[key]

    def add_plan(plan: Plan, stem: int | str) -> str:
        if (key := (plan, plan.reviewed)) in old.paths:
            new.paths[key] = carry(old.paths[key])
        else:
            values = replace(plan, reviewer=plan.known_review).to_stored()
            content = json_bytes({**values, "reviewed": key[1]})
            new.paths[key] = f"plans/{digest_of(content)[:16] if before else stem}.json"
            files[new.paths[key]] = content
        return new.paths[key]

    index = {
        "format": _FORMAT,
        "format_version": FORMAT_VERSION,
        "reliefnet_version": __version__,
        "case": add_case(project.case if project.plan else project.case.refreshed()),
        "settings": project.settings.model_dump(mode="json"),
        "plan": project.plan and add_plan(project.plan, "current"),
    }
    kept = [
        {"name": name, "case": add_case(plan.case), "plan": add_plan(plan, n)}
        for n, (name, plan) in enumerate(project.kept_plans.items(), 1)
    ]
    kept += [{**k, "case": carry(k["case"]), "plan": carry(k["plan"])} for k in old.unread]
    new.digests |= {path: digest_of(content) for path, content in files.items()}
    return json_bytes({**index, "kept": kept, "sha256": new.digests}), files, new


def decode_project(
    index: dict[str, Any], files: dict[str, bytes], strict: bool
) -> tuple[Project, Manifest]:
    """The project in files whose digests have been checked. Raises `InputError` or `PARSE_ERRORS`.

    Unless `strict`, a plan that cannot be read is left out. A kept one is listed as `unread`.
    """
    manifest, kept = Manifest(index["sha256"]), dict[str, Plan]()
    tolerated = () if strict else (InputError, *PARSE_ERRORS)

    @cache
    def case_at(folder: str) -> Case:
        inside = (path for path in files if path.startswith(f"{folder}/"))
        case = case_from_files({path[len(folder) + 1 :]: files[path] for path in inside})
        manifest.paths[case.fingerprint] = folder
        return case

    def plan_at(entry: dict[str, Any], label: Message) -> Plan:
        plan = restore(case_at(entry["case"]).unedited(), json.loads(files[entry["plan"]]), label)
        manifest.paths[plan, plan.reviewed] = entry["plan"]
        return plan

    case, settings, plan = case_at(index["case"]), Settings(**index["settings"]), None
    for entry in index["kept"]:
        try:
            name = entry["name"]
            kept = with_plan(kept, name, plan_at(entry, ProjectFile.KEPT_PLAN(name=name)))
        except tolerated:
            manifest.unread.append(entry)
    with suppress(*tolerated):
        plan = plan_at(index, ProjectFile.CURRENT_PLAN()) if index["plan"] else None
    if strict and plan and plan.settings != settings:
        raise InputError(ProjectFile.OTHER_SETTINGS())
    return Project(case, settings, plan, kept), manifest


def is_project(name: str, data: bytes) -> bool:
    """Whether a zip is a project rather than a case."""
    with archives.opened(name, data) as archive:
        return INDEX in archive.namelist()


def open_project(name: str, data: bytes) -> Project:
    """Read and check the whole file, without solving anything. Any defect is an `InputError`."""
    files = _unpack(name, data)
    if INDEX not in files:
        raise InputError(ProjectFile.NO_INDEX(name=name, index=INDEX))
    try:
        index = json.loads(files[INDEX])
        if index["format"] != _FORMAT or index["format_version"] < 1:
            raise ValueError
        if index["format_version"] <= FORMAT_VERSION:
            return decode_project(index, _verified(index["sha256"], files), strict=True)[0]
        newer = operator.index(index["format_version"])
    except InputError as error:
        raise InputError(ProjectFile.EDITED(name=name, reason=error.reason)) from None
    except PARSE_ERRORS:
        raise InputError(ProjectFile.UNREADABLE(name=name)) from None
    raise InputError(
        ProjectFile.NEWER(name=name, format=newer, version=__version__, known=FORMAT_VERSION)
    )


def _unpack(name: str, data: bytes) -> dict[str, bytes]:
    limits.refuse_large_file(name, len(data))
    try:
        return archives.unpack(name, data)
    except InputError as error:
        if error.reason != archives.damaged(name).reason:
            raise
        raise InputError(ProjectFile.NOT_A_ZIP(name=name)) from None


def _verified(digests: dict[str, str], files: dict[str, bytes]) -> dict[str, bytes]:
    for path, digest in digests.items():
        if path not in files:
            raise InputError(ProjectFile.PART_MISSING(path=path))
        if digest_of(files[path]) != digest:
            raise InputError(ProjectFile.PART_CHANGED(path=path))
    return {path: files[path] for path in digests}


def json_bytes(values: dict[str, Any]) -> bytes:
    return json.dumps(values, ensure_ascii=False, allow_nan=False, indent=1).encode()


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
