"""The Budget page: responsiveness against budget, for every approach on the same draws."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import streamlit as st

from reliefnet.analysis.budget.curves import POINTS, trace_all
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import labelled, prose
from reliefnet.messages import Curve, tr
from reliefnet.settings import ApproachName
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.tasks import fill_in, waited_for
from reliefnet.ui.widgets.controls import choose, switch
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, headline
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.curve import Axis, curve_chart, measure_label, measures_of
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.tables.plan import curve_table
from reliefnet.views.text.curves import curve_sentence, leading_measure, position_sentence
from reliefnet.views.text.figures import PROMISES, figure_meaning, in_sample

_SECONDS_BETWEEN_DRAWINGS = 3.0


def budget_page() -> None:
    if st.session_state.pop("point_clicked", False):
        go_to("Plan")
    settings = session.current_settings()
    answer, title, chart = st.empty(), st.empty(), st.empty()
    approaches, axis = _choices()
    if not approaches:
        answer.info(tr("Choose at least one approach."))
        return

    def draw(some: list[Plan]) -> None:
        with chart:
            _chart(some, leading_measure(some), axis, None, f"so far {len(some)}")

    notes, total = list[object](), POINTS * len(approaches)
    curves = trace_all(session.current_case(), settings, approaches, notes.append)
    plans = fill_in(curves, total, answer, draw, _SECONDS_BETWEEN_DRAWINGS)
    current = None
    with suppress(ReliefnetError), title:  # the curves show which budgets do have a plan
        current = session.current_plan()
    with title:
        sentence = waited_for(partial(curve_sentence, plans, current), tr("Testing the plans…"))
    measures = measures_of(plans, leading_measure(plans))
    with answer.container(gap="xsmall"):
        first, *evidence = sentence.parts()
        headline(first)
        st.markdown(
            escape(prose([*evidence, position_sentence(current, plans) if current else ""]))
        )
    # One chart at a time is easier to read, and the browser takes a fifth of a second for each.
    with title:
        labels = {name: measure_label(name) for name in measures if name not in PROMISES}
        shown = switch(tr("The chart shows"), labels, f"curve_measure {next(iter(labels))}")
    with chart:
        _chart(plans, shown, axis, current, f"curves {shown}")
    meaning = labelled(in_sample(measure_label(shown), plans[0]), figure_meaning(shown))
    st.caption(prose([meaning, tr(Curve.HOW_TO_READ)]))
    if promises := [name for name in measures if name in PROMISES]:
        st.subheader(tr("What the paper's approaches promise"), anchor=False)
        if any(plan.assumption_holds is False for plan in plans):
            st.caption(tr("A dotted line is a promise whose assumption this demand breaks."))
        for column, name in zip(st.columns(len(promises)), promises, strict=True):
            with column:
                st.markdown(f"**{measure_label(name)}**")
                _chart(plans, name, axis, current, f"curves {name}", large=False)
                st.caption(figure_meaning(name))
    caveats(
        [*notes, *(warning for plan in plans for warning in plan.general_warnings)],
        (default for plan in plans for default in plan.defaults),
    )
    table = curve_table(plans, wait=False).sort_values(["approach", "budget"])
    download_table("curve.csv", table, settings)


def _choices() -> tuple[list[ApproachName], Axis]:
    """At first the approach in use. One that aims at a chance has its usual rivals beside it."""
    history, own = session.current_case().scenarios is not None, session.current_settings().approach
    with st.container(horizontal=True, vertical_alignment="center"):
        labels = {name: approach.label for name, approach in APPROACHES.items()}
        usual = ["soonest"] if history else [n for n, a in APPROACHES.items() if not a.by_share]
        alone = APPROACHES[own].by_share
        first = [name for name in APPROACHES if name == own or (name in usual and not alone)]
        look = {"selection_mode": "multi", "default": first, "label_visibility": "collapsed"}
        key = f"curve_approaches {history} {own}"
        approaches = choose(st.pills, tr("Approaches"), labels, key, **look)
        toggle = partial(st.toggle, persist_state="session")
        meaning = tr("Also show the budgets at which more money changes nothing.")
        whole = toggle(tr("All budgets"), key="whole_range", help=meaning)
        meaning = tr("Each approach has its own base budget, so only money compares them fairly.")
        by_theta = toggle(tr("Budget as θ"), key="by_theta", help=meaning)
    return approaches, Axis(by_theta, whole)


def _chart(
    plans: Sequence[Plan],
    measure: str,
    axis: Axis,
    current: Plan | None,
    key: str,
    large: bool = True,
) -> None:
    def open_plan() -> None:
        for point in st.session_state[key].selection.points[:1]:
            name, budget = point["customdata"]
            plan = next(p for p in plans if (p.settings.approach, p.budget) == (name, budget))
            session.update_settings(**plan.settings.model_dump())
            st.session_state["point_clicked"] = True

    figure = curve_chart(plans, measure, axis, current, large)
    st.plotly_chart(
        figure, key=key, on_select=open_plan, selection_mode="points", config=CHART_CONFIG
    )
