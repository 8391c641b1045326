"""Run a Monte Carlo experiment in parallel, with progress reports, cancelling and resuming."""

import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path

from reliefnet.errors import InputError, ReliefnetError
from reliefnet.jobs.cancellation import stop_if_cancelled
from reliefnet.jobs.processes import cores, worker_pool
from reliefnet.jobs.threads import first_done
from reliefnet.messages import StudyRun
from reliefnet.startup import preload_engine
from reliefnet.study.checkpoints import Checkpoints
from reliefnet.study.experiments import Study
from reliefnet.study.measure import Record, measure
from reliefnet.study.results import Results, summarise

# The most that a process pool accepts on Windows.
_MOST_WORKERS = 61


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
    """Run a study, or resume it from its checkpoints.

    Each instance has its own random streams, so the figures do not depend on the executor.

    Args:
        study: The experiment and its options.
        executor: Runs one task for each instance. By default a process pool is started and ended.
        workers: How many instances to work on at once. By default, one for each core.
        low_priority: Lower the priority of the default pool's processes.
        progress: Called with the number of finished instances, first at the start.
        cancel: Set it from another thread to stop the run.
        checkpoint_root: Where finished instances are saved. By default, in the user's cache.
        warn: Called with a sentence if checkpoints cannot be written.

    Returns:
        Means and standard errors over the instances, beside the published figures. Plans that are
        infeasible or run out of time are counted in `Results.warnings`, not raised.

    Raises:
        InputError: `workers` is below 1.
        StudyStopped: `cancel` was set, or a worker process died. Calling again resumes.
    """
    if workers is not None and workers < 1:
        raise InputError(StudyRun.NO_WORKERS(n=workers))
    checkpoints = Checkpoints(study, checkpoint_root)
    done = checkpoints.load()
    todo = [index for index in range(study.instances) if index not in done]
    workers = min(workers or cores(), len(todo) or 1)
    progress(len(done))
    with ExitStack() as stack:
        if executor is None:
            pool = worker_pool(min(workers, _MOST_WORKERS), low_priority, preload_engine)
            executor = stack.enter_context(pool)
        finished = _finished(executor, study, todo, workers, cancel)
        saving = True
        for index, records in stack.enter_context(closing(finished)):
            done[index] = records
            if not checkpoints.save(index, records) and saving:
                saving = False
                warn(str(StudyRun.NO_CHECKPOINTS(folder=str(checkpoints.folder))))
            progress(len(done))
    results = summarise(study, [done[index] for index in range(study.instances)])
    checkpoints.clear()
    return results


def _finished(
    executor: Executor,
    study: Study,
    todo: Iterable[int],
    workers: int,
    cancel: threading.Event | None,
) -> Generator[tuple[int, list[Record]], None, None]:
    def check() -> None:
        if cancel and cancel.is_set():
            raise StudyStopped(StudyRun.CANCELLED())
        stop_if_cancelled()

    waiting = iter(todo)
    running: dict[Future[list[Record]], int] = {}
    try:
        while True:
            check()
            # Python finishes every submitted task before it exits, so few are submitted ahead.
            for index in islice(waiting, workers + 1 - len(running)):
                running[executor.submit(measure, study, index)] = index
            if not running:
                return
            future = first_done(running, check)
            yield running.pop(future), future.result()
    except BrokenExecutor as error:
        raise StudyStopped(StudyRun.WORKER_DIED()) from error
    finally:
        for future in running:
            future.cancel()
