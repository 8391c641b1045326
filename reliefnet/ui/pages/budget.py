"""The Budget page: what a larger or smaller budget buys, by one approach or several."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import streamlit as st

from reliefnet.analysis.budget.curves import trace_all
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import aside, prose
from reliefnet.messages import Curve, tr
from reliefnet.settings import ApproachName
from reliefnet.ui import link, session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.tasks import deferred, fill_in
from reliefnet.ui.widgets.controls import choose
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.figures import caveats, headline
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.curve import Axis, curve_chart, measure_label, measures_of
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.tables.csv_files import csv_bytes
from reliefnet.views.tables.plan import curve_table, made_with
from reliefnet.views.text import curves as text
from reliefnet.views.text.figures import PROMISES, figure_meaning

# The most points of a curve, and the seconds between drawings.
_WHOLE, _NEAR = (17, 3.0), (10, 1.0)


def budget_page() -> None:
    if st.session_state.pop("point_clicked", False):
        go_to("Plan")
    case, settings, current = session.current_case(), session.current_settings(), None
    with st.container(gap="xsmall"):
        answer, position = st.empty(), st.empty()
    with st.container(horizontal=True, vertical_alignment="center"):
        figure = st.empty()
        approaches, axis = _choices(case)
    if not approaches:
        answer.info(tr("Choose at least one approach."))
        return
    leading = text.leading_measure(case, approaches)
    with figure:
        labels = {name: _label(case, name) for name in measures_of(approaches, leading)}
        look = {"label_visibility": "collapsed", "width": 360}
        shown = choose(st.selectbox, tr("The chart shows"), labels, f"measure {leading}", **look)
    chart = st.empty()
    with suppress(ReliefnetError), position:  # the curves show which budgets do have a plan
        current = session.current_plan()
    # The cost of the worst disaster on record, or of all need, may be many times the budget.
    near = not axis.whole and (case.scenarios is not None or leading != "chance")
    budget = (current.budget if current else settings.budget or 0.0) if near else None
    points, seconds = _NEAR if near else _WHOLE

    def draw(some: list[Plan], done: bool = False) -> None:
        sentence = text.curve_sentence(some, current, wait=False)
        if done or (near and sentence.code == Curve.RAISE.code):  # the far end is solved second
            with answer:
                headline(sentence.parts()[0])
        with chart:
            _chart(some, shown, axis, current, f"curves {shown} {done or len(some)}")

    notes = list[object]()
    curves = trace_all(case, settings, approaches, notes.append, points=points, near=budget)
    draw(plans := fill_in(curves, points * len(approaches), position, draw, seconds), done=True)
    position.markdown(escape(text.position_sentence(current, plans) if current else ""))
    _notes(plans, current, shown)
    caveats(
        [*notes, *(warning for plan in plans for warning in plan.general_warnings)],
        (default for plan in plans for default in plan.defaults),
    )
    plans = sorted(plans, key=lambda plan: (plan.settings.approach, plan.budget))
    download("curve.csv", lambda: csv_bytes(curve_table(plans, wait=False), made_with(settings)))


def _label(case: Case, measure: str) -> str:
    papers = measure == "chance" and link.is_papers(case)
    return aside(measure_label(measure), tr("responsiveness")) if papers else measure_label(measure)


def _choices(case: Case) -> tuple[list[ApproachName], Axis]:
    """At first the approach in use, and on the paper's case its four if they share its goal."""
    own = session.current_settings().approach
    four = link.is_papers(case) and not APPROACHES[own].by_share
    first = [name for name, one in APPROACHES.items() if name == own or (four and one.rule)]
    with st.popover(tr("Other approaches and budgets")):
        labels = {name: approach.label for name, approach in APPROACHES.items()}
        look = {"selection_mode": "multi", "default": first, "width": 420}
        key = f"curve_approaches {four} {own}"
        approaches = choose(st.pills, tr("Approaches"), labels, key, **look)
        toggle = partial(st.toggle, persist_state="session")
        meaning = tr("Also show the budgets far from this one, and those at which nothing changes.")
        whole = toggle(tr("All budgets"), key="whole_range", help=meaning)
        meaning = tr("Each approach has its own base budget, so only money compares them fairly.")
        by_theta = not case.unpriced and toggle(tr("Budget as θ"), key="by_theta", help=meaning)
    return approaches, Axis(by_theta, whole)


def _notes(plans: Sequence[Plan], current: Plan | None, shown: str) -> None:
    """The headline's evidence, which gains its cross-validated figure once the page is up."""
    evidence = text.curve_sentence(plans, current, wait=False).parts()[1]
    meaning = figure_meaning(shown)
    if shown in PROMISES and any(plan.assumption_holds is False for plan in plans):
        evidence = tr("A dotted line is a promise whose assumption this demand breaks.")
    st.caption(escape(prose([evidence, tr(Curve.HOW_TO_READ)])), help=meaning)
    plan = text.recommended(plans, current)
    if plan.score.exhaustive and not plan.reviewed:
        question = plan.case.fingerprint, plan.settings
        deferred("curve_review", question, lambda: plan.review, tr("Testing the plans…"))


def _chart(plans: Sequence[Plan], measure: str, axis: Axis, current: Plan | None, key: str) -> None:
    def open_plan() -> None:
        for point in st.session_state[key].selection.points[:1]:
            name, budget = point["customdata"]
            plan = next(p for p in plans if (p.settings.approach, p.budget) == (name, budget))
            session.update_settings(**plan.settings.model_dump())
            st.session_state["point_clicked"] = True

    figure = curve_chart(plans, measure, axis, current, _label(plans[0].case, measure))
    st.plotly_chart(
        figure, key=key, on_select=open_plan, selection_mode="points", config=CHART_CONFIG
    )
