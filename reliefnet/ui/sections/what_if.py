"""The Risk page's controls: mishaps to try on the plan, and protection to design into it."""

from functools import partial
from typing import Any

import streamlit as st

from reliefnet.analysis.stress import WhatIf
from reliefnet.design.plan import Plan
from reliefnet.ui import session
from reliefnet.ui.sidebar.panel import DEFAULT_TARGET
from reliefnet.ui.widgets.controls import control
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.risks import separable_regions

_MOST_PILLS = 6
_PERSIST: dict[str, Any] = {"persist_state": "session"}


def what_if_controls(plan: Plan) -> WhatIf:
    regions, sites = separable_regions(plan.case.network), list(plan.facilities["name"])
    for key, allowed in (("cut_off", regions), ("lost_sites", sites)):
        st.session_state[key] = [name for name in st.session_state.get(key, []) if name in allowed]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cut: dict[str, Any] = {"key": "cut_off", "help": "Nothing can enter or leave it."}
        cut |= _PERSIST
        cut_off: list[str] = []
        label = "What if a region is cut off?"
        if len(regions) > _MOST_PILLS:
            cut_off = st.multiselect(label, regions, **cut)
        elif regions:
            cut_off = st.pills(label, regions, selection_mode="multi", format_func=escape, **cut)
        lost = st.multiselect(
            "Or sites are lost?",
            sites,
            key="lost_sites",
            help="Their stock is lost too.",
            **_PERSIST,
        )
        with st.popover("Forecast, roads, failures"):
            more = _percent(
                "Demand above the forecast", "more_demand", 200, "Every draw grows by this."
            )
            where = st.selectbox(
                "Where",
                plan.case.network.regions,
                index=None,
                placeholder="Everywhere",
                key="more_where",
                help="The region whose demand is higher.",
                **_PERSIST,
            )
            slower = _percent(
                "Roads slower by", "slower", 90, "Trucks get less far in the same time."
            )
            failure = _percent(
                "Each site's risk of loss", "failure", 50, "Sites fail independently."
            )
    return WhatIf(
        demand_factor=1 + more,
        demand_region=where if more else None,
        lost_sites=tuple(lost),
        failure_probability=failure,
        cut_off=tuple(cut_off),
        road_speed=1 - slower,
    )


def protection_controls(what_if: WhatIf) -> None:
    settings = session.current_settings()
    pooled: dict[str, Any] = {"approach": "pooled", "target": settings.target or DEFAULT_TARGET}
    if settings.approach == "served":
        pooled = {}
        st.caption("Either choice makes the plan serve the most after the worst such loss.")
    else:
        st.caption(
            "Either choice switches to the pooled approach, and finds the cheapest plan that keeps "
            f"a chance of {100 * pooled['target']:g}% after the loss."
        )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        for region in dict.fromkeys([*settings.self_sufficient, *what_if.cut_off]):
            control(
                st.toggle,
                escape(f"Hold out with {region} cut off"),
                f"hold_out_{region}",
                region in settings.self_sufficient,
                partial(_hold_out, settings.self_sufficient, region, pooled),
                help="Keep enough on both sides of the cut.",
            )
        control(
            st.toggle,
            "Survive the loss of any one site",
            "survive",
            bool(settings.survive),
            lambda on: {**pooled, "survive": 1} if on else {"survive": 0},
            help="Every area then needs two sites in reach.",
        )
    regions = separable_regions(session.current_case().network)
    if regions and not (settings.self_sufficient or what_if.cut_off):
        st.caption("To make a region hold out on its own, first cut it off above.")


def _hold_out(
    now: tuple[str, ...], region: str, pooled: dict[str, Any], on: bool
) -> dict[str, Any]:
    others = [name for name in now if name != region]
    return {**pooled, "self_sufficient": [*others, region]} if on else {"self_sufficient": others}


def _percent(label: str, key: str, most: int, meaning: str) -> float:
    return st.slider(label, 0, most, 0, format="%d%%", key=key, help=meaning, **_PERSIST) / 100
