"""`reliefnet evaluate`: simulate today's stock, and compare it with a plan."""

import argparse
from pathlib import Path

import pandas as pd

from reliefnet.analysis.stock.steps import nearest_to_today, setbacks, steps
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.analysis.stock.today import evaluate
from reliefnet.cli.options import add_case_options, read_case
from reliefnet.cli.output import print_json, print_table, records, warn, write_tables
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.solve import solve
from reliefnet.errors import ReliefnetError
from reliefnet.files.load import load_stock
from reliefnet.i18n.wording import prose
from reliefnet.messages import Command, Stocktaking, tr
from reliefnet.views.tables.inventory import items_text, moves_text, steps_text
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text import inventory
from reliefnet.views.text.plan import evaluation_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "It lists the moves that help most, and sets the stock beside a plan. Unless the options "
        "say otherwise, that is the pooled plan for the same money. It is the served one for an "
        "inventory, and for a case that starts with that."
    )
    add_case_options(parser)
    text = "A table with the columns name and stock. Default: what the case says is held."
    parser.add_argument("--stock", type=Path, metavar="FILE", help=text)


def run(arguments: argparse.Namespace) -> None:
    case, settings = read_case(arguments)
    stock = None
    if arguments.stock:
        amounts, notes = load_stock(arguments.stock, case)
        stock = dict(zip(case.network.sites.names, amounts, strict=True))
        warn(notes)
    today = evaluate(case, settings, stock)
    held = today.stocktake()
    warn(today.defaults + today.warnings + held.notes)
    # The moves need no plan, so they do not wait for one.
    if today.inventory and not arguments.json:
        print(inventory.today_answer(held), today.summary(), sep="\n")
        print_table(tr("Item by item"), items_text(held))
        _print_moves(held)

    by_share = APPROACHES[settings.approach].by_share or today.inventory
    settings = settings.replace(approach=arguments.approach or ("served" if by_share else "pooled"))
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
        values = today.to_dict().items()
        figures = {k: v for k, v in values if not (isinstance(v, list) or k.endswith("items"))}
        tables = {"evaluation": pd.DataFrame([figures]), "steps": changes, "moves": held.moves()}
        tables |= {"stock_by_item": held.items} if today.inventory else {}
        write_tables(arguments.out, tables, made_with(settings))
    if arguments.json:
        lists = {"moves": records(held.moves()), "steps": records(changes)}
        print_json({**today.to_dict(), "plan": plan and plan.to_dict(), **lists})
    elif not today.inventory:
        print(*evaluation_lines(today, plan, case.info), sep="\n")
        _print_moves(held)
        print_table(tr("From today to the plan, in {unit}", unit=case.info.unit), changes)
    elif plan:
        print(f"\n{plan.summary()}")
        if len(changes):
            purchase = inventory.purchase_sentence(changes, case.info)
            print(prose([purchase, tr(Stocktaking.HOW_STEPPED)]))
            print_table(tr("From today to the plan, for each item"), steps_text(changes, case.info))
            filled = changes.dropna(axis=1, how="all")
            print_table(tr("From today to the plan, in whole items"), filled)


def _print_moves(held: Stocktake) -> None:
    print_table(tr("The moves that help most"), table := moves_text(held))
    remarks = [inventory.moves_remarks(held)] if len(table) else []
    print(f"\n{prose([inventory.moves_sentence(held), *remarks])}", flush=True)
