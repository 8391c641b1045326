"""The Data page: the case in use, bringing in another, and editing it."""

import streamlit as st

from reliefnet.i18n.wording import mark
from reliefnet.messages import tr
from reliefnet.ui.pages.data.current import show_current
from reliefnet.ui.pages.data.editing import show_editor
from reliefnet.ui.pages.data.importing import show_importer
from reliefnet.ui.shell import explained

_TABS = {mark("Bring your own data"): show_importer, mark("View and edit"): show_editor}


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
