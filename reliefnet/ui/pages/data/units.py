"""The inputs for a case's title, units and currency."""

from typing import Any

import streamlit as st

from reliefnet.case.schema.info import CaseInfo
from reliefnet.files.formats.about import meaning
from reliefnet.messages import tr


def edit_info(info: CaseInfo, key: str) -> CaseInfo:
    """`info` with what the planner has typed."""
    values: dict[str, Any] = {}

    def ask(widget: Any, label: str, name: str, **more: Any) -> None:
        values[name] = widget(
            label,
            value=getattr(info, name),
            help=meaning(name),
            key=f"{key}:{name}:{getattr(info, name)}",
            persist_state="session",
            **more,
        )

    title, unit, people, more = st.columns([5, 4, 4, 3], vertical_alignment="bottom")
    ask(title.text_input, tr("Title"), "title")
    ask(unit.text_input, tr("Unit of stock"), "unit")
    ask(people.number_input, tr("People per unit"), "people_per_unit", min_value=1e-6, format="%g")
    with more.popover(
        tr("Costs"), width="stretch", help=tr("Currency, and the detour and speed of roads.")
    ):
        ask(st.text_input, tr("Currency"), "currency")
        ask(
            st.number_input,
            tr("Costs are in multiples of"),
            "money_scale",
            min_value=1e-6,
            format="%g",
        )
        ask(st.text_input, tr("Period"), "period")
        ask(st.number_input, tr("Detour factor"), "detour", min_value=1.0, format="%g")
        ask(st.number_input, tr("Average speed in km/h"), "speed_kmh", min_value=1e-6, format="%g")
    for name in ("title", "unit"):
        values[name] = values[name].strip() or CaseInfo.model_fields[name].default
    return info.replace(**values)
