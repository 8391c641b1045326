"""The `reliefnet` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from reliefnet.cli import footnotes
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.languages import ENGLISH, codes, language
from reliefnet.startup import gc_frozen, preload_engine
from reliefnet.version import __version__

_COMMANDS = {
    "app": "serve the dashboard on 127.0.0.1",
    "plan": "design and simulate one plan",
    "curve": "responsiveness against budget",
    "evaluate": "simulate given stock",
    "stress": "test a plan against lost sites, cut roads and wrong forecasts",
    "new": "make a starter case for a country, with its cyclones or its records",
    "records": "give a case scenarios from EM-DAT, DesInventar or a list of disasters",
    "storms": "give a case scenarios and damage from real cyclone tracks",
    "replay": "test a plan on past disasters, or follow it through one",
    "backtest": "design on the disasters up to a year, and test on the later ones",
    "forecast": "who is at risk from a coming storm, and what to move before it",
    "export": "write a briefing, maps, tables and a project file",
    "study": "run one of the paper's experiments",
    "backup": "copy all of the dashboard's saved work to a file",
    "restore": "replace the dashboard's saved work with a backup",
}
_MODULES = {"restore": "backup", **{n: f"cases.{n}" for n in ("new", "storms", "records")}}
_SOLVING = set(_COMMANDS) - {"app", "new", "storms", "records", "backup", "restore"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit code: 2 for bad input or an impossible request."""
    argv = sys.argv[1:] if argv is None else list(argv)
    # The matrices here are small, and threads that share them out mostly wait for each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # Redirected on Windows, a stream has a code page that lacks θ and Chinese.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )

    parser = argparse.ArgumentParser(
        prog="reliefnet", description="Decide where to keep disaster relief stock."
    )
    parser.add_argument("--version", action="version", version=f"reliefnet {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in _COMMANDS.items():
        # Abbreviations would break scripts as soon as a later option shared their prefix.
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if argv[:1] == [name]:
            with gc_frozen():
                if name in _SOLVING and not {"-h", "--help"} & set(argv):
                    preload_engine()
                module = import_module(f"reliefnet.cli.{_MODULES.get(name, name)}")
            module.add_arguments(command)
            command.add_argument("--verbose", action="store_true", help="Show the solver's log.")
            command.add_argument("--lang", choices=codes(), help="The language of text for people.")
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    log, handler = logging.getLogger("reliefnet"), logging.StreamHandler()
    if arguments.verbose:
        handler.setFormatter(logging.Formatter("%(relativeCreated)6.0f ms  %(message)s"))
        log.addHandler(handler)
        log.setLevel(logging.INFO)
    try:
        with language(arguments.lang or ENGLISH):
            return _run(arguments)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        log.removeHandler(handler)
    return 0


def _run(arguments: argparse.Namespace) -> int:
    try:
        arguments.run(arguments)
    except ReliefnetError as error:
        footnotes.append(f"reliefnet: {error}")
        return 2
    finally:
        for line in dict.fromkeys(footnotes):
            print(line, file=sys.stderr)
        footnotes.clear()
    return 0
