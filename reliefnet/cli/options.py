"""Generate argparse options from the fields of `Settings`, and load the input data they name."""

import argparse
import os
import re
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from reliefnet.case.case import Case
from reliefnet.cli.output import warn
from reliefnet.files.load import SHIPPED, load_case
from reliefnet.i18n.languages import current_locale, in_english, set_locale
from reliefnet.i18n.local_names import CaseNames
from reliefnet.settings import Frozen, Settings

Options = TypeVar("Options", bound=Frozen)

_SHORT_FLAGS = {
    "radius_km": "radius",
    "open_sites": "open",
    "closed_sites": "close",
    "lost_sites": "lose",
    "speed_kmh": "speed",
    "horizon_hours": "horizon",
    "hazards": "hazard",
    "matches": "match",
}
_METAVARS = {"radius_hours": "H", "horizon_hours": "HOURS", "max_sites": "N", "cover": "UNITS"}
_METAVARS |= {"count": "COLUMN", "matches": "NAME=PLACE"}
_SITE_OPTIONS = ("open_sites", "closed_sites", "lost_sites")
_REGION_OPTIONS = ("self_sufficient", "cut_off", "demand_region", "region")


def add_case_options(parser: argparse.ArgumentParser, leave_out: Iterable[str] = ()) -> None:
    """The case, the settings, and where the results go."""
    add_case(parser)
    add_fields(parser, Settings, leave_out)
    add_output_options(parser)


def add_case(parser: argparse.ArgumentParser) -> None:
    text = f"{', '.join(SHIPPED)} (the first is the default), a folder, a zip or a workbook"
    parser.add_argument("case", nargs="?", default=SHIPPED[0], metavar="CASE", help=text)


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
        metavar = _METAVARS.get(name, "NAME" if str in kinds else "X")
        details: dict[str, Any] = {"type": kinds[0], "metavar": metavar}
        text = field.description or ""
        if get_origin(field.annotation) is Literal:
            details = {"choices": kinds}
        elif field.annotation is bool:
            details = {"action": argparse.BooleanOptionalAction}
        elif get_origin(field.annotation) is tuple:
            details["action"] = "append"
            text += " Repeat it for more than one."
        if field.default not in (None, ()) and field.annotation is not bool:
            text += f" Default: {field.default}."
        parser.add_argument(_flag(name), dest=name, help=text.replace("%", "%%"), **details)


def read_fields(arguments: argparse.Namespace, model: type[Options]) -> Options:
    given = {name: getattr(arguments, name, None) for name in model.model_fields}
    return model(**{name: value for name, value in given.items() if value is not None})


def read_case(arguments: argparse.Namespace) -> tuple[Case, Settings]:
    read_fields(arguments, Settings)  # report a bad option before reading a large case
    take_case(arguments, case := load_case(arguments.case))
    warn(case.reading_messages)
    return case, case.settings(read_fields(arguments, Settings))


def take_case(arguments: argparse.Namespace, case: Case) -> None:
    """Use the case's local names in output from here on, and accept them in the options."""
    set_locale(current_locale().code, local := CaseNames(case))
    names = {} if in_english() else {own: name for name, own in local.local_names().items()}
    for option in (*_SITE_OPTIONS, *_REGION_OPTIONS):
        if isinstance(given := getattr(arguments, option, None), list):
            setattr(arguments, option, [names.get(name, name) for name in given])
        elif given:
            setattr(arguments, option, names.get(given, given))


def plan_command(source: str, case: Case, settings: Settings) -> str:
    """The `reliefnet plan` command that asks for these settings."""
    words, start = ["reliefnet", "plan", source], case.settings()
    for name, value in settings:
        # The radius in km has a value even where the one in hours stands in for it.
        back_to_km = name == "radius_km" and start.radius_hours and not settings.radius_hours
        if value is None or (value == getattr(start, name) and not back_to_km):
            continue
        if name == "radius_km" and settings.radius_hours is not None:
            continue
        if isinstance(value, bool):
            words.append(_flag(name if value else f"no_{name}"))
            continue
        for item in value if isinstance(value, tuple) else [value]:
            words += [_flag(name), f"{item:.15g}" if isinstance(item, float) else str(item)]
    return " ".join(map(shell_quote, words))


def shell_quote(word: str, windows: bool = os.name == "nt") -> str:
    """One argument of a suggested command. cmd.exe and PowerShell both take double quotes."""
    if not windows:
        return shlex.quote(word)
    if re.fullmatch(r"[\w./:\\=+-]+", word):
        return word
    # A backslash before a quote would escape it.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def _flag(name: str) -> str:
    return "--" + _SHORT_FLAGS.get(name, name).replace("_", "-")
