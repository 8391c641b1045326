"""Check for slowdowns since the last release: `python -m benchmarks.compare [GROUP…]`.

Both versions run the groups of workloads.py in turn. A group with a slow row is run again on both
sides, and each side keeps its best time, since a busy machine only ever adds to a time.
"""

import argparse
import json
import sys

from benchmarks.released import COMMIT, TODAY, python, released, warm
from benchmarks.timing import seconds
from benchmarks.workloads import GROUPS

# A time may exceed the release's by the greater of these.
ALLOWED_SHARE, ALLOWED_SECONDS = 0.1, 0.2


def is_slower(now, before):
    return now - before > max(ALLOWED_SHARE * before, ALLOWED_SECONDS)


def best_times(group, rounds):
    """For each piece of work, today's least seconds and the release's."""
    script, best = str(TODAY / "benchmarks" / "workloads.py"), {}
    for _ in range(rounds):
        now, before = (json.loads(python(t, "-P", script, group)) for t in (TODAY, released()))
        for work in now:
            pair = now[work], before[work]
            best[work] = tuple(map(min, pair, best.get(work, pair)))
        if not any(is_slower(*pair) for pair in best.values()):
            break
    return best


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--rounds", type=int, default=3, help="The most runs of one group.")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"there is no group {min(unknown)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    warm(TODAY)
    print(f"| Work | Now | {COMMIT} | |\n|---|---|---|---|")
    failed = False
    for group in arguments.groups or GROUPS:
        times = best_times(group, arguments.rounds)
        if not times:
            print(f"| {group} | not measured | | |")
        for work, (now, before) in times.items():
            failed |= is_slower(now, before)
            verdict = f"{now / before - 1:+.0%}" + ", too slow" * is_slower(now, before)
            print(f"| {work} | {seconds(now)} | {seconds(before)} | {verdict} |", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
