"""A plan's answer, key figures and caveats."""

from collections.abc import Iterable

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.figures import (
    FIGURES,
    figure_card,
    figure_label,
    figure_meaning,
    figures_of,
)


def headline(sentence: str) -> None:
    st.markdown(f"##### {escape(sentence)}", anchors=False)


def figure(label: str, value: str, note: str, help: str | None = None) -> None:
    """One key figure with a line under it. Use it inside a horizontal container."""
    st.metric(
        escape(label),
        escape(value),
        escape(note) or None,
        delta_color="off",
        delta_arrow="off",
        help=help,
        width="content",
    )


def figure_row() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall")


def key_figures(plan: Plan) -> None:
    """The figures that the plan's approach is judged by, and the cost."""
    with figure_row():
        for name in figures_of(plan):
            figure(*figure_card(plan, name), figure_meaning(name))
        figure("Cost", *plan.case.info.money_figure(plan.cost))


def meanings(names: Iterable[str] = FIGURES) -> str:
    """What the figures mean, in Markdown."""
    return " ".join(f"**{figure_label(name)}:** {figure_meaning(name)}" for name in names)


def caveats(warnings: Iterable[object], defaults: Iterable[str] = ()) -> None:
    for warning in dict.fromkeys(map(str, warnings)):
        st.warning(escape(warning))
    if assumed := " ".join(dict.fromkeys(defaults)):
        st.info(escape(tr("Assumed, for lack of data: {defaults}", defaults=assumed)))
