"""What the briefing says about an inventory."""

from typing import Any

from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import prose
from reliefnet.messages import tr
from reliefnet.views.charts.inventory import need_parts
from reliefnet.views.tables.inventory import (
    items_text,
    moves_text,
    steps_text,
    today_report,
)
from reliefnet.views.text import inventory as text

_MOVES = 5


def today_section(plan: Plan) -> dict[str, Any] | None:
    """The values of `briefing_today.html`, or None without an inventory."""
    if (report := today_report(plan)) is None:
        return None
    held, info = report.held, plan.case.info
    titles = tr("Today's stock"), tr("The moves that help most"), tr("From today to the plan")
    return {
        "titles": titles,
        "answer": prose([text.today_answer(held), report.today.summary()]),
        "by_item": items_text(held),
        "bars": need_parts(held.items),
        "gain": text.moves_sentence(held, listed=_MOVES),
        "moves": moves_text(held)[:_MOVES],
        "remarks": text.moves_remarks(held),
        "to_buy": text.purchase_sentence(report.steps, info),
        "purchase": text.steps_sentences(report.steps, info),
        "totals": steps_text(report.steps, info),
        "warnings": report.warnings,
    }
