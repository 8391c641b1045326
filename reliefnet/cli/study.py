"""`reliefnet study`: reproduce an experiment of the research paper that reliefnet implements."""

import argparse
import sys
import time

from reliefnet.cli.options import add_fields, add_output_options, read_fields
from reliefnet.cli.output import print_json, print_table, records, warn, write_files
from reliefnet.messages import tr, trn
from reliefnet.study.checkpoints import Checkpoints
from reliefnet.study.experiments import EXPERIMENTS, Study
from reliefnet.study.run import run_study
from reliefnet.views.tables.study import comparison, study_files
from reliefnet.views.text.study import basis, reading_sentence, study_answer, verdict

_SWITCHES = ("every_reading", "pooled")
_SECONDS_BETWEEN_LINES = 2.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A run that was stopped or killed resumes when the same command is given again."
    tables = ", ".join(f"{name} is Table {each.number}" for name, each in EXPERIMENTS.items())
    parser.add_argument("table", choices=EXPERIMENTS, help=f"In the paper, {tables}.")
    add_fields(parser, Study, leave_out=("table", *_SWITCHES))
    for name in _SWITCHES:
        flag = "--" + name.replace("_", "-")
        parser.add_argument(flag, action="store_true", help=Study.model_fields[name].description)
    parser.add_argument(
        "--workers", type=int, metavar="N", help="Processes to use. Default: one for each core."
    )
    parser.add_argument(
        "--restart", action="store_true", help="Discard what an unfinished run has saved."
    )
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> None:
    study = read_fields(arguments, Study)
    if arguments.restart:
        Checkpoints(study).clear()
    try:
        results = run_study(
            study,
            workers=arguments.workers,
            progress=_Progress(study.instances),
            warn=lambda note: print(tr("note: {note}", note=note), file=sys.stderr),
        )
    except KeyboardInterrupt:
        if Checkpoints(study).folder:
            print(tr("Stopped. Give the same command again to resume."), file=sys.stderr)
        raise
    warn(results.warnings)
    # Printed first, so that a folder that cannot be written to does not lose a long run.
    if arguments.json:
        print_json(records(results.rows))
    else:
        print(study_answer(results, study.readings[0]))
        print(tr("Table {n}: {basis}.", n=study.experiment.number, basis=basis(results)))
        print(tr("Mean ± standard error over instances (the paper's figure)."))
        for reading in study.readings:
            title = f"{reading_sentence(reading)}\n{verdict(results, reading)}"
            print_table(title, comparison(results, reading))
    if arguments.out:
        write_files(arguments.out, study_files(results))


class _Progress:
    """Lines on standard error, few enough for a log."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._last: float | None = None

    def __call__(self, done: int) -> None:
        now = time.monotonic()
        if self._last is None or done == self._total or now > self._last + _SECONDS_BETWEEN_LINES:
            line = trn(
                "{done} of {n} instance done",
                "{done} of {n} instances done",
                done=done,
                n=self._total,
            )
            resuming = self._last is None and done
            print(
                tr("Resuming: {progress}", progress=line) if resuming else line,
                file=sys.stderr,
                flush=True,
            )
            self._last = now
