"""Sentences on today's stock: the need it meets, the gain from moves, and what to buy."""

import pandas as pd

from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.case.schema.info import CaseInfo
from reliefnet.i18n.wording import prose
from reliefnet.messages import Stocktaking, tr
from reliefnet.views.text.figures import served_amount

FIRST_FEW = 3
# A trip is called shorter if it is below this share of today's.
_SHORTER = 0.99
# A smaller gain in the share of need met would not show.
_SLIGHT = 5e-4


def today_answer(held: Stocktake) -> str:
    """The need that is met, and what the first few moves would do."""
    items, moves = held.items, held.moves()[:FIRST_FEW]
    shares = items["served_share"]
    if len(items) == 1:
        one = {"stock": items["enough_for"].sum(), "share": shares.max(), "units": held.case.info}
        if not len(moves) and _well_placed(items):
            return tr(Stocktaking.ONE_WELL_PLACED, **one)
        return tr(Stocktaking.ONE, best=items["best_served_share"].max(), **one)
    span = {"low": shares.min(), "high": shares.max()}
    if not len(moves):
        template = Stocktaking.MANY_WELL_PLACED if _well_placed(items) else Stocktaking.MANY_STUCK
        return tr(template, **span)
    return tr(Stocktaking.MANY, n=len(moves), share=moves["cumulative_share"].max(), **span)


def item_sentence(held: Stocktake, item: str) -> str:
    row = held.items.set_index("item").loc[item]
    if not row["quantity"]:
        return tr(Stocktaking.ITEM_NOT_HELD, item=item)
    shares = {"share": row["served_share"], "best": row["best_served_share"]}
    whom = served_amount(held.case.info, row["enough_for"])
    return tr(Stocktaking.ITEM, item=item, quantity=row["quantity"], whom=whom, **shares)


def moves_sentence(held: Stocktake, item: str | None = None, listed: int | None = None) -> str:
    """How much of the whole gain the first few moves bring, and all that are `listed`."""
    shares = held.moves(item)["cumulative_share"][:listed]
    if not len(shares):
        items = held.items if item is None else held.items[held.items["item"] == item]
        if not _well_placed(items):
            return tr(Stocktaking.NONE_FOUND)
        nearer = items.loc[items["best_mean_km"] < _SHORTER * items["mean_km"], "item"]
        if len(nearer):
            return tr(Stocktaking.NO_MOVES_BUT_NEARER, items=list(nearer))
        return tr(Stocktaking.NO_MOVES)
    first = shares[:FIRST_FEW]
    said = [tr(Stocktaking.FIRST_MOVES, n=len(first), share=first.max())]
    if len(shares) > len(first):
        said.append(tr(Stocktaking.ALL_MOVES, n=len(shares), share=shares.max()))
    return prose(said)


def moves_remarks(held: Stocktake) -> str:
    """What the gains count, and what they leave out."""
    said = [tr(Stocktaking.HOW_RANKED)]
    said += [tr(Stocktaking.ITEMS_ALIKE)] * (len(held.today) > 1)
    said += [tr(Stocktaking.FITTED)] * held.today[0].score.exhaustive
    return prose(said)


def purchase_sentence(steps: pd.DataFrame, info: CaseInfo) -> str:
    """What steps by item leave to buy. A price or volume is given only if every item has one."""
    bought = steps[steps["action"] == "buy"]
    if not len(bought):
        return tr(Stocktaking.NOTHING_TO_BUY)
    quantity, price, volume = bought[["quantity", "purchase_price", "volume_m3"]].sum(skipna=False)
    said = [tr(Stocktaking.TO_BUY, n=quantity)]
    if pd.notna(price):
        currency = info.plain_currency
        said = [tr(Stocktaking.TO_BUY_PRICED, n=quantity, price=price, currency=currency)]
    return prose([*said, *([tr(Stocktaking.VOLUME, volume=volume)] * pd.notna(volume))])


def steps_sentences(steps: pd.DataFrame, info: CaseInfo) -> str:
    """For a document that also lists the moves and the shopping list, to which they do not add."""
    notes = tr(Stocktaking.HOW_STEPPED), tr(Stocktaking.WHOLE_STOCK)
    return prose([purchase_sentence(steps, info), *notes])


def _well_placed(items: pd.DataFrame) -> bool:
    """Whether the best placement would gain nothing. Single moves can stall short of that."""
    return bool((items["best_served_share"] - items["served_share"]).max() < _SLIGHT)
