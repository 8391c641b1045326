"""Command-line options, made from the settings' own fields."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from reliefnet.case.case import Case
from reliefnet.case.load import SHIPPED, load_case
from reliefnet.cli.output import warn
from reliefnet.settings import Frozen, Settings

Options = TypeVar("Options", bound=Frozen)

_SHORT_FLAGS = {
    "radius_km": "radius",
    "open_sites": "open",
    "closed_sites": "close",
    "lost_sites": "lose",
}


def add_case_options(parser: argparse.ArgumentParser, leave_out: Iterable[str] = ()) -> None:
    """The case, the settings, and where the results go."""
    parser.add_argument(
        "case",
        nargs="?",
        default=SHIPPED[0],
        metavar="CASE",
        help=f"{' or '.join(SHIPPED)} (the first is the default), a folder, a zip or a workbook",
    )
    add_fields(parser, Settings, leave_out)
    add_output_options(parser)


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="Write files to this folder.")
    parser.add_argument("--json", action="store_true", help="Print JSON.")


def add_fields(
    parser: argparse.ArgumentParser, model: type[Frozen], leave_out: Iterable[str] = ()
) -> None:
    """One option for each of the model's fields."""
    for name, field in model.model_fields.items():
        if name in leave_out:
            continue
        kinds = get_args(field.annotation) or (field.annotation,)
        details: dict[str, Any] = {"type": kinds[0], "metavar": "NAME" if str in kinds else "X"}
        text = field.description or ""
        if get_origin(field.annotation) is Literal:
            details = {"choices": kinds}
        elif get_origin(field.annotation) is tuple:
            details["action"] = "append"
            text += " Repeat it for more than one."
        if field.default not in (None, ()):
            text += f" Default: {field.default}."
        flag = "--" + _SHORT_FLAGS.get(name, name).replace("_", "-")
        parser.add_argument(flag, dest=name, help=text.replace("%", "%%"), **details)


def read_fields(arguments: argparse.Namespace, model: type[Options]) -> Options:
    given = {name: getattr(arguments, name, None) for name in model.model_fields}
    return model(**{name: value for name, value in given.items() if value is not None})


def read_case(arguments: argparse.Namespace) -> tuple[Case, Settings]:
    settings = read_fields(arguments, Settings)
    case = load_case(arguments.case)
    warn(case.reading_notes)
    return case, settings
