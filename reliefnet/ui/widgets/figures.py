"""Widgets that show results: headlines, key figures, warnings and tables."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, mark, percent, prose
from reliefnet.messages import Advise, tr
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.arrival import arrival_svg
from reliefnet.views.tables.headings import for_reading, heading
from reliefnet.views.tables.inventory import stock_beside
from reliefnet.views.tables.plan import SHARE_COLUMNS, column_units, rounded
from reliefnet.views.text.cards import key_cards
from reliefnet.views.text.figures import figure_label, figure_meaning

_MOST_ROWS = 5_000


def headline(sentence: str, method: str = "") -> None:
    st.markdown(f"##### {escape(sentence)}", anchors=False, help=escape(method) or None)


def figure(label: str, value: str, note: str, help: str | None = None) -> None:
    """One key figure with a line under it. Use it inside a horizontal container."""
    look: dict[str, Any] = {"delta_color": "off", "delta_arrow": "off", "width": "content"}
    st.metric(escape(label), escape(value), escape(note) or None, help=help, **look)


def figure_row() -> "st.delta_generator.DeltaGenerator":
    return st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall")


def key_figures(plan: Plan) -> None:
    for card in key_cards(plan):
        figure(*card)


def arrival_curve(plan: Plan, width: int = 460) -> None:
    today, meaning = stock_beside(plan), tr(Advise.ARRIVAL, hours=plan.settings.horizon_hours)
    st.markdown(f"**{tr('How soon help arrives')}**", help=meaning, width="content")
    # `st.html` would strip the drawing.
    st.markdown(f"<div>{arrival_svg(plan, today, width)}</div>", unsafe_allow_html=True)
    if today:
        amounts = {"own": plan.stock.sum(), "today": today.stock.sum(), "units": plan.case.info}
        st.caption(escape(tr(Advise.BESIDE_TODAY, **amounts)))


def meanings(names: Iterable[str]) -> str:
    """What the figures mean, in Markdown."""
    return prose(bold_label(figure_label(name), figure_meaning(name)) for name in names)


def bold_label(label: str, text: str) -> str:
    """Both are Markdown."""
    return tr("**{label}:** {text}", label=label, text=text)


def bullets(lines: Iterable[object]) -> str:
    """A Markdown list of text."""
    return "\n".join(f"- {escape(line)}" for line in lines)


def caveats(warnings: Iterable[object], defaults: Iterable[str] = ()) -> None:
    """All the warnings in one box, and what was assumed under it."""
    if len(said := list(dict.fromkeys(map(str, warnings)))) > 1:
        st.warning(f"**{tr('Before you act')}**\n\n{bullets(said)}")
    elif said:
        st.warning(escape(said[0]))
    if assumed := bullets(dict.fromkeys(defaults)):
        st.caption(tr("Some things are assumed, for lack of data."), help=assumed)


def show_table(table: pd.DataFrame, info: CaseInfo, **labels: str) -> None:
    """A table with plain headings and units. Shares never round up to 100%."""
    units = column_units(info)
    table = table.drop(columns=["lat", "lon"], errors="ignore")
    shown, config = for_reading(rounded(table[:_MOST_ROWS]), info).copy(), {}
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
        note = mark("The first {shown:,} of {n:,} rows. The download has them all.")
        st.caption(tr(note, shown=_MOST_ROWS, n=len(table)))


def text_table(table: pd.DataFrame) -> None:
    """Ready-made text, which wraps. Streamlit reads cells as Markdown, so all are escaped."""
    st.table(table.map(escape).rename(index=escape, columns=escape), border="horizontal")
