"""Running studies beside other work: one at a time, in low-priority processes."""

import logging
import threading
from dataclasses import dataclass, field

from reliefnet.errors import InputError, ReliefnetError
from reliefnet.messages import Message, StudyRun
from reliefnet.study.checkpoints import Checkpoints
from reliefnet.study.experiments import Study, TableName
from reliefnet.study.results import Results
from reliefnet.study.run import run_study


@dataclass(eq=False)
class Job:
    """A run's state, for other threads. Once it has `ended`, it has `results` or a `problem`."""

    study: Study
    done: int = 0
    notes: list[Message] = field(default_factory=list)
    results: Results | None = None
    problem: Message | None = None
    cancel: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


class Runner:
    """Holds the latest job, and the latest finished run of each table. Threads may share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._job: Job | None = None
        self.latest: dict[TableName, Results] = {}

    @property
    def running(self) -> Job | None:
        job = self._job
        return job if job and not job.ended.is_set() else None

    def start(self, study: Study) -> Job:
        with self._lock:
            if self.running:
                raise InputError(StudyRun.BUSY())
            self._job = job = Job(study)
            threading.Thread(target=self._run, args=(job,), name="study", daemon=True).start()
        return job

    def _run(self, job: Job) -> None:
        # A message rather than its sentence, since browsers in any language may watch the job.
        unsaved = StudyRun.NO_CHECKPOINTS(folder=str(Checkpoints(job.study).folder))
        try:
            job.results = self.latest[job.study.table] = run_study(
                job.study,
                low_priority=True,
                progress=lambda done: setattr(job, "done", done),
                cancel=job.cancel,
                warn=lambda _: job.notes.append(unsaved),
            )
        except ReliefnetError as error:
            job.problem = error.reason
        except Exception as error:  # nobody else would ever hear of it
            logging.getLogger(__name__).exception("The study ended early")
            job.problem = StudyRun.CRASHED(error=repr(error))
        finally:
            job.ended.set()
