"""The Risk page's controls: stress tests of the plan, and protection requirements."""

from functools import partial
from typing import Any

import streamlit as st

from reliefnet.analysis.budget.first_plan import SAFE_CHANCE
from reliefnet.analysis.risk.stress import WhatIf
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import local
from reliefnet.messages import Risk, tr
from reliefnet.ui import session
from reliefnet.ui.widgets.controls import control
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.risks import separable_regions

_MOST_PILLS = 6
_PERSIST: dict[str, Any] = {"persist_state": "session"}


def what_if_controls(plan: Plan) -> WhatIf:
    regions, sites = separable_regions(plan.case.network), list(plan.facilities["name"])
    for key, allowed in (("cut_off", regions), ("lost_sites", sites)):
        st.session_state[key] = [name for name in st.session_state.get(key, []) if name in allowed]
    with st.container():
        cut: dict[str, Any] = {"key": "cut_off", "help": tr("Nothing can enter or leave it.")}
        cut |= _PERSIST
        cut_off: list[str] = []
        label = tr("What if a region is cut off?")
        if len(regions) > _MOST_PILLS:
            cut_off = st.multiselect(
                label, regions, format_func=local, placeholder=tr("Choose regions"), **cut
            )
        elif regions:
            cut_off = st.pills(
                label,
                regions,
                selection_mode="multi",
                format_func=lambda name: escape(local(name)),
                **cut,
            )
        lost = st.multiselect(
            tr("What if sites are lost?"),
            sites,
            format_func=local,
            key="lost_sites",
            help=tr("Their stock is lost too."),
            placeholder=tr("Choose sites"),
            **_PERSIST,
        )
        with st.popover(tr("Forecast, roads, failures"), width="stretch"):
            more = _percent(
                tr("Demand above the forecast"), "more_demand", 200, tr("Every draw grows by this.")
            )
            where = st.selectbox(
                tr("Where"),
                plan.case.network.regions,
                index=None,
                format_func=local,
                placeholder=tr("Everywhere"),
                key="more_where",
                help=tr("The region whose demand is higher."),
                **_PERSIST,
            )
            slower = _percent(
                tr("Roads slower by"), "slower", 90, tr("Trucks get less far in the same time.")
            )
            failure = _percent(
                tr("Each site's risk of loss"), "failure", 50, tr("Sites fail independently.")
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
    pooled: dict[str, Any] = {"approach": "pooled", "target": settings.target or SAFE_CHANCE}
    if APPROACHES[settings.approach].by_share:
        pooled = {}
        st.caption(tr(Risk.PROTECT_SERVED))
    else:
        st.caption(tr(Risk.PROTECT_POOLED, percent=100 * pooled["target"]))
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        for region in dict.fromkeys([*settings.self_sufficient, *what_if.cut_off]):
            control(
                st.toggle,
                escape(tr("Hold out with {region} cut off", region=region)),
                f"hold_out_{region}",
                region in settings.self_sufficient,
                partial(_hold_out, settings.self_sufficient, region, pooled),
                help=tr("Keep enough on both sides of the cut."),
            )
        control(
            st.toggle,
            tr("Survive the loss of any one site"),
            "survive",
            bool(settings.survive),
            lambda on: {**pooled, "survive": 1} if on else {"survive": 0},
            help=tr("Every area then needs two sites in reach."),
        )
    regions = separable_regions(session.current_case().network)
    if regions and not (settings.self_sufficient or what_if.cut_off):
        st.caption(tr("To make a region hold out on its own, first cut it off above."))


def _hold_out(
    now: tuple[str, ...], region: str, pooled: dict[str, Any], on: bool
) -> dict[str, Any]:
    others = [name for name in now if name != region]
    return {**pooled, "self_sufficient": [*others, region]} if on else {"self_sufficient": others}


def _percent(label: str, key: str, most: int, meaning: str) -> float:
    return st.slider(label, 0, most, 0, format="%d%%", key=key, help=meaning, **_PERSIST) / 100
