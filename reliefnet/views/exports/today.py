"""Build the section on current stock for the exported HTML report and Excel workbook."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from reliefnet.i18n.wording import prose
from reliefnet.messages import Stocktaking, tr
from reliefnet.views.tables import inventory as tables
from reliefnet.views.text import inventory as text

_LOTS = 10


class Section(NamedTuple):
    title: str
    answer: str
    tables: Sequence[pd.DataFrame]
    remarks: str = ""


def today_sections(report: tables.TodayReport, listed: int | None = None) -> Iterator[Section]:
    """The first is on the items held. Only so many moves are `listed`."""
    held, info = report.held, report.held.case.info
    yield Section(tr("What we have"), text.today_answer(held), [tables.items_text(held)])
    if len(lots := report.lots):
        expiring = tr(Stocktaking.EXPIRING, n=len(lots))
        yield Section(tr("Expiring lots"), expiring, [tables.lots_text(lots)[:_LOTS]])
    moves = tables.moves_text(held)[:listed]
    remarks = text.moves_remarks(held) if len(moves) else ""
    yield Section(tr("What to move"), text.moves_sentence(held, listed), [moves], remarks)
    if bought := report.shopping:
        answer = prose([text.shopping_answer(bought), *text.shopping_notes(bought)])
        lists = [tables.purchases_text(bought), tables.outcome_text(bought)] if bought.spent else []
        yield Section(tr("What to buy"), answer, lists, text.shopping_remarks(bought))
    if report.today.inventory:
        answer = prose([report.today.summary(), text.steps_sentences(report.steps, info)])
        yield Section(tr("From today to the plan"), answer, [tables.steps_text(report.steps, info)])
