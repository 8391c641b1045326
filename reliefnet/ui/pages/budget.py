"""The Budget page: responsiveness against budget, for every approach on the same draws."""

import time
from collections.abc import Sequence

import streamlit as st

from reliefnet.analysis.curves import POINTS, trace_all
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.settings import ApproachName
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, headline, meanings
from reliefnet.views.charts.curve import curve_chart, panels_of
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.tables.plan import curve_table
from reliefnet.views.text.curves import curve_sentence

_FIRST_DRAWING_SECONDS, _SECONDS_BETWEEN_DRAWINGS = 0.4, 1.2


def budget_page() -> None:
    if st.session_state.pop("point_clicked", False):
        go_to("Plan")
    case, settings = session.current_case(), session.current_settings()
    answer = st.empty()
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    ):
        approaches = st.pills(
            "Approaches",
            list(APPROACHES),
            selection_mode="multi",
            default=_first_approaches(),
            format_func=lambda name: APPROACHES[name].label,
            key=f"curve_approaches {case.scenarios is None}",
            persist_state="session",
            label_visibility="collapsed",
        )
        by_theta = st.toggle(
            "Budget as θ",
            key="by_theta",
            persist_state="session",
            help="Each approach has its own base budget, so only money compares them fairly.",
        )
    if not approaches:
        st.info("Choose at least one approach.")
        return

    chart, plans, notes = st.empty(), list[Plan](), list[object]()
    next_drawing = time.monotonic() + _FIRST_DRAWING_SECONDS
    answer.progress(0.0, "Solving…")
    try:
        for plan in trace_all(case, settings, approaches, notes.append):
            plans.append(plan)
            total = POINTS * len(approaches)
            answer.progress(len(plans) / total, f"Solved {len(plans)} of {total} plans")
            if time.monotonic() > next_drawing:
                _draw(chart, plans, by_theta, f"curves_{len(plans)}")
                next_drawing = time.monotonic() + _SECONDS_BETWEEN_DRAWINGS
    finally:
        answer.empty()
    with answer:
        headline(curve_sentence(plans))
    _draw(chart, plans, by_theta, "curves")
    doubts = any(plan.assumption_holds is False for plan in plans)
    dotted = "A dotted line is a promise whose assumption this demand breaks. " * doubts
    st.caption(f"Click a point to open its plan. {dotted}{meanings(panels_of(plans))}")
    caveats(
        [*notes, *(warning for plan in plans for warning in plan.general_warnings)],
        (default for plan in plans for default in plan.defaults),
    )
    download_table(
        "curve.csv", curve_table(plans, wait=False).sort_values(["approach", "budget"]), settings
    )


def _first_approaches() -> list[ApproachName]:
    """The plan's own approach, with served for a history and all the others for a forecast."""
    history, own = session.current_case().scenarios is not None, session.current_settings().approach
    return [name for name in APPROACHES if name == own or (name == "served") == history]


def _draw(
    place: st.delta_generator.DeltaGenerator, plans: Sequence[Plan], by_theta: bool, key: str
) -> None:
    def open_plan() -> None:
        for point in st.session_state[key].selection.points[:1]:
            name, budget = point["customdata"]
            plan = next(p for p in plans if (p.settings.approach, p.budget) == (name, budget))
            session.update_settings(**plan.settings.model_dump())
            st.session_state["point_clicked"] = True

    figure = curve_chart(plans, by_theta, columns=1 if session.on_phone() else 3)
    place.plotly_chart(
        figure, key=key, on_select=open_plan, selection_mode="points", config=CHART_CONFIG
    )
