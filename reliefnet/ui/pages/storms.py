"""The Storms page: replaying past disasters against a plan, and backtesting."""

from functools import partial
from typing import Any

import streamlit as st

from reliefnet.analysis.risk.backtest import backtest, default_split, splits
from reliefnet.analysis.risk.history import CONDITIONS, History, replay
from reliefnet.analysis.stock.today import Evaluation
from reliefnet.case.case import Case, with_info
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.files.load import HISTORY
from reliefnet.i18n.languages import naming
from reliefnet.i18n.local_names import CaseNames
from reliefnet.i18n.wording import labelled, local, prose
from reliefnet.messages import Backtesting, Past, tr
from reliefnet.settings import Settings
from reliefnet.ui import link, session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.sections.scale import SETTING_SCALE, scale_button
from reliefnet.ui.sections.storm_model import storm_form
from reliefnet.ui.shell import explained
from reliefnet.ui.tasks import waited_for
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, figure, figure_row, headline, show_table
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.records import records_form
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.scenes.storm import storm_scene
from reliefnet.views.tables.storms import (
    Titled,
    abridged,
    disaster_tables,
    history_tables,
    item_tables,
    storm_headings,
)
from reliefnet.views.text import storms as text

# The storms made for a case that has no scenarios, beside that case.
_BORROWED = "borrowed_history"
_BACKTEST = "backtest_result"


def storms_page() -> None:
    case = session.current_case()
    if (past := _history_of(case)) is None:
        headline(tr(Past.OFFER))
        _sources(case, case)
        return
    with naming(CaseNames(past)):
        _past(case, past)


def _past(case: Case, past: Case) -> None:
    if asked := past.info.storms and st.session_state.get(SETTING_SCALE):
        title = tr("Set the scale of need")
        st.dialog(title, width="large", on_dismiss=_close_dialog)(_scale_dialog)(case, past)
    with st.container(), explained():
        _replays(case, past)
    if not past.info.invented:
        st.subheader(tr("Backtest"), anchor=False)
        with explained():
            _backtest(case, past)
    if not asked:
        st.subheader(tr("Where the disasters come from"), anchor=False)
        st.markdown(escape(prose(text.origin_sentences(past))))
        _sources(case, past)


def _sources(case: Case, past: Case) -> None:
    """The two ways to give a case other disasters."""
    labels = [tr("Modelled cyclones"), tr("My disaster records")]
    modelled = past.info.storms or (past.scenarios is None and "population" in past.areas)
    storms, records = st.tabs(labels, default=labels[not modelled])
    with storms, explained():
        first = (
            tr("Test the plan on past cyclones") if past.scenarios is None else tr("Use cyclones")
        )
        _model(case, past, tr("Make the storms again") if past.info.storms else first)
    with records, explained():
        if made := records_form(past):
            session.change_to(made, made.settings())
            go_to("Plan")


def _scale_dialog(case: Case, past: Case) -> None:
    with naming(CaseNames(past)), explained():
        _model(case, past, tr("Make the storms again"))


def _close_dialog() -> None:
    st.session_state.pop(SETTING_SCALE, None)


def _history_of(case: Case) -> Case | None:
    if case.scenarios is not None:
        return case
    made_for, past = st.session_state.get(_BORROWED, (None, None))
    if made_for == with_info(case, forecast=None):
        return past
    return link.shipped_case(HISTORY) if link.is_papers(case) else None


def _replays(case: Case, past: Case) -> None:
    top = st.container(gap="xxsmall")
    choices = st.container(horizontal=True, vertical_alignment="center")
    hint = tr("The worst come first. Type to search.")
    choices.markdown(tr("See a disaster:"), width="content", help=hint)
    picker = choices.container()
    with choices:
        tested = _tested(case)
    settings = tested.settings if isinstance(tested, Plan) else session.current_settings()
    whole = replay(tested, past, settings)
    with choices:
        history = _item_of(whole)
    one = history.disaster(_picked(picker, history))
    with top:
        headline(text.history_sentence(whole))
        if note := text.headline_note(whole):
            st.caption(escape(note), help=None if whole.inventory else tr(Past.RANGE_MEANING))
    with figure_row():
        for card in text.disaster_figures(one):
            figure(*card)
    show_map(storm_scene(one))
    caveats(past.network.notes)
    scale_button(past)
    shared = tr(Past.SHARED) if one.unmet.any() else ""
    st.markdown(escape(prose([text.disaster_sentence(one), text.cause_sentence(one), shared])))
    with st.expander(tr("This disaster in figures")):
        _tables(item_tables(whole, one.name) | disaster_tables(one), history)
    _all(case, history, tested)
    _tables(item_tables(whole) | history_tables(history), history)


def _item_of(history: History) -> History:
    """The replay of the item that the planner picks, if the stock is an inventory."""
    if not history.inventory:
        return history
    items = list(history.items().sort_values("served_share", ascending=False)["item"])
    look: dict[str, Any] = {"label_visibility": "collapsed", "width": 180}
    item = st.selectbox(tr("Item"), items, format_func=local, key="replayed_item", **look)
    return history.by_item[item]


def _picked(place: "st.delta_generator.DeltaGenerator", history: History) -> str:
    """The disaster to show. A choice outlives a change of plan, which reorders the list."""
    names, key = list(history.disasters["scenario"]), "disaster"
    chosen = st.session_state.get("chosen_disaster")
    st.session_state[key] = chosen if chosen in names else names[0]
    return place.selectbox(
        tr("Disaster"),
        names,
        format_func=local,
        key=key,
        on_change=lambda: st.session_state.update(chosen_disaster=st.session_state[key]),
        label_visibility="collapsed",
    )


def _tested(case: Case) -> Plan | Evaluation:
    saved = session.state().kept_plans
    labels = {("current", ""): tr("The current plan")}
    if case.network.stock_today is not None:
        labels["today", ""] = tr("Today's stock")
    labels |= {("saved", name): name for name in saved}
    kind, name = next(iter(labels))
    if len(labels) > 1:
        kind, name = st.selectbox(
            tr("Stock to test"),
            labels,
            format_func=labels.__getitem__,
            key=f"stock_to_test {list(labels)}",
            label_visibility="collapsed",
            width=220,
        )
    if kind == "today":
        return session.todays_stock()
    return saved[name] if kind == "saved" else session.current_plan()


def _all(case: Case, history: History, tested: Plan | Evaluation) -> None:
    title = tr("All invented disasters") if history.case.info.invented else tr("All past disasters")
    st.subheader(title, anchor=False)
    lines = [text.history_remarks(history)]
    if history.info.unit != history.case.info.unit:
        lines = [
            labelled(local(history.info.unit), prose([text.history_sentence(history), *lines]))
        ]
    if (past := history.case) != case and (model := past.info.storms):
        lines.insert(0, tr(Past.BORROWED, since=model.since, until=model.until))
    st.markdown(escape(prose(lines)))
    if past != case:
        st.button(
            tr("Plan for these storms with the same money"),
            on_click=session.change_to,
            args=(past, _for_storms(tested.cost)),
        )


def _for_storms(budget: float) -> Settings:
    """The settings in use, less those that describe a forecast."""
    kept = {*CONDITIONS, "open_sites", "closed_sites", "max_sites", "cover", "seed", "time_limit"}
    now = session.current_settings()
    goal = now.approach if APPROACHES[now.approach].by_share else "soonest"
    return Settings(**now.model_dump(include=kept), approach=goal, budget=budget)


def _tables(tables: Titled, history: History) -> None:
    tables, info = {name: one for name, one in tables.items() if len(one[1])}, history.info
    titles = [title for title, _ in tables.values()]
    for tab, (name, (_, table)) in zip(
        st.tabs(titles) if titles else (), tables.items(), strict=True
    ):
        with tab:
            own = {"quantity": tr("Held")} if "item" in table else {}
            show_table(abridged(table), info, **storm_headings(info), **own)
            download_table(f"{name}.csv", table, history.settings)


def _backtest(case: Case, past: Case) -> None:
    try:
        first, last = splits(past)
    except InputError as error:
        st.caption(escape(error))
        return
    st.markdown(escape(tr(Backtesting.PURPOSE)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = tr("Design on the years up to")
        key = f"until {past.fingerprint}"
        until = st.number_input(label, first, last, default_split(past), key=key, width=200)
        asked = st.button(tr("Run the backtest"))
    if not asked and _BACKTEST not in st.session_state:
        return
    settings = session.current_settings()
    if past != case:
        settings = _for_storms(session.current_plan().budget)
    elif settings.budget == case.settings().budget:  # the planner has not chosen it
        settings = Settings(**settings.model_dump(exclude={"budget"}))
    question = past, settings, until
    if asked:
        found = waited_for(partial(backtest, *question), tr("Designing twice…"))
        st.session_state[_BACKTEST] = question, found
    answered, result = st.session_state.get(_BACKTEST, (None, None))
    if answered != question:
        return
    st.success(escape(result.summary()))
    caveats(set(result.warnings) - set(map(str, past.network.notes)))
    show_table(abridged(result.disasters), past.info, **storm_headings(past.info))
    download_table("backtest.csv", result.disasters, result.plan.settings)


def _model(case: Case, past: Case, button: str) -> None:
    if case.scenarios is not None:
        st.caption(escape(tr(Past.REPLACES)))
    if (made := storm_form(past, button)) is None:
        return
    if case.scenarios is None:
        st.session_state[_BORROWED] = with_info(case, forecast=None), made
    else:
        session.change_to(made, session.current_settings())
    _close_dialog()
    st.rerun()
