"""`reliefnet records`: add scenarios from a file of past disasters (EM-DAT…) to a user's data."""

import argparse
from pathlib import Path

from reliefnet.analysis.records import add_records
from reliefnet.cli.cases.storms import add_out, write_case
from reliefnet.cli.options import add_case, add_fields, read_fields
from reliefnet.cli.output import warn
from reliefnet.files.load import load_places
from reliefnet.hazard.records.scenarios import RecordOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case(parser)
    add_out(parser)
    add_record_options(parser, required=True)


def add_record_options(parser: argparse.ArgumentParser, required: bool) -> None:
    """Where records are optional, the storms' options already give the years."""
    text = "An export of EM-DAT or DesInventar, or a list of dates, places and counts."
    parser.add_argument("--records", type=Path, metavar="FILE", required=required, help=text)
    add_fields(parser, RecordOptions, () if required else ("since", "until"))


def run(arguments: argparse.Namespace) -> None:
    options, case = read_fields(arguments, RecordOptions), load_places(arguments.case)
    warn(case.reading_messages)
    write_case(add_records(case, arguments.records, options), arguments.out, arguments.case)
