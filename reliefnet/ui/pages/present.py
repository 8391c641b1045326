"""The Present page: one plan at a time, for a room."""

import streamlit as st

from reliefnet.ui import session
from reliefnet.ui.widgets.background import review_later
from reliefnet.ui.widgets.figures import figure, headline
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.plan_scene import plan_scene
from reliefnet.views.text.comparison import caution
from reliefnet.views.text.figures import headline_figures
from reliefnet.views.text.settings import conditions_phrase

_STYLE = """<style>
.st-key-stage [data-testid="stMetricValue"] { font-size: 2.6rem; }
.st-key-stage [data-testid="stMetricLabel"] p,
.st-key-stage .legend { font-size: 1.05rem !important; }
</style>"""
_STEPS = ("Previous", -1, "Show the previous kept plan."), ("Next", 1, "Show the next kept plan.")


def present_page() -> None:
    st.html(_STYLE)
    plans = session.state().saved_plans or {
        session.current_case().info.title: session.current_plan()
    }
    name = _step(list(plans), caution(plans))
    plan = plans[name]
    headline(str(plan.answer()))
    with st.container(key="stage"):
        picture, side = st.columns([4, 1])
        with picture.container(gap="xsmall"):
            show_map(plan_scene(plan), height=490, width=940)
        with side:
            for shown in headline_figures(plan):
                figure(*shown)
    basis = f"{plan.case.info.title}: {conditions_phrase(plan)}."
    st.caption(escape(" ".join([*plan.known_warnings, basis])))
    review_later(plan)


def _step(names: list[str], warning: str) -> str:
    position = st.session_state.get("presented", 0) % len(names)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{escape(names[position])}**", width="stretch")
        if len(names) > 1:
            st.caption(f"{warning} Plan {position + 1} of {len(names)}", width="content")
            for label, move, meaning in _STEPS:
                moved = {"presented": position + move}
                st.button(label, on_click=st.session_state.update, args=(moved,), help=meaning)
    return names[position]
