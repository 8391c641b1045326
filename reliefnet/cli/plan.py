"""`reliefnet plan`: optimise which warehouses to open and what to stock, and print the result."""

import argparse

from reliefnet.analysis.budget.first_plan import better_settings
from reliefnet.analysis.risk.weak_points import premium
from reliefnet.cli.options import add_case_options, plan_command, read_case
from reliefnet.cli.output import print_json, print_table, warn, write_files
from reliefnet.design.solve import solve
from reliefnet.i18n.wording import columns_wide
from reliefnet.messages import Command, tr
from reliefnet.views.tables.csv_files import plan_csvs
from reliefnet.views.text.plan import figure_lines
from reliefnet.views.text.risks import premium_sentence


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_options(parser)


def run(arguments: argparse.Namespace) -> None:
    plan = solve(*read_case(arguments))
    warnings = list(plan.warnings)
    if better := better_settings(plan):
        command = plan_command(arguments.case, plan.case, better)
        warnings.append(tr(Command.BETTER_PLAN, command=command))
    warn([*plan.defaults, *warnings])
    if arguments.out:
        write_files(arguments.out, plan_csvs(plan), arguments.case)
    protection = premium(plan) if plan.settings.protected else None
    if arguments.json:
        cost = protection and protection.extra_cost
        print_json({**plan.to_dict(), "warnings": warnings, "protection_cost": cost})
        return
    print(plan.summary())
    print_table(tr("Stock, in {unit}", unit=plan.case.info.unit), plan.facilities)
    print()
    for label, text in figure_lines(plan).items():
        print(label + " " * (24 - columns_wide(label)) + text)
    if protection:
        print(f"\n{premium_sentence(protection)}")
