import os

# As the command line does. It must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Nothing that runs outside a test, such as a fixture of a whole module, may reach real saved work.
os.environ["RELIEFNET_DATA"] = os.environ["RELIEFNET_CACHE"] = "off"

import itertools
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from reliefnet.case.case import Case
from reliefnet.errors import InputError
from reliefnet.files.load import load_case
from reliefnet.study.run import run_study
from tests.files.samples import CLEAN

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def rammasun():
    return load_case("rammasun")


@pytest.fixture(scope="session")
def outside():
    """Other people's files, which may not be kept in this repository."""
    default = Path(__file__).resolve().parents[2] / "shared" / "outside"
    folder = Path(os.environ.get("RELIEFNET_OUTSIDE", default))
    if not folder.is_dir():
        pytest.skip("third-party reference files are absent; point RELIEFNET_OUTSIDE at them")
    return folder


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture(autouse=True)
def data_folder(own_cache, monkeypatch):
    """Where this test's work is saved. It does not exist until something is."""
    folder = Path(os.environ["XDG_CACHE_HOME"]) / "saved"
    monkeypatch.setenv("RELIEFNET_DATA", str(folder))
    return folder


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch, main=sys.modules["__main__"]):
    """Streamlit leaves the script that it ran as `__main__`, which a spawned worker would run."""
    monkeypatch.setitem(sys.modules, "__main__", main)


@pytest.fixture
def in_thread():
    """`run_study` on one thread of this process, which starts faster than a worker process."""
    with ThreadPoolExecutor(1) as executor:
        yield lambda study, **options: run_study(study, executor, workers=1, **options)


@pytest.fixture
def tiny():
    """Three sites and three areas in a row; within 500 km each site reaches its neighbours."""
    areas = pd.DataFrame(
        {
            "name": ["West", "Middle", "East"],
            "region": ["Coast", "Coast", "Hills"],
            "lat": [10.0, 10.0, 10.0],
            "lon": [20.0, 23.0, 26.0],
            "demand": [100.0, 200.0, 50.0],
            "sd": [10.0, 30.0, 10.0],
        }
    )
    facilities = pd.DataFrame(
        {
            "name": ["Port", "Junction", "Pass"],
            "region": ["Coast", "Coast", "Hills"],
            "lat": [10.2, 10.2, 10.2],
            "lon": [20.0, 23.0, 26.0],
            "fixed_cost": [40.0, 90.0, 30.0],
            "unit_cost": [1.0, 1.2, 1.1],
            "capacity": [300.0, 400.0, 300.0],
        }
    )
    return Case(areas, facilities)


@pytest.fixture
def folder(tmp_path):
    """Writes a small case, in which `areas="…"` replaces areas.csv and None removes it."""
    numbers = itertools.count()

    def write(files=None, **tables):
        path = tmp_path / f"case{next(numbers)}"
        path.mkdir()
        named = {"case.toml" if k == "toml" else f"{k}.csv": v for k, v in tables.items()}
        for name, content in {**CLEAN, **named, **(files or {})}.items():
            if content is not None:
                (path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(folder):
    return lambda files=None, **tables: load_case(folder(files, **tables))


@pytest.fixture
def refused(read):
    """The problems of a case that must not load."""

    def problems(files=None, **tables):
        with pytest.raises(InputError) as caught:
            read(files, **tables)
        return caught.value.problems

    return problems
