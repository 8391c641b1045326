"""The Plan page: the answer, the map, and the tables behind them."""

from functools import partial

import streamlit as st

from reliefnet.analysis.curves import budget_range
from reliefnet.analysis.plans import plan_for
from reliefnet.case.load import SHIPPED
from reliefnet.design.plan import Plan
from reliefnet.settings import Settings
from reliefnet.ui import link, session
from reliefnet.ui.sections.pooled_hint import pooled_hint
from reliefnet.ui.sections.save_plan import keep_control
from reliefnet.ui.sections.today import today_section
from reliefnet.ui.shell import explained
from reliefnet.ui.sidebar.panel import DEFAULT_TARGET
from reliefnet.ui.widgets.controls import setting
from reliefnet.ui.widgets.figures import caveats, headline, key_figures, show_table
from reliefnet.ui.widgets.maps import MAP_HEIGHT, MAP_WIDTH, focus_control, show_map, tiles_control
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.deck import scene_deck
from reliefnet.views.maps.plan_scene import plan_scene
from reliefnet.views.tables import plan as tables
from reliefnet.views.tables.csv_files import plan_csvs, zipped
from reliefnet.views.text.sentences import figure_lines, plan_remarks

_TABLES = {
    "Sites": ("facilities", tables.facilities_table),
    "Assignments": ("assignments", lambda plan: plan.links),
    "Areas": ("areas", tables.areas_table),
    "Shopping list": ("shopping_list", tables.shopping_list),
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
    scene = plan_scene(plan_for(case, Settings()))
    scene_deck(scene, scene.viewport(MAP_WIDTH, MAP_HEIGHT))
    budget_range(case, Settings())


def _answer(plan: Plan) -> None:
    headline(plan.summary())
    key_figures(plan)
    # One container, so that a caveat coming or going does not rebuild the map below it.
    with st.container():
        caveats(plan.warnings)
        if plan.chance < 0.5 and plan.settings.target is None:
            st.button(
                f"Someone usually runs short on this budget. Find what {DEFAULT_TARGET:.0%} costs",
                type="primary",
                on_click=session.update_settings,
                kwargs={"target": DEFAULT_TARGET},
            )
    picture = st.container(gap="xsmall")
    with st.container(horizontal=True, vertical_alignment="center"):
        region = focus_control()
        backups = plan.settings.approach == "pooled" and st.toggle(
            "Backup links", help="Also draw the sites that step in when the usual one runs out."
        )
        keep_control(plan)
        tiles_control()
    with picture:
        show_map(plan_scene(plan, backups), region=region)
    if remarks := plan_remarks(plan):
        st.markdown(escape(remarks))
    if plan.settings.approach != "pooled":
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
        for status in ("open", "closed"):
            if marked := list(network.sites.names[network.status == status]):
                st.caption(escape(f"Marked {status} in the data: {', '.join(marked)}."))


def _details(plan: Plan) -> None:
    info = plan.case.info
    titles = [title for title in _TABLES if title != "Shopping list" or info.contents]
    # Only the open tab is computed.
    *tabs, summary = st.tabs([*titles, "Costs and solver"], key="table", on_change="rerun")
    for tab, title in zip(tabs, titles, strict=True):
        if tab.open:
            labels = {
                "km": "Distance (km)",
                "sd": f"Spread ({info.unit})",
                "volume_m3": "Volume (m³)",
            }
            if title == "Shopping list":
                labels |= {"quantity": "Number", "purchase_price": f"Price ({info.currency})"}
            with tab:
                show_table(_TABLES[title][1](plan), info, **labels)
    lines = figure_lines(plan)
    lines |= {f"Cost of {part}": info.money(cost) for part, cost in plan.cost_split.items()}
    summary.markdown("\n".join(f"- **{label}:** {escape(text)}" for label, text in lines.items()))

    with st.container(horizontal=True):
        st.download_button(
            "All tables (zip)",
            lambda: zipped(plan_csvs(plan)),
            "reliefnet_plan.zip",
            "application/zip",
            on_click="ignore",
            type="primary",
            icon=":material/download:",
        )
        for name in [*(_TABLES[title][0] for title in titles), "summary"]:
            file = f"{name}.csv"
            st.download_button(
                escape(file), partial(_csv, plan, file), file, "text/csv", on_click="ignore"
            )


def _csv(plan: Plan, file: str) -> bytes:
    return plan_csvs(plan)[file]
