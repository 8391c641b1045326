"""Widgets for a headline, key figures and warnings."""

from collections.abc import Iterable

import streamlit as st

from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import prose
from reliefnet.messages import tr
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.cards import key_cards
from reliefnet.views.text.figures import FIGURES, figure_label, figure_meaning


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


def figure_row() -> "st.delta_generator.DeltaGenerator":
    return st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall")


def key_figures(plan: Plan) -> None:
    for card in key_cards(plan):
        figure(*card)


def meanings(names: Iterable[str] = FIGURES) -> str:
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
    if assumed := prose(dict.fromkeys(defaults)):
        st.caption(escape(tr("Assumed, for lack of data: {defaults}", defaults=assumed)))
