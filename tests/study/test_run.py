import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from reliefnet.errors import InputError
from reliefnet.jobs.cancellation import Cancelled, stop_if_cancelled
from reliefnet.jobs.processes import worker_pool
from reliefnet.messages import StudyRun
from reliefnet.study import background, checkpoints, run
from reliefnet.study.checkpoints import Checkpoints, unfinished
from reliefnet.study.experiments import Study
from reliefnet.study.measure import measure
from reliefnet.study.results import summarise
from reliefnet.study.run import StudyStopped, run_study

STUDY = Study(table="deterministic", instances=3, samples=100)


pytestmark = pytest.mark.usefixtures("cache_on")


@pytest.fixture
def cache_on(monkeypatch, tmp_path):
    monkeypatch.setenv("RELIEFNET_CACHE", str(tmp_path))


@pytest.fixture(scope="module")
def instances():
    return [measure(STUDY, index) for index in range(STUDY.instances)]


@pytest.fixture
def expected(instances):
    return summarise(STUDY, instances).to_json()


@pytest.fixture
def computed(instances, monkeypatch):
    """The indices that a run in this process asks for. They are answered without solving again."""
    asked = []

    def recall(study, index):
        asked.append(index)
        return instances[index]

    monkeypatch.setattr(run, "measure", recall)
    return asked


def test_processes_and_threads_give_the_figures_of_a_plain_loop(expected):
    seen = []
    assert run_study(STUDY, workers=2, progress=seen.append).to_json() == expected
    assert seen == [0, 1, 2, 3]
    with ThreadPoolExecutor(3) as executor:
        assert run_study(STUDY, executor, workers=3).to_json() == expected
        assert executor.submit(abs, -1).result() == 1, "a caller's executor is left open"
    assert unfinished() == []


def test_a_cancelled_run_resumes_where_it_stopped(in_thread, expected, computed):
    cancel = threading.Event()
    with pytest.raises(StudyStopped) as stopped:
        in_thread(STUDY, cancel=cancel, progress=lambda done: done and cancel.set())
    assert stopped.value.reason == StudyRun.CANCELLED()
    [saved] = unfinished()
    kept = set(saved.load())
    assert saved.study == STUDY and 0 < len(saved) == len(kept) < 3
    in_thread(STUDY.replace(instances=1))  # the one thread is now idle
    computed.clear()
    assert in_thread(STUDY).to_json() == expected
    assert set(computed) == {0, 1, 2} - kept


@pytest.mark.parametrize("damage", [b"", b'[{"approach": "unif', b"\xff\x00", b"[]", b"7"])
def test_a_damaged_checkpoint_is_computed_again(damage, in_thread, instances, expected, computed):
    saved = Checkpoints(STUDY)
    saved.save(0, instances[0])
    for name in ("1.json", "study.json", "left-over.part"):
        (saved.folder / name).write_bytes(damage)
    assert unfinished() == []
    assert in_thread(STUDY).to_json() == expected
    assert computed == [1, 2]


def test_checkpoints_belong_to_one_study_and_version(instances, monkeypatch):
    Checkpoints(STUDY).save(0, instances[0])
    assert list(Checkpoints(STUDY).load()) == [0]
    for change in ({"seed": 1}, {"samples": 99}, {"means": "forecast"}, {"sharing": "reach"}):
        assert Checkpoints(STUDY.replace(**change)).load() == {}
    monkeypatch.setattr(checkpoints, "__version__", "another")
    assert Checkpoints(STUDY).load() == {}
    assert unfinished() == []


def test_a_run_finishes_where_nothing_can_be_saved(in_thread, expected, computed, tmp_path):
    (tmp_path / "file").touch()
    notes = []
    results = in_thread(STUDY, checkpoint_root=tmp_path / "file", warn=notes.append)
    assert results.to_json() == expected
    assert notes == [
        str(StudyRun.NO_CHECKPOINTS(folder=str(Checkpoints(STUDY, tmp_path / "file").folder)))
    ]


@pytest.mark.skipif(not hasattr(os, "nice"), reason="this system has no nice values")
def test_workers_have_low_priority_and_a_dead_one_is_explained():
    with worker_pool(1, low_priority=True) as pool:
        worker = psutil.Process(pool.submit(os.getpid).result())
        assert worker.nice() == min(os.nice(0) + 10, 19)
        worker.kill()
        with pytest.raises(StudyStopped) as stopped:
            run_study(STUDY, pool)
    assert stopped.value.reason == StudyRun.WORKER_DIED()


def test_one_study_runs_in_the_background_at_a_time(monkeypatch):
    monkeypatch.setattr(background, "latest", {})
    job = background.start(Study())
    with pytest.raises(InputError) as refused:
        background.start(STUDY)
    job.cancel.set()
    assert (refused.value.reason, job.task.result(120)) == (StudyRun.BUSY(), StudyRun.CANCELLED())
    assert (background.running(), background.latest) == (None, {})


def work_for_a_minute(started):
    started.touch()
    for _ in range(6000):
        stop_if_cancelled()
        time.sleep(0.01)


def test_leaving_a_process_pool_cancels_its_running_task(tmp_path):
    with worker_pool(1) as pool:
        future = pool.submit(work_for_a_minute, tmp_path / "started")
        while not ((tmp_path / "started").exists() or future.done()):
            time.sleep(0.02)
    assert isinstance(future.exception(), Cancelled)


def test_checkpoints_follow_the_cache_variable(instances, monkeypatch, tmp_path):
    Checkpoints(STUDY).save(0, instances[0])
    assert len(list(tmp_path.glob("study/*/0.json"))) == 1
    monkeypatch.setenv("RELIEFNET_CACHE", "off")
    off = Checkpoints(STUDY)
    off.save(1, instances[1])
    assert (off.load(), unfinished(), list(tmp_path.rglob("1.json"))) == ({}, [], [])
