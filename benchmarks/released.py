"""Unpack the last release from git, and run Python on its code or on today's."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

COMMIT = "03724ae"
TODAY = Path(__file__).resolve().parents[1]


@cache
def released():
    """The release's folder under build/, where its compiled kernels last from run to run."""
    tree = TODAY / "build" / f"release-{COMMIT}"
    if not tree.exists():
        tree.parent.mkdir(exist_ok=True)
        with TemporaryDirectory(dir=tree.parent) as folder:
            archive, unpacked = Path(folder, "release.zip"), Path(folder, "release")
            subprocess.run(["git", "archive", "--output", archive, COMMIT], cwd=TODAY, check=True)
            shutil.unpack_archive(archive, unpacked)
            unpacked.rename(tree)
    warm(tree)
    return tree


def warm(tree):
    """Compile the modules and the kernels of a tree, as its first use does."""
    python(tree, "-m", "compileall", "-q", "reliefnet")
    python(tree, "-m", "reliefnet", "plan", "--approach", "pooled", "--theta", "1.001", "--json")
    python(tree, "-m", "reliefnet", "plan", "mozambique", "--json")


def python(tree, *arguments, **variables):
    """What Python prints when run on the code in `tree`. `variables` add to the environment."""
    own = {"PYTHONPATH": str(tree), "RELIEFNET_CACHE": "off", "OPENBLAS_NUM_THREADS": "1"}
    options = {"cwd": tree, "env": os.environ | own | variables, "text": True}
    done = subprocess.run([sys.executable, *arguments], capture_output=True, **options)
    if done.returncode:
        raise RuntimeError(f"{' '.join(arguments)} failed in {tree}:\n{done.stderr}")
    return done.stdout
