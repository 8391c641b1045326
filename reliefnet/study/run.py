"""Running a study: one task for each instance, on any executor."""

import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path

from reliefnet.errors import InputError, ReliefnetError
from reliefnet.study.checkpoints import Checkpoints
from reliefnet.study.experiments import Study
from reliefnet.study.measure import Record, measure
from reliefnet.study.results import Results, summarise
from reliefnet.study.workers import cores, worker_pool

# The most that a process pool accepts on Windows.
_MOST_WORKERS = 61
_SECONDS_BETWEEN_LOOKS = 0.1


class StudyStopped(ReliefnetError):
    """The run ended early. Running the same study again resumes it."""


def run_study(
    study: Study,
    executor: Executor | None = None,
    *,
    workers: int | None = None,
    low_priority: bool = False,
    progress: Callable[[int], None] = lambda done: None,
    cancel: threading.Event | None = None,
    checkpoint_root: Path | None = None,
    warn: Callable[[str], None] = lambda note: None,
) -> Results:
    """Run the study, or resume it. The figures do not depend on who computes which instance.

    Without an `executor`, a pool of `workers` processes (one for each core) is started and ended.
    With one, `workers` is how many instances it can work on at once. `progress` is told how many
    instances are finished, first at the start. Setting `cancel` raises `StudyStopped`.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers cannot be {workers}. It should be 1 or more.")
    checkpoints = Checkpoints(study, checkpoint_root)
    done = checkpoints.load()
    todo = [index for index in range(study.instances) if index not in done]
    workers = min(workers or cores(), len(todo) or 1)
    progress(len(done))
    with ExitStack() as stack:
        if executor is None:
            executor = stack.enter_context(worker_pool(min(workers, _MOST_WORKERS), low_priority))
        finished = _finished(executor, study, todo, workers, cancel or threading.Event())
        saving = True
        for index, records in stack.enter_context(closing(finished)):
            done[index] = records
            if not checkpoints.save(index, records) and saving:
                saving = False
                warn(
                    f"Cannot write to {checkpoints.folder}, so this run cannot be resumed. Set "
                    "XDG_CACHE_HOME to a folder that can be written to."
                )
            progress(len(done))
    results = summarise(study, [done[index] for index in range(study.instances)])
    checkpoints.clear()
    return results


def _finished(
    executor: Executor, study: Study, todo: Iterable[int], workers: int, cancel: threading.Event
) -> Generator[tuple[int, list[Record]], None, None]:
    waiting = iter(todo)
    running: dict[Future[list[Record]], int] = {}
    try:
        while not cancel.is_set():
            # Python finishes every submitted task before it exits, so few are submitted ahead.
            for index in islice(waiting, workers + 1 - len(running)):
                running[executor.submit(measure, study, index)] = index
            if not running:
                return
            for future in wait(running, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
        raise StudyStopped("The study was cancelled. Run it again to resume.")
    except BrokenExecutor as error:
        raise StudyStopped(
            "A worker process died, perhaps for lack of memory. Run the study again to resume, "
            "with fewer workers if it happens again."
        ) from error
    finally:
        for future in running:
            future.cancel()
