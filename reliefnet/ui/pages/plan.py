"""The Plan page: the answer, the map, and the tables behind them."""

import streamlit as st

from reliefnet.analysis.budget.curves import budget_range
from reliefnet.cache.plans import plan_for
from reliefnet.design.plan import Plan
from reliefnet.files.load import SHIPPED
from reliefnet.i18n.wording import labelled, local
from reliefnet.messages import Remark, tr
from reliefnet.settings import Settings
from reliefnet.ui import link, session
from reliefnet.ui.navigation import link_to
from reliefnet.ui.sections.advice import first_caveat, pooled_hint
from reliefnet.ui.sections.kept_plans import keep_plan_control
from reliefnet.ui.sections.plan_map import plan_map, prepare_map
from reliefnet.ui.sections.plan_tables import plan_tables
from reliefnet.ui.shell import explained
from reliefnet.ui.streamlit_internals import preload_charts
from reliefnet.ui.tasks import review_later
from reliefnet.ui.widgets.controls import setting, unfolded
from reliefnet.ui.widgets.figures import caveats, figure_row, headline, key_figures
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.caveats import ranked_caveats
from reliefnet.views.text.plan import other_figures, plan_remarks


def plan_page() -> None:
    plan = None
    st.session_state.pop("presented", None)  # presenting from here starts with this plan
    with st.container(gap="xsmall"), explained():
        plan = session.current_plan()
        _answer(plan)
    with st.container():
        if plan is not None:
            plan_tables(plan)
    _fixed_sites()
    preload_charts()


def prepare_first_plan() -> None:
    """Fill the caches with what the page shows when it is first opened."""
    case = link.shipped_case(SHIPPED[0])
    prepare_map(plan := plan_for(case, Settings()))
    budget_range(case, Settings())
    plan_remarks(plan)


def _answer(plan: Plan) -> None:
    with st.container(key="answer"):
        headline(str(plan.answer()))
    with figure_row():
        key_figures(plan)
        _other_figures(plan)
    rest = first_caveat(plan, ranked_caveats(plan))
    plan_map(plan)
    with st.container(horizontal=True, vertical_alignment="center"):
        keep_plan_control(plan)
        if session.state().kept_plans:
            link_to("Compare", tr("Compare with kept plans"), ":material/compare_arrows:")
        link_to("Present", tr("Present"), ":material/fullscreen:")
    with st.container():
        st.markdown(escape(plan_remarks(plan)))
        review_later(plan)
        pooled_hint(plan)
    with st.container():
        caveats(rest, plan.defaults)


def _other_figures(plan: Plan) -> None:
    with st.popover(tr("More figures"), type="tertiary"):
        lines = [
            f"**{escape(labelled(label, value))}**  \n{escape(meaning)}"
            for label, value, meaning in other_figures(plan)
        ]
        if plan.area_level is None:
            lines.append(tr(Remark.NO_PROMISES))
        st.markdown("\n\n".join(lines), width=460)


def _fixed_sites() -> None:
    settings, network = session.current_settings(), session.current_case().network
    if not (lists := unfolded(tr("Keep sites open, or rule them out"), "fixed_sites")):
        return
    with lists:
        for label, name, other in (
            (tr("Must be open"), "open_sites", settings.closed_sites),
            (tr("Never use"), "closed_sites", settings.open_sites),
        ):
            names = dict.fromkeys([*network.sites.names, *getattr(settings, name)])
            setting(
                st.multiselect,
                label,
                name,
                options=[n for n in names if n not in other],
                format_func=local,
                placeholder=tr("Choose options"),
            )
        for status, sentence in (("open", Remark.MARKED_OPEN), ("closed", Remark.MARKED_CLOSED)):
            if marked := list(network.sites.names[network.status == status]):
                st.caption(escape(tr(sentence, sites=marked)))
