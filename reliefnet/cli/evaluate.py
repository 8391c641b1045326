"""`reliefnet evaluate`: report how well current stock meets demand, and what to move or buy."""

import argparse
from functools import cache
from pathlib import Path

import pandas as pd

from reliefnet.analysis.stock.expiry import expiring
from reliefnet.analysis.stock.purchases import Shopping
from reliefnet.analysis.stock.steps import forced, may_force, nearest_to_today, setbacks, steps
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.analysis.stock.today import Evaluation, evaluate
from reliefnet.cli.options import add_case_options, read_case
from reliefnet.cli.output import print_json, print_table, records, warn, write_tables
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.solve import solve
from reliefnet.errors import ReliefnetError
from reliefnet.files.load import load_stock
from reliefnet.i18n.wording import prose
from reliefnet.messages import Command, Stocktaking, sentences, tr
from reliefnet.settings import Settings
from reliefnet.views.tables.inventory import (
    items_text,
    lots_text,
    moves_text,
    outcome_text,
    purchases_text,
    side_by_side,
    steps_text,
)
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text import inventory


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "It lists the moves that help most, and sets the stock beside a plan. Unless the options "
        "say otherwise, that is the pooled plan for the same money. A case that starts with "
        "soonest or served gets that, and any other inventory gets served."
    )
    add_case_options(parser)
    text = "A table with the columns name and stock. Default: what the case says is held."
    parser.add_argument("--stock", type=Path, metavar="FILE", help=text)
    text = "Also list what to buy with this much plain currency, and where to put it."
    parser.add_argument("--spend", type=float, metavar="MONEY", help=text)


def run(arguments: argparse.Namespace) -> None:
    case, settings = read_case(arguments)
    stock = None
    if arguments.stock:
        amounts, notes = load_stock(arguments.stock, case)
        stock = dict(zip(case.network.sites.names, amounts, strict=True))
        warn(notes)
    today = evaluate(case, settings, stock)
    bought = None if arguments.spend is None else today.spend(arguments.spend)
    held, lots = today.stocktake(), expiring(today)
    warn(today.defaults + today.warnings + held.notes)
    warn(beside := inventory.shopping_notes(bought) if bought else [])

    if not (arguments.approach or APPROACHES[settings.approach].by_share):
        settings = settings.replace(approach="served" if today.inventory else "pooled")
    if arguments.theta is None and arguments.budget is None and arguments.target is None:
        settings = settings.replace(budget=today.cost)
    # The three answers need no plan, so they wait for one only if it may change the headline.
    planned = cache(lambda: _plan_beside(today, settings))
    plan = planned() if may_force(today, settings) else None
    alarm = [note for note in [plan and forced(today, plan)] if note]
    if arguments.json:
        warn(alarm)
    else:
        for note in alarm:
            print(*note.parts(), sep="\n")
        _print_advice(today, held, bought, lots)

    plan = planned()
    changes = steps(today, plan) if plan else pd.DataFrame()
    tables = {"moves": held.moves(), "steps": changes} | ({"expiring": lots} if len(lots) else {})
    if arguments.out:
        values = today.to_dict().items()
        figures = {k: v for k, v in values if not (isinstance(v, list) or k.endswith("items"))}
        files = {"evaluation": pd.DataFrame([figures]), **tables}
        files |= {"stock_by_item": held.items} if today.inventory else {}
        write_tables(arguments.out, files | (bought.tables if bought else {}), made_with(settings))
    if arguments.json:
        report = today.to_dict() | {name: records(table) for name, table in tables.items()}
        report["warnings"] = [*sentences(alarm), *report["warnings"], *beside]
        print_json(
            report | {"plan": plan and plan.to_dict()} | (bought.to_dict() if bought else {})
        )
    elif plan:
        print(f"\n{plan.summary()}")
        if not today.inventory:
            print_table(tr("Today, and this plan"), side_by_side(today, plan))
            print_table(tr("From today to the plan, in {unit}", unit=case.info.unit), changes)
        elif len(changes):
            purchase = inventory.purchase_sentence(changes, case.info)
            print(f"\n{prose([purchase, tr(Stocktaking.HOW_STEPPED)])}")
            print_table(tr("From today to the plan, for each item"), steps_text(changes, case.info))
            filled = changes.dropna(axis=1, how="all")
            print_table(tr("From today to the plan, in whole items"), filled)


def _plan_beside(today: Evaluation, settings: Settings) -> Plan | None:
    try:
        plan = nearest_to_today(today, solve(today.case, settings))
    except ReliefnetError as error:
        warn([Command.NO_PLAN_FOR_STOCK(reason=error.reason)])
        return None
    warn([*plan.warnings, *setbacks(today, plan)])
    return plan


def _print_advice(
    today: Evaluation, held: Stocktake, bought: Shopping | None, lots: pd.DataFrame
) -> None:
    if bought:
        print(inventory.shopping_answer(bought))
    if bought and bought.spent:
        print_table(tr("What to buy"), purchases_text(bought))
        print_table(tr("Before and after"), outcome_text(bought))
        print(f"\n{inventory.shopping_remarks(bought)}\n")
    print(inventory.today_answer(held), today.summary(), sep="\n")
    print_table(tr("Item by item") if today.inventory else tr("Figures"), items_text(held))
    print_table(tr(Stocktaking.EXPIRING, n=len(lots)), lots_text(lots))
    print_table(tr("What to move"), table := moves_text(held))
    remarks = [inventory.moves_remarks(held)] if len(table) else []
    print(f"\n{prose([inventory.moves_sentence(held), *remarks])}", flush=True)
