"""The Today page: how far today's stock goes, the moves that help most, and the steps to a plan."""

import pandas as pd
import streamlit as st

from reliefnet.analysis.stock.steps import setbacks, steps
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.analysis.stock.today import Evaluation
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import local, pgettext
from reliefnet.messages import Stocktaking, sentences, tr, trn
from reliefnet.ui import session
from reliefnet.ui.link import shipped_case
from reliefnet.ui.tasks import review_later
from reliefnet.ui.widgets.controls import apply_button
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, headline, show_table, text_table
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.inventory import items_chart
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.maps.scenes.inventory import inventory_scene
from reliefnet.views.tables.inventory import items_text, moves_text, step_labels, steps_text
from reliefnet.views.text import inventory as text
from reliefnet.views.text.figures import in_sample, known

_EXAMPLE = "mozambique-items"
_HEIGHT, _HALF_WIDTH = 340, 420


def today_page() -> None:
    if session.current_case().network.stock_today is None:
        st.info(tr(Stocktaking.NO_STOCK))
        st.button(tr("See an example"), on_click=session.change_to, args=(shipped_case(_EXAMPLE),))
        return
    with st.spinner(tr("Looking for the moves that help most…"), show_time=True):
        today = session.todays_stock()
        held = today.stocktake(session.current_settings().closed_sites)
        answer = text.today_answer(held)
    headline(answer)
    doubts = sentences((*held.notes, *today.case.doubts, *today.notes))
    # One container, so that a caveat coming or going does not rebuild the map below it.
    with st.container():
        if today.inventory:
            st.markdown(escape(today.summary()))
        caveats(doubts[:1])
    item = _pictures(held)
    _moves(held, item)
    with st.expander(tr("Figures for each item") if today.inventory else tr("Figures")):
        _show_text(items_text(held))
        download_table("stock_by_item.csv", held.items, today.settings)
    caveats(doubts[1:])
    st.subheader(tr("From today to the plan"), anchor=False)
    _steps(today, session.current_plan())


def _pictures(held: Stocktake) -> str | None:
    """The chart beside the map. Returns the item that is chosen, if any."""
    if len(held.today) == 1:
        show_map(inventory_scene(held, None, text.FIRST_FEW), _HEIGHT)
        return None
    chart, where = st.columns([6, 5])
    chart.plotly_chart(items_chart(held.items, _HEIGHT), config=CHART_CONFIG)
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
    st.subheader(tr("The moves that help most"), anchor=False)
    if item is not None:
        st.markdown(escape(text.item_sentence(held, item)))
    table = moves_text(held, item)
    if len(table):
        _show_text(table[: text.FIRST_FEW])
    st.markdown(escape(text.moves_sentence(held, item)))
    if not len(table):
        return
    st.caption(text.moves_remarks(held))
    with st.expander(trn("The whole list: {n} move", "The whole list: {n} moves", n=len(table))):
        _show_text(table)
        download_table("moves.csv", held.moves(item), held.settings)


def _steps(today: Evaluation, plan: Plan) -> None:
    info, changes = plan.case.info, steps(today, plan)
    if today.inventory:
        st.markdown(escape(plan.answer()))
    else:
        _side_by_side(today, plan)
    review_later(plan)
    approach = "served" if today.score.exhaustive else "pooled"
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
    with st.expander(tr("What to open, close, buy and move"), expanded=not today.inventory):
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


def _show_text(table: pd.DataFrame) -> None:
    text_table(table.set_index(table.columns[0]).rename_axis(None))
