import json
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from reliefnet.cli.main import main
from reliefnet.study.checkpoints import Checkpoints, unfinished
from reliefnet.study.experiments import Study
from reliefnet.study.measure import measure
from reliefnet.study.results import Results


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("RELIEFNET_CACHE", str(tmp_path))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(("how", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_stopped_command_keeps_its_work_and_leaves_no_worker(how, code):
    options = ["deterministic", "--instances", "5000", "--samples", "10", "--workers", "1"]
    with subprocess.Popen(
        [sys.executable, "-m", "reliefnet", "study", *options],
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job would otherwise pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as command:
        try:
            while not any(unfinished()):
                assert command.poll() is None, command.stderr.read()
                time.sleep(0.05)
            workers = psutil.Process(command.pid).children()
            command.send_signal(how)
            # The pipe closes only when every process that inherited it has ended.
            errors = command.communicate(timeout=120)[1]
        finally:
            command.kill()
    assert command.returncode == code and "Traceback" not in errors
    psutil.wait_procs([worker for worker in workers if is_alive(worker)], timeout=2)
    assert workers and not any(map(is_alive, workers))
    [saved] = unfinished()
    assert saved.load()[0] == measure(saved.study, 0)


def test_the_same_command_resumes_and_prints_json(capsys, tmp_path):
    study = Study(table="deterministic", instances=2, samples=50, seed=3, sharing="reach")
    for index in range(2):
        Checkpoints(study).save(index, measure(study, index))
    assert main([*study.command.split()[1:], "--json", "--out", str(tmp_path / "out")]) == 0
    printed, progress = capsys.readouterr()
    assert progress.startswith("Resuming: 2 of 2 instances done")
    first, second, *others = rows = json.loads(printed)
    assert len(others) == 6
    assert (first["approach"], first["theta"], first["instances"]) == ("uniform", 1.16, 2)
    assert (first["area_level"], first["published_fill_rate"]) == (1, 0.9998)
    assert (second["approach"], second["area_level"]) == ("deterministic", None)
    assert second["chance"] < first["chance"] and second["fill_rate"] < first["fill_rate"]
    table = pd.read_csv(tmp_path / "out" / "deterministic.csv")
    assert list(table["chance"]) == pytest.approx([row["chance"] for row in rows])
    assert table["made_with"][0].endswith(study.command)
    assert Results.from_json((tmp_path / "out" / "deterministic.json").read_text()).study == study


def test_the_table_states_its_reading_and_the_published_figures(capsys):
    study = Study(table="deterministic", instances=1, samples=20, means="forecast")
    Checkpoints(study).save(0, measure(study, 0))
    assert main(study.command.split()[1:]) == 0
    printed = capsys.readouterr().out
    for text in ("Table 3: 1 instance", "the forecast's own", "Uniform's money", "(94.07)"):
        assert text in printed


@pytest.mark.parametrize(
    ("option", "value"),
    [("instances", 0), ("samples", 10**7), ("seed", -1), ("workers", 0), ("time-limit", "nan")],
)
def test_a_bad_option_is_named(option, value, capsys):
    assert main(["study", "budget", f"--{option}={value}"]) == 2
    printed, errors = capsys.readouterr()
    assert printed == "" and f"{option.replace('-', '_')} cannot be {value}" in errors
