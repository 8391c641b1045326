"""A plan's answer, key figures and caveats, and tables with units."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.figures import FIGURES
from reliefnet.views.text.sentences import chance_basis
from reliefnet.wording import percent

_SHARES = ("chance", "fill_rate", "frequency", "area_level", "guarantee")
_MOST_ROWS = 5_000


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
    """The three chances, which must never be confused, with the fill rate and the cost."""
    notes = {"chance": chance_basis(plan), "fill_rate": "of demand met"}
    if plan.assumption_holds:
        notes |= {"area_level": "promised to each area", "guarantee": "promised to all at once"}
    with figure_row():
        for name, (label, meaning) in FIGURES.items():
            if (share := getattr(plan, name)) is not None:
                text = percent(share, 2 if name == "fill_rate" else 1)
                figure(label, text, notes.get(name, "assumption not met"), meaning)
        if plan.cross_validated_chance is not None:
            meaning = (
                "The fairer guide to the next disaster: tested on scenarios the design never saw."
            )
            figure(
                "Cross-validated",
                percent(plan.cross_validated_chance),
                "on unseen scenarios",
                meaning,
            )
        if plan.protected_chance is not None:
            meaning = "The simulated chance after the worst of the losses that the plan allows for."
            figure("After a loss", percent(plan.protected_chance), plan.worst_loss or "", meaning)
        figure("Cost", *plan.case.info.money_figure(plan.cost))


def caveats(warnings: Iterable[str], defaults: Iterable[str] = ()) -> None:
    for warning in dict.fromkeys(warnings):
        st.warning(escape(warning))
    if assumed := " ".join(dict.fromkeys(defaults)):
        st.info(escape(f"Assumed, for lack of data: {assumed}"))


def show_table(table: pd.DataFrame, info: CaseInfo, **labels: str) -> None:
    """A table with plain headings and units. Shares never round up to 100%."""
    units = dict.fromkeys(("stock", "capacity", "demand", "sd", "assigned", "quantity"), info.unit)
    units |= dict.fromkeys(("mean_shortage", "shortage_avoided", "added"), info.unit)
    units |= dict.fromkeys(("fixed_cost", "stock_cost", "cost", "budget"), info.money_unit)
    table = table.drop(columns=["lat", "lon"], errors="ignore")
    shown, config = table[:_MOST_ROWS].copy(), {}
    for name in shown:
        label = labels.get(name) or name.replace("_", " ").capitalize()
        if name in units and name not in labels:
            label += f" ({units[name]})"
        if name.endswith(_SHARES):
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
        st.caption(f"The first {_MOST_ROWS:,} of {len(table):,} rows. The download has them all.")
