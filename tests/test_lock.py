"""constraints.txt is in step with pyproject.toml. If not, run `make lock`."""

import re
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from reliefnet.paths import HOME

PROJECT = tomllib.loads((HOME / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = list(map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]))
LINES = (HOME / "constraints.txt").read_text("utf-8").splitlines()
PINS = [Requirement(line) for line in LINES if not line.startswith("#")]
PLATFORMS = [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64")]


def applying(requirements, **environment):
    return [each for each in requirements if not each.marker or each.marker.evaluate(environment)]


def test_the_lock_holds_exact_versions_and_names_no_host_or_path():
    assert {(*(clause.operator for clause in pin.specifier),) for pin in PINS} == {("==",)}
    assert [line for line in LINES if re.search(r"[/\\@]", line)] == []


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14", "3.15"])
@pytest.mark.parametrize(("system", "machine"), PLATFORMS)
def test_each_dependency_has_one_locked_version_within_its_range(system, machine, python):
    environment = {"sys_platform": system, "platform_machine": machine}
    environment |= {"python_version": python, "python_full_version": f"{python}.0"}
    pins = applying(PINS, **environment)
    locked = {pin.name: next(iter(pin.specifier)).version for pin in pins}
    assert len(locked) == len(pins)
    for wanted in applying(DECLARED, **environment):
        assert locked[canonicalize_name(wanted.name)] in wanted.specifier, wanted


def test_the_lock_holds_every_indirect_dependency_and_nothing_else():
    needed, pending = set(), applying(DECLARED)
    while pending:
        requirement = pending.pop()
        name = canonicalize_name(requirement.name)
        for extra in ("", *requirement.extras):
            if (name, extra) not in needed:
                needed.add((name, extra))
                pending += applying(map(Requirement, metadata.requires(name) or ()), extra=extra)
    assert {pin.name for pin in applying(PINS)} == {name for name, _ in needed}


def test_make_newest_goes_past_every_cap():
    capped = {each.name for each in DECLARED if "<" in str(each.specifier) and not each.marker}
    listed = re.search(r"^CAPPED := (.*)", (HOME / "Makefile").read_text("utf-8"), re.MULTILINE)
    assert set(listed[1].split()) == capped >= {"streamlit"}
