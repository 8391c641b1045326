"""The Data page's layout: the current case's downloads, and the import and edit tabs."""

from functools import partial

import streamlit as st

from reliefnet.files.formats.archives import zipped
from reliefnet.files.write import case_files, case_workbook, fits_workbook
from reliefnet.i18n.languages import bind_locale
from reliefnet.i18n.wording import local, mark
from reliefnet.messages import tr
from reliefnet.ui.pages.data.editing import show_editor
from reliefnet.ui.pages.data.importing import show_importer
from reliefnet.ui.pages.data.report import summary
from reliefnet.ui.session import current_case
from reliefnet.ui.shell import explained
from reliefnet.ui.widgets.text import escape

_TABS = {mark("Bring your own data"): show_importer, mark("View and edit"): show_editor}
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def data_page() -> None:
    # Filled last, since an edit below may change the case.
    top = st.container()
    tabs = st.tabs([*map(tr, _TABS)], key="data_tab", on_change="rerun")
    for tab, show in zip(tabs, _TABS.values(), strict=True):
        if tab.open:
            with tab, explained():
                show()
    with top:
        show_current()


def show_current() -> None:
    case = current_case()
    with st.container(horizontal=True, vertical_alignment="center"):
        title, holds = escape(local(case.info.title)), summary(case)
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
