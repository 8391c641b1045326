"""The last release, to be measured beside today's code in the same run."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

COMMIT = "8a038c4"
TODAY = Path(__file__).resolve().parents[1]
_folders = []  # each is removed when Python exits


@cache
def released():
    """A temporary folder with the release's files, and its kernels compiled."""
    _folders.append(folder := TemporaryDirectory(prefix="reliefnet-release-"))
    archive = Path(folder.name) / "release.zip"
    subprocess.run(["git", "archive", "--output", archive, COMMIT], cwd=TODAY, check=True)
    shutil.unpack_archive(archive, folder.name)
    warm(Path(folder.name))
    return Path(folder.name)


def warm(tree):
    """Compile the modules and the kernels of a tree, as its first use does."""
    python(tree, "-m", "compileall", "-q", "reliefnet")
    python(tree, "-m", "reliefnet", "plan", "--approach", "pooled", "--theta", "1.001", "--json")
    python(tree, "-m", "reliefnet", "plan", "mozambique", "--json")


def environment(tree):
    """For a process that runs the code in `tree`, and remembers no plan from an earlier one."""
    return {**os.environ, "PYTHONPATH": str(tree), "RELIEFNET_CACHE": "off"}


def python(tree, *arguments, **variables):
    """What Python prints when it is run in `tree`, with more environment `variables`."""
    options = {"cwd": tree, "env": environment(tree) | variables, "text": True}
    return subprocess.run(
        [sys.executable, *arguments], check=True, capture_output=True, **options
    ).stdout
