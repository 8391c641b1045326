"""`reliefnet forecast`: who is at risk from a coming storm, and what to move before it."""

import argparse
from pathlib import Path

from reliefnet.analysis.forecast.outlook import forecast
from reliefnet.analysis.forecast.rehearsal import LEAD
from reliefnet.cli.options import add_case_options, read_case
from reliefnet.cli.output import print_json, print_table, warn, write_files
from reliefnet.files.load import load_stock
from reliefnet.i18n.wording import aside, labelled
from reliefnet.messages import Ahead, sentences, tr
from reliefnet.views.tables.csv_files import csv_bytes
from reliefnet.views.text import forecast as text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_options(parser)
    add = parser.add_argument
    said = "A JTWC warning, an NHC forecast/advisory, an ATCF file, or a table of time, lat, lon "
    add("--track", type=Path, metavar="FILE", help=said + "and wind. Default: the case's own.")
    said = "A table with the columns name and stock. Default: today's stock, or else the plan."
    add("--stock", type=Path, metavar="FILE", help=said)
    add("--now", metavar="TIME", help="When you decide, in UTC. Default: the track's first time.")
    add("--move-limit", type=float, metavar="UNITS", help="The most stock to move.")
    add("--rehearse", metavar="STORM", help="Forecast a past storm, such as 'Haiyan 2013'.")
    said = f"Start the rehearsal so long before the storm struck. Default: {LEAD}."
    add("--lead", type=float, default=LEAD, metavar="HOURS", help=said)


def run(arguments: argparse.Namespace) -> None:
    (case, settings), stock = read_case(arguments), None
    if arguments.stock:
        amounts, doubts = load_stock(arguments.stock, case)
        stock = dict(zip(case.network.sites.names, amounts, strict=True))
        warn(doubts)
    options = {name: getattr(arguments, name) for name in ("now", "move_limit", "rehearse", "lead")}
    found = forecast(case, arguments.track, settings, stock=stock, **options)
    urgent, notes = text.notes(found)
    notes.append(Ahead.ROUGH())
    warn([*urgent, *notes] if arguments.json else notes)
    if arguments.out:
        from reliefnet.views.exports.briefing import forecast_page  # Matplotlib is slow to load

        files = {"forecast.html": forecast_page(found), "moves.csv": csv_bytes(found.moves)}
        write_files(arguments.out, files, arguments.case)
    if arguments.json:
        print_json(found.to_dict() | {"warnings": sentences([*urgent, *notes])})
        return
    cards = (labelled(label, aside(value, note)) for label, value, note in text.cards(found))
    print(text.answer(found), *sentences(urgent), text.title(found), *cards, sep="\n")
    print_table(tr("What to move"), text.moves_text(found))
    for said in filter(None, [text.remarks(found), text.outcome(found)]):
        print(f"\n{said}")
    print_table(tr("The track, as it was understood"), text.track_text(found))
