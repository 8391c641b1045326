"""The Present page: one plan at a time, for a room."""

import streamlit as st

from reliefnet.analysis.compare import same_case, same_conditions
from reliefnet.design.plan import Plan
from reliefnet.ui import session
from reliefnet.ui.widgets.figures import figure, headline
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.plan_scene import plan_scene
from reliefnet.views.text.headline import headline_figures
from reliefnet.views.text.settings import conditions_phrase

_STYLE = """<style>
.st-key-stage [data-testid="stMetricValue"] { font-size: 2.6rem; }
.st-key-stage [data-testid="stMetricLabel"] p,
.st-key-stage .legend { font-size: 1.05rem !important; }
</style>"""


def present_page() -> None:
    st.html(_STYLE)
    plans = session.state().kept or {session.current_case().info.title: session.current_plan()}
    name = _step(list(plans), _caution(plans))
    plan = plans[name]
    headline(plan.summary())
    with st.container(key="stage"):
        picture, side = st.columns([4, 1])
        with picture.container(gap="xsmall"):
            show_map(plan_scene(plan), height=490, width=940)
        with side:
            for shown in headline_figures(plan):
                figure(*shown)
    basis = f"{plan.case.info.title}: {conditions_phrase(plan)}."
    st.caption(escape(" ".join([*plan.warnings, basis])))


def _step(names: list[str], caution: str) -> str:
    position = st.session_state.get("presented", 0) % len(names)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{escape(names[position])}**", width="stretch")
        if len(names) > 1:
            st.caption(f"{caution} Plan {position + 1} of {len(names)}", width="content")
            for label, move in (("Previous", -1), ("Next", 1)):
                st.button(
                    label,
                    on_click=st.session_state.update,
                    args=({"presented": position + move},),
                    help=f"Show the {label.lower()} kept plan.",
                )
    return names[position]


def _caution(plans: dict[str, Plan]) -> str:
    """An audience compares whatever it is shown in turn, so it is told when it must not."""
    if not same_case(plans):
        return "These plans were made on different data, so their chances cannot be compared."
    if not same_conditions(plans):
        return "These plans were tested under different settings; Compare tests them alike."
    return ""
