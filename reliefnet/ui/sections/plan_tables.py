"""The tables behind a plan, and their downloads."""

from functools import partial

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.files.formats.archives import zipped
from reliefnet.messages import tr
from reliefnet.ui.widgets.controls import unfolded
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.figures import bold_label
from reliefnet.ui.widgets.tables import show_table
from reliefnet.ui.widgets.text import escape
from reliefnet.views.tables.csv_files import plan_csvs
from reliefnet.views.tables.plan import areas_table, facilities_table, shopping_list, table_title
from reliefnet.views.text.plan import cost_lines, figure_lines

_TABLES = {
    "facilities": facilities_table,
    "assignments": lambda plan: plan.links,
    "areas": areas_table,
    "shopping_list": shopping_list,
}


def plan_tables(plan: Plan) -> None:
    if tables := unfolded(tr("Tables and CSV files: stock by site, links, areas, costs"), "tables"):
        with tables:
            _tabs(plan)


def _tabs(plan: Plan) -> None:
    info = plan.case.info
    names = [name for name in _TABLES if name != "shopping_list" or plan.case.contents]
    labels = {
        "served_share": tr("Share of need met"),
        "km": tr("Distance (km)"),
        "sd": tr("Spread ({unit})", unit=info.unit),
        "volume_m3": tr("Volume (m³)"),
    }
    # Only the open tab is computed.
    tabs = st.tabs(
        [*map(table_title, names), tr("Costs and solver")], key="table", on_change="rerun"
    )
    for tab, name in zip(tabs, [*names, "summary"], strict=True):
        if not tab.open:
            continue
        with tab:
            if name == "shopping_list":
                price = tr("Price ({currency})", currency=info.currency)
                labels |= {"quantity": tr("Number"), "purchase_price": price}
            if name == "summary":
                lines = (figure_lines(plan) | cost_lines(plan)).items()
                st.markdown(
                    "\n".join(f"- {bold_label(label, escape(text))}" for label, text in lines)
                )
            else:
                show_table(_TABLES[name](plan), info, **labels)
            with st.container(horizontal=True):
                icon, everything = ":material/download:", tr("All tables (zip)")
                download(f"{name}.csv", partial(_csv, plan, f"{name}.csv"), icon=icon)
                download(
                    "reliefnet_plan.zip", lambda: zipped(plan_csvs(plan)), everything, icon=icon
                )


def _csv(plan: Plan, file: str) -> bytes:
    return plan_csvs(plan)[file]
