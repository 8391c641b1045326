"""The Budget page's chart of how results change with the number of warehouses, at one budget."""

import streamlit as st

from reliefnet.analysis.budget.sites import enough_sites, gain, trace_sites
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import mark, prose
from reliefnet.messages import Warehouses, tr, trn
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.tasks import fill_in
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, headline, text_table
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.sites import sites_chart
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.tables.comparison import sites_table
from reliefnet.views.tables.plan import curve_table
from reliefnet.views.text.curves import fewest_sentence, open_sites

_SECONDS_BETWEEN_DRAWINGS = 1.0


def sites_page() -> None:
    case, settings = session.current_case(), session.current_settings()
    answer, chart, table = st.empty(), st.empty(), st.empty()

    def draw(some: list[Plan], enough: Plan | None = None) -> None:
        key = f"sites {len(some)} {enough is None}"
        # Of two plans with as many sites, the later, and so the better, is kept.
        best = {open_sites(plan): plan for plan in sorted(some, key=gain)}
        some = [best[n] for n in sorted(best)]
        chart.plotly_chart(sites_chart(some, enough), key=key, config=CHART_CONFIG)
        with table:
            text_table(sites_table(some))

    coming, most = trace_sites(case, settings), len(case.network.sites) + 1
    label = mark("Solved {done} plans so far")
    plans = fill_in(coming, most, answer, draw, _SECONDS_BETWEEN_DRAWINGS, label)
    draw(plans, enough := enough_sites(plans))
    n = open_sites(enough)
    with answer.container(gap="xsmall"):
        headline(tr(Warehouses.ENOUGH if n < len(case.network.sites) else Warehouses.ALL, n=n))
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button(trn("Plan with {n} site", "Plan with {n} sites", n=n), type="primary"):
                session.update_settings(max_sites=n, budget=enough.budget)
                go_to("Plan")
            said = [fewest_sentence(plans, enough), _left_out(enough)]
            st.markdown(escape(prose(said)), help=tr(Warehouses.METHOD), width="stretch")
    alike = (plan for plan in plans if plan.settings.cover == enough.settings.cover)
    caveats([*enough.known_warnings, *(note for plan in alike for note in plan.general_warnings)])
    download_table("sites.csv", curve_table(plans, wait=False), settings)


def _left_out(plan: Plan) -> str:
    """Few sites may be enough on average, and yet abandon the far areas."""
    n = int((plan.without_stock & ~plan.problem.out_of_reach).sum())
    return tr(Warehouses.LEFT_OUT, n=n) if n and plan.by_share and not plan.settings.cover else ""
