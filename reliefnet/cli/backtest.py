"""`reliefnet backtest`: optimise stock on earlier disasters, and test it on the later ones."""

import argparse

from reliefnet.analysis.risk.backtest import backtest
from reliefnet.cli.options import add_case_options, read_case, read_fields
from reliefnet.cli.output import print_json, print_table, warn, write_tables
from reliefnet.messages import tr
from reliefnet.settings import Settings
from reliefnet.views.tables.plan import made_with
from reliefnet.views.tables.storms import abridged

_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_options(parser)
    text = "The last year to design on. Default: two thirds of the way through."
    parser.add_argument("--until", type=int, metavar="YEAR", help=text)


def run(arguments: argparse.Namespace) -> None:
    case, _ = read_case(arguments)
    result = backtest(case, read_fields(arguments, Settings), arguments.until)
    warn([*case.network.defaults, *result.warnings])
    if arguments.out:
        origin = f"{made_with(result.plan.settings)}; until: {result.until}"
        write_tables(arguments.out, {"backtest": result.disasters}, origin)
    if arguments.json:
        print_json(result.to_dict())
        return
    print(result.summary())
    title = tr("The later disasters, from the worst handled ({unit})", unit=case.info.unit)
    print_table(title, abridged(result.disasters.head(_SHOWN)))
