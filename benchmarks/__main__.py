"""Run the benchmarks and print their tables: `python -m benchmarks [--write] [SECTION…]`."""

import argparse
import os
import re
from importlib import import_module
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does
os.environ["RELIEFNET_CACHE"] = "off"  # or a second run would only read the first

SECTIONS = (
    "engine",
    "scale",
    "pooled",
    "tables",
    "soonest",
    "items",
    "storms",
    "records",
    "forecast",
    "dashboard",
    "saving",
)
PAGE = Path(__file__).resolve().parents[1] / "docs" / "maintainers" / "benchmarks.md"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--write", action="store_true", help=f"Update {PAGE.name}.")
    arguments = parser.parse_args()
    for name in arguments.sections or SECTIONS:
        if name not in SECTIONS:
            parser.error(f"there is no section {name}")
        lines = []
        for row in import_module(f"benchmarks.{name}").rows():
            lines.append(f"| {' | '.join(row)} |")
            if len(lines) == 1:
                lines.append("|---" * len(row) + "|")
            print(*lines[-2 if len(lines) == 2 else -1 :], sep="\n", flush=True)
        print()
        if arguments.write:
            PAGE.write_text(with_table(PAGE.read_text("utf-8"), name, lines), "utf-8")


def with_table(page, name, lines):
    """The page with a section's table replaced. A new section goes at the end."""
    table = "\n".join([f"<!-- {name} -->", *lines, f"<!-- /{name} -->"])
    if f"<!-- {name} -->" not in page:
        return f"{page}\n## {name.capitalize()}\n\n{table}\n"
    before, _, after = re.split(f"<!-- /?{name} -->", page)
    return before + table + after


if __name__ == "__main__":
    main()
