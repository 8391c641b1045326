"""Select the short texts and key numbers that go beside a plan's headline on slides and reports."""

import numpy as np

from reliefnet.design.plan import Plan
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import number, prose, whole
from reliefnet.messages import Cyclones, Message, Remark, tr, trn
from reliefnet.views.maps.scene import full_name, shown_names
from reliefnet.views.text.cards import Card, key_cards
from reliefnet.views.text.caveats import ranked_caveats

_ABOUT_THE_NEED = (Cyclones.MODELLED.code, Cyclones.ANCHORED.code, Remark.NARROW_SPREAD.code)


def leading_cards(plan: Plan) -> list[Card]:
    """The key figures but the last, which is the cost or the stock that the headline states."""
    return key_cards(plan)[:-1]


def leading_caveats(plan: Plan) -> list[Message]:
    """The gravest caveat, and any that says how little is known of the need."""
    notes = enumerate(ranked_caveats(plan))
    return [note for n, note in notes if n == 0 or note.code in _ABOUT_THE_NEED]


def plain_caveat(plan: Plan) -> str:
    """For an audience, which has no use for the cures."""
    if not (shown := leading_caveats(plan)):
        return tr("All figures come from a model, and are only as good as its data.")
    more = [tr("The briefing has more notes.")] if len(ranked_caveats(plan)) > len(shown) else []
    return prose([*(note.parts()[0] for note in shown), *more])


def stock_rows(plan: Plan, most: int, both_names: bool = False) -> list[tuple[str, str]]:
    """The open sites and their stock, the largest first. A tail beyond `most` rows is added up."""
    sites = plan.case.network.sites
    order = [i for i in np.argsort(-plan.stock, kind="stable") if plan.allocation.is_open[i]]
    shown = order if len(order) <= most else order[: most - 1]
    names = list(shown_names(sites))
    if both_names and in_english():
        names = [*map(full_name, sites.names, sites.local_names)]
    rows = [(names[i], plan.stock[i]) for i in shown]
    if rest := order[len(shown) :]:
        others = trn("{n:,} other site", "{n:,} other sites", n=len(rest))
        rows.append((others, plan.stock[rest].sum()))
    return [(name, number(whole(stock))) for name, stock in rows]
