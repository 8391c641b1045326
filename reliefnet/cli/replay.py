"""`reliefnet replay`: test a plan or today's stock on past disasters."""

import argparse

from reliefnet.analysis.risk.disaster import Disaster
from reliefnet.analysis.risk.history import History, replay
from reliefnet.analysis.stock.today import evaluate
from reliefnet.cli.options import add_case_options, read_case, take_case
from reliefnet.cli.output import print_json, print_table, records, warn, write_tables
from reliefnet.design.solve import solve
from reliefnet.files.load import load_case
from reliefnet.i18n.wording import aside, local
from reliefnet.views.tables.plan import made_with
from reliefnet.views.tables.storms import abridged, disaster_tables, history_tables, item_tables
from reliefnet.views.text import storms as text

_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_options(parser)
    text = "The case whose scenarios test the plan. Default: the plan's own."
    parser.add_argument("--history", metavar="CASE", help=text)
    text = "Show one disaster: its event, or words from its name, such as 'Haiyan 2013'."
    parser.add_argument("--storm", metavar="NAME", help=text)
    parser.add_argument("--today", action="store_true", help="Test today's stock, not a plan.")


def run(arguments: argparse.Namespace) -> None:
    case, settings = read_case(arguments)
    past = load_case(arguments.history) if arguments.history else case
    tested = evaluate(case, settings) if arguments.today else solve(case, settings)
    history = replay(tested, past, settings)
    take_case(arguments, past)
    read = past.reading_messages if past is not case else ()
    warn([*read, *tested.defaults, *tested.warnings, *past.network.notes])
    one = history.disaster(arguments.storm) if arguments.storm else None
    items = item_tables(history, one.name if one else None)
    tables = (disaster_tables(one) if one else history_tables(history)) | items
    if arguments.out:
        files = {name: rows for name, (_, rows) in tables.items()}
        write_tables(arguments.out, files, made_with(settings))
    if arguments.json and one:
        names = ("served_share", "mean_km", "late_share")
        figures = {"scenario": one.name, **{name: getattr(one, name) for name in names}}
        print_json(figures | {name: records(table) for name, (_, table) in tables.items()})
    elif arguments.json:
        print_json(history.to_dict())
    elif items:  # the other tables count complete units, of which there may be none
        print(local(one.name) if one else text.history_sentence(history))
        for title, table in items.values():
            print_table(title, abridged(table))
    else:
        print(*filter(None, _sentences(history, one)), sep="\n")
        for title, table in tables.values():
            print_table(aside(title, past.info.unit), abridged(table.head(_SHOWN)))


def _sentences(history: History, one: Disaster | None) -> list[str]:
    if one:
        return [text.disaster_sentence(one), text.cause_sentence(one)]
    said = text.history_sentence, text.headline_note, text.history_remarks
    return [*(sentence(history) for sentence in said), *text.origin_sentences(history.case)]
