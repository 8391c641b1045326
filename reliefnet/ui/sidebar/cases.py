"""The case in use, at the top of the sidebar."""

import streamlit as st

from reliefnet.ui import session
from reliefnet.ui.sidebar.country import country_button
from reliefnet.ui.widgets.text import escape


def case_panel() -> None:
    st.markdown(f"**{escape(session.current_case().info.title)}**")
    country_button()
