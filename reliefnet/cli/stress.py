"""`reliefnet stress`: test a plan against lost sites, cut roads and wrong forecasts."""

import argparse

import pandas as pd

from reliefnet.analysis.risk.stress import StressResult, WhatIf, stress
from reliefnet.analysis.risk.weak_points import EXTRA, best_additions, site_losses, tightest_groups
from reliefnet.cli.options import add_case_options, add_fields, read_case, read_fields
from reliefnet.cli.output import print_json, print_table, records, warn, write_tables
from reliefnet.design.plan import Plan
from reliefnet.design.solve import solve
from reliefnet.i18n.languages import english, in_english
from reliefnet.i18n.wording import aside, labelled
from reliefnet.messages import tr
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text.risks import (
    late_sentence,
    stress_sentence,
    weakest_site_sentence,
    worst_served_sentence,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_options(parser)
    add_fields(parser, WhatIf)


def run(arguments: argparse.Namespace) -> None:
    case, settings = read_case(arguments)
    what_if = read_fields(arguments, WhatIf)
    plan = solve(case, settings)
    warn(plan.defaults + plan.warnings)
    after = stress(plan, what_if)
    for_files = arguments.out or arguments.json
    with english():  # files and JSON name places as the case does
        as_data = _tables(plan, what_if, after) if for_files else {}
    if arguments.out:
        origin = f"{made_with(plan.settings)}; what if: {what_if}"
        files = {f"stress_{name}": table for name, (_, table) in as_data.items()}
        write_tables(arguments.out, files, origin)
    if arguments.json:
        scores = {"before": stress(plan).to_dict(), "after": after.to_dict()}
        lists = {name: records(table) for name, (_, table) in as_data.items()}
        print_json({"what_if": what_if.model_dump(mode="json"), **scores, **lists})
        return
    answer = weakest_site_sentence(plan) if what_if == WhatIf() else stress_sentence(after)
    said = answer, late_sentence(after), worst_served_sentence(after)
    print(*filter(None, said), labelled(tr("The current plan"), plan.summary()), sep="\n")
    shown = as_data if for_files and in_english() else _tables(plan, what_if, after)
    for title, table in shown.values():
        print_table(title, table.head(10), plan.case.info)


def _tables(
    plan: Plan, what_if: WhatIf, after: StressResult
) -> dict[str, tuple[str, pd.DataFrame]]:
    """Each table with its title, by the name that it has in files."""
    info = plan.case.info
    more = tr("The next {amount}, with nothing lost", amount=info.quantity(EXTRA))
    costs = tr("costs in {unit}", unit=info.column_unit()[1])
    worst_first = after.areas.sort_values(["served_share", "name"])
    return {
        "regions": (tr("Regions, with {what_if}", what_if=what_if), after.regions),
        "areas": (tr("Areas, with {what_if}", what_if=what_if), worst_first),
        "site_losses": (tr("The plan after losing one site and nothing else"), site_losses(plan)),
        "bottlenecks": (tr("Bottlenecks, with nothing lost"), tightest_groups(plan)),
        "additions": (aside(more, costs), best_additions(plan)),
    }
