"""Sentences on today's stock: the need it meets, the gain from moves, and what to buy."""

import pandas as pd

from reliefnet.analysis.stock.purchases import Shopping
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.case.schema.info import PLACEHOLDER_CURRENCY, CaseInfo
from reliefnet.design.headline import first_to_fit
from reliefnet.i18n.wording import prose, term
from reliefnet.messages import Buying, Message, Stocktaking, tr
from reliefnet.views.text.figures import served_amount

FIRST_FEW = 3
# A trip is called shorter if it is below this share of today's.
_SHORTER = 0.99
# Less than this share of the need would not show.
_SLIGHT = 5e-4
# An item that, best placed, meets less than this of what full sites would is too scarce.
_MOST_OF = 0.95
# Less than this share of the money is change.
_CHANGE = 0.01


def price_currency(info: CaseInfo) -> str:
    """A starter case counts its costs in kits, which is no unit for a price."""
    placeholder = info.currency == PLACEHOLDER_CURRENCY
    return (info.replace(currency="") if placeholder else info).plain_currency


def today_answer(held: Stocktake) -> str:
    """What we have, and the move that helps most."""
    have = _need_met(held)
    moves = [
        Stocktaking.FIRST_MOVE(held=have, n=m.quantity, item=m.item, source=m.source, site=m.site)
        for m in held.moves()[:1].itertuples()
    ]
    return str(first_to_fit(*moves, have))


def _need_met(held: Stocktake) -> Message:
    shares = pd.Series([one.met for one in held.today], held.inventory.names)
    if len(shares) == 1:
        template = Stocktaking.ONE_SOON if held.soonest else Stocktaking.ONE
        return template(stock=held.inventory.worth.sum(), share=shares.max(), units=held.case.info)
    if shares.max() - shares.min() < _SLIGHT:
        return Stocktaking.ALIKE(share=shares.max())
    # An item may fall short only because it is misplaced, or because nothing reaches some areas.
    most = held.today[0].of(held.today[0].problem.full_stock).met
    if all(best.met < _MOST_OF * most for best in held.best):
        return Stocktaking.ALL_SHORT()
    return Stocktaking.MANY(item=shares.idxmin(), share=shares.min())


def item_sentence(held: Stocktake, item: str) -> str:
    """One item's amount, the need that it meets, and what placing it well would do."""
    now = held.today[k := held.inventory.names.index(item)]
    if not (quantity := held.inventory.quantity[k].sum()):
        return tr(Stocktaking.ITEM_NOT_HELD, item=item)
    whom = served_amount(held.case.info, now.worth.sum())
    said = tr(Stocktaking.ITEM, item=item, quantity=quantity, whom=whom, share=now.met)
    return prose([said, best_sentence(held, k)])


def best_sentence(held: Stocktake, k: int = 0) -> str:
    now, best = held.today[k], held.best[k]
    if held.soonest:
        return tr(Stocktaking.BEST_SOON, wait=now.wait.mean_hours, best=best.wait.mean_hours)
    return tr(Stocktaking.BEST, best=best.met)


def moves_answer(held: Stocktake, item: str | None = None) -> str:
    """What to move: how much of the whole gain the first few moves bring."""
    if len(first := held.moves(item)["cumulative_share"][:FIRST_FEW]):
        template = Stocktaking.START_SOON if held.soonest else Stocktaking.START
        return tr(template, n=len(first), share=first.max())
    chosen = [k for k, name in enumerate(held.inventory.names) if item in (None, name)]
    # Single moves can stall short of the best placement.
    need = held.today[0].problem.whole_demand.mean.sum()
    if (held.possible * (held.inventory.priority > 0))[chosen].max() > _SLIGHT * need * (
        held.settings.horizon_hours**held.soonest
    ):
        return tr(Stocktaking.NONE_FOUND)
    if held.soonest:
        return tr(Stocktaking.NO_MOVES_SOON)
    trips = ((k, held.best[k].mean_km or 0.0, held.today[k].mean_km or 0.0) for k in chosen)
    if nearer := [held.inventory.names[k] for k, best, now in trips if best < _SHORTER * now]:
        return tr(Stocktaking.NO_MOVES_BUT_NEARER, items=nearer)
    return tr(Stocktaking.NO_MOVES)


def moves_sentence(held: Stocktake, listed: int | None = None) -> str:
    """`moves_answer`, and how far all the moves that are `listed` go."""
    said, shares = [moves_answer(held)], held.moves()["cumulative_share"][:listed]
    if len(shares) > FIRST_FEW:
        said.append(tr(Stocktaking.ALL_MOVES, n=len(shares), share=shares.max()))
    return prose(said)


def shopping_answer(found: Shopping) -> str:
    """What to buy."""
    totals = found.purchases.groupby("item")[["quantity", "purchase_price"]].sum()
    if not len(totals):
        return tr(Buying.NOTHING)
    spent = found.money if found.spent >= (1 - _CHANGE) * found.money else found.spent
    money = {"money": spent, "currency": price_currency(found.case.info)}
    items = [*map(term, totals["purchase_price"].sort_values(ascending=False, kind="stable").index)]
    if len(items) == 1:
        return tr(Buying.ONE, n=totals["quantity"].sum(), item=items[0], **money)
    return tr(Buying.MANY, items=items, **money)


def shopping_notes(found: Shopping) -> list[str]:
    """What a reader must know beside the list."""
    notes, left = list(map(str, found.notes)), found.money - found.spent
    if found.spent and left > _CHANGE * found.money:
        notes.append(tr(Buying.UNSPENT, money=left, currency=price_currency(found.case.info)))
    network, rows = found.case.network, found.purchases
    new = network.sites.named(rows.loc[rows["new_site"], "site"]) & (network.fixed_cost > 0)
    if new.any():
        sites, cost = list(network.sites.names[new]), network.fixed_cost[new].sum()
        notes.append(tr(Buying.NEW_SITES, sites=sites, cost=cost, units=found.case.info))
    return notes


def shopping_remarks(found: Shopping) -> str:
    return prose([tr(Buying.HOW), *[tr(Buying.CHEAP_FIRST)] * (len(found.before) > 1)])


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
        currency = price_currency(info)
        said = [tr(Stocktaking.TO_BUY_PRICED, n=quantity, price=price, currency=currency)]
    return prose([*said, *([tr(Stocktaking.VOLUME, volume=volume)] * pd.notna(volume))])


def steps_sentences(steps: pd.DataFrame, info: CaseInfo) -> str:
    """For a document that also lists the moves and the shopping list, to which they do not add."""
    notes = tr(Stocktaking.HOW_STEPPED), tr(Stocktaking.WHOLE_STOCK)
    return prose([purchase_sentence(steps, info), *notes])
