"""Run a Monte Carlo experiment as a background job of the server, one at a time."""

import logging
import threading

from reliefnet.errors import InputError, ReliefnetError
from reliefnet.jobs.cancellation import Cancellation
from reliefnet.jobs.threads import Task
from reliefnet.messages import Message, StudyRun
from reliefnet.study.checkpoints import Checkpoints
from reliefnet.study.experiments import Study, TableName
from reliefnet.study.results import Results
from reliefnet.study.run import run_study

# The latest finished run of each table.
latest: dict[TableName, Results] = {}
_job: "Job | None" = None
_lock = threading.Lock()


class Job:
    """A study's progress. Its `task` gives the results, or the message of why there are none."""

    def __init__(self, study: Study) -> None:
        self.study, self.done, self.notes = study, 0, list[Message]()
        self.cancel = Cancellation()
        self.task = Task(self._run).start(daemon=True)

    def _run(self) -> Results | Message:
        # A message rather than its sentence, since browsers in any language may watch the job.
        unsaved = StudyRun.NO_CHECKPOINTS(folder=str(Checkpoints(self.study).folder))
        try:
            latest[self.study.table] = results = run_study(
                self.study,
                low_priority=True,
                progress=lambda done: setattr(self, "done", done),
                cancel=self.cancel,
                warn=lambda _: self.notes.append(unsaved),
            )
        except ReliefnetError as error:
            return error.reason
        except Exception as error:
            logging.getLogger(__name__).exception("The study ended early")
            return StudyRun.CRASHED(error=repr(error))
        return results


def running() -> Job | None:
    return _job if _job and not _job.task.done() else None


def start(study: Study) -> Job:
    global _job
    with _lock:
        if running():
            raise InputError(StudyRun.BUSY())
        return (_job := Job(study))
