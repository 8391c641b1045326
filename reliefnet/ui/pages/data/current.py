"""The case in use: what it holds, and its downloads."""

from functools import partial

import streamlit as st

from reliefnet.files.formats.archives import zipped
from reliefnet.files.write import case_files, case_workbook, fits_workbook
from reliefnet.i18n.languages import bind_locale
from reliefnet.i18n.wording import local
from reliefnet.messages import tr
from reliefnet.ui.pages.data.report import contents
from reliefnet.ui.session import current_case
from reliefnet.ui.widgets.text import escape

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show_current() -> None:
    case = current_case()
    with st.container(horizontal=True, vertical_alignment="center"):
        title, holds = escape(local(case.info.title)), contents(case)
        sentence = tr("Every page uses **{title}**: {contents}.", title=title, contents=holds)
        st.markdown(sentence, width="stretch")
        st.download_button(
            tr("Download workbook"),
            bind_locale(partial(case_workbook, case)),
            "case.xlsx",
            _XLSX,
            on_click="ignore",
            disabled=not fits_workbook(case),
            help=tr("Also the template: replace its rows with yours, and upload it."),
        )
        st.download_button(
            tr("Download CSVs"),
            lambda: zipped(case_files(case)),
            "case.zip",
            "application/zip",
            on_click="ignore",
            help=tr("A zip of the tables and the map outlines, for a case of any size."),
        )
