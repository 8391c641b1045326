"""The Today page: what we have, what to move and what to buy, and the steps to a plan."""

import math
from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from reliefnet.analysis.stock.expiry import expiring
from reliefnet.analysis.stock.purchases import MOST_MONEY, Shopping, unpriced
from reliefnet.analysis.stock.steps import forced, may_force, setbacks, steps
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.analysis.stock.today import Evaluation, evaluate
from reliefnet.case.schema.info import PackageItem
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import local, pgettext, term
from reliefnet.messages import Buying, Stocktaking, sentences, tr, trn
from reliefnet.ui import session
from reliefnet.ui.link import shipped_case
from reliefnet.ui.tasks import review_later, waited_for
from reliefnet.ui.widgets.controls import apply_button, unfolded
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, headline, show_table, text_table
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.inventory import gain_chart, items_chart
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.maps.scenes.inventory import inventory_scene
from reliefnet.views.tables.inventory import (
    items_text,
    lots_text,
    moves_text,
    outcome_text,
    purchases_text,
    step_labels,
    steps_text,
)
from reliefnet.views.text import inventory as text
from reliefnet.views.text.figures import in_sample, known

_EXAMPLE = "mozambique-items"
_HEIGHT, _HALF_WIDTH = 320, 420
_FIRST_LOTS = 5


def today_page() -> None:
    if session.current_case().network.stock_today is None:
        st.info(tr(Stocktaking.NO_STOCK))
        st.button(tr("See an example"), on_click=session.change_to, args=(shipped_case(_EXAMPLE),))
        return
    with st.spinner(tr("Looking for the moves that help most…"), show_time=True):
        today = session.todays_stock()
        held = today.stocktake(session.current_settings().closed_sites)
        held.ranked_moves()
    # The container stays, so that the page does not jump when the warning comes or goes.
    with st.container(), suppress(ReliefnetError):  # the steps say why there is no plan
        if may_force(today, session.current_settings()):
            caveats(filter(None, [forced(today, session.current_plan())]))
    item = _have(today, held)
    _moves(held, item)
    _buy(today)
    if box := unfolded(tr("From today to the plan"), "today_steps"):
        with box:
            _steps(today, session.current_plan())


def _have(today: Evaluation, held: Stocktake) -> str | None:
    """Returns the item that is chosen, if any."""
    _answer(tr("What we have"), text.today_answer(held))
    doubts = sentences((*held.notes, *today.case.doubts, *today.notes))
    # One container, so that a caveat coming or going does not rebuild the map below it.
    with st.container():
        caveats(doubts[:1])
    item = _pictures(held)
    if len(lots := expiring(today)):
        st.markdown(escape(tr(Stocktaking.EXPIRING, n=len(lots))))
        _show_text(lots_text(lots)[:_FIRST_LOTS])
        if len(lots) > _FIRST_LOTS:
            download_table("expiring.csv", lots, today.settings)
    label = tr("Figures for each item") if today.inventory else tr("Figures")
    if box := unfolded(label, "today_figures"):
        with box:
            _show_text(items_text(held))
            if today.inventory:
                st.markdown(escape(today.summary()))
            download_table("stock_by_item.csv", held.items, today.settings)
    caveats(doubts[1:])
    return item


def _pictures(held: Stocktake) -> str | None:
    """The chart beside the map. Returns the item that is chosen, if any."""
    if len(held.today) == 1:
        show_map(inventory_scene(held, None, text.FIRST_FEW), _HEIGHT)
        return None
    chart, where = st.columns([6, 5])
    chart.plotly_chart(items_chart(held, _HEIGHT), config=CHART_CONFIG)
    with where.container(gap="xsmall"):
        item = st.selectbox(
            tr("Item"),
            held.inventory.names,
            index=None,
            format_func=local,
            key="today_item",
            placeholder=tr("All items: choose one for its map and moves"),
            label_visibility="collapsed",
        )
        show_map(inventory_scene(held, item, text.FIRST_FEW), _HEIGHT - 60, _HALF_WIDTH)
    return item


def _moves(held: Stocktake, item: str | None) -> None:
    table = moves_text(held, item)
    _answer(tr("What to move"), text.moves_answer(held, item), text.moves_remarks(held))
    if item is not None:
        st.markdown(escape(text.item_sentence(held, item)))
    elif len(held.today) == 1 and len(table):
        st.markdown(escape(text.best_sentence(held)))
    if not len(table):
        return
    _show_text(table[: text.FIRST_FEW])
    with st.expander(trn("The whole list: {n} move", "The whole list: {n} moves", n=len(table))):
        _show_text(table)
        download_table("moves.csv", held.moves(item), held.settings)


def _buy(today: Evaluation) -> None:
    top, currency = st.container(gap="xsmall"), text.price_currency(today.case.info)
    money = st.number_input(
        escape(tr("Money to spend ({currency})", currency=currency)),
        0.0,
        MOST_MONEY,
        value=None,
        step=1000.0,
        format="%.0f",
        key="spend",
        persist_state="session",
        width=260,
        help=tr("A gift or a budget for new stock, in plain currency."),
    )
    found, lacking, barred = None, unpriced(today.by_item), session.current_settings().closed_sites
    if money and not lacking:
        found = waited_for(lambda: today.spend(money, barred), tr("Choosing what to buy…"))
    # The exports on the Share page hold the same list.
    st.session_state["spend_on"] = {today.case.fingerprint: money} if found else {}
    with top:
        if found:
            _answer(tr("What to buy"), text.shopping_answer(found), text.shopping_remarks(found))
        else:
            ask = Buying.ASK_PRICES(items=[*map(term, lacking)]) if money else Buying.ASK_MONEY()
            _answer(tr("What to buy"), str(ask))
    if found:
        _shopping(found)
    if money:
        with st.expander(tr("Prices and priorities"), expanded=bool(lacking)):
            _prices(today)


def _shopping(found: Shopping) -> None:
    if found.spent:
        _show_text(purchases_text(found))
    caveats(text.shopping_notes(found))
    if not found.spent:
        return
    download_table("purchases.csv", found.purchases, found.settings)
    table, chart = st.columns(2)
    with table:
        _show_text(outcome_text(found))
    chart.plotly_chart(gain_chart(found, _HEIGHT - 40), config=CHART_CONFIG)


def _prices(today: Evaluation) -> None:
    """A form that writes them to the case's items, which it makes if there are none."""
    case = today.case
    if (items := case.items) is None:
        contents = case.contents or (PackageItem(item=case.info.unit, count=1),)
        items = pd.DataFrame([item.model_dump() for item in contents])
    fields = {"price": tr("Price of one ({currency})", currency=text.price_currency(case.info))}
    fields |= {"priority": tr("Priority")} if case.inventory is not None else {}
    given = items.reindex(columns=list(fields)).astype(float).fillna({"priority": 1.0})
    config = {name: st.column_config.NumberColumn(fields[name], min_value=0) for name in fields}
    with st.form(f"prices_{case.fingerprint}", border=False):
        typed = st.data_editor(
            given.set_axis(items["item"].map(term).map(local).rename(tr("Item"))).reset_index(),
            column_config=config,
            disabled=[tr("Item")],
            hide_index=True,
            width="content",
            placeholder="",
        )
        if "priority" in fields:
            st.caption(tr(Buying.HOW_PRICED))
        if st.form_submit_button(tr("Use these prices")):
            changed = items.assign(**{name: typed[name].to_numpy(float) for name in fields})
            # The table takes the place of `contents`, which would now contradict it.
            edited = replace(case, items=changed, info=case.info.replace(contents=()))
            settings, priced = session.current_settings(), evaluate(edited, today.settings)
            # Prices weigh the items in today's cost. A budget that kept them all goes on doing so.
            if may_force(priced, settings) and not may_force(today, settings):
                settings = settings.replace(budget=math.ceil(priced.cost))
            session.set_case(edited, settings)
            st.rerun()


def _steps(today: Evaluation, plan: Plan) -> None:
    info, changes = plan.case.info, steps(today, plan)
    if alarm := forced(today, plan):
        headline(alarm.parts()[0])
    if today.inventory:
        st.markdown(escape(plan.answer()))
    else:
        _side_by_side(today, plan)
    review_later(plan)
    approach = "served" if today.score.exhaustive else "pooled"
    approach = "soonest" if plan.settings.approach == "soonest" else approach
    if (plan.settings.approach, plan.settings.budget) != (approach, today.cost):
        cost = tr("Keeping today's stock costs {cost:money}.", cost=today.cost, units=info)
        same_money = {"approach": approach, "budget": today.cost}
        apply_button(tr("Find the best plan for today's money"), same_money, help=escape(cost))
    caveats(setbacks(today, plan))
    if not len(changes):
        return
    labels = step_labels(info)
    if today.inventory:
        st.markdown(escape(text.purchase_sentence(changes, info)))
        _show_text(steps_text(changes, info))
    else:
        del labels["quantity"]
    actions = {
        "open": pgettext("a site", "Open"),
        "move": tr("Move"),
        "buy": tr("Buy"),
        "release": tr("Release"),
        "close": pgettext("a site", "Close"),
    }
    shown = changes.assign(action=changes["action"].map(actions)).dropna(axis=1, how="all")
    show_table(shown, info, **labels)
    st.caption(tr(Stocktaking.HOW_STEPPED))
    download_table("steps.csv", changes, plan.settings)


def _side_by_side(today: Evaluation, plan: Plan) -> None:
    names = ["cost", "served_share", "mean_km", "chance", "fill_rate"]
    table = pd.DataFrame(
        {
            "name": name,
            "stocked_sites": int((one.stock > 0).sum()),
            "stock": one.stock.sum(),
            **{figure: getattr(one, figure) for figure in names},
        }
        for name, one in ((tr("Today"), today), (in_sample(tr("This plan"), plan), plan))
    )
    fair = f"cross_validated_{plan.measure}"
    if (unseen := known(plan, fair)) is not None:
        # Today's stock was not fitted to the scenarios, so its own figure is the one to compare.
        place = list(table).index(plan.measure) + 1
        table.insert(place, fair, [getattr(today, plan.measure), unseen])
    labels = {
        "stocked_sites": tr("Stocked sites"),
        "served_share": tr("Need met"),
        "mean_km": tr("Mean trip (km)"),
        "chance": tr("Chance"),
        "fill_rate": tr("Fill rate"),
        fair: tr("On unseen scenarios"),
    }
    show_table(table, plan.case.info, name=" ", **labels)


def _answer(question: str, answer: str, method: str = "") -> None:
    with st.container(gap="xxsmall"):
        st.caption(f"**{question}**", help=escape(method) or None, width="content")
        headline(answer)


def _show_text(table: pd.DataFrame) -> None:
    text_table(table.set_index(table.columns[0]).rename_axis(None))
