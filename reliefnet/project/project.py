"""The project file: cases, settings and plans with their results, in one zip of open formats."""

import hashlib
import json
import operator
from dataclasses import dataclass, field
from typing import Any

from reliefnet.case.case import Case
from reliefnet.case.schema import limits
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.files.formats import archives
from reliefnet.files.formats.archives import zipped
from reliefnet.files.load import case_from_files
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
DEFECTS = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True, eq=False)
class Project:
    """All of a planner's work. `plan` is the one for `case` and `settings`, if there is one."""

    case: Case
    settings: Settings
    plan: Plan | None = None
    kept_plans: dict[str, Plan] = field(default_factory=dict)


@dataclass
class Parts:
    """Reads cases and plans from a project's files. Each case is read once."""

    files: dict[str, bytes]
    cases: dict[str, Case] = field(default_factory=dict)

    def case(self, folder: str) -> Case:
        if folder not in self.cases:
            inside = (path for path in self.files if path.startswith(f"{folder}/"))
            files = {path[len(folder) + 1 :]: self.files[path] for path in inside}
            self.cases[folder] = case_from_files(files)
        return self.cases[folder]

    def plan(self, entry: dict[str, Any], label: Message | None = None) -> Plan:
        return restore(self.case(entry["case"]), json.loads(self.files[entry["plan"]]), label)


def save_project(project: Project) -> bytes:
    """Each distinct case is written once, however many plans were made on it."""
    cases = dict.fromkeys([project.case, *(plan.case for plan in project.kept_plans.values())])
    folders = {case: f"cases/{n}" for n, case in enumerate(cases, 1)}
    files = {
        f"{folder}/{name}": content
        for case, folder in folders.items()
        for name, content in case_files(case).items()
    }
    saved = []
    for n, (name, plan) in enumerate(project.kept_plans.items(), 1):
        saved.append({"name": name, "case": folders[plan.case], "plan": f"plans/{n}.json"})
        files[saved[-1]["plan"]] = json_bytes(plan.to_stored())
    if project.plan is not None:
        files["plans/current.json"] = json_bytes(project.plan.to_stored())
    current = "plans/current.json" if project.plan else None
    digests = {name: digest_of(content) for name, content in files.items()}
    index = project_index(folders[project.case], project.settings, current, saved, digests)
    return zipped({INDEX: index, **files})


def project_index(
    case: str,
    settings: Settings,
    plan: str | None,
    kept: list[dict[str, Any]],
    digests: dict[str, str],
) -> bytes:
    """`project.json`, given the paths of the parts."""
    index = {
        "format": _FORMAT,
        "format_version": FORMAT_VERSION,
        "reliefnet_version": __version__,
        "case": case,
        "settings": settings.model_dump(mode="json"),
        "plan": plan,
        "kept": kept,
        "sha256": digests,
    }
    return json_bytes(index)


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
            return _read(index, files)
        newer = operator.index(index["format_version"])
    except InputError as error:
        raise InputError(ProjectFile.EDITED(name=name, reason=error.reason)) from None
    except DEFECTS:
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


def _read(index: dict[str, Any], files: dict[str, bytes]) -> Project:
    checked = {}
    for path, digest in index["sha256"].items():
        if path not in files:
            raise InputError(ProjectFile.PART_MISSING(path=path))
        if digest_of(files[path]) != digest:
            raise InputError(ProjectFile.PART_CHANGED(path=path))
        checked[path] = files[path]
    parts = Parts(checked)
    saved: dict[str, Plan] = {}
    for entry in index["kept"]:
        label = ProjectFile.KEPT_PLAN(name=entry["name"])
        saved = with_plan(saved, entry["name"], parts.plan(entry, label))
    settings = Settings(**index["settings"])
    plan = parts.plan(index, ProjectFile.CURRENT_PLAN()) if index["plan"] else None
    if plan is not None and plan.settings != settings:
        raise InputError(ProjectFile.OTHER_SETTINGS())
    return Project(parts.case(index["case"]), settings, plan, saved)


def json_bytes(values: dict[str, Any]) -> bytes:
    return json.dumps(values, ensure_ascii=False, allow_nan=False, indent=1).encode()


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
