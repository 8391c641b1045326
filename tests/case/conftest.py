import itertools

import pytest

from reliefnet.case.load import load_case
from reliefnet.errors import InputError

CLEAN = {
    "areas.csv": "name,lat,lon,demand\nNorth,12.5,30.25,1200\nSouth,10.5,30.5,850.5\n",
    "facilities.csv": "name,lat,lon,capacity\nPort,11.5,30.75,5000\nHill,12.25,31.5,2500\n",
}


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
