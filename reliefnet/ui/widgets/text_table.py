"""A small table of ready-made text, which wraps and needs no scrolling."""

import pandas as pd
import streamlit as st

from reliefnet.ui.widgets.text import escape


def text_table(table: pd.DataFrame) -> None:
    """Streamlit reads every cell and heading as Markdown, so all are escaped."""
    st.table(table.map(escape).rename(index=escape, columns=escape), border="horizontal")
