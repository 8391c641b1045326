"""Widgets that show a DataFrame with readable headings and units."""

import pandas as pd
import streamlit as st

from reliefnet.case.schema.info import CaseInfo
from reliefnet.i18n.wording import aside, percent
from reliefnet.messages import tr
from reliefnet.ui.widgets.text import escape
from reliefnet.views.tables.headings import for_reading, heading
from reliefnet.views.tables.plan import SHARE_COLUMNS, column_units

_MOST_ROWS = 5_000


def show_table(table: pd.DataFrame, info: CaseInfo, **labels: str) -> None:
    """A table with plain headings and units. Shares never round up to 100%."""
    units = column_units(info)
    table = table.drop(columns=["lat", "lon"], errors="ignore")
    shown, config = for_reading(table[:_MOST_ROWS], info).copy(), {}
    for name in shown:
        label = labels.get(name) or heading(name)
        if name in units and name not in labels:
            label = aside(label, units[name])
        if name.endswith(SHARE_COLUMNS):
            # Padded to one width, so that sorting the text sorts the figures.
            shown[name] = [
                percent(None if pd.isna(x) else x, 2).rjust(7, "\u2007") for x in shown[name]
            ]
            config[name] = st.column_config.TextColumn(label, alignment="right")
        elif shown[name].dtype == float:
            shown[name] = shown[name].round(6)
            digits = 0 if shown[name].abs().max() >= 100 else 2
            config[name] = st.column_config.NumberColumn(label, format=f"%,.{digits}f")
        else:
            config[name] = st.column_config.Column(label)
    st.dataframe(shown, hide_index=True, column_config=config, placeholder="")
    if len(table) > _MOST_ROWS:
        st.caption(
            tr(
                "The first {shown:,} of {n:,} rows. The download has them all.",
                shown=_MOST_ROWS,
                n=len(table),
            )
        )


def text_table(table: pd.DataFrame) -> None:
    """Ready-made text, which wraps. Streamlit reads cells as Markdown, so all are escaped."""
    st.table(table.map(escape).rename(index=escape, columns=escape), border="horizontal")
