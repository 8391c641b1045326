"""The case in use: what it holds, its downloads, and changing to another."""

from functools import partial

import streamlit as st

from reliefnet.case.load import SHIPPED
from reliefnet.case.write import case_files, case_workbook, fits_workbook
from reliefnet.messages import tr
from reliefnet.ui.link import shipped_case
from reliefnet.ui.pages.data.report import contents
from reliefnet.ui.session import change_to, current_case, state
from reliefnet.ui.sidebar.country import country_button
from reliefnet.ui.widgets.text import escape
from reliefnet.views.tables.csv_files import zipped

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show_current() -> None:
    case = current_case()
    with st.container(horizontal=True, vertical_alignment="center"):
        title, holds = escape(case.info.title), contents(case)
        sentence = tr("Every page uses **{title}**: {contents}.", title=title, contents=holds)
        st.markdown(sentence, width="stretch")
        st.download_button(
            "Download workbook",
            partial(case_workbook, case),
            "case.xlsx",
            _XLSX,
            on_click="ignore",
            disabled=not fits_workbook(case),
            help="Also the template: replace its rows with yours, and upload it.",
        )
        st.download_button(
            "Download CSVs",
            lambda: zipped(case_files(case)),
            "case.zip",
            "application/zip",
            on_click="ignore",
            help="A zip of the tables and the map outlines, for a case of any size.",
        )
        country_button()
        with st.popover("Switch case", help="Open an example, or go back to the previous case."):
            for name in SHIPPED:
                example = shipped_case(name)
                st.button(escape(example.info.title), on_click=change_to, args=(example,))
            if previous := state().previous:
                label = tr("Back to {title}", title=escape(previous.info.title))
                st.button(label, on_click=change_to, args=(previous,))
