"""`reliefnet curve`: solve over a range of budgets, and tabulate the results."""

import argparse
import sys

from reliefnet.analysis.budget.curves import POINTS, curve_row, trace_all
from reliefnet.cache.plans import plan_for
from reliefnet.cli.options import add_case_options, read_case
from reliefnet.cli.output import print_json, print_table, warn, write_tables
from reliefnet.design.approaches import APPROACHES
from reliefnet.errors import InputError
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import term
from reliefnet.messages import Command, tr
from reliefnet.settings import Settings
from reliefnet.views.tables.plan import curve_table, made_with
from reliefnet.views.text.curves import curve_sentence
from reliefnet.views.text.figures import DELIVERY, EXTRA_CHANCES, FIGURES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Without --approach, the paper's four are drawn. --theta, --budget or --target sets where "
        "the curves end; by default that is where the chance has levelled off."
    )
    add_case_options(parser)
    text = f"Budgets on each curve: {POINTS}."
    parser.add_argument("--points", type=int, default=POINTS, metavar="N", help=text)


def run(arguments: argparse.Namespace) -> None:
    case, settings = read_case(arguments)
    names = [name for name, approach in APPROACHES.items() if approach.rule]
    has_end = any(getattr(arguments, end) is not None for end in ("theta", "budget", "target"))
    if arguments.approach or settings.approach != Settings().approach:
        names = [settings.approach]
    if settings.protected and not APPROACHES[settings.approach].pools:
        raise InputError(Command.NEEDS_POOLED())
    labels = names if in_english() else [APPROACHES[name].label for name in names]
    start = tr("Solving {n} budgets for {names:list}", n=arguments.points, names=labels)
    print(start, file=sys.stderr)
    notes: list[object] = []

    def top(own: Settings) -> float | None:
        return plan_for(case, own).budget if has_end else None

    traced = trace_all(case, settings, names, notes.append, arguments.points, top, focused=False)
    plans = sorted(traced, key=lambda plan: (names.index(plan.settings.approach), plan.budget))
    warn(notes)
    table = curve_table(plans).dropna(axis=1, how="all")
    warn(note for plan in plans for note in plan.defaults + plan.general_warnings)
    if arguments.out:
        write_tables(arguments.out, {"curve": table}, made_with(settings))
    if arguments.json:
        print_json([curve_row(plan) for plan in plans])
    else:
        print(*curve_sentence(plans).parts(), sep="\n")
        shown = ["approach", *["theta"] * (not case.unpriced), "budget"]
        shown += [*FIGURES, *EXTRA_CHANCES, *DELIVERY]
        shown += ["reached_share", "mean_wait_hours"] * APPROACHES[settings.approach].late
        unit = term(case.info.unit) if case.unpriced else case.info.column_unit()[1]
        title = tr("Budgets in {unit}", unit=unit)
        print_table(title, table.filter(list(dict.fromkeys(shown))), case.info)
