"""`reliefnet storms`: add disaster scenarios, modelled from past cyclones, to a user's data."""

import argparse
from pathlib import Path

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import TABLES
from reliefnet.case.schema.storms import WIND_FILE
from reliefnet.cli.options import add_case, add_fields, read_fields, shell_quote
from reliefnet.cli.output import print_table, warn, write_files
from reliefnet.errors import InputError
from reliefnet.files.load import load_places
from reliefnet.files.write import case_files
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.scenarios import model_storms
from reliefnet.i18n.languages import current_locale, set_locale
from reliefnet.i18n.local_names import CaseNames
from reliefnet.messages import Count, Past, tr
from reliefnet.views.tables.csv_files import csv_bytes
from reliefnet.views.tables.storms import hazard_table
from reliefnet.views.text.storms import origin_sentences


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case(parser)
    add_storm_options(parser)


def add_out(parser: argparse.ArgumentParser) -> None:
    text = "Write the case to this folder."
    parser.add_argument("--out", type=Path, metavar="DIR", required=True, help=text)


def add_storm_options(parser: argparse.ArgumentParser) -> None:
    add_out(parser)
    add_fields(parser, StormOptions)
    text = "A CSV file of NOAA's IBTrACS, to use instead of the shipped tracks."
    parser.add_argument("--tracks", type=Path, metavar="FILE", help=text)


def run(arguments: argparse.Namespace) -> None:
    options, case = read_fields(arguments, StormOptions), load_places(arguments.case)
    warn(case.reading_messages)
    storms = model_storms(case, options, arguments.tracks)
    write_case(storms.case, arguments.out, arguments.case, storms.winds)


def write_case(
    case: Case, folder: Path, source: str = "", winds: pd.DataFrame | None = None
) -> None:
    """Write the case, and say what it holds."""
    files = case_files(case)
    set_locale(current_locale().code, CaseNames(case))
    _refuse_edits(folder, files)
    if case.info.storms and winds is not None:
        files[WIND_FILE] = csv_bytes(winds)
    write_files(folder, files, source)
    warn(
        [
            *(case.reading_messages if case.info.records else ()),
            *case.network.notes,
            *case.network.defaults,
        ]
    )
    areas = Count.AREAS(n=len(case.areas))
    print(tr(Past.PLANNED, title=case.info.title, n=len(case.facilities), areas=areas))
    for sentence in origin_sentences(case):
        print(sentence)
    if case.info.records:
        print_table(tr("By hazard"), hazard_table(case))
    print(tr(Past.NEXT, folder=shell_quote(str(folder))))


def _refuse_edits(folder: Path, files: dict[str, bytes]) -> None:
    """Refuse to overwrite a planner's own tables, or to leave stale ones beside the new."""
    made_again = ("scenarios.csv", "damage.csv", "track.csv")
    clashes = [
        name
        for name in (f"{table}.csv" for table in TABLES)
        if (folder / name).is_file()
        and not (name in made_again and name in files)
        and (folder / name).read_bytes() != files.get(name)
    ]
    if clashes:
        raise InputError(Past.IN_THE_WAY(folder=str(folder), files=clashes))
