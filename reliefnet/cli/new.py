"""`reliefnet new`: write a starter case for a country."""

import argparse
from dataclasses import replace

from reliefnet.analysis.starter import with_first_plan
from reliefnet.cli.options import read_fields
from reliefnet.cli.storms import add_storm_options, write_storms
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.starter import build_starter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("country", metavar="COUNTRY", help="Its name, or its ISO code.")
    text = "Only this province. Repeat it for more than one."
    parser.add_argument("--region", action="append", default=[], metavar="NAME", help=text)
    add_storm_options(parser)
    text = "Plan for this share of the population instead of for cyclones, such as 0.01."
    parser.add_argument("--share", type=float, metavar="X", help=text)


def run(arguments: argparse.Namespace) -> None:
    options = read_fields(arguments, StormOptions)
    given = arguments.country, arguments.region, options, arguments.tracks, arguments.share
    storms = build_starter(*given)
    write_storms(replace(storms, case=with_first_plan(storms.case)), arguments.out)
