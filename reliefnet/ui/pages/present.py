"""The Present page: one plan at a time, full screen, for a projector."""

import streamlit as st

from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import local, prose
from reliefnet.messages import tr
from reliefnet.ui import session
from reliefnet.ui.navigation import link_to
from reliefnet.ui.sections.kept_plans import available_plans
from reliefnet.ui.tasks import review_later
from reliefnet.ui.widgets.figures import arrival_curve, figure, headline
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.exports.summary import leading_cards, plain_caveat
from reliefnet.views.maps.scenes.plan import plan_scene
from reliefnet.views.text.comparison import caution

_STYLE = """<style>
[data-testid="stSidebar"], header { display: none !important; }
h5 { font-size: 1.45rem !important; }
[data-testid="stMetricValue"] { font-size: 2.2rem; }
[data-testid="stCaptionContainer"] { opacity: 1; }
[data-testid="stMetricLabel"] p { font-size: 1.05rem !important; }
</style>"""


def present_page() -> None:
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center"):
        bar = st.container(horizontal=True, vertical_alignment="center")
        link_to("Share", tr("Close"), ":material/close:")
    try:
        current = session.current_plan()
    except ReliefnetError:
        if not session.state().kept_plans:
            raise
        current = None
    plans, own = available_plans(current)
    names = list(plans)
    # A kept plan stays on show by its name; any other name stands for the current plan.
    asked = st.session_state.get("presented")
    position = names.index(asked if asked in plans else own or names[0])
    plan = plans[names[position]]
    with bar:
        kept = names[position] in session.state().kept_plans
        title = names[position] if kept else local(plan.case.info.title)
        st.markdown(f"**{escape(title)}**", width="stretch")
        if len(names) > 1:
            _steps(position, names, caution(plans))
    headline(str(plan.answer()))
    st.caption(escape(plain_caveat(plan)))
    picture, side = st.columns([3, 1])
    with picture:
        show_map(plan_scene(plan))
    with side.container(gap="xsmall"):
        for card in leading_cards(plan):
            figure(*card)
        arrival_curve(plan, width=290)
    review_later(plan)


def _steps(position: int, names: list[str], warning: str) -> None:
    count = tr("Plan {position} of {n}", position=position + 1, n=len(names))
    st.caption(prose([warning, count]), width="content")
    for label, move in ((tr("Previous"), -1), (tr("Next"), 1)):
        moved = {"presented": names[(position + move) % len(names)]}
        st.button(label, on_click=st.session_state.update, args=(moved,))
