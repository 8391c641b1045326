"""The Plan page: the answer, the map, and the tables behind them."""

from functools import partial

import streamlit as st

from reliefnet.analysis.curves import budget_range
from reliefnet.analysis.first_plan import better_settings
from reliefnet.analysis.plans import plan_for
from reliefnet.case.load import SHIPPED
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.settings import Settings
from reliefnet.ui import link, session
from reliefnet.ui.sections.plan_map import plan_map, prepare_map
from reliefnet.ui.sections.pooled_hint import pooled_hint
from reliefnet.ui.sections.save_plan import save_plan_control
from reliefnet.ui.sections.today import today_section
from reliefnet.ui.shell import explained
from reliefnet.ui.sidebar.panel import DEFAULT_TARGET
from reliefnet.ui.widgets.background import review_later
from reliefnet.ui.widgets.controls import setting
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.figures import caveats, headline, key_figures
from reliefnet.ui.widgets.tables import show_table
from reliefnet.ui.widgets.text import escape
from reliefnet.views.tables.csv_files import plan_csvs, zipped
from reliefnet.views.tables.plan import areas_table, facilities_table, shopping_list, table_title
from reliefnet.views.text.plan import cost_lines, figure_lines, plan_remarks

_TABLES = {
    "facilities": facilities_table,
    "assignments": lambda plan: plan.links,
    "areas": areas_table,
    "shopping_list": shopping_list,
}


def plan_page() -> None:
    plan = None
    with st.container(), explained():
        plan = session.current_plan()
        _answer(plan)
    with explained():
        today_section(plan)
    _fixed_sites()
    if plan is not None:
        _details(plan)


def prepare_first_plan() -> None:
    """Fill the caches with what the page shows when it is first opened."""
    case = link.shipped_case(SHIPPED[0])
    prepare_map(plan := plan_for(case, Settings()))
    budget_range(case, Settings())
    plan_remarks(plan)


def _answer(plan: Plan) -> None:
    headline(str(plan.answer()))
    key_figures(plan)
    # One container, so that a caveat coming or going does not rebuild the map below it.
    with st.container():
        caveats([*plan.case.doubts, *plan.known_warnings])
        if plan.score.exhaustive and (better := better_settings(plan)):
            st.button(
                "These settings do not suit this case. Serve the most people instead",
                type="primary",
                on_click=session.update_settings,
                kwargs=better.model_dump(),
            )
        elif plan.chance < 0.5 and plan.measure == "chance" and plan.settings.target is None:
            st.button(
                f"Someone usually runs short on this budget. Find what {DEFAULT_TARGET:.0%} costs",
                type="primary",
                on_click=session.update_settings,
                kwargs={"target": DEFAULT_TARGET},
            )
    plan_map(plan)
    save_plan_control(plan)
    st.markdown(escape(plan_remarks(plan)))
    review_later(plan)
    if not APPROACHES[plan.settings.approach].pools:
        pooled_hint(plan)
    caveats((), plan.defaults)


def _fixed_sites() -> None:
    settings, network = session.current_settings(), session.current_case().network
    with st.expander("Keep sites open, or rule them out"):
        for label, name, other in (
            ("Must be open", "open_sites", settings.closed_sites),
            ("Never use", "closed_sites", settings.open_sites),
        ):
            names = dict.fromkeys([*network.sites.names, *getattr(settings, name)])
            setting(st.multiselect, label, name, options=[n for n in names if n not in other])
        for status, label in (
            ("open", "Marked open in the data"),
            ("closed", "Marked closed in the data"),
        ):
            if marked := list(network.sites.names[network.status == status]):
                st.caption(escape(f"{label}: {', '.join(marked)}."))


def _details(plan: Plan) -> None:
    info = plan.case.info
    names = [name for name in _TABLES if name != "shopping_list" or info.contents]
    labels = {
        "served_share": "Share of need met",
        "km": "Distance (km)",
        "sd": f"Spread ({info.unit})",
        "volume_m3": "Volume (m³)",
    }
    titles = [*map(table_title, names), "Costs and solver"]
    # Only the open tab is computed.
    *tabs, summary = st.tabs(titles, key="table", on_change="rerun")
    for tab, name in zip(tabs, names, strict=True):
        if tab.open:
            if name == "shopping_list":
                labels |= {"quantity": "Number", "purchase_price": f"Price ({info.currency})"}
            with tab:
                show_table(_TABLES[name](plan), info, **labels)
    if summary.open:
        lines = (figure_lines(plan) | cost_lines(plan)).items()
        summary.markdown("\n".join(f"- **{label}:** {escape(text)}" for label, text in lines))

    with st.container(horizontal=True):
        look = {"type": "primary", "icon": ":material/download:"}
        download("reliefnet_plan.zip", lambda: zipped(plan_csvs(plan)), "All tables (zip)", **look)
        for name in [*names, "summary"]:
            download(f"{name}.csv", partial(_csv, plan, f"{name}.csv"))


def _csv(plan: Plan, file: str) -> bytes:
    return plan_csvs(plan)[file]
