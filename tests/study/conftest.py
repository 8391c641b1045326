from concurrent.futures import ThreadPoolExecutor

import pytest

from reliefnet.study.run import run_study


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


@pytest.fixture
def in_thread():
    """`run_study` on one thread of this process, which starts faster than a worker process."""
    with ThreadPoolExecutor(1) as executor:
        yield lambda study, **options: run_study(study, executor, workers=1, **options)
