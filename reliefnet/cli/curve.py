"""`reliefnet curve`"""

import argparse
import sys

import pandas as pd

from reliefnet.analysis.curves import POINTS, curve_row, trace
from reliefnet.analysis.plans import plan_for
from reliefnet.cli.options import add_case_options, read_case
from reliefnet.cli.output import print_json, print_table, warn, write_files
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.views.csv_files import csv_bytes
from reliefnet.views.tables import FIGURES, made_with


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Without --approach, the paper's four are drawn. --theta, --budget or --target sets where "
        "the curves end; by default that is where the chance has levelled off."
    )
    add_case_options(parser)
    parser.add_argument(
        "--points", type=int, default=POINTS, metavar="N", help=f"Budgets on each curve: {POINTS}."
    )


def run(arguments: argparse.Namespace) -> None:
    case, settings = read_case(arguments)
    names = [name for name, approach in APPROACHES.items() if approach.rule]
    has_end = any(getattr(settings, end) is not None for end in ("theta", "budget", "target"))
    plans: list[Plan] = []
    for name in [settings.approach] if arguments.approach else names:
        print(f"Solving the {name} curve", file=sys.stderr)
        own = settings.replace(approach=name)
        top = plan_for(case, own).budget if has_end else None
        plans += sorted(trace(case, own, arguments.points, top), key=lambda plan: plan.budget)
    warn(note for plan in plans for note in plan.defaults + plan.general_warnings)
    rows = [curve_row(plan) for plan in plans]
    table = pd.DataFrame(rows).drop(columns="chance_interval").dropna(axis=1, how="all")
    if arguments.out:
        write_files(arguments.out, {"curve.csv": csv_bytes(table, made_with(settings))})
    if arguments.json:
        print_json(rows)
    else:
        shown = [
            "approach",
            "theta",
            "budget",
            *FIGURES,
            "cross_validated_chance",
            "protected_chance",
        ]
        print_table(f"Budgets in {case.info.money_unit}", table.filter(shown))
