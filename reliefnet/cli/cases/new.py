"""`reliefnet new`: generate input files for a country from bundled town and cyclone data."""

import argparse

from reliefnet.analysis.starter import with_first_plan
from reliefnet.cli.cases.records import add_record_options
from reliefnet.cli.cases.storms import add_storm_options, write_case
from reliefnet.cli.options import read_fields
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.records.scenarios import RecordOptions
from reliefnet.hazard.starter import build_starter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("country", metavar="COUNTRY", help="Its name, or its ISO code.")
    text = "Only this province. Repeat it for more than one."
    parser.add_argument("--region", action="append", default=[], metavar="NAME", help=text)
    add_storm_options(parser)
    add_record_options(parser, required=False)
    text = "Plan for invented disasters that leave this share of the people in need, such as 0.01."
    parser.add_argument("--share", type=float, metavar="X", help=text)


def run(arguments: argparse.Namespace) -> None:
    chosen = read_fields(arguments, RecordOptions)
    if arguments.records is None:
        chosen = chosen.replace(since=None, until=None)
    elif not chosen.with_storms:
        arguments.since = arguments.until = None
    options = read_fields(arguments, StormOptions)
    given = arguments.country, arguments.region, options, arguments.tracks, arguments.share
    made = build_starter(*given, records=arguments.records, chosen=chosen)
    write_case(with_first_plan(made.case), arguments.out, winds=made.winds)
