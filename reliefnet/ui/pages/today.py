"""The Today page: how well current stock meets demand, and what to move or buy."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.analysis.stock.expiry import expiring
from reliefnet.analysis.stock.purchases import MOST_MONEY, Shopping, unpriced
from reliefnet.analysis.stock.steps import forced, may_force, setbacks, steps
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.analysis.stock.today import Evaluation
from reliefnet.case.schema.info import PackageItem
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import local, prose, term
from reliefnet.messages import Buying, Stocktaking, tr, trn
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
    side_by_side,
    step_labels,
    steps_text,
)
from reliefnet.views.text import inventory as text

_EXAMPLE = "mozambique-items"
_MAP_HEIGHT, _CHART_HEIGHT, _HALF_WIDTH = 420, 280, 420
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
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        answer, money = st.container(), _money_control(today)
    # These containers stay, so that the map is not rebuilt when what is in them comes or goes.
    with st.container():
        alarm = None
        with suppress(ReliefnetError):  # the steps say why there is no plan
            if may_force(today, session.current_settings()):
                alarm = forced(today, session.current_plan())
        doubts = [*filter(None, [alarm]), *held.notes, *today.case.doubts, *today.notes]
        caveats(doubts[:1])
    st.session_state["spend_on"] = {}
    with st.container():
        if money:
            _buy(today, money, answer)
    with st.container() if money else answer:
        headline(text.today_answer(held))
    _moves(held)
    _have(today, held)
    caveats(doubts[1:])
    if box := unfolded(tr("From today to the plan"), "today_steps"):
        with box:
            _steps(today, session.current_plan())


def _moves(held: Stocktake) -> None:
    listed, picture = st.columns([6, 5])
    with listed:
        item, label = None, tr("All items: choose one for its map and moves")
        if len(held.today) > 1:
            look: dict[str, Any] = {"placeholder": label, "label_visibility": "collapsed"}
            item = st.selectbox(tr("Item"), held.inventory.names, None, local, "today_item", **look)
        table, said = moves_text(held, item), [text.moves_answer(held, item)]
        if item is not None:
            said.insert(0, text.item_sentence(held, item))
        elif len(held.today) == 1 and len(table):
            said.append(text.best_sentence(held))
        st.markdown(escape(prose(said)), help=escape(text.moves_remarks(held)))
        if len(table):
            _show_text(table.iloc[: text.FIRST_FEW, :-1])
            label = trn("The whole list: {n} move", "The whole list: {n} moves", n=len(table))
            with st.expander(label):
                _show_text(table)
                download_table("moves.csv", held.moves(item), held.settings)
    with picture:
        show_map(inventory_scene(held, item, text.FIRST_FEW), _MAP_HEIGHT, _HALF_WIDTH)


def _have(today: Evaluation, held: Stocktake) -> None:
    if box := unfolded(tr("What we have"), "today_figures", len(held.today) > 1):
        with box:
            if len(held.today) > 1:
                st.plotly_chart(items_chart(held, _CHART_HEIGHT), config=CHART_CONFIG)
            _show_text(items_text(held))
            if today.inventory:
                st.markdown(escape(today.summary()))
            download_table("stock_by_item.csv", held.items, today.settings)
    if len(lots := expiring(today)):
        st.markdown(escape(tr(Stocktaking.EXPIRING, n=len(lots))))
        _show_text(lots_text(lots)[:_FIRST_LOTS])
        if len(lots) > _FIRST_LOTS:
            download_table("expiring.csv", lots, today.settings)


def _money_control(today: Evaluation) -> float | None:
    currency = text.price_currency(today.case.info)
    return st.number_input(
        escape(tr("Money to spend ({currency})", currency=currency)),
        0.0,
        MOST_MONEY,
        value=None,
        step=1000.0,
        format="%.0f",
        key="spend",
        persist_state="session",
        placeholder=tr("See what to buy"),
        width=230,
        help=tr("A gift or a budget for new stock, in plain currency."),
    )


def _buy(today: Evaluation, money: float, answer: "st.delta_generator.DeltaGenerator") -> None:
    if lacking := unpriced(today.by_item):
        with answer:
            headline(tr(Buying.ASK_PRICES, items=[*map(term, lacking)]))
    else:
        barred = session.current_settings().closed_sites
        found = waited_for(lambda: today.spend(money, barred), tr("Choosing what to buy…"))
        # The exports on the Share page hold the same list.
        st.session_state["spend_on"] = {today.case.fingerprint: money}
        with answer:
            headline(text.shopping_answer(found), text.shopping_remarks(found))
        _shopping(found)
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
    chart.plotly_chart(gain_chart(found, _CHART_HEIGHT), config=CHART_CONFIG)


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
            session.set_case(replace(case, items=changed, info=case.info.replace(contents=())))
            st.rerun()


def _steps(today: Evaluation, plan: Plan) -> None:
    info, changes = plan.case.info, steps(today, plan)
    if today.inventory:
        st.markdown(escape(plan.answer()))
    else:
        _show_text(side_by_side(today, plan))
    review_later(plan)
    approach = "served" if today.score.exhaustive else "pooled"
    approach = "soonest" if plan.settings.approach == "soonest" else approach
    if (plan.settings.approach, plan.settings.budget) != (approach, today.cost):
        cost = tr("Keeping today's stock costs {cost:money}.", cost=today.cost, units=info)
        same_money = {"approach": approach, "budget": today.cost}
        apply_button(
            tr("Find the best plan for what today's stock costs"), same_money, help=escape(cost)
        )
    caveats(setbacks(today, plan))
    if not len(changes):
        return
    labels = step_labels(info)
    if today.inventory:
        st.markdown(escape(text.purchase_sentence(changes, info)))
        _show_text(steps_text(changes, info))
    else:
        del labels["quantity"]
    show_table(changes.dropna(axis=1, how="all"), info, **labels)
    st.caption(tr(Stocktaking.HOW_STEPPED))
    download_table("steps.csv", changes, plan.settings)


def _show_text(table: pd.DataFrame) -> None:
    text_table(table.set_index(table.columns[0]).rename_axis(None))
