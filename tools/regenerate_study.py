"""Run the full study again, store its results in data/study, and rewrite its page of the manual."""

import sys
import time

from reliefnet.paths import HOME
from reliefnet.study.experiments import EXPERIMENTS, Study
from reliefnet.study.results import STORE
from reliefnet.study.run import run_study
from tools.study_manual import with_current_tables


def regenerate() -> None:
    for table in EXPERIMENTS:
        study = Study(table=table, every_reading=True, pooled=table == "budget")
        print(study.command, file=sys.stderr)
        start = time.monotonic()
        results = run_study(
            study, progress=lambda done: print(f"\r{done} instances", end="", file=sys.stderr)
        )
        print(f" in {time.monotonic() - start:.0f} s.", *results.warnings, file=sys.stderr)
        (STORE / f"{table}.json").write_bytes(results.to_json().encode())
    manual = HOME / "docs" / "maintainers" / "study.md"
    manual.write_bytes(with_current_tables(manual.read_text(encoding="utf-8")).encode())


if __name__ == "__main__":
    regenerate()
