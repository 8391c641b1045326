"""`reliefnet evaluate`"""

import argparse
from pathlib import Path

import pandas as pd

from reliefnet.analysis.steps import nearest_to_today, setbacks, steps
from reliefnet.analysis.today import evaluate
from reliefnet.case.load import load_stock
from reliefnet.cli.options import add_case_options, read_case
from reliefnet.cli.output import print_json, print_table, records, warn, write_tables
from reliefnet.design.solve import solve
from reliefnet.errors import ReliefnetError
from reliefnet.messages import Command
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text.plan import evaluation_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The stock is set beside a plan. Unless the options say otherwise, that is the pooled plan "
        "for the same money, or the served one for a case that starts with that."
    )
    add_case_options(parser)
    parser.add_argument(
        "--stock",
        type=Path,
        metavar="FILE",
        help="A table with the columns name and stock. Default: the case's own stock column.",
    )


def run(arguments: argparse.Namespace) -> None:
    case, settings = read_case(arguments)
    stock = None
    if arguments.stock:
        amounts, notes = load_stock(arguments.stock, case)
        stock = dict(zip(case.network.sites.names, amounts, strict=True))
        warn(notes)
    today = evaluate(case, settings, stock)
    warn(today.defaults + today.warnings)

    settings = settings.replace(
        approach=arguments.approach or ("served" if settings.approach == "served" else "pooled")
    )
    if arguments.theta is None and arguments.budget is None and arguments.target is None:
        settings = settings.replace(budget=today.cost)
    plan, changes = None, pd.DataFrame()
    try:
        plan = nearest_to_today(today, solve(case, settings))
        changes = steps(today, plan)
        warn([*plan.warnings, *setbacks(today, plan)])
    except ReliefnetError as error:
        warn([Command.NO_PLAN_FOR_STOCK(reason=error.reason)])

    if arguments.out:
        figures = {k: v for k, v in today.to_dict().items() if not isinstance(v, list)}
        tables = {"evaluation": pd.DataFrame([figures]), "steps": changes}
        write_tables(arguments.out, tables, made_with(settings))
    if arguments.json:
        print_json({**today.to_dict(), "plan": plan and plan.to_dict(), "steps": records(changes)})
        return
    print(*evaluation_lines(today, plan, case.info), sep="\n")
    if plan:
        print_table(f"From today to the plan, in {case.info.unit}", changes)
